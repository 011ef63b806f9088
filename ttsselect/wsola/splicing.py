"""WSOLA: a change of duration by skipping or repeating stretches where the waveform matches.

The source is copied as it is until it has drifted from the time map. Then reading jumps to the
place near the map that differs least, by the average magnitude difference function (AMDF), from
what would have come next (Verhelst and Roelands, 1993).
"""

import numpy as np
from numba import njit

from ttsselect.utterance import Floats, Ints, Samples
from ttsselect.wsola.periods import extend

_SHORTEST_FADE_S = 0.012
_FADE_PERIODS = 2.0
_UNVOICED_JUMP_S = 0.014  # shorter jumps, repeated, give noise a pitch
_DRIFT_COST = 0.03  # AMDF that is worth landing one period further from the map
_MARGIN_S = 0.1
_COARSE_RATE = 8000  # lags are first tried this far apart


def splice(
    samples: Samples, periods: Ints, sample_rate: int, source_knots: Ints, output_knots: Ints
) -> Samples:
    """Follow the time map. `periods` has the period at each sample, 0 where unvoiced."""
    margin = int(_MARGIN_S * sample_rate)
    lead = wanted_lead(source_knots, output_knots)
    return _follow(extend(samples, periods, margin), periods, lead, sample_rate)


@njit(cache=True, nogil=True)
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
                output[now + i] = source[min(start + i, len(source) - 1)]
            now += count
            continue
        wanted = max(direction * (lead[end] - ahead), reach / 2)
        lag = _best_lag(source, start, max(fade, period), direction, wanted, reach, sample_rate)
        here, there = source[start : start + fade], source[start + lag : start + lag + fade]
        _cross_fade(here, there, output[now:end])
        now, ahead, jumps = end, ahead + lag, jumps + 1
    return output


@njit(cache=True, nogil=True)
def wanted_lead(source_knots: Ints, output_knots: Ints) -> Floats:
    """Source time less output time, at each output sample and at the end."""
    lead = np.empty(output_knots[-1] + 1)
    for k in range(len(output_knots) - 1):
        start, length = output_knots[k], output_knots[k + 1] - output_knots[k]
        gained = (source_knots[k + 1] - source_knots[k] - length) / max(length, 1)
        for i in range(length + 1):
            lead[start + i] = source_knots[k] - start + gained * i
    return lead


@njit(cache=True, nogil=True, fastmath=True)
def _amdf(first: Samples, second: Samples) -> float:
    """The average magnitude difference over the average magnitude: 0 for equals, at most 1."""
    difference = size = np.float32(1e-12)
    for i in range(len(first)):
        difference += abs(first[i] - second[i])
        size += abs(first[i]) + abs(second[i])
    return float(difference / size)


@njit(cache=True, nogil=True)
def _best_lag(
    source: Samples,
    start: int,
    width: int,
    direction: int,
    wanted: float,
    reach: int,
    sample_rate: int,
) -> int:
    room = len(source) - width - start if direction > 0 else start
    longest = min(int(max(wanted + 0.6 * reach, 1.3 * reach)), room)
    shortest = min(int(max(wanted - 0.6 * reach, 0.6 * reach)), longest)
    here = source[start : start + width]
    stride = max(sample_rate // _COARSE_RATE, 1)
    best, lowest_cost = 0, np.inf
    for step in (stride, 1):
        for lag in range(shortest, longest + 1, step):
            other = start + direction * lag
            cost = _amdf(here, source[other : other + width])
            cost += _DRIFT_COST * abs(lag - wanted) / reach
            if cost < lowest_cost:
                best, lowest_cost = lag, cost
        shortest, longest = max(best - stride + 1, shortest), min(best + stride - 1, longest)
    return direction * best


@njit(cache=True, nogil=True, fastmath=True)
def _cross_fade(leaving: Samples, entering: Samples, output: Samples) -> None:
    """Keeps the level whether the two are alike (amplitudes add) or not (powers add)."""
    product = leaving_energy = entering_energy = np.float32(0)
    for i in range(len(leaving)):
        product += leaving[i] * entering[i]
        leaving_energy += leaving[i] * leaving[i]
        entering_energy += entering[i] * entering[i]
    unlikeness = 1 - max(product / np.sqrt(leaving_energy * entering_energy + 1e-20), 0.0)
    for i in range(len(output)):
        share = (i + 0.5) / len(leaving)
        share *= share * (3 - 2 * share)
        level = np.sqrt(1 - 2 * share * (1 - share) * unlikeness)
        output[i] = (leaving[i] + share * (entering[i] - leaving[i])) / level
