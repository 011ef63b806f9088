"""Speaks English at a Mandarin voice's pitch, level and pace, and with its timbre."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.level import active_power_db
from ttsselect.engines.mixed.measurement import frame_powers, frame_semitones
from ttsselect.engines.mixed.speaker_profile import measure_spectrum
from ttsselect.engines.mixed.substitutes import CARRIER_AFTER, CARRIER_BEFORE, ENGLISH_PROBE
from ttsselect.engines.mixed.timbre import Timbre
from ttsselect.hmm.synthesis.engine import HmmEngine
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
# The English voice has learned only statements, so a yes-or-no question gets its rise by rule.
_QUESTION_WORDS = {"what", "when", "where", "which", "who", "whom", "whose", "why", "how"}
_RISE_FRAMES = round(0.25 / FRAME_S)  # of voicing: about the last syllable
_RISE_SEMITONES = 6.0


class Manner(NamedTuple):
    """How the Chinese around a stretch is spoken, before any style."""

    semitones: float  # median F0 above 1 Hz
    level_db: float
    syllable_s: Seconds


class MatchedEnglish:
    def __init__(
        self, engine: HmmEngine, speaker: Arrays, target: Arrays, sample_rate: int, usual: Manner
    ) -> None:
        self._engine = engine
        self._sample_rate = sample_rate
        # A statistical voice is duller than its recordings, so what it says is measured.
        spoken = engine.speak(ENGLISH_PROBE)
        source = {**speaker, "spectrum_db": measure_spectrum(spoken.samples, engine.sample_rate)}
        semitones = frame_semitones(spoken, ENGLISH_PROBE.tokens, engine.sample_rate)
        is_voiced = np.isfinite(semitones).any()
        shift = usual.semitones - float(np.nanmedian(semitones)) if is_voiced else 0.0
        self._timbre = Timbre(source, engine.sample_rate, target, sample_rate, shift)
        ratio = (target["pitch_spread"][0] + 1e-3) / (speaker["pitch_spread"][0] + 1e-3)
        scale = np.nan_to_num(ratio ** (1 - _TONE_SHARE), nan=1)
        self._range_scale = float(np.clip(scale, *_RANGE_SCALES))

    def speak(self, clause: Utterance, stretch: slice, manner: Manner) -> Spoken:
        """English in mid-clause is cut from a carrier, so that it neither starts nor ends one."""
        words = [token for token in clause.tokens[stretch] if isinstance(token, EnglishWord)]
        before = CARRIER_BEFORE if stretch.start > 0 else ()
        after = CARRIER_AFTER if stretch.stop < len(clause.tokens) else ()
        wanted = slice(len(before), len(before) + len(words))
        question = clause.question and not after
        # Where Chinese leads up to the English, it may hold the question word.
        rises = question and not before and not _opens_with_question_word(words)
        warp = self._timbre.warp  # the conversion will multiply pitch and pace by it
        pace = float(np.clip(_SYLLABLE_AT_EQUAL_PACE_S / manner.syllable_s, *_SPEEDS))
        paced = tuple(
            replace(word, style=replace(word.style, speed=word.style.speed * pace / warp))
            for word in (*before, *words, *after)
        )

        def retune(f0_hz: Floats, spans_s: Floats) -> Floats:
            """Move and widen the contour, leaving each word's asked-for shift as it is."""
            voiced, spans_s = np.flatnonzero(f0_hz), spans_s[wanted]
            times_s = voiced * FRAME_S
            inside = (times_s >= spans_s[0, 0]) & (times_s < spans_s[-1, 1])
            if not inside.any():
                return f0_hz
            owners = np.searchsorted(spans_s[1:, 0], times_s, side="right")
            asked = np.array([word.style.pitch_semitones for word in words])[owners]
            contour = 12 * np.log2(f0_hz[voiced]) - asked * inside
            median = manner.semitones - 12 * np.log2(warp)
            moved = median + self._range_scale * (contour - np.median(contour[inside]))
            if rises:  # in the place of the final fall
                ending = moved[-_RISE_FRAMES:]
                ending[:] = ending[0] + _RISE_SEMITONES * np.linspace(0, 1, len(ending)) ** 2
            retuned = np.zeros_like(f0_hz)
            retuned[voiced] = 2 ** ((moved + asked) / 12)
            return retuned

        carried = self._engine.speak(Utterance(paced, question), retune)
        spans_s = carried.spans_s[wanted] / warp
        start = to_samples(spans_s[0, 0], self._sample_rate)
        end = to_samples(spans_s[-1, 1], self._sample_rate)
        samples = self._timbre.convert(carried.samples)[start:end]
        spans_s = np.minimum(spans_s - spans_s[0, 0], len(samples) / self._sample_rate)
        powers = frame_powers(Spoken(samples, spans_s), words, self._sample_rate)
        gain = 10 ** ((manner.level_db - active_power_db(powers)) / 20)
        return Spoken(samples * np.float32(gain), spans_s)


def _opens_with_question_word(words: Sequence[EnglishWord]) -> bool:
    """It may come second: "And why?", "For whom?"."""
    return any(word.text.lower().split("'")[0] in _QUESTION_WORDS for word in words[:2])
