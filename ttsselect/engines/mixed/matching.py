"""Speaks English at a Mandarin voice's pitch, level and pace."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ttsselect.dsp.level import active_power_db
from ttsselect.engines.mixed.carriers import carrier_after, carrier_before
from ttsselect.engines.mixed.converted import Retune
from ttsselect.engines.mixed.intonation import asks_yes_or_no, with_final_rise
from ttsselect.engines.mixed.measurement import frame_powers
from ttsselect.records.utterance import (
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


class EnglishSource(Protocol):
    """English with the Mandarin speaker's timbre, at that voice's sample rate."""

    sample_rate: int

    def speak(self, clause: Utterance, wanted: slice, retune: Retune) -> Spoken:
        """Only the `wanted` tokens, as they sound within the clause."""


@dataclass(frozen=True, slots=True)
class Manner:
    """How the Chinese around a stretch is spoken, before any style."""

    semitones: float  # median F0 above 1 Hz
    level_db: float
    syllable_s: Seconds


class MatchedEnglish:
    def __init__(
        self, source: EnglishSource, english_speaker: Arrays, mandarin_speaker: Arrays
    ) -> None:
        self._source = source
        mandarin_spread = mandarin_speaker["pitch_spread"][0] + 1e-3
        english_spread = english_speaker["pitch_spread"][0] + 1e-3
        scale = np.nan_to_num((mandarin_spread / english_spread) ** (1 - _TONE_SHARE), nan=1)
        self._range_scale = float(np.clip(scale, *_RANGE_SCALES))

    def speak(
        self,
        words: Sequence[EnglishWord],
        manner: Manner,
        *,
        question: bool,
        begins_clause: bool = True,
        ends_clause: bool = True,
    ) -> Spoken:
        """English in mid-clause is cut from a carrier, so that it neither starts nor ends one."""
        before = () if begins_clause else carrier_before()
        after = () if ends_clause else carrier_after()
        wanted = slice(len(before), len(before) + len(words))
        # Where Chinese leads up to the English, it may hold the question word.
        rises = question and begins_clause and asks_yes_or_no(words)
        pace = float(np.clip(_SYLLABLE_AT_EQUAL_PACE_S / manner.syllable_s, *_SPEEDS))
        paced = tuple(
            replace(word, style=replace(word.style, speed=word.style.speed * pace))
            for word in (*before, *words, *after)
        )

        def retune(f0_hz: Floats, spans_s: Floats) -> Floats:
            return self._retuned(f0_hz, words, spans_s[wanted], manner.semitones, rises)

        spoken = self._source.speak(Utterance(paced, question), wanted, retune)
        powers = frame_powers(spoken, words, self._source.sample_rate)
        gain = 10 ** ((manner.level_db - active_power_db(powers)) / 20)
        return replace(spoken, samples=spoken.samples * np.float32(gain))

    def _retuned(
        self,
        f0_hz: Floats,
        words: Sequence[EnglishWord],
        spans_s: Floats,
        median: float,
        rises: bool,
    ) -> Floats:
        """Move and widen the contour, leaving each word's asked-for shift as it is."""
        voiced = np.flatnonzero(f0_hz)
        times_s = voiced * FRAME_S
        inside = (times_s >= spans_s[0, 0]) & (times_s < spans_s[-1, 1])
        if not inside.any():
            return f0_hz
        owners = np.searchsorted(spans_s[1:, 0], times_s, side="right")
        asked = np.array([word.style.pitch_semitones for word in words])[owners]
        contour = 12 * np.log2(f0_hz[voiced]) - asked * inside
        moved = median + self._range_scale * (contour - np.median(contour[inside]))
        if rises:
            moved = with_final_rise(moved)
        retuned = np.zeros_like(f0_hz)
        retuned[voiced] = 2 ** ((moved + asked) / 12)
        return retuned
