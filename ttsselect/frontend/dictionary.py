"""What is known about each word: the installed dictionaries under our own corrections."""

import os
import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import platformdirs

from ttsselect.frontend.word_sources import fingerprint, merge_sources
from ttsselect.frontend.word_table import WordTable, open_table

TOTAL_COUNT = 60_000_000  # about the sum of jieba's counts
_NEW_WORD_COUNT = 200
_opening = threading.Lock()


class Entry(NamedTuple):
    count_in_corpus: int  # 0 for what only begins a word
    tag: str
    # Each is a syllable for every character, with spaces between. The usual one is first.
    readings: tuple[str, ...] = ()
    rare_readings: tuple[str, ...] = ()


_BEGINNING = Entry(0, "")


def data_rows(name: str) -> Iterator[list[str]]:
    """The tab-separated rows of one of this package's tables, without comments."""
    for line in (Path(__file__).parent / "data" / name).read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            yield line.split("\t")


@lru_cache(maxsize=20_000)
def look_up(word: str) -> Entry | None:
    """None means that no word even begins like this."""
    with _opening:
        table = _table()
    corrections = _corrections()
    entry = _parse(table.find(word))
    if word not in corrections:
        return entry
    return _correct(entry or _BEGINNING, corrections[word])


def count_of(word: str) -> int:
    entry = look_up(word)
    return entry.count_in_corpus if entry else 0


def known_readings(character: str) -> tuple[str, ...]:
    entry = look_up(character)
    return entry.readings + entry.rare_readings if entry else ()


@cache
def _table() -> WordTable:
    folder = os.environ.get("TTSSELECT_CACHE") or platformdirs.user_cache_dir("ttsselect")
    return open_table(Path(folder) / f"words-{fingerprint()}.table", merge_sources)


def _parse(fields: str | None) -> Entry | None:
    if not fields:
        return None if fields is None else _BEGINNING
    count, tag, *readings = fields.split("\t")
    return Entry(int(count), tag, *(tuple(field.split("|")) if field else () for field in readings))


@cache
def _corrections() -> dict[str, list[str]]:
    corrections: dict[str, list[str]] = {}
    for words, *changes in data_rows("words.tsv"):
        for word in words.split():
            corrections.setdefault(word, []).extend(changes)
            for length in range(2, len(word)):
                corrections.setdefault(word[:length], [])
    return corrections


def _correct(entry: Entry, changes: list[str]) -> Entry:
    if changes and not entry.count_in_corpus:
        entry = Entry(_NEW_WORD_COUNT, "n")
    for change in changes:
        if change.isdigit():
            entry = entry._replace(count_in_corpus=int(change))
        elif change.isalpha():
            entry = entry._replace(tag=change)
        else:
            readings = tuple(change.split("|"))
            rare = tuple(r for r in entry.readings + entry.rare_readings if r not in readings)
            entry = entry._replace(readings=readings, rare_readings=rare)
    return entry
