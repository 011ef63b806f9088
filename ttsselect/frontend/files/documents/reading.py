"""From a path to its text, whatever the format."""

import math
from collections.abc import Iterator
from pathlib import Path

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import Archive
from ttsselect.frontend.files.cues import Cue
from ttsselect.frontend.files.decoding import decode_markup, iter_text_file, read_text_file
from ttsselect.frontend.files.dialogue import select_dialogue
from ttsselect.frontend.files.documents.docx import docx_body, read_docx
from ttsselect.frontend.files.documents.epub import CONTAINER, read_epub
from ttsselect.frontend.files.documents.html import parse_html
from ttsselect.frontend.files.documents.kinds import file_kind
from ttsselect.frontend.files.documents.records import Document, Line, Source, source_of_lines
from ttsselect.frontend.files.omissions import warn_of_omissions
from ttsselect.frontend.files.timed_text import read_cues
from ttsselect.frontend.files.unwrapping import unwrap

DOCUMENT_SUFFIXES = (".txt", ".md", ".markdown", ".html", ".htm", ".xhtml", ".epub", ".docx")
_OTHER_ARCHIVES = {
    "xl/workbook.xml": "an Excel workbook",
    "ppt/presentation.xml": "a PowerPoint file",
    "content.xml": "an OpenDocument file",
}


def read_document(path: str | Path, encoding: str | None = None) -> str:
    """The text that a reader would say aloud, with a line for each paragraph or heading."""
    return "".join(iter_document(path, encoding))


def iter_document(path: str | Path, encoding: str | None = None) -> Iterator[str]:
    """The same in pieces. Plain text takes constant memory."""
    if file_kind(path) != "plain":
        return (line.text + "\n" for line in open_document(path, encoding).lines)
    pieces = iter_text_file(path, encoding)
    # A line from a pipe is spoken as it arrives, with no wait for the next.
    return unwrap(pieces) if Path(path).is_file() else pieces


def open_source(path: str, encoding: str | None, *, ssml: bool, language: str = "zh") -> Source:
    """The text of any file that ``-f`` takes, for a voice of this language. SSML stays as it is."""
    kind = file_kind(path)
    if kind == "zip" and ssml:
        raise TtsselectError(f"{path} is an archive or a book, not SSML; leave out --ssml")
    if kind == "plain" or ssml:
        pieces = iter_text_file(path, encoding)
        if not Path(path).is_file():
            return Source(pieces)
        # Reading it through first finds a bad byte now, not after an hour of speech.
        length = sum(map(len, iter_text_file(path, encoding)))
        return Source(pieces if ssml else unwrap(pieces, keep_offsets=True), length)
    if kind == "cues":
        cues = open_cues(path, encoding, language)
        return source_of_lines([Line(cue.text) for cue in cues])._replace(cues=cues)
    return source_of_lines(open_document(path, encoding).lines)


def open_document(path: str | Path, encoding: str | None = None) -> Document:
    """The whole text with its headings and chapters. A warning tells if much is left out."""
    kind = file_kind(path)
    if kind == "zip":
        document = _open_archive(path)
    elif kind == "html":
        document = parse_html(decode_markup(Path(path).read_bytes(), str(path), encoding))
    elif kind == "markdown":
        from ttsselect.frontend.files.documents.markdown import parse_markdown

        document = parse_markdown(read_text_file(path, encoding))
    elif kind == "cues":
        document = Document([Line(cue.text) for cue in open_cues(path, encoding) if cue.text])
    else:
        lines = "".join(unwrap(iter_text_file(path, encoding))).split("\n")
        document = Document([Line(line.strip()) for line in lines if line.strip()])
    warn_of_omissions(str(path), (line.text for line in document.lines), document.omissions)
    return document


def open_cues(path: str | Path, encoding: str | None = None, language: str = "zh") -> list[Cue]:
    """The cues that a voice of this language says, and an empty one if the file goes on longer."""
    shown = read_cues(path, encoding)
    cues, omissions = select_dialogue(shown, language)
    # What is left out of subtitles is always a guess, so the warning tells of any of it.
    warn_of_omissions(str(path), (cue.text for cue in cues), omissions, least_share=0)
    last = max(shown, key=lambda cue: cue.end_s)
    if all(cue.end_s < last.end_s for cue in cues):
        end_s = last.end_s if math.isfinite(last.end_s) else last.start_s
        cues.append(last._replace(start_s=end_s).with_lines([]))
    return cues


def _open_archive(path: str | Path) -> Document:
    with Archive(path) as archive:
        if CONTAINER in archive.files:
            return read_epub(archive)
        if body_name := docx_body(archive):
            return read_docx(archive, body_name)
        known = (what for name, what in _OTHER_ARCHIVES.items() if name in archive.files)
        what = next(known, "a zip archive")
    raise TtsselectError(f"{path} is {what}, which cannot be read; save its text as .txt or .docx")
