"""The arguments that give a text and how to read it, shared by say, explain and phonemize."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ttsselect.errors import tell
from ttsselect.frontend import Lexicon
from ttsselect.frontend.files.decoding import decode_argument, iter_standard_input
from ttsselect.frontend.files.documents.records import Source
from ttsselect.frontend.options import BRACKETS, PUNCTUATION, READINGS

READING_SETTINGS = ("ssml", "readings", "punctuation", "brackets")


def add_reading_arguments(parser: argparse.ArgumentParser) -> argparse._MutuallyExclusiveGroup:
    """Returns the sources of text, of which only one may be given."""
    sources = parser.add_mutually_exclusive_group()
    add = sources.add_argument
    add("text", nargs="*", default=[], metavar="TEXT", help="the text (default: standard input)")
    add("-f", "--file", help="read a text, HTML, EPUB, DOCX, Markdown or subtitle file")

    add = parser.add_argument_group("reading").add_argument
    add("--encoding", help="of the text and lexicon, such as big5 (default: detected)")
    add("--lexicon", type=Path, metavar="FILE", help="your own readings of words")
    add("--ssml", action="store_true", help="the text is SSML")
    add("--readings", choices=READINGS, help="mainland or Taiwan (default: the voice's own, or cn)")
    add("--punctuation", choices=PUNCTUATION, help="which marks are named (default: none)")
    add("--brackets", choices=BRACKETS, help="words in brackets or *asterisks* (default: speak)")
    return sources


def reading_settings(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of read_text that were given, so that a voice's own hold for the rest."""
    settings = {name: value for name in READING_SETTINGS if (value := getattr(args, name))}
    if args.lexicon is not None:
        settings["lexicon"] = Lexicon.load(args.lexicon, args.encoding)
    return settings


def read_input(args: argparse.Namespace, language: str = "zh") -> Source:
    """The text of the arguments, the file or standard input, for a voice of this language."""
    if args.text:
        text = decode_argument(" ".join(args.text), args.encoding)
        return Source([text], len(text))
    if args.file not in (None, "-"):
        from ttsselect.frontend.files.documents.reading import open_source  # slow to import

        return open_source(args.file, args.encoding, ssml=args.ssml, language=language)
    if sys.stdin is None:
        args.parser.error("standard input is closed; give TEXT or -f FILE")
    if sys.stdin.isatty():
        tell("type the text; Ctrl-D ends it")
    return Source(iter_standard_input(args.encoding))
