"""What the pitch marks say about the samples between them."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import LONGEST_PERIOD_S, Ints, Samples

_GAP_RATIO = 2.3  # an interval this much longer than both neighbours is a gap in the voicing


@kernel()
def voiced_intervals(marks: Ints, sample_rate: int) -> np.ndarray:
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
    for reach in (1, 0):
        for k in range(len(marks) - 1):
            if voiced[k]:
                period = marks[k + 1] - marks[k]
                covered = periods[max(marks[k] - reach * period, 0) : marks[k + 1] + reach * period]
                for i in range(len(covered)):
                    covered[i] = period
    return periods


@kernel()
def extend(samples: Samples, periods: Ints, margin: int) -> Samples:
    """`margin` more samples at each end: a voiced end goes on repeating, any other is mirrored."""
    length = len(samples)
    extended = np.empty(length + 2 * margin, np.float32)
    middle = extended[margin:]
    for i in range(length):
        middle[i] = samples[i]
    first_period, last_period, mirror = periods[0], periods[-1], 1
    for i in range(margin):
        before, after = margin - 1 - i, margin + length + i
        extended[np.uintp(before)] = extended[np.uintp(before + (first_period or mirror))]
        extended[np.uintp(after)] = extended[np.uintp(after - (last_period or mirror))]
        mirror = mirror + 2 if mirror + 1 < 2 * length else 1
    return extended
