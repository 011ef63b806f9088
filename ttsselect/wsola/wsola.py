"""WSOLA: a change of duration by skipping or repeating stretches where the waveform matches.

The source x is copied as it is until it has drifted from the time map. Then reading jumps from n by
the lag that differs least, by the average magnitude difference function (AMDF), from what would
have come next (Verhelst and Roelands, 1993):

    lag = argmin  sum |x[n + i] - x[n + lag + i]| / sum (|x[n + i]| + |x[n + lag + i]|)
                  + c |lag - the lag that the map wants| / period
"""

import numpy as np

from ttsselect.dsp.cross_fade import cross_fade
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Ints, Samples
from ttsselect.wsola.concatenation import copy_into
from ttsselect.wsola.periods import EXTENSION_S, extend, uneven
from ttsselect.wsola.time_map import Knots, wanted_lead

_SHORTEST_FADE_S = 0.012
_FADE_PERIODS = 2.0
_UNVOICED_JUMP_S = 0.014  # shorter jumps, repeated, give noise a pitch
_DRIFT_COST = 0.03  # c: AMDF that is worth landing one period further from the map
_COARSE_RATE = 8000  # lags are first tried this far apart


@kernel(error_model="numpy")
def wsola(samples: Samples, periods: Ints, sample_rate: int, knots: Knots) -> Samples:
    """Follow the time map. `periods` has the period at each sample, 0 where unvoiced."""
    margin, length = int(EXTENSION_S * sample_rate), knots.outputs[-1]
    source, lead = extend(samples, periods, margin), wanted_lead(knots)
    output = np.zeros(length, np.float32)
    now, ahead = 0, 0  # output[now] is samples[now + ahead]
    written, jumps = 0, 0  # the output is filled in only at each jump
    unvoiced_reach = int(_UNVOICED_JUMP_S * sample_rate * uneven(jumps))
    while now < length:
        period = periods[min(max(now + ahead, 0), len(periods) - 1)]
        reach = period or unvoiced_reach
        fade = int(max(_SHORTEST_FADE_S * sample_rate, _FADE_PERIODS * period))
        change = lead[min(now + fade, length)] - lead[now]
        if change > fade:  # more than twice as fast: a long fade would blur whole phones
            fade = max(int(fade * fade / change), fade // 3)
        middle, end = min(now + fade // 2, length), min(now + fade, length)
        direction = int(np.sign(lead[min(middle + 1, length)] - lead[middle]))
        if direction * (lead[middle] - ahead) < reach / 2:
            now += sample_rate // 1000  # near enough: look again in a millisecond
            continue
        copy_into(output[written:now], source[margin + written + ahead :])
        start, wanted = margin + now + ahead, max(direction * (lead[end] - ahead), reach / 2)
        lag = _best_lag(source, start, max(fade, period), direction, wanted, reach, sample_rate)
        here, there = source[start : start + fade], source[start + lag : start + lag + fade]
        cross_fade(here, there, output[now:end])
        now, written, ahead, jumps = end, end, ahead + lag, jumps + 1
        unvoiced_reach = int(_UNVOICED_JUMP_S * sample_rate * uneven(jumps))
    copy_into(output[written:], source[margin + written + ahead :])
    return output


@kernel(fastmath=True, error_model="numpy")
def _best_lag(
    source: Samples, start: int, width: int, direction: int, wanted: float, reach: int, rate: int
) -> int:
    """The jump with the least magnitude difference for its magnitude, and near `wanted`."""
    room = len(source) - width - start if direction > 0 else start
    longest = min(int(max(wanted + 0.6 * reach, 1.3 * reach)), room)
    shortest = min(int(max(wanted - 0.6 * reach, 0.6 * reach)), longest)
    here, stride = source[start : start + width], max(rate // _COARSE_RATE, 1)
    _, here_size = _magnitudes(here, source, start)
    best, lowest_cost = 0, 1e30
    for step in (stride, 1):
        for lag in range(shortest, longest + 1, step):
            difference, size = _magnitudes(here, source, start + direction * lag)
            cost = (difference + 1e-12) / (here_size + size + 1e-12)
            cost += _DRIFT_COST * abs(lag - wanted) / reach
            if cost < lowest_cost:
                best, lowest_cost = lag, cost
        shortest, longest = max(best - stride + 1, shortest), min(best + stride - 1, longest)
    return direction * best


def _magnitudes_by_numpy(here: Samples, source: Samples, start: int) -> tuple[float, float]:
    there = source[start : start + len(here)]
    return np.abs(here - there).sum(), np.abs(there).sum()


@kernel(fastmath=True, plain=_magnitudes_by_numpy)
def _magnitudes(here: Samples, source: Samples, start: int) -> tuple[float, float]:
    """The summed magnitudes of the difference from the source at `start`, and of the source."""
    difference = size = np.float32(0)
    for i in range(len(here)):
        there = source[np.uintp(start) + np.uintp(i)]
        difference += abs(here[i] - there)
        size += abs(there)
    return float(difference), float(size)
