"""ttsselect prepare"""

import argparse
import os
import sys

from ttsselect.catalogue import preparation
from ttsselect.catalogue.locks import is_held

_BACKGROUND_NICENESS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `prepare`."""
    add = parser.add_argument
    add("-v", "--voice", help="also try this voice (the installed ones are always tried)")
    add("--no-starter", action="store_true", help="build no starter from an installed gcin-voice")
    add("--background", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> None:
    """Do the one-time work."""
    if args.background:
        if is_held(preparation.lock_path()):
            return
        if sys.platform != "win32":
            os.nice(_BACKGROUND_NICENESS)
    preparation.prepare(args.voice, with_starter=not args.no_starter)
    if not args.background and not os.environ.get("TTSSELECT_CACHE"):
        preparation.share_with_other_users()
