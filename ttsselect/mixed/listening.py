"""The pitch and level of speech just made, with each token's own style taken out.

What an engine says differs from its recordings, most of all when those were isolated syllables,
so the English is matched to the Chinese as spoken.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import soxr

from ttsselect.utterance import Floats, Ints, Spoken, Token, to_samples

HOP_S = 0.01
_RATE = 8000
_WINDOW = to_samples(0.04, _RATE)
_PERIODS = np.arange(_RATE // 800, _RATE // 55)
_VOICE_BAND_HZ = 1200.0
_VOICED_CORRELATION = 0.6
_OCTAVE_COST = 0.06  # two periods correlate as well as one


@dataclass(frozen=True, slots=True)
class Heard:
    """One value every HOP_S inside the tokens."""

    times_s: Floats
    semitones: Floats  # above 1 Hz; NaN where unvoiced
    powers: Floats


def listen(spoken: Spoken, tokens: Sequence[Token], sample_rate: int) -> Heard:
    """`tokens` are those of `spoken.spans_s`, which need not cover all its samples."""
    times, owners = _frames(spoken.spans_s)
    narrow = soxr.resample(spoken.samples, sample_rate, _RATE, quality="LQ")
    asked = np.array([token.style.pitch_semitones for token in tokens])[owners]
    semitones = 12 * np.log2(_pitch_hz(_windows(narrow, times * _RATE, _WINDOW))) - asked
    return Heard(times, semitones, frame_powers(spoken, tokens, sample_rate))


def frame_powers(spoken: Spoken, tokens: Sequence[Token], sample_rate: int) -> Floats:
    times, owners = _frames(spoken.spans_s)
    frames = _windows(spoken.samples, times * sample_rate, to_samples(2 * HOP_S, sample_rate))
    asked_db = np.array([token.style.volume_db for token in tokens])[owners]
    return np.mean(np.square(frames, dtype=np.float64), 1) / 10 ** (asked_db / 10)


def _frames(spans_s: Floats) -> tuple[Floats, Ints]:
    """Frame times, at least one in each span, and the span that each lies in."""
    times = [np.arange(start, max(end, start + HOP_S / 2), HOP_S) for start, end in spans_s]
    return np.concatenate(times), np.repeat(np.arange(len(times)), list(map(len, times)))


def _windows(samples: Floats, centres: Floats, width: int) -> Floats:
    starts = np.minimum(centres.astype(int), len(samples))
    return np.pad(samples, (width // 2, width))[starts[:, None] + np.arange(width)]


def _pitch_hz(frames: Floats) -> Floats:
    """Boersma's corrected autocorrelation, frame by frame: only a median is taken from it."""
    window, size = np.hanning(_WINDOW), 512
    low_pass = 1 / (1 + (np.fft.rfftfreq(size, 1 / _RATE) / _VOICE_BAND_HZ) ** 4)
    centred = frames - frames.mean(1, keepdims=True)
    sums = np.fft.irfft(np.abs(np.fft.rfft(centred * window, size)) ** 2 * low_pass)
    taper = np.fft.irfft(np.abs(np.fft.rfft(window, size)) ** 2)
    reach = _PERIODS[-1] + 2
    curves = sums[:, :reach] / (sums[:, :1] + 1e-12) * taper[0] / taper[:reach]
    before, here, after = (curves[:, _PERIODS + step] for step in (-1, 0, 1))
    scores = np.where(
        (here > before) & (here >= after), here - _OCTAVE_COST * np.log2(_PERIODS), -9
    )
    best = np.arange(len(frames)), scores.argmax(1)
    bend = np.minimum(before[best] - 2 * here[best] + after[best], -1e-9)
    periods = _PERIODS[best[1]] + np.clip((before[best] - after[best]) / (2 * bend), -1, 1)
    is_loud = sums[:, 0] > 0.003 * sums[:, 0].max()
    voiced = is_loud & (scores[best] > -9) & (here[best] > _VOICED_CORRELATION)
    return np.where(voiced, _RATE / periods, np.nan)
