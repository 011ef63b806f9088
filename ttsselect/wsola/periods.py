"""What the pitch marks say about the samples between and beyond them."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import LONGEST_PERIOD_S, Flags, Ints, Samples
from ttsselect.wsola.concatenation import copy_into

EXTENSION_S = 0.1  # how far past its ends a piece is continued, for grains and jumps to read
_GAP_RATIO = 2.3  # an interval this much longer than both neighbours is a gap in the voicing


@kernel()
def voiced_intervals(marks: Ints, sample_rate: int) -> Flags:
    """For each mark, whether one period leads from it to the next."""
    voiced = np.zeros(len(marks), np.bool_)
    for k in range(len(marks) - 1):
        length = marks[k + 1] - marks[k]
        before = marks[k] - marks[k - 1] if k else length
        after = marks[k + 2] - marks[k + 1] if k + 2 < len(marks) else length
        voiced[k] = length <= min(LONGEST_PERIOD_S * sample_rate, _GAP_RATIO * max(before, after))
    return voiced


@kernel()
def period_at_each_sample(marks: Ints, length: int, sample_rate: int) -> Ints:
    """In samples, 0 where unvoiced. Voicing reaches one period beyond its outer marks."""
    periods = np.zeros(length, np.int32)
    voiced = voiced_intervals(marks, sample_rate)
    for beyond in (1, 0):  # the second pass puts each period back over its neighbours' reach
        for k in range(len(marks) - 1):
            if voiced[k]:
                period = marks[k + 1] - marks[k]
                start, end = marks[k] - beyond * period, marks[k + 1] + beyond * period
                periods[max(start, 0) : end] = period
    return periods


@kernel()
def uneven(count: int) -> float:
    """A factor near 1 that never repeats. Noise that is cut into even lengths gains a pitch."""
    return 0.7 + 0.6 * (count * 0.618 % 1)


@kernel()
def extend(samples: Samples, periods: Ints, margin: int) -> Samples:
    """`margin` more samples at each end: a voiced end goes on repeating, any other is mirrored."""
    length = len(samples)
    extended = np.empty(length + 2 * margin, np.float32)
    copy_into(extended[margin:], samples)
    first_period, last_period, mirror = periods[0], periods[-1], 1
    for i in range(margin):
        before, after = margin - 1 - i, margin + length + i
        extended[np.uintp(before)] = extended[np.uintp(before + (first_period or mirror))]
        extended[np.uintp(after)] = extended[np.uintp(after - (last_period or mirror))]
        mirror = mirror + 2 if mirror + 1 < 2 * length else 1
    return extended
