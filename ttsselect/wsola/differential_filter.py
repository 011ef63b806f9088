"""Filter joined speech part of the way toward the acoustic model's trajectory.

This is the differential filter of voice conversion (Kobayashi, Toda and Nakamura, 2018): the
excitation and phase stay the recording's. With u a frame's level and mel cepstrum, t the model's,
m the speaker's mean and a the share, the frame becomes

    m + (1 - a) (u - t) + k (t - m),     k^2 = 1 + (1 - (1 - a)^2) r

where r is the variance that the model misses over that which it predicts. So k gives back the
variance that the share takes away, and the speech is neither duller nor sharper than the speaker's.
"""

from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.errors import VoiceFileError
from ttsselect.records.units import (
    BAND_FLOOR_DB,
    LIFTER,
    MEL_BANDS,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    SpectralStatistics,
)
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Floats, Samples

_FRAME_S = 0.024
# The fewest frames whose squared Hann windows add up to a constant. Two, with a second window
# to suit, are a third quicker but distort a steady tone by up to 30 dB more.
_OVERLAP = 3
_GAIN_LIMITS_DB = (-15.0, 10.0)
_MOST_LEVEL_DB = 10.0
# What is said lies below the fourth formant. Above it lies mostly who says it.
_TAPER = ((3000.0, 5000.0), (1.0, 0.3))
_SMOOTHING = 0.2  # of each neighbouring frame: the filter is not to follow single periods
_MOST_SHARE = 0.85
# Held-out speech is missed by more than the speech that r was measured on, and joins blur too.
# With this, the cepstra of held-out sentences vary as much as their recordings' do.
_UNEXPLAINED_SCALE = 1.7
_DB = np.float32(np.log(10) / 20)
# From cepstral terms to dB in each band. The rows are orthogonal, with a mean square of 1.
_COSINES = np.sqrt(2) * np.cos(
    np.pi / MEL_BANDS * np.outer(np.arange(1, SPECTRUM_SIZE + 1), np.arange(MEL_BANDS) + 0.5)
)
_TO_BANDS = (_COSINES * SPECTRUM_STEP_DB / LIFTER[:, None]).astype(np.float32)
_TO_TERMS = (_COSINES.T * LIFTER / SPECTRUM_STEP_DB / MEL_BANDS).astype(np.float32)


class Guide(NamedTuple):
    """What a clause is mended toward, at rising sample times."""

    knots: Floats
    trajectory: Floats  # (knots, terms): the level, and then the cepstrum
    shares: Floats
    volumes_db: Floats  # what the user added, which is no fault to mend


def frame_samples(sample_rate: int) -> int:
    """Near the window that units were measured with, and quick to transform."""
    sizes = [_OVERLAP * odd << shift for odd in (1, 3, 5) for shift in range(4, 10)]
    return min(sizes, key=lambda size: abs(size - _FRAME_S * sample_rate))


