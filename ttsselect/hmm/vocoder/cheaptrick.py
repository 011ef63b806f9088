"""The spectral envelope, free of harmonics, after Morise's CheapTrick (2015)."""

import numpy as np
from scipy import fft

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Samples

WINDOW_PERIODS = 3.0
_RECOVERY = -0.15  # the paper's q1: undoes the blur that smoothing adds at the harmonics
_DYNAMIC_RANGE = 1e-8  # of power in a frame; a codec's empty top band is not worth modelling
_SILENCE_POWER = 1e-10  # about the noise of 16-bit samples
_HANN = np.hanning(4097).astype(np.float32)


def log_envelopes(samples: Samples, centres: Floats, periods: Floats, fft_size: int) -> Floats:
    """(frames, bins) log power density, scaled so that white noise of variance 1 has about 0.

    Centres and periods are in samples; three periods must fit in fft_size.
    """
    spectra = fft.rfft(cut_frames(samples, centres, WINDOW_PERIODS * periods, fft_size))
    power = _smooth_power(spectra, fft_size / periods)
    cepstra = fft.dct(np.log(power), type=1)
    # The paper's two lifters: a sinc that smooths over F0, and q0 + 2 q1 cos(2 pi F0 t).
    cycles = np.outer(1 / periods, np.arange(power.shape[1])).astype(np.float32)
    angles = np.float32(np.pi) * cycles + np.float32(1e-9)
    sines = np.sin(angles)
    cepstra *= sines / angles * (1 - 4 * _RECOVERY * sines * sines)
    return fft.idct(cepstra, type=1)


@kernel(fastmath=True)
def cut_frames(samples: Samples, centres: Floats, lengths: Floats, fft_size: int) -> Floats:
    """Frames without offset under Hann windows of unit energy, from sample ceil(start) on."""
    frames = np.zeros((len(centres), fft_size), np.float32)
    window = np.empty(fft_size, np.float32)
    for index, frame in enumerate(frames):
        start = centres[index] - lengths[index] / 2
        first = int(np.ceil(start))
        count = min(int(lengths[index]), fft_size)
        step = (len(_HANN) - 1) / lengths[index]
        for n in range(count):
            window[n] = _HANN[int((first + n - start) * step + 0.5)]
        for n in range(max(0, -first), min(count, len(samples) - first)):
            frame[n] = samples[first + n] * window[n]
        offset = frame[:count].sum() / window[:count].sum()
        scale = np.sqrt(8 / (3 * lengths[index]))
        for n in range(count):
            frame[n] = (frame[n] - offset * window[n]) * scale
    return frames


@kernel(fastmath=True)
def _smooth_power(spectra: Floats, f0_bins: Floats) -> Floats:
    """Fill the gap below F0 with its mirror image, then average over two thirds of F0."""
    bins = spectra.shape[1]
    smooth = np.empty(spectra.shape, np.float32)
    running = np.zeros(3 * bins)
    for index, spectrum in enumerate(spectra):
        power = spectrum.real**2 + spectrum.imag**2
        f0 = min(f0_bins[index], bins / 2)
        whole, part = int(f0), f0 % 1
        low = power[: whole + 2].copy()
        for k in range(whole + 1):
            power[k] += low[whole - k] * (1 - part) + low[whole - k + 1] * part
        margin = whole + 2
        for k in range(-margin, bins + margin):
            mirrored = bins - 1 - abs(bins - 1 - abs(k))  # about 0 Hz and half the rate
            running[k + margin + 1] = running[k + margin] + power[mirrored]
        floor = power.max() * _DYNAMIC_RANGE + _SILENCE_POWER
        # Bin k gets the running sum at k + upper less that at k + lower, both interpolated.
        lower, upper = margin + 0.5 - f0 / 3, margin + 0.5 + f0 / 3
        below, above = running[int(lower) :], running[int(upper) :]
        lower_part, upper_part = lower % 1, upper % 1
        for k in range(bins):
            total = above[k] + upper_part * (above[k + 1] - above[k])
            total -= below[k] + lower_part * (below[k + 1] - below[k])
            smooth[index, k] = total * 1.5 / f0 + floor
    return smooth
