"""Mixed excitation: pulses and noise that share each band's power, white and of variance 1."""

from functools import cache

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import FRAME_S, Flags, Floats

BANDS = 5
_BAND_EDGES_AT_16_KHZ = (0, 1000, 2000, 4000, 6000)
_PULSE_S = 0.008  # the length of the filter that shapes a pulse
_LOWEST_NOISE_HZ = 150.0  # analysis cannot resolve what lies below, and noise there is rumble
_NOISE_LOOP_SAMPLES = 1 << 16


def band_edges(sample_rate: int) -> Floats:
    """BANDS + 1 edges in cycles a sample. They keep their place in Hz from 16 kHz up."""
    return np.append(np.array(_BAND_EDGES_AT_16_KHZ) / max(sample_rate, 16_000), 0.5)


@cache
def _band_spread(sample_rate: int, fft_size: int) -> Floats:
    """(BANDS, bins): linear interpolation between the centres of the bands."""
    edges = band_edges(sample_rate)
    centres, cycles = (edges[:-1] + edges[1:]) / 2, np.fft.rfftfreq(fft_size)
    return np.array([np.interp(cycles, centres, band) for band in np.eye(BANDS)], np.float32)


@cache
def _noise_bands(sample_rate: int) -> Floats:
    """(BANDS, samples) that add up to white noise, and repeat without a seam."""
    white = np.fft.rfft(np.random.default_rng(0).standard_normal(_NOISE_LOOP_SAMPLES))
    hz = np.fft.rfftfreq(_NOISE_LOOP_SAMPLES, 1 / sample_rate)
    white *= np.minimum(hz / _LOWEST_NOISE_HZ, 1) ** 2
    return np.fft.irfft(white * _band_spread(sample_rate, _NOISE_LOOP_SAMPLES)).astype(np.float32)


def excite(f0_hz: Floats, log_aperiodicity: Floats, sample_rate: int, length: int) -> Floats:
    """The source for frames centred FRAME_S apart. The noise is the same in every call."""
    hop = FRAME_S * sample_rate
    voiced = f0_hz > 0
    noisiness = np.exp(np.minimum(log_aperiodicity, 0) / 2)
    noisiness[~voiced] = 1
    source = np.zeros(length)
    places, frames = np.arange(length) / hop, np.arange(len(f0_hz))
    for gains, noise in zip(noisiness.T, _noise_bands(sample_rate), strict=True):
        source += np.interp(places, frames, gains) * np.resize(noise, length)
    if not voiced.any():
        return source
    cycles = np.interp(frames, frames[voiced], f0_hz[voiced]) / sample_rate
    times, periods = _place_pulses(cycles, voiced, hop, length)
    nearest = np.minimum(times / hop + 0.5, len(voiced) - 1).astype(np.intp)
    pulses = _shape_pulses(times % 1, noisiness[nearest], sample_rate) * np.sqrt(periods[:, None])
    _add_pulses(source, pulses, pulses.sum(axis=1), times, periods)
    return source


def _shape_pulses(delays: Floats, noisiness: Floats, sample_rate: int) -> Floats:
    """Pulses with the power that the noise leaves, each a fraction of a sample after the middle
    of its row: rounding their times would add roughness."""
    size = 1 << int(_PULSE_S * sample_rate - 1).bit_length()
    gains = np.sqrt(np.maximum(1 - np.square(noisiness @ _band_spread(sample_rate, size)), 0))
    phases = np.outer(delays + size // 2, -2 * np.pi * np.fft.rfftfreq(size)).astype(np.float32)
    spectra = gains * (np.cos(phases) + 1j * np.sin(phases))
    return np.fft.irfft(spectra) * np.hanning(size + 1)[:-1]


@kernel()
def _place_pulses(cycles: Floats, voiced: Flags, hop: float, length: int) -> tuple[Floats, Floats]:
    """Times and periods, in samples: at the start of voicing, and each whole turn of its phase."""
    times, periods = np.empty(length), np.empty(length)
    count, phase = 0, 1.0
    for n in range(length):
        now = min(int(n / hop), len(cycles) - 1)
        then, glide = min(now + 1, len(cycles) - 1), n / hop - now
        if not voiced[now if glide < 0.5 else then]:
            phase = 1.0
            continue
        step = cycles[now] + glide * (cycles[then] - cycles[now])
        if phase + step > 1:
            times[count], periods[count] = n + (1 - phase) / step, 1 / step
            count += 1
            phase -= 1
        phase += step
    return times[:count], periods[:count]


@kernel(fastmath=True)
def _add_pulses(
    source: Floats, pulses: Floats, areas: Floats, times: Floats, periods: Floats
) -> None:
    """Each pulse's area is taken out again over two periods, which removes the offset and leaves
    the harmonics alone."""
    for pulse in range(len(times)):
        time, period = times[pulse], periods[pulse]
        start = int(time) - pulses.shape[1] // 2
        for n in range(max(start, 0), min(start + pulses.shape[1], len(source))):
            source[n] += pulses[pulse, n - start]
        for n in range(max(int(time - period), 0), min(int(time + period) + 1, len(source))):
            source[n] -= areas[pulse] / period * max(1 - abs(n - time) / period, 0.0)