class DifferentialFilter:
    def __init__(self, sample_rate: int, bands: Floats, speaker: SpectralStatistics) -> None:
        """`bands` is the voice's mel filter bank, and `speaker` has m and r."""
        size = frame_samples(sample_rate)
        fits = bands.shape == (size // 2 + 1, MEL_BANDS) and bands.dtype == np.float32
        if not (fits and 0 <= bands.min() <= bands.max() <= 1 and bands.any(axis=0).all()):
            raise VoiceFileError("the voice's filter bank is damaged; build it again")
        self._speaker, self._unexplained = speaker, _UNEXPLAINED_SCALE * speaker.unexplained
        window = np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2
        self._window = window.astype(np.float32)
        self._overlap_window = (window * size / _OVERLAP / (window @ window)).astype(np.float32)
        self._bands = bands * np.float32(2 / (window @ window))
        bins = np.arange(len(bands))
        centres = bins @ bands / bands.sum(axis=0)
        spread = [np.interp(bins, centres, band) for band in np.eye(MEL_BANDS)]
        self._spread = np.array(spread, np.float32)  # from gains in bands to gains in bins
        self._taper = np.interp(centres * sample_rate / size, *_TAPER).astype(np.float32)

    def mend(self, samples: Samples, guide: Guide) -> tuple[Samples, Floats]:
        """The mended samples, and at each knot the RMS of the filter's gain in dB."""
        size = len(self._window)
        hop = size // _OVERLAP
        count = len(samples) // hop + _OVERLAP
        padded = np.zeros((count + _OVERLAP - 1) * hop, np.float32)
        mended = padded[size - hop :][: len(samples)]
        mended[:] = samples
        times = hop * np.arange(count) + hop - size / 2
        frames = np.ndarray((count, size), np.float32, padded, strides=(4 * hop, 4))
        # With no norm, numpy would work in double precision.
        spectra = np.fft.rfft(frames * self._window, norm="ortho").astype(np.complex64, copy=False)
        gains_db = self._gains_db(_powers(spectra) @ self._bands, times, guide)
        # Only the difference is added, so that where there is none the samples stay the same.
        _scale(spectra, (np.exp(_DB * gains_db) - 1) @ self._spread)
        _overlap_add(padded, np.fft.irfft(spectra, norm="ortho"), self._overlap_window, hop)
        sizes_db = np.sqrt(np.einsum("fb,fb->f", gains_db, gains_db) / MEL_BANDS)
        return mended, np.interp(guide.knots, times, sizes_db)

    def _gains_db(self, powers: Floats, times: Floats, guide: Guide) -> Floats:
        """For (frames, MEL_BANDS) powers. Nothing is mended before or after the knots."""
        if guide.volumes_db.any():
            powers *= np.exp(-2 * _DB * np.interp(times, guide.knots, guide.volumes_db))[:, None]
        powers += np.float32(10 ** (BAND_FLOOR_DB / 10))
        totals_db = 10 * np.log10(np.einsum("fb->f", powers))
        heard = np.column_stack([totals_db - SPEECH_LEVEL_DB, 10 * np.log10(powers) @ _TO_TERMS])
        places = np.interp(times, guide.knots, np.arange(len(guide.knots)))
        shares = np.interp(times, guide.knots, guide.shares, 0, 0) * self._speaker.reliance
        mean, unexplained = self._speaker.mean, self._unexplained
        changes = _changes(heard, guide.trajectory, places, shares, mean, unexplained)
        gains_db = self._taper * (changes[:, 1:] @ _TO_BANDS).clip(*_GAIN_LIMITS_DB)
        # The new shape moves the level too, which is undone.
        shaped_db = 10 * np.log10(np.einsum("fb->f", powers * np.exp(2 * _DB * gains_db)))
        levels_db = changes[:, 0].clip(-_MOST_LEVEL_DB, _MOST_LEVEL_DB) + (totals_db - shaped_db)
        return gains_db + levels_db[:, None]


@kernel(fastmath=True, error_model="numpy")
def _changes(
    heard: Floats, trajectory: Floats, places: Floats, shares: Floats, mean: Floats, r: Floats
) -> Floats:
    """The formula's frame less u. `places` are the frames' fractional rows of the trajectory."""
    wanted, changes = np.empty_like(heard), np.zeros_like(heard)
    for frame, place in enumerate(places):
        row = min(int(place), len(trajectory) - 2)
        for term in range(len(mean)):
            before, after = trajectory[row, term], trajectory[row + 1, term]
            wanted[frame, term] = before + (place - row) * (after - before)
    errors = wanted - heard
    for frame in range(1, len(heard) - 1):
        share = min(shares[frame], _MOST_SHARE)
        for term in range(len(mean)):
            neighbours = errors[frame - 1, term] + errors[frame + 1, term]
            error = (1 - 2 * _SMOOTHING) * errors[frame, term] + _SMOOTHING * neighbours
            k = np.sqrt(1 + share * (2 - share) * r[term])
            changes[frame, term] = share * error + (k - 1) * (wanted[frame, term] - mean[term])
    return changes


@kernel(fastmath=True)
def _powers(spectra: np.ndarray) -> Floats:
    powers = np.empty(spectra.shape, np.float32)
    for frame in range(len(spectra)):
        for i in range(spectra.shape[1]):
            powers[frame, i] = spectra[frame, i].real ** 2 + spectra[frame, i].imag ** 2
    return powers


@kernel(fastmath=True)
def _scale(spectra: np.ndarray, gains: Floats) -> None:
    for frame in range(len(spectra)):
        for i in range(spectra.shape[1]):
            spectra[frame, i] *= gains[frame, i]


@kernel(fastmath=True)
def _overlap_add(output: Samples, frames: Floats, window: Samples, hop: int) -> None:
    for frame in range(len(frames)):
        covered = output[frame * hop :]
        for i in range(len(window)):
            covered[i] += frames[frame, i] * window[i]
