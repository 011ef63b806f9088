"""ttsselect explain"""

import argparse
import json
import sys
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from ttsselect.errors import TtsselectError
from ttsselect.explanation import Piece
from ttsselect.frontend import Lexicon
from ttsselect.frontend.decoding import iter_text_file, iter_text_stream
from ttsselect.voice import METHODS, Voice

_HEADINGS = ("time", "text", "phones", "recording", "at", "level", "target", "join", "changes")
_NUMERIC = ("time", "at", "target", "join")
_SETTINGS = ("speed", "pitch", "volume", "engine", "method", "ssml", "english_voice")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("text", nargs="?", metavar="TEXT", help="what to explain (default: standard input)")
    add("-f", "--file", help="explain a text file")
    add = parser.add_argument
    add("-v", "--voice", help="a voice file, or the name of an installed voice")
    add("--json", action="store_true", help="print JSON, with target and actual F0 as well")
    add("--plot", type=Path, metavar="FILE.png", help="draw spectrogram, joins and F0")
    add = parser.add_argument_group("as in `say`").add_argument
    add("--encoding")
    add("--lexicon", type=Path, metavar="FILE")
    add("--ssml", action="store_true")
    add("--english-voice", metavar="VOICE")
    add("--speed", type=float, default=1.0, metavar="X")
    add("--pitch", type=float, default=0.0, metavar="SEMITONES")
    add("--volume", type=float, default=0.0, metavar="DB")
    add("--engine", choices=("unit", "hmm"))
    add("--method", choices=METHODS, default="auto")


def run(args: argparse.Namespace) -> None:
    settings = {name: getattr(args, name) for name in _SETTINGS}
    if args.lexicon is not None:
        settings["lexicon"] = Lexicon.load(args.lexicon, args.encoding)
    text = _read_input(args)
    with Voice.open(args.voice) as voice:
        explanation = voice.explain(text, **settings)
    if not explanation.speech.timings:
        raise TtsselectError("the text has nothing to say in it; give some Chinese or English")
    if args.plot is not None:
        from ttsselect.picture import save_picture

        save_picture(explanation, args.plot)
    if args.json:
        print(json.dumps(explanation.to_json(), ensure_ascii=False))
    elif explanation.pieces:
        print(_table(explanation.pieces))
    else:
        print("No recorded pieces: all of this is spoken by the HMM engine.")


def _read_input(args: argparse.Namespace) -> str:
    if args.text is not None:
        return args.text
    if args.file not in (None, "-"):
        return "".join(iter_text_file(args.file, args.encoding))
    return "".join(iter_text_stream(sys.stdin.buffer, "standard input", args.encoding))


def _table(pieces: Sequence[Piece]) -> str:
    rows = [_HEADINGS, *map(_cells, pieces)]
    widths = [max(map(_screen_width, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for heading, cell, width in zip(_HEADINGS, row, widths, strict=True):
            padding = " " * (width - _screen_width(cell))
            cells.append(padding + cell if heading in _NUMERIC else cell + padding)
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def _cells(piece: Piece) -> tuple[str, ...]:
    return (
        f"{piece.start_s:.2f}",
        piece.text,
        piece.phones,
        piece.recording,
        f"{piece.source_start_s:.2f}-{piece.source_end_s:.2f}",
        piece.level,
        f"{piece.target_cost:.2f}",
        f"{piece.join_cost:.2f}",
        piece.changes or "untouched",
    )


def _screen_width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)
