"""What the front end's steps share: the records that they fill in, and a few small tools."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from pathlib import Path
from typing import TypeAlias

from ttsselect.records.utterance import Break, EnglishWord, Syllable

Tokens: TypeAlias = list[Syllable | EnglishWord]

# The inside of a regular expression's character class.
HANZI = "\u3007\u3400-\u4dbf\u4e00-\u9fff\uf900-\ufaff\U00020000-\U0003ffff"
HANZI_RUN = re.compile(f"[{HANZI}]+")
ERHUA = "r5"  # the reading of 儿 as a suffix, until it is merged into the syllable before
# Unicode noncharacters stand in a text for the breaks that markup or a corpus asks for.
BREAK_MARKS = {strength: chr(0xFDD0 + strength) for strength in Break}

# Most patterns are compiled when first needed, since a range of Hanzi takes milliseconds. The cache
# of ``re`` itself is too small for the tables of rules.
compiled = cache(re.compile)


def data_rows(path: Path) -> Iterator[list[str]]:
    """The tab-separated rows of one of this package's tables, without comments."""
    for line in path.read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            yield line.split("\t")


def is_hanzi(character: str) -> bool:
    """Whether it is a CJK ideograph or 〇."""
    return bool(HANZI_RUN.fullmatch(character))


class Kind(Enum):
    """What a stretch of text is written in."""

    HANZI = auto()
    EXPANDED = auto()  # Hanzi that spell out digits or a symbol
    LATIN = auto()
    PUNCTUATION = auto()


@dataclass(slots=True)
class Character:
    """A character with its span in the input, and its reading once that is chosen."""

    text: str
    offset: int
    end_offset: int
    written: str = ""  # the Traditional form can tell a reading
    lexical: str = ""
    pinyin: str = ""
    other_readings: tuple[str, ...] = ()
    given: bool = False  # the user chose the reading


@dataclass(slots=True)
class Word:
    """A word, or a stretch of one kind that is yet to be cut into words."""

    kind: Kind
    text: str
    characters: list[Character]
    tag: str = ""  # jieba's part of speech; empty for a run of Hanzi not yet cut into words
    break_after: Break = Break.NONE
    break_is_fixed: bool = False
    runs_on: bool = False  # it is the first part of a compound
    latin_tokens: Tokens = field(default_factory=list)

    @property
    def syllable_count(self) -> int:
        """How many syllables it takes to say."""
        if self.kind is not Kind.LATIN:
            return len(self.characters)
        return sum(
            len(token.syllables) if isinstance(token, EnglishWord) else 1
            for token in self.latin_tokens
        )


def split_at_breaks(words: list[Word], strength: Break) -> Iterator[list[Word]]:
    """The runs of words between the breaks of at least this strength."""
    start = 0
    for end, word in enumerate(words, 1):
        if word.break_after >= strength or end == len(words):
            yield words[start:end]
            start = end
