"""Harmonics, maximum voiced frequency and noise cepstrum of a voiced stretch, at each pitch mark.

The stretch is first resampled to a fixed number of points in each period. Every harmonic then lies
on a bin of the Fourier transform however fast F0 moves, and its phase counts from the mark.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ttsselect.records.utterance import Floats, Ints, Samples
from ttsselect.wsola.hnm.noise import DENSITY_BINS, to_cepstra
from ttsselect.wsola.interpolation import read_at, repeat_error

_VOICED_RATIO = 2.0  # of a harmonic's power to the power midway between harmonics
_LOWEST_MVF_HZ = 4000.0


@dataclass(frozen=True, slots=True)
class Frames:
    """A row for each pitch mark. Column k of the harmonics is at (k + 1) times F0."""

    periods: Floats  # in samples
    amplitudes: Floats
    phases: Floats
    max_voiced_hz: Floats
    cepstra: Floats  # of the noise


def analyse(source: Samples, marks: Ints, sample_rate: int) -> Frames:
    """`source` reaches at least three periods beyond the first and last of two or more marks."""
    first, last = marks[1] - marks[0], marks[-1] - marks[-2]
    steps = np.arange(1, 3)
    marks = np.concatenate([marks[0] - first * steps[::-1], marks, marks[-1] + last * steps])
    slopes = np.diff(source)
    errors = [repeat_error(slopes, *pair) for pair in pairwise(marks.tolist())]
    cycles = marks + _without_drift(np.cumsum([0.0, *errors]))
    periods = (cycles[3:-1] - cycles[1:-3]) / 2
    points = 32 * (int(np.diff(cycles).max()) // 32 + 1)
    grid = np.arange((len(cycles) - 1) * points) / points
    even = read_at(source, np.interp(grid, np.arange(len(cycles)), cycles))

    # Two periods under a Hann window give the least-squares harmonics. Four also show the
    # valleys between them, where there is only noise.
    harmonics = _spectra(even[points:-points], points, 2)[:, 2:-1:2]
    fine = np.abs(_spectra(even, points, 4)) ** 2
    peaks, valleys = fine[:, 4:-1:4], (fine[:, 2:-3:4] + fine[:, 6::4]) / 2
    frequencies_hz = np.arange(1, points // 2) * sample_rate / periods[:, None]
    audible = frequencies_hz < sample_rate / 2
    amplitudes = np.abs(harmonics) * audible
    return Frames(
        periods,
        amplitudes,
        np.angle(harmonics),
        np.maximum(_last_voiced(peaks, valleys, audible) * sample_rate / periods, _LOWEST_MVF_HZ),
        to_cepstra(_density(amplitudes, periods)),
    )


def _without_drift(offsets: Floats) -> Floats:
    """Corrections that even out the marks from period to period, but leave them in place."""
    window = np.hanning(13) / 6
    return offsets - np.convolve(np.pad(offsets, 6, "edge"), window, "valid")


def _spectra(even: Samples, points: int, periods: int) -> np.ndarray:
    """Complex amplitudes, with time counted from the middle of each frame."""
    width = points * periods
    frames = sliding_window_view(even, width)[::points] * np.hanning(width + 1)[:-1]
    return np.fft.rfft(np.fft.fftshift(frames, axes=1)) * (4 / width)


def _last_voiced(peaks: Floats, valleys: Floats, audible: np.ndarray) -> Floats:
    """The cut with most harmonics standing out below it and fewest above, as a harmonic number."""
    votes = np.where((peaks > _VOICED_RATIO * valleys) & audible, 1, -1)
    cuts = np.pad(np.cumsum(votes, axis=1).argmax(axis=1) + 1.5, 2, "edge")
    return np.median(sliding_window_view(cuts, 5), axis=1)


def _density(amplitudes: Floats, periods: Floats) -> Floats:
    """The harmonics' power spread over an even grid up to half the sample rate."""
    numbers = np.linspace(0, 0.5, DENSITY_BINS) * periods[:, None]
    columns = np.clip(np.rint(numbers), 1, periods[:, None] // 2 - 1).astype(int) - 1
    return np.take_along_axis(amplitudes, columns, axis=1) ** 2 * periods[:, None] / 4
