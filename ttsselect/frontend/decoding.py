"""Bytes as people save them, to text with plain line ends."""

import codecs
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from ttsselect.errors import TtsselectError


def decode_text(data: bytes, source_name: str, encoding: str | None = None) -> str:
    marked = data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    for name in [encoding] if encoding else ["utf-16"] if marked else ["utf-8", "gb18030"]:
        try:
            text = data.decode(name)
        except UnicodeError:
            continue
        return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    raise TtsselectError(f"{source_name} is not text in a known encoding; try --encoding")


def read_text_file(path: str | PathLike[str], encoding: str | None = None) -> str:
    return decode_text(Path(path).read_bytes(), str(path), encoding)


def iter_text_file(path: str | PathLike[str], encoding: str | None = None) -> Iterator[str]:
    yield read_text_file(path, encoding)
