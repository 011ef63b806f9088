"""Join two waveforms without a click."""

import numpy as np

from ttsselect.dsp.cross_fade import cross_fade
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints, Samples


@kernel(fastmath=True, error_model="numpy")
def best_lag(left: Samples, right: Samples, left_cut: int, right_cut: int, reach: int) -> int:
    """How far to move the right cut, within `reach`, for the waves around both to agree best."""
    pattern = left[left_cut - reach : left_cut + reach]
    best, best_likeness = 0, -np.inf
    for lag in range(-reach, reach + 1):
        window = right[right_cut + lag - reach : right_cut + lag + reach]
        product, power = np.float32(0), np.float32(1e-12)
        for i in range(len(pattern)):
            product += pattern[i] * window[i]
            power += window[i] * window[i]
        likeness = product / np.sqrt(power)
        if likeness > best_likeness:
            best, best_likeness = lag, likeness
    return best


@kernel()
def copy_into(output: Samples, source: Samples) -> None:
    """As many samples as both have. numba's own assignment to a slice is many times slower."""
    for i in range(min(len(output), len(source))):
        output[i] = source[i]


@kernel()
def fade_into(speech: Samples, piece: Samples, at: int, fade: int) -> None:
    """Write `piece` over `speech` from `at` on, cross-fading for its first `fade` samples."""
    overlap = speech[at : at + fade]
    cross_fade(overlap, piece[:fade], overlap)
    copy_into(speech[at + fade :], piece[fade:])


@kernel(fastmath=True, error_model="numpy")
def ramp(samples: Samples, first_gain: float, last_gain: float) -> None:
    """Multiply the samples by a gain that runs straight from the first to the last."""
    gain, slope = (
        np.float32(first_gain),
        np.float32((last_gain - first_gain) / max(len(samples), 1)),
    )
    for i in range(len(samples)):
        samples[i] *= gain + slope * np.float32(np.int32(i))


@kernel()
def amplify(samples: Samples, knots: Ints, gains_db: Floats) -> None:
    for k in range(len(knots) - 1):
        if gains_db[k] or gains_db[k + 1]:
            step = samples[knots[k] : knots[k + 1]]
            ramp(step, 10 ** (gains_db[k] / 20), 10 ** (gains_db[k + 1] / 20))


@kernel()
def hush(samples: Samples, gain: float) -> None:
    """Bring the samples down to `gain` over their first half, as closing lips or tongue would."""
    for i in range(len(samples)):
        samples[i] *= gain ** min(2 * i / (len(samples) - 1), 1.0)
