"""Bytes as people save them, to text with plain line ends."""

import codecs
import io
import locale
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.files.encoding_detection import detect_encoding, encodings_despite_damage

# What people call GBK or Big5 is nearly always the larger national or Windows set.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_BLOCK_BYTES = 1 << 16
_DECLARATION = rb"""(?i)<(?:meta|\?xml)\b[^<>]*?(?:charset|encoding)\s*=\s*["']?([-\w]+)"""


def decode_text(data: bytes, source_name: str, encoding: str | None = None) -> str:
    """The bytes as text. Errors call them `source_name`."""
    return "".join(iter_text_stream(io.BytesIO(data), source_name, encoding))


def decode_markup(data: bytes, source_name: str, encoding: str | None = None) -> str:
    """HTML or XML, less any bad bytes, as a browser would show it.

    A declared encoding must fit the bytes, since editors change the one and not the other.
    """
    named = _codec_name(encoding) if encoding else _declared_encoding(data)
    if named == "utf-8":
        with suppress(TtsselectError):
            return decode_text(data, source_name, named)
    try:
        return decode_text(data, source_name, encoding)
    except TtsselectError:
        names = encodings_despite_damage(data, named)
        if len(names) != 1:
            raise
    text = data.decode(names[0], "replace")
    if "\ufffd" in text:
        line_number = text.count("\n", 0, text.index("\ufffd")) + 1
        warn(f"{source_name}: bytes that are not {names[0]} are skipped, from line {line_number}")
    return re.sub("\r\n?", "\n", re.sub("[\ufeff\ufffd]", "", text))


def decode_argument(text: str, encoding: str | None = None) -> str:
    """Text from the command line, which a GBK script gives in bytes foreign to the locale."""
    if re.search("[\udc80-\udcff]", text):  # Python's stand-ins for such bytes
        return decode_text(os.fsencode(text), "the command line", encoding)
    return text


def read_text_file(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """A file's whole text, in the encoding given or else the one detected."""
    return "".join(iter_text_file(path, encoding))


def iter_text_file(path: str | os.PathLike[str], encoding: str | None = None) -> Iterator[str]:
    """The file's text in pieces, in constant memory."""
    with Path(path).open("rb") as file:
        yield from iter_text_stream(file, str(path), encoding)


def iter_standard_input(encoding: str | None = None) -> Iterator[str]:
    """A shell's `echo` writes in the system's code page, so that settles a doubt."""
    code_page = _codec_name(locale.getencoding())
    return iter_text_stream(sys.stdin.buffer, "standard input", encoding, if_in_doubt=code_page)


def iter_text_stream(
    stream: BinaryIO, source_name: str, encoding: str | None = None, if_in_doubt: str | None = None
) -> Iterator[str]:
    """Text as it arrives. The encoding is settled by the first bytes that are not plain ASCII."""
    read = getattr(stream, "read1", stream.read)  # read1 does not wait for a whole block
    name = _codec_name(encoding) if encoding else None
    decoder = None
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    pending, line_number, is_last = b"", 1, False
    while not is_last:
        block = read(_BLOCK_BYTES)
        pending += block
        is_last = not block
        if not name and pending.isascii() and b"\0" not in pending:  # zeros may be UTF-16
            text = pending.decode()
        else:
            if decoder is None:
                found = detect_encoding(pending, source_name, name, if_in_doubt, is_whole=is_last)
                if found is None:  # it needs more bytes
                    continue
                name, decoder = found, codecs.getincrementaldecoder(found)()
            try:
                text = decoder.decode(pending, is_last)
            except UnicodeError as error:
                line_number += pending[: getattr(error, "start", 0)].count(b"\n")
                raise TtsselectError(
                    f"{source_name}: line {line_number} is not valid {name}; "
                    "save the file as UTF-8, or name its encoding with --encoding"
                ) from None
        pending = b""
        # Files that were joined have a byte-order mark at the start of each.
        text = line_ends.decode(text.replace("\ufeff", ""), is_last)
        line_number += text.count("\n")
        if text:
            yield text


def _declared_encoding(data: bytes) -> str | None:
    if declaration := re.search(_DECLARATION, data[:4096]):
        with suppress(TtsselectError):
            return _codec_name(declaration[1].decode())
    return None


def _codec_name(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        b"a".decode(name, "replace")  # refuses codecs that are not for text
    except (LookupError, ValueError):
        raise TtsselectError(
            f"unknown encoding {encoding!r}; try utf-8, utf-16, gbk, gb18030 or big5"
        ) from None
    return _SUPERSETS.get(name, name)
