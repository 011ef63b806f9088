"""The packaged word lists, read on first use."""

import gzip
from bisect import bisect_left
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ttsselect.frontend.english.arpabet import Pronunciation
from ttsselect.frontend.records import data_rows

DATA = Path(__file__).with_name("data")
DICTIONARY_PATH = DATA / "dictionary.tsv.gz"


class DictionaryEntry(NamedTuple):
    """What the dictionary holds on an English word."""

    tag: str  # the likeliest Penn Treebank tag of the word in lower case; empty for most names
    pronunciations: tuple[Pronunciation, ...]  # the preferred one first


@lru_cache(maxsize=4096)
def look_up(word: str) -> DictionaryEntry | None:
    """The entry of a lower-case word, by binary search: parsing every line would take 0.3 s."""
    table, starts = _sorted_lines()
    key = word.encode() + b"\t"
    row = bisect_left(starts, key, key=lambda start: table[start : start + len(key)])
    if row == len(starts) or not table.startswith(key, starts[row]):
        return None
    return _parse(table[starts[row] : table.index(b"\n", starts[row])])[1]


def all_entries() -> dict[str, DictionaryEntry]:
    """The whole dictionary, by word."""
    return dict(map(_parse, _sorted_lines()[0].splitlines()))


def likeliest_tag(word: str) -> str:
    """The word's Penn Treebank tag; empty if none is listed."""
    entry = look_up(word)
    return entry.tag if entry else ""


@cache
def terms() -> dict[str, Pronunciation]:
    """Words that CMUdict lacks or says oddly. A key with capitals matches only as written."""
    return {word: tuple(phones.split()) for word, phones in data_rows(DATA / "terms.tsv")}


def _parse(line: bytes) -> tuple[str, DictionaryEntry]:
    word, tag, *variants = line.decode().split("\t")
    return word, DictionaryEntry(tag, tuple(tuple(variant.split()) for variant in variants))


@cache
def _sorted_lines() -> tuple[bytes, memoryview]:
    table = gzip.decompress(DICTIONARY_PATH.read_bytes())
    ends = np.flatnonzero(np.frombuffer(table, np.uint8) == ord("\n"))
    return table, np.append(0, ends[:-1] + 1).data
