"""TD-PSOLA: pitch and duration by laying the source's periods down at new intervals.

After Moulines and Charpentier (1990), with three refinements. A grain that falls between two
periods is a blend of both, so none is plainly dropped or repeated. Grains are placed to a
fraction of a sample. Each keeps the power that the source had there.
"""

import numpy as np
from numba import njit

from ttsselect.utterance import Floats, Ints, Samples
from ttsselect.wsola.interpolation import add_from, repeat_error
from ttsselect.wsola.periods import extend, voiced_intervals
from ttsselect.wsola.splicing import wanted_lead

_UNVOICED_GRAIN_S = 0.007
_MARGIN_S = 0.1
_FLAT_SHARE = 0.15  # of the window after a mark, where the formants ring
_LARGEST_GAIN = 2.0


@njit(cache=True, nogil=True)
def overlap_periods(
    samples: Samples,
    marks: Ints,
    periods: Ints,
    sample_rate: int,
    source_knots: Ints,
    output_knots: Ints,
    shift_semitones: Floats,
) -> tuple[Samples, Ints]:
    """The reshaped samples, and their period at each sample."""
    margin = int(_MARGIN_S * sample_rate)
    source = extend(samples, periods, margin)
    centres, voiced = _grain_centres(marks, periods, sample_rate, margin)
    times, places = _plan_grains(
        centres, voiced, margin, source_knots, output_knots, shift_semitones
    )
    length = output_knots[-1]
    output = np.zeros(length + 2 * margin, np.float32)
    new_periods = np.zeros(len(output), np.int64)
    gains = np.ones(len(times))
    for n in range(1, len(times) - 1):
        _add_grain(output, source, centres, voiced, times[n - 1 : n + 2], places[n - 1 : n + 2])
        if voiced[int(places[n])]:
            new_periods[int(times[n]) : int(times[n + 1])] = int(times[n + 1] - times[n] + 0.5)
    for n in range(2, len(times) - 2):
        gains[n] = _restoring_gain(
            output, source, centres, times[n - 1 : n + 2], places[n - 1 : n + 2]
        )
    for n in range(len(times) - 1):
        start, end = int(times[n]), int(times[n + 1])
        slope = (gains[n + 1] - gains[n]) / max(end - start, 1)
        for i in range(end - start):
            output[start + i] *= gains[n] + slope * i
    return output[margin : margin + length], new_periods[margin : margin + length]


@njit(cache=True, nogil=True)
def _grain_centres(
    marks: Ints, periods: Ints, sample_rate: int, margin: int
) -> tuple[Ints, np.ndarray]:
    """Marks over the whole extended source, and whether a voiced period follows each."""
    length, beyond = len(periods), margin * 2 // 3
    before = np.arange(marks[0] - periods[0], -beyond, -periods[0]) if periods[0] else marks[:0]
    step = periods[-1]
    after = np.arange(marks[-1] + step, length + beyond, step) if step else marks[:0]
    marks = np.concatenate((before[::-1], marks, after))
    is_period = voiced_intervals(marks, sample_rate)
    grain = _UNVOICED_GRAIN_S * sample_rate
    centres, voiced = [-beyond], [False]
    for k in range(len(marks) + 1):
        mark = marks[k] if k < len(marks) else length + beyond
        # Uneven grains keep stretched noise from buzzing.
        while not voiced[-1] and mark - centres[-1] > 1.7 * grain:
            centres.append(centres[-1] + int(grain * (0.7 + 0.6 * (len(centres) * 0.618 % 1))))
            voiced.append(False)
        centres.append(mark)
        voiced.append(k < len(marks) and is_period[k])
    return np.array(centres) + margin, np.array(voiced)


