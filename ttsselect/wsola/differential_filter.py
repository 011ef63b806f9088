"""Filter joined speech part of the way toward the acoustic model's trajectory.

This is the differential filter of voice conversion (Kobayashi, Toda and Nakamura, 2018): the
excitation and phase stay the recording's. With u a frame's level and mel cepstrum, t the model's,
m the speaker's mean and a the share, the frame becomes

    m + (1 - a) (u - t) + k (t - m),     k^2 = 1 + (1 - (1 - a)^2) r

where r is the variance that the model misses over that which it predicts. So k gives back the
variance that the share takes away, and the speech is neither duller nor sharper than the speaker's.

Knots are (knots,) sample times, with a (knots, TERMS) trajectory and a (knots,) share.
"""

from typing import NamedTuple

import numpy as np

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
_OVERLAP = 3  # the fewest frames whose squared Hann windows add up to a constant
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
    trajectory: Floats
    shares: Floats
    volumes_db: Floats  # what the user added, which is no fault to mend


def frame_samples(sample_rate: int) -> int:
    """Near the window that units were measured with, and quick to transform."""
    sizes = [_OVERLAP * odd << shift for odd in (1, 3, 5) for shift in range(4, 10)]
    return min(sizes, key=lambda size: abs(size - _FRAME_S * sample_rate))


def cepstral_terms(powers: Floats) -> Floats:
    """The level and spectrum, as units have them, of (frames, MEL_BANDS) powers."""
    levels_db = 10 * np.log10(powers.sum(axis=1)) - SPEECH_LEVEL_DB
    return np.column_stack([levels_db, 10 * np.log10(powers) @ _TO_TERMS])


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
        # Twice over, for the real and the imaginary part of each bin.
        self._bands = (bands * np.float32(2 / (window @ window))).repeat(2, axis=0)
        bins = np.arange(len(bands))
        centres = bins @ bands / bands.sum(axis=0)
        spread = np.array([np.interp(bins, centres, band) for band in np.eye(MEL_BANDS)])
        self._spread = spread.astype(np.float32).repeat(2, axis=1)
        self._taper = np.interp(centres * sample_rate / size, *_TAPER).astype(np.float32)

    def mend(self, samples: Samples, guide: Guide) -> tuple[Samples, Floats]:
        """The mended samples, and at each knot the RMS of the filter's gain in dB."""
        size = len(self._window)
        hop = size // _OVERLAP
        count = len(samples) // hop + _OVERLAP
        padded = np.zeros((count + _OVERLAP - 1) * hop, np.float32)
        padded[size - hop :][: len(samples)] = samples
        times = hop * np.arange(count) + hop - size / 2
        frames = np.ndarray((count, size), np.float32, padded, strides=(4 * hop, 4))
        # Fresh memory costs more here than the arithmetic, so one array serves three steps.
        scratch = np.empty((count, size + 2), np.float32)
        windowed = np.multiply(frames, self._window, out=scratch[:, :size])
        # With no norm, numpy would work in double precision.
        spectra = np.fft.rfft(windowed, norm="ortho").astype(np.complex64, copy=False)
        parts = spectra.view(np.float32)
        powers = np.square(parts, out=scratch) @ self._bands
        powers *= np.exp(-2 * _DB * np.interp(times, guide.knots, guide.volumes_db))[:, None]
        gains = self._gains(powers, *_at_times(guide, times))
        # Only the difference is added, so that where there is none the samples stay the same.
        parts *= np.matmul(gains - 1, self._spread, out=scratch)
        del scratch, windowed
        changes = np.fft.irfft(spectra, norm="ortho")
        changes *= self._overlap_window
        blocks = padded.reshape(-1, hop)
        for block in range(_OVERLAP):
            blocks[block:][:count] += changes[:, block * hop :][:, :hop]
        sizes_db = np.sqrt(np.square(np.log(gains)).mean(axis=1)) / _DB
        return padded[size - hop :][: len(samples)], np.interp(guide.knots, times, sizes_db)

    def _gains(self, powers: Floats, wanted: Floats, shares: Floats) -> Floats:
        """(frames, MEL_BANDS) amplitude gains."""
        powers += np.float32(10 ** (BAND_FLOOR_DB / 10))
        totals = powers.sum(axis=1)
        shares = np.minimum(shares * np.float32(self._speaker.reliance), _MOST_SHARE)
        errors = wanted - cepstral_terms(powers)
        errors[1:-1] += np.float32(_SMOOTHING) * (errors[:-2] + errors[2:] - 2 * errors[1:-1])
        restored = np.sqrt(1 + shares * (2 - shares) * self._unexplained) - 1
        changes = shares * errors + restored * (wanted - self._speaker.mean)
        gains = np.exp(_DB * self._taper * (changes[:, 1:] @ _TO_BANDS).clip(*_GAIN_LIMITS_DB))
        level = np.exp(_DB * changes[:, 0].clip(-_MOST_LEVEL_DB, _MOST_LEVEL_DB))
        return gains * (level * np.sqrt(totals / (powers * gains * gains).sum(axis=1)))[:, None]


def _at_times(guide: Guide, times: Floats) -> tuple[Floats, Floats]:
    """The trajectory and a column of shares. Nothing is mended before or after the knots."""
    places = np.interp(times, guide.knots, np.arange(len(guide.knots)))
    before = np.minimum(places.astype(np.intp), len(guide.knots) - 2)
    along = (places - before).astype(np.float32)[:, None]
    wanted = guide.trajectory[before]
    wanted += along * (guide.trajectory[before + 1] - wanted)
    return wanted, np.interp(times, guide.knots, guide.shares, 0, 0).astype(np.float32)[:, None]
