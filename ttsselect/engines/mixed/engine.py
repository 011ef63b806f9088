"""Mixed sentences by substitute words, after Hung, Huang and Deng.

The Mandarin engine speaks the whole clause with a Chinese word in the place of each English
stretch, so that the Chinese keeps its phrasing. The English then takes the substitute's place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np

from ttsselect.dsp.level import active_power_db
from ttsselect.engines.mixed.carriers import mandarin_probe
from ttsselect.engines.mixed.matching import Manner, MatchedEnglish, RetunableEngine
from ttsselect.engines.mixed.measurement import Measured, measure
from ttsselect.engines.mixed.substitutes import substitute_for
from ttsselect.engines.protocol import Engine
from ttsselect.engines.unit import Trace
from ttsselect.records.utterance import (
    Arrays,
    EnglishWord,
    Samples,
    Seconds,
    Spoken,
    Syllable,
    Utterance,
    to_samples,
)

_NEARBY_S = 1.5
_USUAL_FRAMES = 15  # the usual manner counts as this much speech, so that one tone cannot decide
_FALLBACK_SEMITONES = 88.0  # 160 Hz, for a voice that only whispers
_FADE_S = 0.008


@dataclass(frozen=True, slots=True)
class _Stretch:
    words: tuple[EnglishWord, ...]
    first: int  # the substitute's syllables in the Mandarin clause
    end: int


@dataclass(frozen=True, slots=True)
class MixedTrace:
    mandarin: Trace  # of the clause with substitutes
    heard: dict[int, int]  # from the index of each real syllable there, to that among the tokens


class MixedEngine:
    """Speaks Mandarin, English or both, as the Mandarin speaker and at that voice's rate.

    The two speakers are described by `speaker_profile.measure_speaker`.
    """

    def __init__(
        self,
        mandarin: Engine,
        english: RetunableEngine,
        mandarin_speaker: Arrays,
        english_speaker: Arrays,
    ) -> None:
        self.sample_rate = mandarin.sample_rate
        self._mandarin = mandarin
        self._english_engine = english
        self._speakers = english_speaker, mandarin_speaker

    def has_recorded(self, sentence: Utterance) -> bool:
        return False

    def speak(self, clause: Utterance) -> Spoken:
        syllables, stretches = _substitute(clause)
        if not stretches:
            return self._mandarin.speak(clause)
        if len(stretches[0].words) == len(clause.tokens):
            return self._english.speak(stretches[0].words, self._usual, question=clause.question)
        whole = self._mandarin.speak(replace(clause, tokens=tuple(syllables)))
        real = _real_syllables(len(syllables), stretches)
        chinese = Spoken(whole.samples, whole.spans_s[real])
        measured = measure(chinese, [syllables[index] for index in real], self.sample_rate)
        pieces = []
        next_syllable, next_s = 0, 0.0
        for stretch in stretches:
            start_s, end_s = whole.spans_s[stretch.first, 0], whole.spans_s[stretch.end - 1, 1]
            if stretch.first:
                before = slice(next_syllable, stretch.first)
                pieces.append(self._cut(whole, before, next_s, start_s))
            is_last = stretch.end == len(syllables)
            english = self._english.speak(
                stretch.words,
                self._manner_around(measured, start_s, end_s),
                question=clause.question and is_last,
                begins_clause=stretch.first == 0,
                ends_clause=is_last,
            )
            pieces.append(english)
            next_syllable, next_s = stretch.end, end_s
        if next_syllable < len(syllables):
            length_s = len(whole.samples) / self.sample_rate
            pieces.append(self._cut(whole, slice(next_syllable, None), next_s, length_s))
        places = [index for index, token in enumerate(clause.tokens) if isinstance(token, Syllable)]
        heard = dict(zip(real, places, strict=True))
        trace = MixedTrace(whole.trace, heard) if whole.trace else None
        return replace(_join(pieces, self.sample_rate), trace=trace)

    @cached_property
    def _english(self) -> MatchedEnglish:
        return MatchedEnglish(self._english_engine, *self._speakers, self.sample_rate, self._usual)

    @cached_property
    def _usual(self) -> Manner:
        probe = mandarin_probe()
        spoken = self._mandarin.speak(probe)
        heard = measure(spoken, probe.tokens, self.sample_rate)
        voiced = heard.semitones[np.isfinite(heard.semitones)]
        return Manner(
            semitones=float(np.median(voiced)) if len(voiced) else _FALLBACK_SEMITONES,
            level_db=active_power_db(heard.powers),
            syllable_s=float(np.diff(spoken.spans_s).mean()),
        )

    def _manner_around(self, heard: Measured, start_s: Seconds, end_s: Seconds) -> Manner:
        usual = self._usual
        near = (heard.times_s > start_s - _NEARBY_S) & (heard.times_s < end_s + _NEARBY_S)
        pitches = heard.semitones[near & np.isfinite(heard.semitones)]
        semitones, level_db = usual.semitones, usual.level_db
        if len(pitches):
            semitones = _blend(float(np.median(pitches)), len(pitches), semitones)
            level_db = _blend(active_power_db(heard.powers[near]), len(pitches), level_db)
        return replace(usual, semitones=semitones, level_db=level_db)

    def _cut(self, whole: Spoken, tokens: slice, start_s: Seconds, end_s: Seconds) -> Spoken:
        start, end = (to_samples(time, self.sample_rate) for time in (start_s, end_s))
        spans_s = np.clip(whole.spans_s[tokens] - start_s, 0, (end - start) / self.sample_rate)
        return Spoken(whole.samples[start:end], spans_s)


def _substitute(clause: Utterance) -> tuple[list[Syllable], list[_Stretch]]:
    syllables: list[Syllable] = []
    stretches = []
    for _, run in groupby(clause.tokens, type):
        tokens, first = list(run), len(syllables)
        if words := tuple(token for token in tokens if isinstance(token, EnglishWord)):
            syllables += substitute_for(words)
            stretches.append(_Stretch(words, first, len(syllables)))
        else:
            syllables += [token for token in tokens if isinstance(token, Syllable)]
    return syllables, stretches


def _real_syllables(count: int, stretches: Sequence[_Stretch]) -> list[int]:
    substitutes = {index for stretch in stretches for index in range(stretch.first, stretch.end)}
    return [index for index in range(count) if index not in substitutes]


def _blend(measured: float, frames: int, usual: float) -> float:
    return (measured * frames + usual * _USUAL_FRAMES) / (frames + _USUAL_FRAMES)


def _join(pieces: Sequence[Spoken], sample_rate: int) -> Spoken:
    """End to end, with a brief fade on each side of a switch so that no cut clicks."""
    parts: list[Samples] = []
    spans, length = [], 0
    for index, piece in enumerate(pieces):
        samples = piece.samples.copy()
        width = min(to_samples(_FADE_S, sample_rate), len(samples))
        rise = np.sin(np.linspace(0, np.pi / 2, width)) ** 2
        if index > 0:
            samples[:width] *= rise
        if index < len(pieces) - 1:
            samples[len(samples) - width :] *= rise[::-1]
        parts.append(samples)
        spans.append(piece.spans_s + length / sample_rate)
        length += len(samples)
    return Spoken(np.concatenate(parts), np.concatenate(spans))