@njit(cache=True, nogil=True)
def _plan_grains(
    centres: Ints,
    voiced: np.ndarray,
    margin: int,
    source_knots: Ints,
    output_knots: Ints,
    shift_semitones: Floats,
) -> tuple[Floats, Floats]:
    """Each grain's time in the extended output, and its place as a fractional mark number."""
    lead = wanted_lead(source_knots, output_knots)
    length, last = output_knots[-1], len(centres) - 2
    first = np.searchsorted(centres, margin, "right") - 2
    times, places = [float(centres[first])], [float(first)]
    while len(times) < 4 or times[-3] < margin + length:
        time, place = times[-1], places[-1]
        k = int(place)
        step = float(centres[k + 1] - centres[k])
        if place > k and voiced[k + 1]:
            step += (place - k) * (centres[k + 2] - centres[k + 1] - step)
        shift = 0.0
        if voiced[k] and time + step > margin:
            middle = min(max(time + step / 2 - margin, 0), length)
            shift = _shift_at(middle, output_knots, shift_semitones)
        time += step / 2 ** (shift / 12)
        now = min(max(int(time) - margin, 0), length)
        wanted = time + lead[now]
        j = min(max(np.searchsorted(centres, wanted, "right") - 1, 0), last - 1)
        share = min((wanted - centres[j]) / (centres[j + 1] - centres[j]), 1.0)
        unchanged = shift == 0 and lead[now] == lead[min(max(int(times[-1]) - margin, 0), length)]
        if unchanged or not voiced[j]:
            on_course = abs(centres[k + 1] - wanted) < 0.7 * step
            follows = place == k and (unchanged or on_course)
            place = min(k + 1, last) if follows else j + np.rint(share)
            time = np.rint(time)
        else:
            place = j + share
        times.append(max(time, times[-1] + 1))
        places.append(place)
    return np.array(times), np.array(places)


@njit(cache=True, nogil=True)
def _shift_at(time: float, knots: Ints, shifts: Floats) -> float:
    k = min(np.searchsorted(knots, time, "right") - 1, len(knots) - 2)
    share = (time - knots[k]) / max(knots[k + 1] - knots[k], 1)
    return shifts[k] + share * (shifts[k + 1] - shifts[k])


@njit(cache=True, nogil=True, fastmath=True)
def _add_grain(
    output: Samples,
    source: Samples,
    centres: Ints,
    voiced: np.ndarray,
    times: Floats,
    places: Floats,
) -> None:
    """Add the middle one of three grains, faded out before any neighbouring pulse."""
    k, time = int(places[1]), times[1]
    share = places[1] - k
    rise, fall = time - times[0], times[2] - time
    if k and voiced[k - 1] and voiced[int(places[0])]:
        rise = min(rise, centres[k] - centres[k - 1])
    if voiced[k]:
        fall = min(fall, centres[k + 1] - centres[k])
    start = int(time - rise) + 1
    grain = np.zeros(int(time + fall) + 1 - start, np.float32)
    error = repeat_error(source, centres[k], centres[k + 1]) if share else 0.0
    add_from(grain, source, centres[k] + start - time - share * error, 1 - share)
    if share:
        add_from(grain, source, centres[k + 1] + start - time + (1 - share) * error, share)
    for i in range(len(grain)):
        after = start + i - time
        phase = after / fall if after > 0 else 1 + after / rise
        faded = max(phase - _FLAT_SHARE, 0) / (1 - _FLAT_SHARE)
        faded *= faded * (3 - 2 * faded)
        output[start + i] += grain[i] * (1 - faded if after > 0 else faded)


@njit(cache=True, nogil=True)
def _restoring_gain(
    output: Samples, source: Samples, centres: Ints, times: Floats, places: Floats
) -> float:
    k = min(max(int(places[1]), 1), len(centres) - 3)
    share = places[1] - k
    wanted = (1 - share) * _power(source, centres[k - 1], centres[k], centres[k + 1])
    if share:
        wanted += share * _power(source, centres[k], centres[k + 1], centres[k + 2])
    made = _power(output, int(times[0]), int(times[1]), int(times[2]))
    return min(np.sqrt((max(wanted, 0) + 1e-14) / (made + 1e-14)), _LARGEST_GAIN)


@njit(cache=True, nogil=True, fastmath=True)
def _power(samples: Samples, start: int, peak: int, end: int) -> float:
    """The mean square under a triangular window."""
    rising, falling = samples[start:peak], samples[peak:end]
    before = after = np.float32(0)
    for i in range(len(rising)):
        before += np.float32(i) * rising[i] * rising[i]
    for i in range(len(falling)):
        after += np.float32(len(falling) - i) * falling[i] * falling[i]
    return 2 * (before / max(peak - start, 1) + after / max(end - peak, 1)) / max(end - start, 1)
