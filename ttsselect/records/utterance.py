"""The frozen records that stages hand on."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Seconds: TypeAlias = float
Samples: TypeAlias = NDArray[np.float32]  # mono, full scale is 1
Floats: TypeAlias = NDArray[np.floating[Any]]
Flags: TypeAlias = NDArray[np.bool_]
Ints: TypeAlias = NDArray[np.integer[Any]]
# A trained model as the voice file keeps it: named numeric or text arrays, never objects.
Arrays: TypeAlias = Mapping[str, NDArray[Any]]

FRAME_S = 0.005  # frame i of an F0 track is centred on i * FRAME_S
LONGEST_PERIOD_S = 0.02  # pitch marks further apart than this have no voicing between them
SPEECH_LEVEL_DB = -23.0  # RMS of active speech against full scale, in every voice and engine


def to_samples(seconds: Seconds, sample_rate: int) -> int:
    """The one rounding rule from time to a sample count."""
    return int(seconds * sample_rate + 0.5)


class Break(IntEnum):
    """The strength of the boundary after a token."""

    NONE = 0
    WORD = 1  # prosodic word
    PHRASE = 2
    CLAUSE = 3
    SENTENCE = 4


@dataclass(frozen=True, slots=True)
class Style:
    """A change to the voice's own manner, from the call's settings or from markup."""

    speed: float = 1.0
    pitch_semitones: float = 0.0
    volume_db: float = 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Token:
    """What Mandarin syllables and English words have in common."""

    text: str  # as normalised: Simplified script, numbers in words
    # The written span that this is read from. All syllables of "37.5%" lie within its span.
    offset: int = 0
    end_offset: int = 0
    part_of_speech: str = ""
    ends_word: bool = True  # the last token of a dictionary word
    break_after: Break = Break.NONE
    pause_after_s: Seconds | None = None  # set only when the user asked for a length
    style: Style = Style()


@dataclass(frozen=True, slots=True, kw_only=True)
class Syllable(Token):
    """A Mandarin syllable. Readings end in a tone digit: 5 is neutral, v is ü, erhua is wanr2."""

    lexical: str  # before sandhi
    pinyin: str  # as spoken
    other_readings: tuple[str, ...] = ()  # of a polyphone; empty when the reading was given
    spelled: bool = False  # part of the name of a Latin letter


@dataclass(frozen=True, slots=True, kw_only=True)
class EnglishWord(Token):
    """An English word as ARPAbet phones, grouped by syllable, with stress digits on vowels."""

    syllables: tuple[tuple[str, ...], ...]
    accented: bool = False

    @property
    def phones(self) -> tuple[str, ...]:
        return tuple(phone for syllable in self.syllables for phone in syllable)


@dataclass(frozen=True, slots=True)
class Utterance:
    """A sentence, a clause of one, or all that one recording says."""

    tokens: tuple[Syllable | EnglishWord, ...]
    question: bool = False
    pause_before_s: Seconds = 0.0  # asked for by markup
    # Of a clause: how many tokens of its sentence lie outside it.
    tokens_before: int = 0
    tokens_after: int = 0


AnyToken = TypeVar("AnyToken", bound=Token)


def words_of(tokens: Sequence[AnyToken]) -> list[Sequence[AnyToken]]:
    ends = [i + 1 for i, token in enumerate(tokens) if token.ends_word or i + 1 == len(tokens)]
    return [tokens[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def reading_key(tokens: Iterable[Syllable | EnglishWord]) -> str:
    """What a word or sentence is looked up by: its Simplified text with its readings."""
    return "".join(
        token.text + (token.lexical if isinstance(token, Syllable) else " ") for token in tokens
    )


@dataclass(frozen=True, slots=True)
class LabelledRecording:
    """A cleaned recording, with what was really said in it and when."""

    name: str
    samples: Samples
    sample_rate: int
    utterance: Utterance
    # For each token, the start of each phone and then its end. A syllable always has three:
    # start, start of the final (the same, where it has no initial), end. An English word has
    # one more than its phones; in a Mandarin corpus only its first and last are meaningful.
    # A gap between two tokens is a pause.
    edges_s: tuple[tuple[Seconds, ...], ...]
    f0_hz: Floats  # every FRAME_S, 0 where unvoiced
    pitch_marks: Ints  # one sample index for each voiced period
    doubts: Floats  # for each token: 0 when it sounds like its label, 1 and more when it does not
    # The reading_key under which `say` gives this recording back whole; empty for never.
    prompt: str = ""
    # The real silence up to the next sentence, where both were cut from one long recording.
    pause_after_s: Seconds | None = None


@dataclass(frozen=True, slots=True)
class Spoken:
    """An engine's speech for one clause, with no silence at either end."""

    samples: Samples
    spans_s: Floats  # (tokens, 2): start and end of each
    trace: Any = None  # the unit engine's record of its steps, for `explain`
