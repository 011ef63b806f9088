"""Reading a waveform between its samples, and timing its periods as finely."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Samples

_MARK_TOLERANCE = 0.03  # of a period
_HALF_TAPS = 8
_FRACTIONS = 128
_TAP_TIMES = np.arange(1 - _HALF_TAPS, _HALF_TAPS + 1) - np.linspace(0, 1, _FRACTIONS + 1)[:, None]
_LANCZOS_FILTERS = (np.sinc(_TAP_TIMES) * np.sinc(_TAP_TIMES / _HALF_TAPS)).astype(np.float32)


def read_at(source: Samples, positions: Floats) -> Samples:
    """The positions keep clear of both ends of the source."""
    nearby = sliding_window_view(source, 2 * _HALF_TAPS)[positions.astype(int) + 1 - _HALF_TAPS]
    taps = _LANCZOS_FILTERS[(positions % 1 * _FRACTIONS + 0.5).astype(int)]
    return np.einsum("it,it->i", nearby, taps)


@kernel(fastmath=True)
def add_from(grain: Samples, source: Samples, position: float, weight: float) -> None:
    """Add to `grain` the source from a fractional position on."""
    whole = min(max(int(position), _HALF_TAPS), len(source) - len(grain) - _HALF_TAPS)
    fraction, scale = position - np.floor(position), np.float32(weight)
    taps, nearby = (
        _LANCZOS_FILTERS[int(fraction * _FRACTIONS + 0.5)],
        source[whole + 1 - _HALF_TAPS :],
    )
    if fraction == 0:
        for i in range(len(grain)):
            grain[i] += scale * nearby[i + _HALF_TAPS - 1]
        return
    for tap in range(0, 2 * _HALF_TAPS, 4):  # four taps for each pass over the grain
        a, b, c, d = taps[tap], taps[tap + 1], taps[tap + 2], taps[tap + 3]
        x = nearby[tap:]
        for i in range(len(grain)):
            grain[i] += scale * (a * x[i] + b * x[i + 1] + c * x[i + 2] + d * x[i + 3])


@kernel(fastmath=True, error_model="numpy")
def repeat_error(slopes: Samples, mark: int, next_mark: int) -> float:
    """How many samples beyond `next_mark` the waveform at `mark` repeats; 0 if not near it.

    `slopes` are the waveform's differences, in which the higher formants have a say.
    """
    period = next_mark - mark
    reach = int(_MARK_TOLERANCE * period) + 2
    here = slopes[mark - period // 2 :]
    error, best, before, middle = 0.0, 0.0, 0.0, 0.0
    for lag in range(-reach, reach + 1):
        there = slopes[next_mark - period // 2 + lag :]
        product = np.float32(0)
        for i in range(period):
            product += here[i] * there[i]
        after = float(product)
        if lag > 1 - reach and middle > max(best, before) and middle >= after:
            best = middle  # the highest peak so far, whose top is found on a parabola
            error = lag - 1 + 0.5 * (before - after) / (before - 2 * middle + after)
        before, middle = middle, after
    return error
