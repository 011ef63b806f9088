"""What is known about each word: the installed dictionaries under our own corrections."""

import threading
from functools import cache, lru_cache

from ttsselect.dsp.cache import cache_folder
from ttsselect.frontend.dictionary.sources import fingerprint, merge_sources
from ttsselect.frontend.dictionary.word_table import WordEntry, WordTable, cached_table

TOTAL_COUNT = 60_000_000  # about the sum of jieba's counts
_COMMON_COUNT = 300
_opening = threading.Lock()


@cache
def _table() -> WordTable:
    return cached_table(cache_folder(), fingerprint(), merge_sources)


@lru_cache(maxsize=20_000)
def look_up(word: str) -> WordEntry:
    """The word's entry. It is UNKNOWN if no word even begins like this."""
    with _opening:
        table = _table()
    return table.find(word)


def count_of(word: str) -> int:
    """The word's count in jieba's corpus; 0 if it is not listed."""
    return look_up(word).count_in_corpus


def is_rare(word: str) -> bool:
    """Whether it is so seldom a word that its characters may be neighbours by chance."""
    return count_of(word) < _COMMON_COUNT


def tag_of(word: str, default: str = "") -> str:
    """The word's part of speech, in jieba's tags."""
    return look_up(word).tag or default


def known_readings(character: str) -> tuple[str, ...]:
    """All of a character's readings, the rare ones last."""
    entry = look_up(character)
    return entry.readings + entry.rare_readings
