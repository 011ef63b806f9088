"""The commands: arguments in, messages out. Each has a module with add_arguments and run."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence

from ttsselect.cli.startup.quick_start import import_quickly
from ttsselect.errors import (
    TtsselectError,
    TtsselectWarning,
    describe_os_error,
    is_closed_pipe,
    tell,
)
from ttsselect.interrupts import interrupts_held

_COMMANDS = {
    "say": "speak a text",
    "build-index": "turn a folder of recordings into a voice file",
    "phonemize": "show how a text will be read",
    "explain": "show which pieces of which recordings speak a text",
    "align": "write a corpus's labels as Praat TextGrids",
    "info": "describe or verify a voice",
    "voices": "list, add or choose voices",
    "record": "record a voice in the browser",
    "script": "choose sentences worth recording",
    "export": "write a smaller copy of a voice, to share",
    "serve": "speak over HTTP and Wyoming",
    "speech-dispatcher": "set up ttsselect for screen readers",
    "prepare": "do all one-time work now, for images and services",
}
_WITHOUT_NUMBA = ("phonemize", "script", "voices")  # which would be slow to import for nothing
_EXIT_USAGE, _EXIT_INTERRUPTED = 2, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command that `argv` names, and return its exit code."""
    try:
        return _parse_and_run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return _EXIT_INTERRUPTED


def _parse_and_run(words: list[str]) -> int:
    _set_output_encodings()
    parser = argparse.ArgumentParser(prog="ttsselect", description="Mandarin speech synthesis.")
    if "--version" in words:
        from importlib.metadata import version  # slow to import

        parser.add_argument("--version", action="version", version=version("ttsselect"))
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so that `say` never waits for the build's libraries.
        if words[:1] == [name]:
            module_name = f"{__name__}.{name.replace('-', '_')}"
            with interrupts_held():  # a library that is cut short may say that it is broken
                module = import_quickly(module_name, with_numba=name not in _WITHOUT_NUMBA)
            module.add_arguments(command)
            command.set_defaults(run=module.run, parser=command)
    if not words:
        parser.print_help(sys.stderr)
        return _EXIT_USAGE
    args, unknown = parser.parse_known_args(words)
    if "run" not in args:
        parser.error(f"put the command first, and {words[0]} after it")
    if unknown:
        args.parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    with warnings.catch_warnings():
        warnings.simplefilter("default", TtsselectWarning)
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        return _exit_code(words[0], args)


def build_index_main() -> int:
    """The program `build-index`."""
    return main(["build-index", *sys.argv[1:]])


def _set_output_encodings() -> None:
    """Windows would write pipes and files in its code page, and each of those lacks some Hanzi."""
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if sys.platform == "win32" and not stream.isatty():
            encoding = stream.encoding if os.environ.get("PYTHONIOENCODING") else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
        elif stream.errors == "strict":
            stream.reconfigure(errors="backslashreplace")


def _run(command: str, args: argparse.Namespace) -> None:
    if command not in _WITHOUT_NUMBA:
        from ttsselect.dsp.kernel_cache import direct_library_kernels

        direct_library_kernels()
    if command in ("say", "explain"):
        from ttsselect.cli.startup.first_run import speaking_at_once

        with speaking_at_once(args, needs_units=command == "explain"):
            args.run(args)
    else:
        args.run(args)


def _exit_code(command: str, args: argparse.Namespace) -> int:
    try:
        _run(command, args)
        if sys.stdout is not None:  # a service may start us with it closed
            sys.stdout.flush()
    except TtsselectError as error:
        tell(str(error))
        return 1
    except OSError as error:
        if not is_closed_pipe(error):
            tell(describe_os_error(error))
            return 1
        # Python flushes standard output again at exit, which would fail aloud.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
