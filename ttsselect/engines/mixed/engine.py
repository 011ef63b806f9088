"""Mixed sentences by substitute words, after Hung, Huang and Deng.

The Mandarin engine speaks the whole clause with a Chinese word in the place of each English
stretch, so that the Chinese keeps its phrasing. The English then takes the substitute's place.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.level import active_power_db
from ttsselect.engines.mixed.matching import Manner, MatchedEnglish
from ttsselect.engines.mixed.measurement import frame_powers, frame_semitones, frames_of
from ttsselect.engines.mixed.substitutes import MANDARIN_PROBE, substitute_for
from ttsselect.engines.protocol import Engine
from ttsselect.engines.unit import Trace
from ttsselect.hmm.synthesis.engine import HmmEngine
from ttsselect.records.utterance import (
    Arrays,
    EnglishWord,
    Floats,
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
        english: HmmEngine,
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
        syllables, heard, stretches = _substituted(clause)
        if len(heard) == len(clause.tokens):
            return self._mandarin.speak(clause)
        if not heard:
            return self._english.speak(clause, stretches[0].tokens, self._usual)
        whole = self._mandarin.speak(replace(clause, tokens=tuple(syllables)))
        chinese = Spoken(whole.samples, whole.spans_s[list(heard)])
        rate, real = self.sample_rate, [syllables[index] for index in heard]
        times_s, _ = frames_of(chinese)
        semitones, powers = frame_semitones(chinese, real, rate), frame_powers(chinese, real, rate)
        pieces = []
        for tokens, spoken in stretches:
            if isinstance(clause.tokens[tokens.start], EnglishWord):
                start_s, end_s = whole.spans_s[spoken.start, 0], whole.spans_s[spoken.stop - 1, 1]
                near = (times_s > start_s - _NEARBY_S) & (times_s < end_s + _NEARBY_S)
                manner = self._manner(semitones[near], powers[near])
                pieces.append(self._english.speak(clause, tokens, manner))
            else:
                pieces.append(_between_substitutes(whole, spoken, rate))
        trace = MixedTrace(whole.trace, heard) if whole.trace else None
        return replace(_join(pieces, rate), trace=trace)

    @cached_property
    def _english(self) -> MatchedEnglish:
        return MatchedEnglish(self._english_engine, *self._speakers, self.sample_rate, self._usual)

    @cached_property
    def _usual(self) -> Manner:
        spoken = self._mandarin.speak(MANDARIN_PROBE)
        semitones = frame_semitones(spoken, MANDARIN_PROBE.tokens, self.sample_rate)
        voiced = semitones[np.isfinite(semitones)]
        return Manner(
            semitones=float(np.median(voiced)) if len(voiced) else _FALLBACK_SEMITONES,
            level_db=active_power_db(frame_powers(spoken, MANDARIN_PROBE.tokens, self.sample_rate)),
            syllable_s=float(np.diff(spoken.spans_s).mean()),
        )

    def _manner(self, semitones: Floats, powers: Floats) -> Manner:
        """That of these frames, drawn toward the usual one."""
        usual, voiced = self._usual, semitones[np.isfinite(semitones)]
        if not len(voiced):
            return usual
        share = len(voiced) / (len(voiced) + _USUAL_FRAMES)
        return usual._replace(
            semitones=share * float(np.median(voiced)) + (1 - share) * usual.semitones,
            level_db=share * active_power_db(powers) + (1 - share) * usual.level_db,
        )


class _Stretch(NamedTuple):
    """A run of one language."""

    tokens: slice  # of the clause
    syllables: slice  # of the clause with substitutes


def _substituted(clause: Utterance) -> tuple[list[Syllable], dict[int, int], list[_Stretch]]:
    """The syllables to speak, which of them are `MixedTrace.heard`, and the stretches."""
    syllables: list[Syllable] = []
    heard: dict[int, int] = {}
    stretches, start = [], 0
    for _, run in groupby(clause.tokens, type):
        tokens, first = list(run), len(syllables)
        if words := [token for token in tokens if isinstance(token, EnglishWord)]:
            syllables += substitute_for(words)
        else:
            syllables += [token for token in tokens if isinstance(token, Syllable)]
            heard |= {first + index: start + index for index in range(len(tokens))}
        stretches.append(_Stretch(slice(start, start + len(tokens)), slice(first, len(syllables))))
        start += len(tokens)
    return syllables, heard, stretches


def _between_substitutes(whole: Spoken, syllables: slice, sample_rate: int) -> Spoken:
    """These syllables, with any pause between them and a substitute on either side."""
    start_s = np.append(0, whole.spans_s[:, 1])[syllables.start]
    end_s = np.append(whole.spans_s[:, 0], len(whole.samples) / sample_rate)[syllables.stop]
    start, end = to_samples(start_s, sample_rate), to_samples(end_s, sample_rate)
    spans_s = np.clip(whole.spans_s[syllables] - start_s, 0, (end - start) / sample_rate)
    return Spoken(whole.samples[start:end], spans_s)


def _join(pieces: Sequence[Spoken], sample_rate: int) -> Spoken:
    """End to end, with a brief fade on each side of a switch so that no cut clicks."""
    parts, spans, length = [], [], 0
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
