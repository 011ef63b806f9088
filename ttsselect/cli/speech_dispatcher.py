"""ttsselect speech-dispatcher"""

import argparse
import os
import sys
import warnings
from pathlib import Path
from typing import Any

from ttsselect.catalogue.installed import find_voice
from ttsselect.errors import TtsselectError, TtsselectWarning, tell, warn
from ttsselect.frontend import Lexicon
from ttsselect.frontend.options import READINGS
from ttsselect.speechd import registration
from ttsselect.speechd.module import Module
from ttsselect.speechd.speaker import Speaker

_THREAD_SWITCH_S = 0.001  # the longest that a stop waits for the speaking thread to let go


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `speech-dispatcher`."""
    add = parser.add_argument
    add("-v", "--voice", help="for clients that choose none (default: your default voice)")
    add("--english-voice", metavar="VOICE", help="for English words (default: built in)")
    add("--lexicon", type=Path, metavar="FILE", help="your own readings of words")
    add("--readings", choices=READINGS, help="mainland or Taiwan (default: the voice's own)")
    add("--remove", action="store_true", help="undo the set-up")
    add("--module", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> None:
    """Set up or remove the module, or be it."""
    if args.module:
        _run_module(args)
        return
    if args.remove:
        registration.unregister()
    else:
        _set_up(args)
    tell("log out and in, so that speech-dispatcher restarts")


def _set_up(args: argparse.Namespace) -> None:
    from ttsselect.catalogue.preparation import prepare

    registration.system_config()  # so that a missing daemon is named before the long preparation
    arguments = ["speech-dispatcher", "--module"]
    for flag, voice in (("--voice", args.voice), ("--english-voice", args.english_voice)):
        if voice:
            arguments.append(f"{flag}={find_voice(voice).absolute()}")
    if args.lexicon:
        Lexicon.load(args.lexicon)
        arguments.append(f"--lexicon={args.lexicon.absolute()}")
    if args.readings:
        arguments.append(f"--readings={args.readings}")
    prepare(args.voice, with_starter=not args.voice)
    registration.register(arguments)
    print(registration.launcher_path(), registration.config_path(), sep="\n")
    tell(
        "it is now the module for Chinese. The daemon's own reading of symbols is off, "
        "for your other modules too; --remove undoes both"
    )


def _run_module(args: argparse.Namespace) -> None:
    settings: dict[str, Any] = {"english_voice": args.english_voice, "readings": args.readings}
    try:
        settings["lexicon"] = args.lexicon and Lexicon.load(args.lexicon)
    except (TtsselectError, OSError) as error:
        warn(f"speaking without the lexicon: {error}")
    warnings.simplefilter("always", TtsselectWarning)  # "default" would remember each one
    sys.setswitchinterval(_THREAD_SWITCH_S)
    # A stray line on standard output would be taken for a reply.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    Module(sys.stdin.buffer, replies, Speaker(args.voice, settings)).run()
    os._exit(0)  # the speaking thread may be inside the compiler, which cannot be stopped
