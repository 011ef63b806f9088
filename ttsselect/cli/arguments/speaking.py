"""The arguments that say how to speak a text, shared by say and explain."""

import argparse
from typing import Any

from ttsselect.cli.arguments.reading import (
    READING_SETTINGS,
    add_reading_arguments,
    reading_settings,
)
from ttsselect.voice import METHODS

_SPEAKING_SETTINGS = ("speed", "pitch", "volume", "engine", "method", "english_voice")
SETTINGS = (*READING_SETTINGS, *_SPEAKING_SETTINGS)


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
    return reading_settings(args) | {name: getattr(args, name) for name in _SPEAKING_SETTINGS}
