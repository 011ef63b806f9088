"""A sorted table of words on disk, searched in place so that only the pages in use are read.

The file is a line with its own length, a line with the first word and position of every block,
and then one line for each word: the word, a tab and its fields.
"""

import mmap
import os
import warnings
from bisect import bisect_right
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from ttsselect.errors import TtsselectWarning

_WORDS_PER_BLOCK = 128


class WordTable:
    def __init__(self, data: bytes | mmap.mmap) -> None:
        """Raises ValueError if the data is not a whole table."""
        index_start = data.find(b"\n") + 1
        if int(data[:index_start]) != len(data) - index_start:
            raise ValueError("the table is cut short")
        body_start = data.find(b"\n", index_start)
        index = data[index_start:body_start].split()
        self._data = data
        self._first_words = index[::2]
        self._starts = [body_start + int(start) for start in index[1::2]] + [len(data)] * 2

    def find(self, word: str) -> str | None:
        """The word's fields; "" if it only begins longer words; None if it does not even that."""
        key = word.encode(errors="replace")
        block = max(bisect_right(self._first_words, key) - 1, 0)
        # The first word with this beginning may open the next block.
        start = self._data.find(b"\n" + key, self._starts[block], self._starts[block + 2])
        if start < 0:
            return None
        rest = self._data[start + 1 + len(key) : self._data.find(b"\n", start + 1)]
        return rest[1:].decode() if rest.startswith(b"\t") else ""


def pack_table(fields_by_word: Mapping[str, str]) -> bytes:
    words = sorted(fields_by_word)  # code point order is also the order of UTF-8 bytes
    blocks, index, position = [], [], 0
    for first in range(0, len(words), _WORDS_PER_BLOCK):
        block_words = words[first : first + _WORDS_PER_BLOCK]
        blocks.append("".join(f"\n{w}\t{fields_by_word[w]}" for w in block_words).encode())
        index.append(f"{words[first]} {position}")
        position += len(blocks[-1])
    content = b"".join([" ".join(index).encode(), *blocks, b"\n"])
    return b"%d\n" % len(content) + content


def open_table(path: Path, make: Callable[[], Mapping[str, str]]) -> WordTable:
    """Open the table at ``path``, making it first if it is missing or damaged."""
    with suppress(OSError, ValueError), path.open("rb") as file:
        return WordTable(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    data = pack_table(make())
    # Processes that race each write a file of their own, and any of them may win.
    temporary = path.with_suffix(f".{os.urandom(6).hex()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary.write_bytes(data)
        temporary.replace(path)
    except OSError as error:
        warnings.warn(
            f"cannot keep the dictionary in {path.parent} ({error.strerror}), so every start takes "
            "some seconds; set TTSSELECT_CACHE to a folder that can be written",
            TtsselectWarning,
            stacklevel=2,
        )
    finally:
        with suppress(OSError):
            temporary.unlink()
    return WordTable(data)
