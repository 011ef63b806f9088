"""Mixed excitation: pulses and noise that share each band's power, white and of variance 1."""

from functools import cache

import numpy as np
from numba import njit

from ttsselect.utterance import FRAME_S, Floats

BANDS = 5
_BAND_EDGES_AT_16_KHZ = (0, 1000, 2000, 4000, 6000)
_PULSE_S = 0.004  # the length of the filter that shapes a pulse or a frame of noise


def band_edges(sample_rate: int) -> Floats:
    """BANDS + 1 edges in cycles a sample. They keep their place in Hz from 16 kHz up."""
    return np.append(np.array(_BAND_EDGES_AT_16_KHZ) / max(sample_rate, 16_000), 0.5)


@cache
def _band_spread(sample_rate: int, fft_size: int) -> Floats:
    """(BANDS, bins): linear interpolation between the centres of the bands."""
    edges = band_edges(sample_rate)
    centres, cycles = (edges[:-1] + edges[1:]) / 2, np.fft.rfftfreq(fft_size)
    return np.array([np.interp(cycles, centres, band) for band in np.eye(BANDS)], np.float32)


def excite(f0_hz: Floats, log_noise_shares: Floats, sample_rate: int, length: int) -> Floats:
    """The source for frames centred FRAME_S apart. The noise is the same in every call."""
    hop = FRAME_S * sample_rate
    voiced = f0_hz > 0
    shares = np.where(voiced[:, None], np.minimum(log_noise_shares, 0), 0).astype(np.float32)
    source = _noise(shares, sample_rate, length)
    if voiced.any():
        frames = np.arange(length) / hop
        cycles = np.interp(frames, np.flatnonzero(voiced), f0_hz[voiced]) / sample_rate
        cycles *= voiced[np.minimum(frames + 0.5, len(voiced) - 1).astype(np.intp)]
        source += _pulses(cycles, shares, sample_rate)
    return source


def _noise(shares: Floats, sample_rate: int, length: int) -> Floats:
    """White noise cut into overlapping triangles, each filtered for its own frame."""
    hop = FRAME_S * sample_rate
    size = 1 << int(2 * hop + _PULSE_S * sample_rate).bit_length()
    centres = np.arange(len(shares)) * hop
    starts = centres.astype(np.intp)
    places = starts[:, None] + np.arange(size)
    triangles = np.maximum(1 - np.abs(places - (centres[:, None] + size // 2)) / hop, 0)
    white = np.random.default_rng(0).standard_normal(starts[-1] + size, np.float32)
    spectra = np.fft.rfft(white[places] * triangles.astype(np.float32))
    spectra *= np.exp(shares @ _band_spread(sample_rate, size) / 2)
    return _overlap_add(np.fft.irfft(spectra), starts - size // 2, length)


def _pulses(cycles: Floats, shares: Floats, sample_rate: int) -> Floats:
    """A pulse for each period, placed between samples: rounding its time would add roughness."""
    times = _pulse_times(cycles)
    starts = times.astype(np.intp)
    size = 2 << int(_PULSE_S * sample_rate - 1).bit_length()
    frames = np.minimum(times / (FRAME_S * sample_rate) + 0.5, len(shares) - 1).astype(np.intp)
    gains = np.sqrt(1 - np.exp(shares[frames] @ _band_spread(sample_rate, size)))
    delays = np.outer(times - starts + size // 2, np.fft.rfftfreq(size))
    pulses = np.fft.irfft(gains * np.exp(-2j * np.pi * delays))
    pulses *= np.hanning(size + 1)[:-1] / np.sqrt(cycles[starts, None])
    train = _overlap_add(pulses.astype(np.float32), starts - size // 2, len(cycles))
    _remove_offset(train, times, 1 / cycles[starts], pulses.sum(axis=1))
    return train


@njit(cache=True, nogil=True)
def _pulse_times(cycles: Floats) -> Floats:
    """Where the phase passes a whole turn. Each voiced stretch starts with a pulse."""
    times = np.empty(len(cycles))
    count, phase = 0, 1.0
    for n, step in enumerate(cycles):
        if step == 0:
            phase = 1.0
            continue
        if phase + step > 1:
            times[count] = n + min(max((1 - phase) / step, 0.0), 0.999999)
            count += 1
            phase -= 1
        phase += step
    return times[:count]


@njit(cache=True, nogil=True)
def _remove_offset(train: Floats, times: Floats, periods: Floats, areas: Floats) -> None:
    """Take each pulse's area out again over two periods, which leaves the harmonics alone."""
    for pulse, time in enumerate(times):
        period = periods[pulse]
        for n in range(max(int(time - period) + 1, 0), min(int(time + period) + 1, len(train))):
            train[n] -= areas[pulse] / period * max(1 - abs(n - time) / period, 0.0)


@njit(cache=True, nogil=True)
def _overlap_add(pieces: Floats, starts: Floats, length: int) -> Floats:
    total = np.zeros(length)
    for index, start in enumerate(starts):
        for n in range(max(0, -start), min(pieces.shape[1], length - start)):
            total[start + n] += pieces[index, n]
    return total
