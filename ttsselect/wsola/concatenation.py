"""Join two waveforms without a click."""

import numpy as np

from ttsselect.dsp.cross_fade import cross_fade
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints, Samples


@kernel(fastmath=True)
def best_lag(left: Samples, right: Samples, left_cut: int, right_cut: int, reach: int) -> int:
    """How far to move the right cut, within `reach`, for the waves around both to agree best."""
    pattern = left[left_cut - reach : left_cut + reach]
    best, best_likeness = 0, -np.inf
    for lag in range(-reach, reach + 1):
        window = right[right_cut + lag - reach : right_cut + lag + reach]
        product, power = np.float32(0), np.float32(1e-12)
        for index in range(len(pattern)):
            product += pattern[index] * window[index]
            power += window[index] * window[index]
        likeness = product / np.sqrt(power)
        if likeness > best_likeness:
            best, best_likeness = lag, likeness
    return best


@kernel()
def fade_into(speech: Samples, piece: Samples, at: int, fade: int) -> None:
    """Write `piece` over `speech` from `at` on, cross-fading for its first `fade` samples."""
    old = speech[at : at + len(piece)]
    cross_fade(old[:fade], piece[:fade], old[:fade])
    rest, written = piece[fade:], old[fade:]
    for index in range(len(written)):
        written[index] = rest[index]


@kernel(fastmath=True)
def amplified(samples: Samples, knots: Ints, gains: Floats) -> Samples:
    """The samples times a gain that runs straight from knot to knot."""
    scaled = np.empty_like(samples)
    for knot in range(len(knots) - 1):
        step, written = samples[knots[knot] : knots[knot + 1]], scaled[knots[knot] :]
        gain = np.float32(gains[knot])
        slope = np.float32((gains[knot + 1] - gains[knot]) / max(len(step), 1))
        for index in range(len(step)):
            written[index] = step[index] * (gain + slope * np.float32(np.int32(index)))
    return scaled


def hush(speech: Samples, start: int, end: int, gain: float) -> None:
    """Bring a stretch down to `gain` over its first half, as closing lips or tongue would."""
    stretch = speech[max(start, 0) : end]
    stretch *= np.float32(gain) ** np.minimum(np.linspace(0, 2, len(stretch), dtype=np.float32), 1)
