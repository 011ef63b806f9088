"""ttsselect voices"""

import argparse
import os
import sys
from pathlib import Path

from ttsselect.catalogue import hsk_words, starter
from ttsselect.catalogue import installed as voices
from ttsselect.corpus_tools.report.printable import printable
from ttsselect.errors import TtsselectError, tell
from ttsselect.unitdb.atomic_write import check_target

_READY_MADE = {voice.name: voice for voice in (starter.VOICE, hsk_words.VOICE)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `voices`."""
    actions = parser.add_subparsers(dest="action", metavar="ACTION", help="default: list them")
    add = actions.add_parser("add", help="build a ready-made voice, or install a voice file")
    add.add_argument("name", metavar="starter|hsk-words|FILE.db")
    add.add_argument(
        "--from",
        dest="source",
        metavar="PLACE",
        help="the recordings: a folder, or starter's .deb, or a git URL for hsk-words "
        "(default: an installed package, or a download)",
    )
    actions.add_parser("default", help="choose the voice used without -v").add_argument("name")
    actions.add_parser("remove", help="delete an installed voice").add_argument("name")


def run(args: argparse.Namespace) -> None:
    """List the voices, or do the action named."""
    if args.action == "add" and args.name in _READY_MADE:
        _build(args.name, args.source)
    elif args.action == "add":
        if args.source is not None:
            args.parser.error(f"--from goes only with {' or '.join(_READY_MADE)}")
        if not Path(args.name).suffix and not os.path.exists(args.name):
            raise TtsselectError(
                f"there is no file or ready-made voice named {args.name}; "
                f"give a voice file, {' or '.join(_READY_MADE)}"
            )
        voices.install_file(Path(args.name))
    elif args.action == "default":
        voices.set_default(args.name)
    elif args.action == "remove":
        voices.remove_voice(args.name)
    _list_voices()


def _build(name: str, source: str | None) -> None:
    path = voices.path_for(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    check_target(path)  # before any download
    if name == voices.STARTER:
        recordings = starter.recordings(Path(source) if source else None)
    else:
        recordings = hsk_words.recordings(source, lambda line: tell(printable(line)))
    with recordings as folder:
        _READY_MADE[name].build(folder, path, progress=sys.stderr.isatty())
    if voices.default_name() != name:
        tell(f"speak with `-v {name}`, or choose it with `ttsselect voices default {name}`")


def _list_voices() -> None:
    installed, default = voices.installed_voices(), voices.default_name()
    for name, path in (voices.BUILT_IN | installed).items():
        mark = "*" if name == default else " "
        print(printable(f"{mark} {name:<20} {path.stat().st_size / 1e6:6.1f} MB  {path}"))
    if missing := [voice for name, voice in _READY_MADE.items() if name not in installed]:
        print("\n`ttsselect voices add NAME` builds one of these:")
        for voice in missing:
            print(f"  {voice.name:<20} {voice.summary} ({voice.licence})")
    if not installed:
        tell("no voice is installed; add one, or run `build-index` on a folder of recordings")
