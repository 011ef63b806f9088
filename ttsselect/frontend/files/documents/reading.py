"""From a path to its text, whatever the format."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import decode_markup, iter_text_file, read_text_file
from ttsselect.frontend.files.documents.kinds import file_kind
from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.omissions import warn_of_omissions
from ttsselect.frontend.files.unwrapping import unwrap

if TYPE_CHECKING:
    from ttsselect.frontend.files.cues import Cue

DOCUMENT_SUFFIXES = (".txt", ".md", ".markdown", ".html", ".htm", ".xhtml", ".epub", ".docx")


def read_document(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The text that a reader would say aloud, with a line for each paragraph or heading."""
    return "".join(iter_document(path, encoding))


def iter_document(
    path: str | os.PathLike[str], encoding: str | None = None, *, keep_offsets: bool = False
) -> Iterator[str]:
    """The same in pieces. Plain text takes constant memory; see ``unwrap`` for ``keep_offsets``."""
    if file_kind(Path(path)) != "plain":
        return (line.text + "\n" for line in open_document(path, encoding).lines)
    pieces = iter_text_file(path, encoding)
    # A line from a pipe is spoken as it arrives, with no wait for the next.
    return unwrap(pieces, keep_offsets=keep_offsets) if Path(path).is_file() else pieces


def open_document(path: str | os.PathLike[str], encoding: str | None = None) -> Document:
    """The whole text with its headings and chapters. A warning tells if much is left out."""
    if file_kind(Path(path)) == "cues":
        return Document([Line(cue.text) for cue in open_cues(path, encoding) if cue.text])
    document = parse_document(path, encoding)
    warn_of_omissions(str(path), (line.text for line in document.lines), document.omissions)
    return document


def open_cues(
    path: str | os.PathLike[str], encoding: str | None = None, language: str = "zh"
) -> "list[Cue]":
    """The cues that a voice of this language says, and an empty one if the file goes on longer.

    What is left out of subtitles is always a guess, so a warning tells of any of it.
    """
    from ttsselect.frontend.files.dialogue import select_dialogue
    from ttsselect.frontend.files.timed_text import read_cues

    shown = read_cues(path, encoding)
    cues, omissions = select_dialogue(shown, language)
    warn_of_omissions(str(path), (cue.text for cue in cues), omissions, least_share=0)
    last = max(shown, key=lambda cue: cue.end_s)
    if all(cue.end_s < last.end_s for cue in cues):
        end_s = last.end_s if math.isfinite(last.end_s) else last.start_s
        cues.append(last._replace(start_s=end_s).with_lines([]))
    return cues


def parse_document(path: str | os.PathLike[str], encoding: str | None = None) -> Document:
    """Any file but subtitles, with what is left out of it."""
    kind = file_kind(Path(path))
    if kind == "zip":
        return _open_archive(path)
    if kind == "html":
        from ttsselect.frontend.files.documents.html import parse_html

        return parse_html(decode_markup(Path(path).read_bytes(), str(path), encoding))
    if kind == "markdown":
        from ttsselect.frontend.files.documents.markdown import parse_markdown

        return parse_markdown(read_text_file(path, encoding))
    lines = "".join(unwrap(iter_text_file(path, encoding))).split("\n")
    return Document([Line(line.strip()) for line in lines if line.strip()])


def _open_archive(path: str | os.PathLike[str]) -> Document:
    from ttsselect.frontend.files.archives import Archive
    from ttsselect.frontend.files.documents.docx import docx_body, read_docx
    from ttsselect.frontend.files.documents.epub import CONTAINER, read_epub

    with Archive(path) as archive:
        if CONTAINER in archive:
            return read_epub(archive)
        if docx_body(archive):
            return read_docx(archive)
        others = {
            "xl/workbook.xml": "an Excel workbook",
            "ppt/presentation.xml": "a PowerPoint file",
            "content.xml": "an OpenDocument file",
        }
        what = next((others[name] for name in others if name in archive), "a zip archive")
    raise TtsselectError(f"{path} is {what}, which cannot be read; save its text as .txt or .docx")
