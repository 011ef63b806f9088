"""A user's own TextGrid, taken in place of alignment."""

import unicodedata
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from ttsselect.corpus_tools.alignment.foreign_phones import INITIAL_SHARE, take_syllable
from ttsselect.corpus_tools.alignment.textgrids import WRITTEN_DECIMALS, Interval, TextGrid
from ttsselect.corpus_tools.layouts.tiers import Tiers
from ttsselect.corpus_tools.layouts.transcripts import HANZI, spelled_readings
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.frontend.english import parse_pronunciation
from ttsselect.frontend.english.arpabet import syllabify
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import EnglishWord, Seconds, Syllable, Utterance

_LENGTH_TOLERANCE_S = 0.15  # MP3 decoders differ by this much in their padding
_SAME_TIME_S = 0.001
_SHORTEST_PHONE_S = 0.004
_SHORTEST_PAUSE_S = 0.04

Edges: TypeAlias = tuple[tuple[Seconds, ...], ...]
_Tokens: TypeAlias = Sequence[Syllable | EnglishWord]
_Timed: TypeAlias = Iterator[tuple[Syllable | EnglishWord, list[Seconds]]]  # with its phones' edges


@dataclass(frozen=True, slots=True)
class GivenLabels:
    """A recording's tokens and phone edges, as the user's own labels give them."""

    utterance: Utterance
    edges_s: Edges
    notes: tuple[str, ...]  # what the user should know of how they were read


def apply_labels(
    grid: TextGrid, utterance: Utterance, length_s: Seconds, language: str
) -> GivenLabels:
    """The TextGrid's words, readings and times. Raises TtsselectError where they do not fit."""
    check_length(grid, length_s)
    tiers = Tiers.of(grid)
    notes: list[str] = []
    written = " ".join(word.label for word in tiers.words)
    is_worded = HANZI.search(written) if language == "zh" else written
    if is_worded and _letters(written) != _spoken(utterance):
        relabelled = read_transcript(tiers.transcript(language).text, language=language)
        if _spoken(relabelled) != _spoken(utterance):
            notes.append("has other words than the transcript, and its own are used")
            utterance = relabelled
    if not utterance.tokens:
        raise TtsselectError("has no words to say")
    if language == "en":
        timed = _english(utterance.tokens, tiers)
    elif tiers.syllables:
        timed = _from_syllables(_with_count(utterance, tiers), tiers, notes)
    elif tiers.phones:
        timed = _from_phones(utterance, tiers)
    else:
        raise TtsselectError("has no tier of syllables or phones")
    tokens, edges = zip(*timed, strict=True)
    return GivenLabels(replace(utterance, tokens=tokens), _checked(edges, length_s), tuple(notes))


def check_length(grid: TextGrid, length_s: Seconds) -> None:
    """Raises TtsselectError if the TextGrid was not made for a recording of this length."""
    if abs(grid.length_s - length_s) > _LENGTH_TOLERANCE_S:
        raise TtsselectError(
            f"is {grid.length_s:.2f} s long but its recording {length_s:.2f} s; align it again"
        )


def _checked(edges: Sequence[list[Seconds]], length_s: Seconds) -> Edges:
    """Edges that units can be cut at: in order, inside the recording, and no phone a sliver."""
    checked = []
    for token_s, (next_s, *_) in pairwise([*edges, [np.inf]]):
        # A gap too short to be a pause belongs to the sound before it.
        end_s = next_s if -_SAME_TIME_S < next_s - token_s[-1] < _SHORTEST_PAUSE_S else token_s[-1]
        times_s = (*token_s[:-1], min(end_s, length_s + _SAME_TIME_S))
        lacks_initial = len(times_s) == 3 and times_s[0] == times_s[1]
        phones_s = np.diff(times_s[1:] if lacks_initial else times_s)
        if phones_s.min() < _SHORTEST_PHONE_S or end_s > next_s:
            raise TtsselectError(f"has boundaries too close or crossed at {token_s[0]:.2f} s")
        checked.append(times_s)
    return tuple(checked)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text))).casefold()


def _spoken(utterance: Utterance) -> str:
    return _letters("".join(token.text for token in utterance.tokens))


def _with_count(utterance: Utterance, tiers: Tiers) -> _Tokens:
    """The tokens, read again with the labels' pinyin if their number differs, as by erhua."""
    tokens = utterance.tokens
    if len(tokens) != len(tiers.syllables or tiers.readings()):
        text = "".join(token.text for token in tokens)
        tokens = read_transcript(text if HANZI.search(text) else "", pinyin=tiers.readings()).tokens
    if tiers.syllables and len(tokens) != len(tiers.syllables):
        raise TtsselectError(f"has {len(tiers.syllables)} syllables for a text of {len(tokens)}")
    return tokens


