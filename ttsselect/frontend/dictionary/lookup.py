"""What is known about each word: the installed dictionaries under our own corrections."""

import threading
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from ttsselect.dsp.cache import cache_folder
from ttsselect.frontend.dictionary.sources import fingerprint, merge_sources
from ttsselect.frontend.dictionary.table_cache import cached_table
from ttsselect.frontend.dictionary.word_table import WordTable

DATA_FOLDER = Path(__file__).parent / "data"
TOTAL_COUNT = 60_000_000  # about the sum of jieba's counts
_NEW_WORD_COUNT = 200
_opening = threading.Lock()


class WordEntry(NamedTuple):
    """What the dictionary holds on a word or a character."""

    count_in_corpus: int  # 0 for what only begins a word
    tag: str
    # Each is a syllable for every character, with spaces between. The usual one is first.
    readings: tuple[str, ...] = ()
    rare_readings: tuple[str, ...] = ()
    network_readings: tuple[str, ...] = ()  # of a character: those that g2pM chooses from
    followers: str = ""  # what comes next in the longer words that it begins, if that is listed
    given_name_share: float = 0.0  # of a character: how much of all given names it makes up
    taiwan_readings: tuple[str, ...] = ()  # each is the mainland's reading, >, and Taiwan's
    senses: str = ""  # a letter for each part of speech that CC-CEDICT's glosses show


_BEGINNING = WordEntry(0, "")


def data_rows(path: Path) -> Iterator[list[str]]:
    """The tab-separated rows of one of this package's tables, without comments."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            yield line.split("\t")


@lru_cache(maxsize=20_000)
def look_up(word: str) -> WordEntry | None:
    """None means that no word even begins like this."""
    with _opening:
        table = _table()
    changes = _corrections().get(word)
    entry = _parse(table.find(word))
    return entry if changes is None else _correct(word, entry or _BEGINNING, changes)


def words_at(text: str, start: int) -> Iterator[tuple[str, int]]:
    """The words that begin at a place in the text, with their counts, the shortest first."""
    for end in range(start + 1, len(text) + 1):
        word = text[start:end]
        entry = look_up(word)
        if entry is None:
            return
        if entry.count_in_corpus:
            yield word, entry.count_in_corpus
        # Most pairs of neighbours begin no word, and this spares searching for them.
        is_dead_end = entry.followers and text[end : end + 1] not in entry.followers
        if is_dead_end and text[start : end + 1] not in _corrections():
            return


def count_of(word: str) -> int:
    """The word's count in jieba's corpus; 0 if it is not listed."""
    entry = look_up(word)
    return entry.count_in_corpus if entry else 0


def tag_of(word: str, default: str = "") -> str:
    """The word's part of speech, in jieba's tags."""
    entry = look_up(word)
    return entry.tag if entry and entry.tag else default


def usual_readings(word: str) -> tuple[str, ...]:
    """The word's readings without the rare ones, the commonest first."""
    entry = look_up(word)
    return entry.readings if entry else ()


def known_readings(character: str) -> tuple[str, ...]:
    """All of a character's readings, the rare ones last."""
    entry = look_up(character)
    return entry.readings + entry.rare_readings if entry else ()


@cache
def _table() -> WordTable:
    return cached_table(cache_folder(), fingerprint(), merge_sources)


def _parse(fields: str | None) -> WordEntry | None:
    if not fields:
        return None if fields is None else _BEGINNING
    padded = (fields + "\t" * 7).split("\t")
    count, tag, usual, taiwan, senses, rare, network, followers, share = padded[:9]
    readings = _listed(usual), _listed(rare), _listed(network)
    return WordEntry(
        int(count), tag, *readings, followers, float(share or 0), _listed(taiwan), senses
    )


def _listed(field: str) -> tuple[str, ...]:
    return tuple(field.split("|")) if field else ()


@cache
def _corrections() -> dict[str, list[str]]:
    corrections: dict[str, list[str]] = {}
    for words, *changes in data_rows(DATA_FOLDER / "words.tsv"):
        for word in words.split():
            corrections.setdefault(word, []).extend(changes)
            for length in range(2, len(word)):
                corrections.setdefault(word[:length], [])
    return corrections


def _correct(word: str, entry: WordEntry, changes: list[str]) -> WordEntry:
    if changes and not entry.count_in_corpus:
        entry = WordEntry(_NEW_WORD_COUNT, "n")
    for change in changes:
        if change.isdigit():
            entry = entry._replace(count_in_corpus=int(change))
        elif change.isalpha():
            entry = entry._replace(tag=change)
        else:
            is_whole = change.isascii()
            readings = tuple(change.split("|")) if is_whole else (_amend(word, entry, change),)
            rare = tuple(r for r in entry.readings + entry.rare_readings if r not in readings)
            entry = entry._replace(readings=readings, rare_readings=rare)
    return entry


def _amend(word: str, entry: WordEntry, change: str) -> str:
    """The word's reading, after a change such as 长zhang3."""
    changed, new_syllable = change[0], change[1:]
    syllables = (
        entry.readings[0].split() if entry.readings else [usual_readings(c)[0] for c in word]
    )
    pairs = zip(word, syllables, strict=True)
    return " ".join(new_syllable if character == changed else old for character, old in pairs)
