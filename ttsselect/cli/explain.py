"""ttsselect explain"""

import argparse
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ttsselect.cli.arguments.reading import read_input
from ttsselect.cli.arguments.speaking import add_speaking_arguments, read_settings
from ttsselect.dsp.cache import cache_folder
from ttsselect.errors import TtsselectError
from ttsselect.explain.pieces import Piece
from ttsselect.frontend.files.unwrapping import screen_columns
from ttsselect.voice import Voice

_HEADINGS = ("time", "text", "phones", "recording", "at", "level", "target", "join", "changes")
_NUMERIC = ("time", "at", "target", "join")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `explain`."""
    add_speaking_arguments(parser)
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print JSON, with target and actual F0 as well")
    add("--plot", type=Path, metavar="FILE.png", help="draw spectrogram, joins and F0")


def run(args: argparse.Namespace) -> None:
    """Show how the text is spoken."""
    settings = read_settings(args)
    text = "".join(read_input(args).pieces)
    with Voice.open(args.voice) as voice:
        explanation = voice.explain(text, **settings)
    if not explanation.speech.timings:
        raise TtsselectError("the text has nothing to say in it; give some Chinese or English")
    if args.plot is not None:
        if os.environ.get("TTSSELECT_CACHE"):
            os.environ.setdefault("MPLCONFIGDIR", str(cache_folder() / "matplotlib"))
        from ttsselect.explain.plot import save_picture

        save_picture(explanation, args.plot)
    if args.json:
        # Escapes keep the JSON valid where standard output cannot carry Hanzi.
        is_utf8 = str(getattr(sys.stdout, "encoding", "")).lower().startswith("utf")
        print(json.dumps(explanation.to_json(), ensure_ascii=not is_utf8))
    elif explanation.pieces:
        print(_table(explanation.pieces))
    else:
        print("No recorded pieces: all of this is spoken by the HMM engine.")


def _table(pieces: Sequence[Piece]) -> str:
    rows = [_HEADINGS, *map(_cells, pieces)]
    widths = [max(map(screen_columns, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for heading, cell, width in zip(_HEADINGS, row, widths, strict=True):
            padding = " " * (width - screen_columns(cell))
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
