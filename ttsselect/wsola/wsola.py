"""WSOLA: a change of duration by skipping or repeating stretches where the waveform matches.

The source x is copied as it is until it has drifted from the time map. Then reading jumps from n by
the lag that differs least, by the average magnitude difference function (AMDF), from what would
have come next (Verhelst and Roelands, 1993):

    lag = argmin  sum |x[n + i] - x[n + lag + i]| / sum (|x[n + i]| + |x[n + lag + i]|)
                  + c |lag - the lag that the map wants| / period

Samples and periods are (samples,); the map is two (knots,) arrays of sample indexes.
"""

import numpy as np

from ttsselect.dsp.cross_fade import cross_fade
from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints, Samples
from ttsselect.wsola.periods import extend

_SHORTEST_FADE_S = 0.012
_FADE_PERIODS = 2.0
_UNVOICED_JUMP_S = 0.014  # shorter jumps, repeated, give noise a pitch
_DRIFT_COST = 0.03  # AMDF that is worth landing one period further from the map
_MARGIN_S = 0.1
_COARSE_RATE = 8000  # lags are first tried this far apart


@kernel(inline="always")
def wsola(
    samples: Samples, periods: Ints, sample_rate: int, source_knots: Ints, output_knots: Ints
) -> Samples:
    """Follow the time map. `periods` has the period at each sample, 0 where unvoiced."""
    margin = int(_MARGIN_S * sample_rate)
    source = extend(samples, periods, margin)
    return _follow(source, periods, wanted_lead(source_knots, output_knots), sample_rate)


@kernel()
def _follow(source: Samples, periods: Ints, lead: Floats, sample_rate: int) -> Samples:
    length, margin = len(lead) - 1, (len(source) - len(periods)) // 2
    output = np.empty(length, np.float32)
    hop = sample_rate // 1000
    now = ahead = jumps = 0  # output[now] is samples[now + ahead]
    while now < length:
        period = periods[min(max(now + ahead, 0), len(periods) - 1)]
        unevenness = 0.7 + 0.6 * (jumps * 0.618 % 1)
        reach = period or int(_UNVOICED_JUMP_S * sample_rate * unevenness)
        fade = int(max(_SHORTEST_FADE_S * sample_rate, _FADE_PERIODS * period))
        change = lead[min(now + fade, length)] - lead[now]
        if change > fade:  # more than twice as fast: a long fade would blur whole phones
            fade = max(int(fade * fade / change), fade // 3)
        middle, end = min(now + fade // 2, length), min(now + fade, length)
        direction = int(np.sign(lead[min(middle + 1, length)] - lead[middle]))
        start = margin + now + ahead
        if direction * (lead[middle] - ahead) < reach / 2:
            count = min(hop, length - now)
            for i in range(count):
                output[np.uintp(now + i)] = source[np.uintp(min(start + i, len(source) - 1))]
            now += count
            continue
        wanted = max(direction * (lead[end] - ahead), reach / 2)
        lag = _best_lag(source, start, max(fade, period), direction, wanted, reach, sample_rate)
        here, there = source[start : start + fade], source[start + lag : start + lag + fade]
        cross_fade(here, there, output[now:end])
        now, ahead, jumps = end, ahead + lag, jumps + 1
    return output


@kernel()
def wanted_lead(source_knots: Ints, output_knots: Ints) -> Floats:
    """Source time less output time, at each output sample and at the end."""
    lead = np.empty(output_knots[-1] + 1)
    for k in range(len(output_knots) - 1):
        start, length = output_knots[k], output_knots[k + 1] - output_knots[k]
        gained = (source_knots[k + 1] - source_knots[k] - length) / max(length, 1)
        step_lead, first = lead[start : start + length + 1], source_knots[k] - start
        for i in range(len(step_lead)):
            step_lead[i] = first + gained * np.int32(i)
    return lead


@kernel(fastmath=True, error_model="numpy")
def _best_lag(
    source: Samples,
    start: int,
    width: int,
    direction: int,
    wanted: float,
    reach: int,
    sample_rate: int,
) -> int:
    """The jump with the least magnitude difference for its magnitude, and near `wanted`."""
    room = len(source) - width - start if direction > 0 else start
    longest = min(int(max(wanted + 0.6 * reach, 1.3 * reach)), room)
    shortest = min(int(max(wanted - 0.6 * reach, 0.6 * reach)), longest)
    here, here_size = source[start : start + width], np.float32(1e-12)
    for i in range(len(here)):
        here_size += abs(here[i])
    stride = max(sample_rate // _COARSE_RATE, 1)
    best, lowest_cost = 0, 1e30
    for step in (stride, 1):
        for lag in range(shortest, longest + 1, step):
            difference, size = _magnitudes(here, source, start + direction * lag)
            cost = (
                float((difference + 1e-12) / (here_size + size))
                + _DRIFT_COST * abs(lag - wanted) / reach
            )
            if cost < lowest_cost:
                best, lowest_cost = lag, cost
        shortest, longest = max(best - stride + 1, shortest), min(best + stride - 1, longest)
    return direction * best


def _magnitudes_by_numpy(here: Samples, source: Samples, start: int) -> tuple[float, float]:
    there = source[start : start + len(here)]
    return np.abs(here - there).sum(), np.abs(there).sum()


@kernel(fastmath=True, plain=_magnitudes_by_numpy)
def _magnitudes(here: Samples, source: Samples, start: int) -> tuple[np.float32, np.float32]:
    """The summed magnitudes of the difference from the source at `start`, and of the source."""
    difference = size = np.float32(0)
    for i in range(len(here)):
        there = source[np.uintp(start) + np.uintp(i)]
        difference += abs(here[i] - there)
        size += abs(there)
    return difference, size
