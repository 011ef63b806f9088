"""The arguments that say how to speak a text, shared by say and explain."""

import argparse
import sys
from typing import Any

from ttsselect.cli.arguments.reading import (
    READING_SETTINGS,
    add_reading_arguments,
    reading_settings,
)
from ttsselect.frontend.files.decoding import decode_argument, iter_standard_input
from ttsselect.frontend.files.documents.sources import Source, open_source
from ttsselect.voice import METHODS

_OWN_SETTINGS = ("speed", "pitch", "volume", "engine", "method", "english_voice")
SETTINGS = (*READING_SETTINGS, *_OWN_SETTINGS)


def add_speaking_arguments(parser: argparse.ArgumentParser) -> argparse._MutuallyExclusiveGroup:
    """Returns the sources of text, of which only one may be given."""
    sources = add_reading_arguments(parser)

    add = parser.add_argument_group("speaking").add_argument
    add("-v", "--voice", help="a voice file, or the name of an installed voice")
    add("--english-voice", metavar="VOICE", help="for English words (default: built in)")
    add("--speed", type=float, default=1.0, metavar="X", help="0.25 to 4 (default: 1)")
    add("--pitch", type=float, default=0.0, metavar="SEMITONES", help="-12 to 12")
    add("--volume", type=float, default=0.0, metavar="DB", help="-60 to 20")
    add("--engine", choices=("unit", "hmm"), help="recorded pieces, or the statistical model")
    add("--method", choices=METHODS, default="auto", help="how length and pitch are changed")
    return sources


def read_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of Voice.stream."""
    return reading_settings(args) | {name: getattr(args, name) for name in _OWN_SETTINGS}


def read_input(args: argparse.Namespace, language: str = "zh") -> Source:
    """The text of the arguments, the file or standard input, for a voice of this language."""
    if args.text:
        text = decode_argument(" ".join(args.text), args.encoding)
        return Source([text], len(text))
    if args.file not in (None, "-"):
        return open_source(args.file, args.encoding, ssml=args.ssml, language=language)
    if sys.stdin is None:
        args.parser.error("standard input is closed; give TEXT or -f FILE")
    if sys.stdin.isatty():
        print("ttsselect: type the text; Ctrl-D ends it", file=sys.stderr)
    return Source(iter_standard_input(args.encoding))
