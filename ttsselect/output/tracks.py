"""What a folder is filled from: the lines of a list, or the chapters of a book."""

import re
import warnings
from pathlib import Path
from typing import NamedTuple

from ttsselect.errors import TtsselectError, TtsselectWarning, warn
from ttsselect.frontend.files.batch_lists import SkippedLineWarning, read_batch
from ttsselect.frontend.files.documents.chapters import split_chapters
from ttsselect.frontend.files.documents.reading import open_document
from ttsselect.frontend.files.documents.records import Source, source_of_lines
from ttsselect.output.tags import Tags

_LONGEST_NAME_CHARACTERS = 50  # each is up to 4 bytes, and a file name has 255


class Track(NamedTuple):
    """A text that becomes one audio file."""

    name: str  # of the file, without its suffix
    source: Source
    tags: Tags | None = None


def list_tracks(path: Path, encoding: str | None) -> tuple[list[Track], list[str]]:
    """A track for each good line, and what is wrong with each of the others."""
    with warnings.catch_warnings(record=True, action="always", category=TtsselectWarning) as caught:
        lines = read_batch(path, encoding)
    faults = []
    for warning in caught:
        if warning.category is SkippedLineWarning:
            faults.append(str(warning.message))
        else:
            warn(str(warning.message))
    return [Track(name, Source([text], len(text))) for name, text in lines], faults


def chapter_tracks(path: Path, encoding: str | None) -> list[Track]:
    """A tagged track for each chapter, numbered so that the names sort in order."""
    document = open_document(path, encoding)
    chapters = split_chapters(document)
    if not chapters:
        raise TtsselectError(f"{path} has no text; a book of scanned pages needs OCR first")
    if len(chapters) == 1:
        warn(
            f"{path} has no chapters, so it becomes one file; "
            "give each a heading, or a line such as 第一章"
        )
    digits = max(len(str(len(chapters))), 2)
    tracks = []
    for number, (title, lines) in enumerate(chapters, 1):
        printable = "".join(c if c.isprintable() else " " for c in title)
        plain = " ".join(re.sub(r'[/\\:*?"<>|]|\.\.+', " ", printable).split())
        name = f"{number:0{digits}} {plain[:_LONGEST_NAME_CHARACTERS]}".rstrip(". ")
        tags = Tags(title, document.title or path.stem, document.author, str(number))
        tracks.append(Track(name, source_of_lines(lines), tags))
    return tracks
