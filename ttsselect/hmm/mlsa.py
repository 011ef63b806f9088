"""The mel log spectrum approximation filter (Imai 1983), H(z) = exp(F(z)) by a Padé fraction."""

import numpy as np
from numba import njit

from ttsselect.utterance import Floats

# The modified Padé coefficients of order 5 hold within 0.3 dB up to this |F|, and are stable
# somewhat beyond it. A larger exponent is shared between several passes.
_PADE = (4.999391e-1, 1.107098e-1, 1.369984e-2, 9.564853e-4, 3.041721e-5)
_LARGEST_EXPONENT = 6.0
_MOST_PASSES = 4


def mlsa_filter(source: Floats, cepstra: Floats, warping: float, hop: float) -> Floats:
    """Filter by (frames, order + 1) mel-cepstra that stand `hop` samples apart, gliding between."""
    taps = _filter_coefficients(cepstra, warping)
    frames = np.arange(len(source)) / hop
    signal = source * np.exp(np.interp(frames, np.arange(len(taps)), taps[:, 0]))
    # As in the original, the large first term, the spectrum's tilt, has a filter to itself.
    tilt, detail = taps[:, :2].copy(), taps.copy()
    detail[:, 1] = 0
    for part in (tilt, detail):
        exponents = _peak_exponents(part, warping) / _LARGEST_EXPONENT
        passes = int(np.clip(np.ceil(exponents.max()), 1, _MOST_PASSES))
        # No speech needs more passes; whatever would is flattened, and so stays stable.
        shared = part / np.maximum(exponents, passes)[:, None]
        for _ in range(passes):
            signal = _exponential_filter(signal, shared, warping, hop)
    return signal


def _filter_coefficients(cepstra: Floats, warping: float) -> Floats:
    taps = cepstra.astype(np.float64)
    for m in range(taps.shape[1] - 2, -1, -1):
        taps[:, m] -= warping * taps[:, m + 1]
    return taps


def _peak_exponents(taps: Floats, warping: float) -> Floats:
    """The largest |F| on the unit circle, for each frame."""
    delay = np.exp(-1j * np.linspace(0, np.pi, 129))  # in warped frequency
    responses = (delay + warping) * delay ** np.arange(taps.shape[1] - 1)[:, None]
    real, imaginary = taps[:, 1:] @ responses.real, taps[:, 1:] @ responses.imag
    return np.sqrt((real * real + imaginary * imaginary).max(axis=1))


@njit(cache=True, nogil=True, fastmath=True)
def _exponential_filter(signal: Floats, taps: Floats, warping: float, hop: float) -> Floats:
    """The five copies of F depend only on each other's last sample, so they advance together."""
    order = taps.shape[1] - 1
    filtered = np.empty(len(signal))
    delays = np.zeros((order + 1, 5))  # row 0 is the input of each copy
    for n in range(len(signal)):
        frame = min(int(n / hop), len(taps) - 1)
        now, then = taps[frame], taps[min(frame + 1, len(taps) - 1)]
        glide = n / hop - frame
        old = _row(delays, 1)
        new = _mix(_row(delays, 0), 1 - warping * warping, old, warping)
        _store(delays, 1, new)
        sums = _mix(new, now[1] + glide * (then[1] - now[1]), new, 0.0)
        for m in range(2, order + 1):
            held = _row(delays, m)
            new = _mix(_mix(old, 1.0, held, warping), 1.0, new, -warping)
            _store(delays, m, new)
            sums = _mix(sums, 1.0, new, now[m] + glide * (then[m] - now[m]))
            old = held
        odd = _PADE[0] * sums[0] + _PADE[2] * sums[2] + _PADE[4] * sums[4]
        even = _PADE[1] * sums[1] + _PADE[3] * sums[3]
        fed_back = signal[n] + odd - even
        filtered[n] = fed_back + odd + even
        _store(delays, 0, (fed_back, sums[0], sums[1], sums[2], sums[3]))
    return filtered


# Tuples stay in registers, which makes the filter several times faster than small arrays do.
Five = tuple[float, float, float, float, float]


@njit(cache=True, nogil=True, fastmath=True)
def _row(delays: Floats, m: int) -> Five:
    return delays[m, 0], delays[m, 1], delays[m, 2], delays[m, 3], delays[m, 4]


@njit(cache=True, nogil=True, fastmath=True)
def _store(delays: Floats, m: int, values: Five) -> None:
    delays[m, 0], delays[m, 1], delays[m, 2], delays[m, 3], delays[m, 4] = values


@njit(cache=True, nogil=True, fastmath=True)
def _mix(x: Five, a: float, y: Five, b: float) -> Five:
    return (
        a * x[0] + b * y[0],
        a * x[1] + b * y[1],
        a * x[2] + b * y[2],
        a * x[3] + b * y[3],
        a * x[4] + b * y[4],
    )