def _said_as(syllable: Syllable, reading: str) -> Syllable:
    is_sandhi = reading[:-1] == syllable.lexical[:-1] and reading not in syllable.other_readings
    lexical = syllable.lexical if is_sandhi or reading == syllable.pinyin else reading
    return replace(syllable, pinyin=reading, lexical=lexical, other_readings=())


def _within(phones: Sequence[Interval], whole: Interval) -> list[Interval]:
    return [p for p in phones if whole.start_s <= (p.start_s + p.end_s) / 2 < whole.end_s]


def _evenly(word: EnglishWord, start_s: Seconds, end_s: Seconds) -> list[Seconds]:
    return np.linspace(start_s, end_s, len(word.phones) + 1).tolist()


def _from_syllables(tokens: _Tokens, tiers: Tiers, notes: list[str]) -> _Timed:
    def agreed(syllable_s: Seconds, phone_s: Seconds) -> Seconds:
        # Praat moves a boundary on one tier only, and leaves it with many more decimals than ours.
        moved = [t for t in (phone_s, syllable_s) if t != round(t, WRITTEN_DECIMALS)]
        if abs(syllable_s - phone_s) > _SAME_TIME_S and len(moved) != 1 and not notes:
            notes.append(f"has tiers that differ at {phone_s:.2f} s; the phones tier is used")
        return moved[0] if moved else phone_s

    for token, whole, phones in zip(tokens, tiers.syllables, _grouped(tiers), strict=True):
        start_s = agreed(whole.start_s, phones[0].start_s) if phones else whole.start_s
        end_s = agreed(whole.end_s, phones[-1].end_s) if phones else whole.end_s
        if isinstance(token, EnglishWord):
            edges_s = _evenly(token, start_s, end_s)
        else:
            readings = spelled_readings(whole.label) or ()
            if len(readings) != 1 and not HANZI.fullmatch(whole.label):
                raise TtsselectError(
                    f"has {whole.label!r} at {whole.start_s:.2f} s; write a syllable like hao3"
                )
            token = _said_as(token, readings[0]) if readings else token
            middle_s = phones[0].end_s if len(phones) > 1 else start_s
            if not start_s < middle_s < end_s:
                middle_s = start_s + INITIAL_SHARE * (end_s - start_s)
            edges_s = [start_s, middle_s if split_pinyin(token.pinyin).initial else start_s, end_s]
        yield token, edges_s


def _grouped(tiers: Tiers) -> list[list[Interval]]:
    """Each syllable's phones: by count where that works out, as it does when one tier was moved."""
    readings = [spelled_readings(whole.label) for whole in tiers.syllables]
    counts = [2 if found and split_pinyin(found[0]).initial else 1 for found in readings]
    if sum(counts) == len(tiers.phones):
        return [list(tiers.phones[a:b]) for a, b in pairwise(accumulate(counts, initial=0))]
    return [_within(tiers.phones, whole) for whole in tiers.syllables]


def _from_phones(utterance: Utterance, tiers: Tiers) -> _Timed:
    tokens = list(utterance.tokens)
    if readings := tiers.readings():
        tokens = [
            _said_as(token, reading) if isinstance(token, Syllable) else token
            for token, reading in zip(_with_count(utterance, tiers), readings, strict=False)
        ]
    phones = deque(tiers.phones)
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if not phones:
            raise TtsselectError(f"has no phones for {token.text}; does it match its transcript?")
        if isinstance(token, Syllable):
            yield token, take_syllable(token, following, phones)
        else:
            count = 1 if phones[0].label == "spn" else min(len(token.phones), len(phones))
            taken = [phones.popleft() for _ in range(count)]
            yield token, _evenly(token, taken[0].start_s, taken[-1].end_s)
    if phones:
        raise TtsselectError(f"has more phones than its transcript, from {phones[0].start_s:.2f} s")


def _english(tokens: _Tokens, tiers: Tiers) -> _Timed:
    if len(tiers.words) != len(tokens):
        raise TtsselectError(f"has {len(tiers.words)} words for a text of {len(tokens)}")
    for token, whole in zip(tokens, tiers.words, strict=True):
        phones = _within(tiers.phones, whole)
        if not isinstance(token, EnglishWord) or not phones:
            raise TtsselectError(f"has no phones for {whole.label} at {whole.start_s:.2f} s")
        labels = tuple(phone.label for phone in phones)
        if labels != token.phones:
            token = replace(token, syllables=syllabify(parse_pronunciation(" ".join(labels))))
        if len(token.phones) != len(phones):
            raise TtsselectError(f"has phones that are not ARPAbet at {whole.start_s:.2f} s")
        yield token, [phone.start_s for phone in phones] + [phones[-1].end_s]
