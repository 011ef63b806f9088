"""The table of words that is kept on disk between runs. A search reads one bucket of it.

The file is the position of each bucket and of its own end, and then the buckets. They have a line
for each word: the word and its fields, parted by tabs.
"""

import os
import weakref
from array import array
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from itertools import accumulate, chain
from pathlib import Path
from typing import NamedTuple
from zlib import crc32

from ttsselect.dsp.cache import remove_stale
from ttsselect.errors import TtsselectError, warn
from ttsselect.files import remove_partial_files, whole_file

_BUCKETS = 1 << 15
_HEADER_BYTES = 4 * (_BUCKETS + 1)
_OUR_FILE = r"words-[0-9a-f]{8}\.(?:table|[0-9a-f]{12}\.part)"


class WordEntry(NamedTuple):
    """What the dictionary holds on a word or a character."""

    count_in_corpus: int  # 0 for what only begins a word
    tag: str
    followers: str = ""  # the characters that come next in the longer words that it begins
    senses: str = ""  # a letter for each part of speech that CC-CEDICT's glosses show
    given_name_share: float = 0.0  # of a character: how much of all given names it makes up
    # Each is a syllable for every character, with spaces between. The usual one is first.
    readings: tuple[str, ...] = ()
    taiwan_readings: tuple[str, ...] = ()  # each is the mainland's reading, >, and Taiwan's
    rare_readings: tuple[str, ...] = ()
    network_readings: tuple[str, ...] = ()  # of a character: those that g2pM chooses from


UNKNOWN = WordEntry(0, "")


class WordTable:
    """Entries by word."""

    def __init__(self, read: Callable[[int, int], bytes], size_bytes: int) -> None:
        """``read`` takes a length and a position. Raises ValueError if the table is not whole."""
        self._read = read
        self._starts = array("I", read(_HEADER_BYTES, 0))
        if size_bytes < _HEADER_BYTES or self._starts[-1] != size_bytes:
            raise ValueError("the table is cut short")

    @classmethod
    def in_memory(cls, data: bytes) -> "WordTable":
        """The table in the bytes of `pack_table`."""
        return cls(lambda length, start: data[start : start + length], len(data))

    def find(self, word: str) -> WordEntry:
        """The word's entry, or UNKNOWN."""
        key = word.encode("utf-8", "replace")
        bucket = crc32(key) % _BUCKETS
        start = self._starts[bucket]
        lines = self._read(self._starts[bucket + 1] - start, start)
        line = lines.partition(b"\n%b\t" % key)[2].partition(b"\n")[0]
        if not line:
            return UNKNOWN
        followers, count, tag, *details = line.decode().split("\t")
        if not details:
            return WordEntry(int(count), tag, followers)
        senses, share, *lists = details
        return WordEntry(int(count), tag, followers, senses, float(share), *map(_listed, lists))


def _listed(field: str) -> tuple[str, ...]:
    return tuple(field.split("|")) if field else ()


def pack_table(entries: Mapping[str, WordEntry]) -> bytes:
    """The bytes that WordTable reads. It finds the followers, and lists each word's beginnings."""
    followers: dict[str, str] = {}
    for word in entries:
        for length in range(len(word) - 1, 0, -1):
            found = followers.get(word[:length], "")
            if word[length] in found:
                break
            followers[word[:length]] = found + word[length]
    buckets = [bytearray() for _ in range(_BUCKETS)]
    beginnings = ((word, UNKNOWN) for word in followers if word not in entries)
    for word, entry in chain(entries.items(), beginnings):
        line = f"\n{word}\t{followers.get(word, '')}\t{entry.count_in_corpus}\t{entry.tag}"
        if entry.readings:
            _, _, _, senses, share, *lists = entry
            listed = "\t".join(map("|".join, lists)).rstrip("\t")
            line += f"\t{senses}\t{share:.2g}\t{listed}"
        buckets[crc32(word.encode()) % _BUCKETS] += line.encode()
    starts = array("I", accumulate(map(len, buckets), initial=_HEADER_BYTES))
    return b"".join([starts, *buckets])


def cached_table(
    folder: Path, fingerprint: str, make: Callable[[], Mapping[str, WordEntry]]
) -> WordTable:
    """Open the table with this fingerprint, making it first if it is missing or damaged."""
    path = folder / f"words-{fingerprint}.table"
    try:
        table = _open(path)
    except (OSError, ValueError):
        data = pack_table(make())
        _keep(data, path)
        table = WordTable.in_memory(data)
    with suppress(OSError):
        os.utime(path)  # marks it as in use, since many disks record no time of access
        remove_stale(folder, _OUR_FILE)  # a process that has one open can go on reading it
    return table


def _open(path: Path) -> WordTable:
    if not hasattr(os, "pread"):  # Windows
        return WordTable.in_memory(path.read_bytes())
    # Not mapped, since a sentence's few look-ups would bring most of the file into the process.
    descriptor = os.open(path, os.O_RDONLY)
    read = partial(os.pread, descriptor)
    weakref.finalize(read, os.close, descriptor).atexit = False
    return WordTable(read, os.fstat(descriptor).st_size)


def _keep(data: bytes, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_partial_files(path.parent)
        with whole_file(path) as file:  # of processes that race, any may win
            file.write(data)
    except (OSError, TtsselectError) as error:
        warn(
            f"cannot keep the dictionary ({error}), so every start takes some seconds; "
            "set TTSSELECT_CACHE to a folder that can be written"
        )
