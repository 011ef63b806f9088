"""Speaks English at a Mandarin voice's pitch, level and pace, and with its timbre."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol

import numpy as np

from ttsselect.mixed.listening import active_level_db, frame_powers
from ttsselect.mixed.timbre import Timbre
from ttsselect.utterance import (
    FRAME_S,
    Arrays,
    EnglishWord,
    Floats,
    Seconds,
    Spoken,
    Utterance,
)

_SYLLABLE_AT_EQUAL_PACE_S = 0.21  # Mandarin that is as brisk as an English voice's own reading
_SPEEDS = (0.8, 1.1)  # beyond these, English is drawled or lost
_RANGE_SCALES = (0.7, 1.6)
_TONE_SHARE = 0.5  # of a wider Mandarin range, in log terms, is tones rather than the speaker


class RetunableEngine(Protocol):
    """An Engine that lets `retune(f0_hz, spans_s)` replace its F0 track before it is voiced."""

    sample_rate: int

    def speak(
        self, clause: Utterance, retune: Callable[[Floats, Floats], Floats] | None = None
    ) -> Spoken: ...


@dataclass(frozen=True, slots=True)
class Manner:
    """How the Chinese around a stretch is spoken, before any style."""

    semitones: float  # median F0 above 1 Hz
    level_db: float
    syllable_s: Seconds


class MatchedEnglish:
    def __init__(
        self, engine: RetunableEngine, speaker: Arrays, target: Arrays, sample_rate: int
    ) -> None:
        self._engine = engine
        self._sample_rate = sample_rate
        self._timbre = Timbre(speaker, engine.sample_rate, target, sample_rate)
        ratio = (target["pitch_spread"][0] + 1e-3) / (speaker["pitch_spread"][0] + 1e-3)
        scale = np.nan_to_num(ratio ** (1 - _TONE_SHARE), nan=1)
        self._range_scale = float(np.clip(scale, *_RANGE_SCALES))

    def speak(self, words: Sequence[EnglishWord], manner: Manner, question: bool) -> Spoken:
        warp = self._timbre.warp
        pace = float(np.clip(_SYLLABLE_AT_EQUAL_PACE_S / manner.syllable_s, *_SPEEDS))
        paced = tuple(
            replace(word, style=replace(word.style, speed=word.style.speed * pace / warp))
            for word in words
        )
        retune = partial(self._retune, words, manner.semitones - 12 * np.log2(warp))
        plain = self._engine.speak(Utterance(paced, question), retune)
        samples = self._timbre.convert(plain.samples)
        spoken = Spoken(samples, np.minimum(plain.spans_s / warp, len(samples) / self._sample_rate))
        gain_db = manner.level_db - active_level_db(frame_powers(spoken, words, self._sample_rate))
        return replace(spoken, samples=samples * np.float32(10 ** (gain_db / 20)))

    def _retune(
        self, words: Sequence[EnglishWord], median: float, f0_hz: Floats, spans_s: Floats
    ) -> Floats:
        """Move and widen the contour, leaving each word's asked-for shift as it is."""
        voiced = np.flatnonzero(f0_hz)
        if not len(voiced):
            return f0_hz
        owners = np.searchsorted(spans_s[1:, 0], voiced * FRAME_S, side="right")
        asked = np.array([word.style.pitch_semitones for word in words])[owners]
        contour = 12 * np.log2(f0_hz[voiced]) - asked
        moved = median + self._range_scale * (contour - np.median(contour)) + asked
        retuned = np.zeros_like(f0_hz)
        retuned[voiced] = 2 ** (moved / 12)
        return retuned
