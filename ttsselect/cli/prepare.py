"""ttsselect prepare"""

import argparse
import os
import sys

from ttsselect.catalogue import preparation
from ttsselect.catalogue.locks import holding, is_held
from ttsselect.dsp.cache import cache_folder, can_write
from ttsselect.errors import TtsselectError

_BACKGROUND_NICENESS = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `prepare`."""
    add = parser.add_argument
    add("-v", "--voice", help="also try this voice (the installed ones are always tried)")
    add(
        "--no-starter",
        action="store_true",
        help="build no starter voice from an installed gcin-voice",
    )
    add("--background", action="store_true", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> None:
    """Do the one-time work."""
    if args.background:
        if is_held(preparation.lock_path()):
            return
        if sys.platform != "win32":
            os.nice(_BACKGROUND_NICENESS)
    prepare_now(args.voice, with_starter=not args.no_starter)
    if not args.background and not os.environ.get("TTSSELECT_CACHE"):
        preparation.share_with_other_users()


def prepare_now(voice: str | None = None, *, with_starter: bool = True) -> None:
    """Prepare, and tell of each step."""
    folder = cache_folder()
    if not can_write(folder):
        raise TtsselectError(
            f"nothing can be kept in {folder}; set TTSSELECT_CACHE to a folder that can be written"
        )
    with holding(preparation.lock_path(), "another process is preparing"):
        preparation.prepare(voice, with_starter=with_starter, report=_report)
    _report(f"ready; the results are in {folder}")


def _report(step: str) -> None:
    print(f"ttsselect: {step}", file=sys.stderr, flush=True)
