"""State durations for a wanted speed, by the rho rule: d = mean + rho * variance."""

import numpy as np

from ttsselect.records.utterance import Floats, Ints

# Far from normal speed the rule would give a state negative time, or one state all of it.
_LARGEST_DEPARTURE = 2.0  # from an even stretch
_LEAST_PHONE_FRAMES = 1.001  # so that rounding leaves it one


def state_frames(means: Floats, variances: Floats, speeds: Floats) -> Ints:
    """Whole frames for (phones, states), given each phone's speed.

    Phones of one speed share a rho. At high speed a state may get no frame, but no phone does.
    """
    lengths = means.astype(np.float64)
    for speed in np.unique(speeds[speeds != 1]):
        phones = speeds == speed
        lengths[phones] = _apply_rho(lengths[phones], variances[phones], speed)
    lengths *= np.maximum(_LEAST_PHONE_FRAMES / lengths.sum(axis=1, keepdims=True), 1)
    ends = np.floor(np.cumsum(lengths) + 0.5).astype(np.intp)
    return np.diff(ends, prepend=0).reshape(means.shape)


def _apply_rho(means: Floats, variances: Floats, speed: float) -> Floats:
    even = means / speed
    shortest, longest = even / _LARGEST_DEPARTURE, even * _LARGEST_DEPARTURE
    lengths, free = even.copy(), np.ones(means.shape, bool)
    while free.any():
        rho = (even.sum() - lengths[~free].sum() - means[free].sum()) / variances[free].sum()
        wanted = means + rho * variances
        allowed = np.clip(wanted, shortest, longest)
        lengths[free] = allowed[free]
        excess = (wanted - allowed)[free].sum()
        if not excess:
            break
        # Those beyond the limit that is broken most stay at it, whatever rho becomes.
        free &= (wanted - allowed) * excess <= 0
    return lengths
