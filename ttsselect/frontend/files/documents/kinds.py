"""Tells what a file is from its first bytes and its name."""

import os
import re
from pathlib import Path

from ttsselect.errors import TtsselectError

_SUFFIXES = {
    ".html": "html", ".htm": "html", ".xhtml": "html", ".md": "markdown", ".markdown": "markdown",
    ".epub": "zip", ".docx": "zip", ".xlsx": "zip",
    ".srt": "cues", ".vtt": "cues", ".lrc": "cues", ".ass": "cues", ".ssa": "cues",
}  # fmt: skip
_BYTE_ORDER_MARK = rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff|\x84\x31\x95\x33)"
_COPY_TEXT = "save its text as .txt or .docx"
_NO_TEXT = "give a file of text"
_BINARY = (
    (rb"\s*%PDF-\d", "a PDF", "save its text as .txt, for example with pdftotext"),
    (rb"\xd0\xcf\x11\xe0", "an old or password-protected Office file", _COPY_TEXT),
    (rb"\{\\rtf", "an RTF document", _COPY_TEXT),
    (rb".{60}(?:BOOKMOBI|TEXtREAd)", "a Kindle book", "convert it to EPUB"),
    (rb"(?:From: <Saved by|MIME-Version: 1\.0\r?\n)", "a web archive or a mail", _COPY_TEXT),
    (rb"ITSF\x03\0", "a CHM help file", _COPY_TEXT),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF....WEBP|II\*\0|MM\0\*", "a picture", _NO_TEXT),
    (
        rb"RIFF....(?:WAVE|AVI )|fLaC[\0\x80]|OggS\0|ID3[\2-\4]\0|\xff[\xfb\xf3\xf2\xe3]"
        rb"|\0...ftyp|\x1a\x45\xdf\xa3",
        "an audio or video file",
        _NO_TEXT,
    ),
    (
        rb"\x1f\x8b\x08|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
        "a compressed archive",
        "unpack it first",
    ),
    (rb"SQLite format 3\0", "a database or a voice file", "give a voice with -v, and text with -f"),
    (rb"\x7fELF|MZ[\x90P]\0|\xcf\xfa\xed\xfe", "a program", _NO_TEXT),
)


def file_kind(path: str | os.PathLike[str]) -> str:
    """One of zip, html, markdown, cues and plain. A file that holds no text is named as such."""
    path = Path(path)
    by_name = _SUFFIXES.get(path.suffix.lower(), "plain")
    if path.exists() and not path.is_file():  # a pipe can be read only once
        return by_name
    with path.open("rb") as file:
        head = file.read(1024)
    if head.startswith((b"PK\3\4", b"PK\5\6")):
        return "zip"
    for signature, what, cure in _BINARY:
        if re.match(signature, head, re.DOTALL):
            raise TtsselectError(f"{path} is {what}, which cannot be read; {cure}")
    if by_name != "plain":
        return by_name
    # Without a byte-order mark and the zeros of UTF-16, ASCII is the same in every encoding.
    opening = re.sub(_BYTE_ORDER_MARK, b"", head.replace(b"\0", b"")).strip()
    if re.match(rb"(?is)(?:<(?:\?xml|!--)[^>]*>\s*)*<(?:!doctype\s+)?html\b", opening):
        return "html"
    return "cues" if re.match(rb"WEBVTT\s|1\s+\d\d:\d\d:\d\d,\d+ --> ", opening) else "plain"
