"""Speaks English at a Mandarin voice's pitch, level and pace, and with its timbre."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from ttsselect.dsp.level import active_power_db
from ttsselect.engines.mixed.carriers import carrier_after, carrier_before, english_probe
from ttsselect.engines.mixed.intonation import asks_yes_or_no, with_final_rise
from ttsselect.engines.mixed.measurement import frame_powers, measure
from ttsselect.engines.mixed.speaker_profile import measure_spectrum
from ttsselect.engines.mixed.timbre import Timbre
from ttsselect.records.utterance import (
    FRAME_S,
    Arrays,
    EnglishWord,
    Floats,
    Seconds,
    Spoken,
    Utterance,
    to_samples,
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
        self,
        engine: RetunableEngine,
        speaker: Arrays,
        target: Arrays,
        sample_rate: int,
        usual: Manner,
    ) -> None:
        self._engine = engine
        self._sample_rate = sample_rate
        # A statistical voice is duller than its recordings, so what it says is measured.
        probe = english_probe()
        spoken = engine.speak(probe)
        source = {**speaker, "spectrum_db": measure_spectrum(spoken.samples, engine.sample_rate)}
        semitones = measure(spoken, probe.tokens, engine.sample_rate).semitones
        is_voiced = np.isfinite(semitones).any()
        shift = usual.semitones - float(np.nanmedian(semitones)) if is_voiced else 0.0
        self._timbre = Timbre(source, engine.sample_rate, target, sample_rate, shift)
        ratio = (target["pitch_spread"][0] + 1e-3) / (speaker["pitch_spread"][0] + 1e-3)
        scale = np.nan_to_num(ratio ** (1 - _TONE_SHARE), nan=1)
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
        warp = self._timbre.warp  # the conversion will multiply pitch and pace by it
        pace = float(np.clip(_SYLLABLE_AT_EQUAL_PACE_S / manner.syllable_s, *_SPEEDS))
        paced = tuple(
            replace(word, style=replace(word.style, speed=word.style.speed * pace / warp))
            for word in (*before, *words, *after)
        )

        def retune(f0_hz: Floats, spans_s: Floats) -> Floats:
            median = manner.semitones - 12 * np.log2(warp)
            return self._retuned(f0_hz, words, spans_s[wanted], median, rises)

        carried = self._engine.speak(Utterance(paced, question), retune)
        spans_s = carried.spans_s[wanted] / warp
        start = to_samples(spans_s[0, 0], self._sample_rate)
        end = to_samples(spans_s[-1, 1], self._sample_rate)
        samples = self._timbre.convert(carried.samples)[start:end]
        spans_s = np.minimum(spans_s - spans_s[0, 0], len(samples) / self._sample_rate)
        powers = frame_powers(Spoken(samples, spans_s), words, self._sample_rate)
        gain = 10 ** ((manner.level_db - active_power_db(powers)) / 20)
        return Spoken(samples * np.float32(gain), spans_s)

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
