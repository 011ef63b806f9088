"""What the pitch marks say about the samples between them.

Compiled routines in this package use plain loops where numpy has a function: numba takes seconds
to compile those, and the first `say` after installing waits for it.
"""

import numpy as np
from numba import njit

from ttsselect.utterance import LONGEST_PERIOD_S, Ints, Samples

_GAP_RATIO = 2.3  # an interval this much longer than both neighbours is a gap in the voicing


@njit(cache=True, nogil=True)
def voiced_intervals(marks: Ints, sample_rate: int) -> np.ndarray:
    """For each mark, whether one period leads from it to the next."""
    voiced = np.zeros(len(marks), np.bool_)
    for k in range(len(marks) - 1):
        length = marks[k + 1] - marks[k]
        before = marks[k] - marks[k - 1] if k else length
        after = marks[k + 2] - marks[k + 1] if k + 2 < len(marks) else length
        voiced[k] = length <= min(LONGEST_PERIOD_S * sample_rate, _GAP_RATIO * max(before, after))
    return voiced


@njit(cache=True, nogil=True)
def period_at_each_sample(marks: Ints, length: int, sample_rate: int) -> Ints:
    """In samples, 0 where unvoiced. Voicing reaches one period beyond its outer marks."""
    periods = np.zeros(length, np.int64)
    voiced = voiced_intervals(marks, sample_rate)
    for reach in (1, 0):
        for k in range(len(marks) - 1):
            if voiced[k]:
                period = marks[k + 1] - marks[k]
                start = max(marks[k] - reach * period, 0)
                for i in range(start, min(marks[k + 1] + reach * period, length)):
                    periods[i] = period
    return periods


@njit(cache=True, nogil=True)
def extend(samples: Samples, periods: Ints, margin: int) -> Samples:
    """`margin` more samples at each end: a voiced end goes on repeating, any other is mirrored."""
    length = len(samples)
    extended = np.empty(length + 2 * margin, np.float32)
    for i in range(length):
        extended[margin + i] = samples[i]
    for i in range(margin):
        before, after = margin - 1 - i, margin + length + i
        extended[before] = extended[before + (periods[0] or 2 * (i % length) + 1)]
        extended[after] = extended[after - (periods[-1] or 2 * (i % length) + 1)]
    return extended
