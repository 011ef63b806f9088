"""Bytes as people save them, to text with plain line ends."""

import codecs
import io
import math
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from ttsselect.errors import TtsselectError
from ttsselect.frontend.dictionary import TOTAL_COUNT
from ttsselect.frontend.records import is_hanzi
from ttsselect.frontend.scripts import simplify
from ttsselect.frontend.segmenting import likelihood

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"), (b"\x84\x31\x95\x33", "gb18030"),
)  # fmt: skip
_CANDIDATES = ("utf-8", "gb18030", "cp950", "big5hkscs", "utf-16-le", "utf-16-be", "cp1252")
# What people call GBK or Big5 is nearly always the larger Windows or national set.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "big5": "cp950"}
_COMMON_NAMES = {"cp950": "big5", "gb18030": "gbk"}
_COMMON_SIGNS = "，。、！？：；“”‘’（）《》「」『』—–…·～％　éüāáǎàēěèīíǐìōóǒòūúǔùǖǘǚǜˊˇˋ˙°£€"
_BLOCK_BYTES = 1 << 16
_SCORED_CHARACTERS = 200
_CLEAR_LEAD = math.log(20)  # the likeliest decoding must be this much likelier than the next


def decode_text(data: bytes, source_name: str, encoding: str | None = None) -> str:
    return "".join(iter_text_stream(io.BytesIO(data), source_name, encoding))


def read_text_file(path: str | PathLike[str], encoding: str | None = None) -> str:
    return "".join(iter_text_file(path, encoding))


def iter_text_file(path: str | PathLike[str], encoding: str | None = None) -> Iterator[str]:
    """The file's text in pieces, in constant memory."""
    with Path(path).open("rb") as file:
        yield from iter_text_stream(file, str(path), encoding)


def iter_text_stream(
    stream: BinaryIO, source_name: str, encoding: str | None = None
) -> Iterator[str]:
    """Text as it arrives. The encoding is settled by the first bytes that are not plain ASCII."""
    read = getattr(stream, "read1", stream.read)
    name = _codec_name(encoding) if encoding else None
    decoder = None
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    pending, line_number, is_last = b"", 1, False
    while not is_last:
        block = read(_BLOCK_BYTES)
        pending, is_last = pending + block, not block
        if decoder is None and not name and pending.isascii() and b"\0" not in pending:
            text = pending.decode()
        else:
            if decoder is None:
                found = _detect(
                    pending, source_name, name, is_last or len(pending) >= _BLOCK_BYTES, is_last
                )
                if found is None:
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


def _codec_name(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        "".encode(name)  # refuses codecs that are not for text
    except (LookupError, ValueError):
        raise TtsselectError(
            f"unknown encoding {encoding!r}; try utf-8, utf-16, gbk, gb18030 or big5"
        ) from None
    return _SUPERSETS.get(name, name)


def _detect(
    data: bytes, source_name: str, asked: str | None, must_decide: bool, is_whole: bool
) -> str | None:
    """The encoding, or None to wait for more bytes."""
    if not must_decide and any(mark.startswith(data) for mark, _ in _MARKS):
        return None
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if asked:
        return asked
    decodings: dict[str, str] = {}
    for name in _CANDIDATES:
        try:
            text = codecs.getincrementaldecoder(name)().decode(data, is_whole)
        except UnicodeError:
            continue
        # Two Hanzi of UTF-8 do not arise by chance, though two-byte sequences do: 目录 in GBK.
        if name == "utf-8" and "\0" not in text and sum(c >= "\u0800" for c in text) >= 2:
            return name
        if "\0" not in text:
            decodings.setdefault(text, name)
    if (
        not must_decide
        and len(data) < _SCORED_CHARACTERS
        and not data.rstrip(b"\0").endswith(b"\n")
    ):
        return None
    return _likeliest(decodings, data, source_name, must_decide)


def _likeliest(
    decodings: dict[str, str], data: bytes, source_name: str, must_decide: bool
) -> str | None:
    # Score the same bytes in every decoding, from just before the first that is not ASCII.
    first = next((i for i, byte in enumerate(data) if byte >= 0x80), 0) // 2 * 2
    sample = data[max(first - 8, 0) : first + 2 * _SCORED_CHARACTERS]
    scores = {name: _log_probability(sample.decode(name, "ignore")) for name in decodings.values()}
    if "utf-8" in scores:
        scores["utf-8"] += 4 * _CLEAR_LEAD
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    if not ranked or scores[ranked[0]] < -7.5 * len(sample) - 10:
        raise TtsselectError(
            f"{source_name} is not text in UTF-8, UTF-16, GBK, GB18030 or Big5; "
            "save it as UTF-8, or name its encoding with --encoding"
        )
    rivals = [
        n
        for n in ranked[1:]
        if scores[ranked[0]] - scores[n] < _CLEAR_LEAD and {n, ranked[0]} != {"cp950", "big5hkscs"}
    ]
    if not rivals:
        return ranked[0]
    if not must_decide:
        return None
    choices = " or ".join(
        f"{_COMMON_NAMES.get(name, name)} ({sample.decode(name, 'ignore')[:12]!r})"
        for name in (ranked[0], rivals[0])
    )
    raise TtsselectError(f"{source_name} could be {choices}; say which with --encoding")


def _log_probability(text: str) -> float:
    """How much like Chinese or English a text is: its words by their counts, the rest by kind."""
    hanzi = "".join(filter(is_hanzi, text))
    total = likelihood(simplify(hanzi)) if hanzi else 0.0
    for character in text:
        if character.isascii() and (character.isprintable() or character.isspace()):
            total -= 3.5
        elif character in _COMMON_SIGNS or "ㄅ" <= character <= "ㄩ" or "！" <= character <= "～":
            total -= 7
        elif not is_hanzi(character):
            total -= math.log(TOTAL_COUNT) * (0.8 if character.isprintable() else 1.5)
    return total
