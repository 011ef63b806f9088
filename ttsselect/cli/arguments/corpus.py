"""The arguments that name a corpus, shared by build-index and align."""

import argparse
from pathlib import Path

from ttsselect.frontend.options import READINGS


def add_corpus_arguments(parser: argparse.ArgumentParser) -> None:
    """CORPUS, and how to read it."""
    add = parser.add_argument
    add(
        "corpus",
        type=Path,
        metavar="CORPUS",
        help="a folder of recordings and their text, a zip of one, or one recording",
    )
    add("--language", choices=("zh", "en"), default="zh", help="default: zh")
    add("--readings", choices=READINGS, default="cn", help="mainland or Taiwan (default: cn)")
    add("--speaker", metavar="NAME", help="one speaker or folder of several, or all")
    add("--encoding", help="of the transcripts, such as big5 (default: detected)")
    add(
        "--trust-text",
        action="store_true",
        help="skip the check of the text against the built-in models, which a child, "
        "a strong accent or impaired speech may fail",
    )
