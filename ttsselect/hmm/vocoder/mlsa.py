"""The mel log spectrum approximation filter (Imai, 1983).

    H(z) = exp(F(z)) ~ P(F(z)) / P(-F(z)),    F(z) = sum over m of b[m] Phi[m](z)

b is the mel-cepstrum in the basis Phi of chained all-pass filters, and P a Padé polynomial. The
source and the speech are (samples,), and the mel-cepstra (frames, order + 1).
"""

from functools import cache
from math import comb, perm

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.hmm.vocoder.simd import LANES, add_scaled, load, store
from ttsselect.records.utterance import Floats

# The coefficients of F to the first power and up in P, the Padé polynomial of order LANES.
_PADE = np.array([comb(LANES, k) / perm(2 * LANES, k) for k in range(1, LANES + 1)])
# Up to this |F| the error stays below 0.2 dB; the filter is stable up to 11. A larger exponent is
# shared between several passes.
_LARGEST_EXPONENT = 9.0
_MOST_PASSES = 3
_LARGEST_LOG_GAIN = 20.0
_RINGING_SAMPLES = 1_500  # of a narrow formant


def mlsa_filter(source: Floats, cepstra: Floats, warping: float, hop: float) -> Floats:
    """Filter by (frames, order + 1) mel-cepstra that stand `hop` samples apart, gliding between."""
    taps = cepstra.astype(np.float64)  # b
    for m in range(taps.shape[1] - 2, -1, -1):
        taps[:, m] -= warping * taps[:, m + 1]
    exponents = _peak_exponents(taps, warping) / _LARGEST_EXPONENT
    passes = int(np.clip(np.ceil(exponents.max()), 1, _MOST_PASSES))
    # No speech needs more passes; whatever would is flattened, and so stays stable.
    shared = (taps / np.maximum(exponents, passes)[:, None]).astype(np.float32, order="C")
    log_gains = np.minimum(taps[:, 0], _LARGEST_LOG_GAIN)
    places = np.arange(len(source)) / hop
    signal = source * np.exp(np.interp(places, np.arange(len(taps)), log_gains))
    for _ in range(passes):
        _filter_in_place(signal, shared, np.float32(warping), float(hop))
    return signal


def _peak_exponents(taps: Floats, warping: float) -> Floats:
    """The largest |F| on the unit circle, for each frame."""
    parts = taps[:, 1:].astype(np.float32) @ _responses(taps.shape[1] - 1, warping)
    real, imaginary = np.hsplit(np.square(parts), 2)
    return np.sqrt((real + imaginary).max(axis=1))


@cache
def _responses(order: int, warping: float) -> Floats:
    """Of each term of F, over warped frequency: real parts, then imaginary."""
    responses = _terms(np.exp(-1j * np.linspace(0, np.pi, 4 * order)), order, warping)
    return np.hstack([responses.real, responses.imag]).astype(np.float32)


def _terms(warped_delay: np.ndarray, order: int, warping: float) -> np.ndarray:
    """Phi: (order, frequencies), given the all-pass filter's response at each."""
    return (warped_delay + warping) * warped_delay ** np.arange(order)[:, None]


def _filter_by_spectra(signal: Floats, taps: Floats, warping: np.float32, hop: float) -> None:
    """The filter without a compiler: each frame's share of the signal goes through exp(F) in the
    frequency domain. The spectrum is the recursive filter's, though the samples are not.
    """
    size = 1 << (int(2 * hop) + _RINGING_SAMPLES).bit_length()
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(size))
    terms = _terms((delay - warping) / (1 - warping * delay), taps.shape[1] - 1, float(warping))
    output = np.zeros(len(signal) + size)
    for frame in range(int(len(signal) / hop) + 2):
        start = max(int((frame - 1) * hop), 0)
        places = np.arange(start, min(int((frame + 1) * hop) + 1, len(signal)))
        share = signal[places] * np.maximum(1 - np.abs(places / hop - frame), 0)
        response = np.exp(taps[min(frame, len(taps) - 1), 1:] @ terms)
        output[start : start + size] += np.fft.irfft(np.fft.rfft(share, size) * response)
    signal[:] = output[: len(signal)]


@kernel(fastmath=True, plain=_filter_by_spectra)
def _filter_in_place(signal: Floats, taps: Floats, warping: np.float32, hop: float) -> None:
    """The chained copies of F depend only on each other's last sample, so they advance together,
    one in each lane. Row 0 of `delays` is their input, and the row after the all-passes is spare.
    """
    spare = taps.shape[1]
    delays = np.zeros((spare + 1, LANES), np.float32)
    zero = load(delays, 0)
    for n in range(len(signal)):
        now = min(int(n / hop), len(taps) - 1)
        then, glide = min(now + 1, len(taps) - 1), np.float32(n / hop - now)
        old = load(delays, 1)
        new = add_scaled(add_scaled(zero, warping, old), 1 - warping * warping, load(delays, 0))
        store(delays, 1, new)
        powers = add_scaled(zero, taps[now, 1] + glide * (taps[then, 1] - taps[now, 1]), new)
        for m in range(2, spare):
            held = load(delays, m)
            new = add_scaled(add_scaled(old, warping, held), -warping, new)
            store(delays, m, new)
            powers = add_scaled(powers, taps[now, m] + glide * (taps[then, m] - taps[now, m]), new)
            old = held
        store(delays, spare, powers)
        odd, even = 0.0, 0.0
        for lane in range(0, LANES, 2):
            odd += _PADE[lane] * delays[spare, lane]
            even += _PADE[lane + 1] * delays[spare, lane + 1]
        for lane in range(1, LANES):
            delays[0, lane] = delays[spare, lane - 1]
        delays[0, 0] = signal[n] + odd - even
        signal[n] += 2 * odd
