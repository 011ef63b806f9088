"""ttsselect export"""

import argparse
import sys
from pathlib import Path

from ttsselect.catalogue.export import export_voice
from ttsselect.catalogue.installed import find_voice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `export`."""
    given = parser.add_mutually_exclusive_group()
    given.add_argument("voice", nargs="?", help="a voice file or name (default: the default)")
    given.add_argument("-v", "--voice", dest="named", metavar="VOICE", help="the same, as for say")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="SMALL.db")
    parser.add_argument(
        "--compact",
        action="store_true",
        help="keep the whole voice, recordings too, at a fifth of the size "
        "(default: keep only the HMM, and no recordings)",
    )


def run(args: argparse.Namespace) -> None:
    """Write the smaller voice."""
    export_voice(find_voice(args.voice or args.named), args.output, compact=args.compact)
    print(f"Wrote {args.output} ({args.output.stat().st_size / 1e6:.1f} MB)", file=sys.stderr)
