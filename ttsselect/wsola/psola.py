"""TD-PSOLA: pitch and duration by laying the source's periods down at new intervals.

    y[n] = sum over k of g[k] w[k](n - t[k]) x(n - t[k] + m[k])
    t[k + 1] = t[k] + period(m[k]) / 2^(shift / 12)

m[k] is the pitch mark that the time map gives for t[k], w[k] a window over its two periods, and
g[k] a gain. Samples are (samples,), marks (marks,), and the map and shifts (knots,).

After Moulines and Charpentier (1990), with three refinements. A grain that falls between two
periods is a blend of both, so none is plainly dropped or repeated. Grains are placed to a
fraction of a sample. Each keeps the power that the source had there.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Flags, Floats, Ints, Samples
from ttsselect.wsola.interpolation import add_from, repeat_error
from ttsselect.wsola.periods import extend, voiced_intervals
from ttsselect.wsola.wsola import wanted_lead

_UNVOICED_GRAIN_S = 0.007
_MARGIN_S = 0.1
_FLAT_SHARE = 0.15  # of the window after a mark, where the formants ring
_LARGEST_GAIN = 2.0


@kernel(inline="always")
def psola(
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
    length, beyond = int(output_knots[-1]), margin * 2 // 3
    centres, voiced = _grain_centres(marks, periods, margin, beyond, sample_rate)
    lead = wanted_lead(source_knots, output_knots)
    times, places = _plan_grains(centres, voiced, margin, lead, output_knots, shift_semitones)
    output = np.zeros(length + 2 * margin, np.float32)
    _add_grains(output, source, centres, voiced, times, places)
    _restore_power(output, source, centres, times, places)
    return output[margin : margin + length], _new_periods(voiced, times, places, margin, length)


@kernel()
def _new_periods(voiced: Flags, times: Floats, places: Floats, margin: int, length: int) -> Ints:
    periods = np.zeros(length, np.int32)
    for n in range(len(times) - 1):
        if voiced[int(places[n])]:
            start, end = int(times[n]) - margin, int(times[n + 1]) - margin
            stretch = periods[max(start, 0) : max(end, 0)]
            for i in range(len(stretch)):
                stretch[i] = end - start
    return periods


@kernel()
def _continued(marks: Ints, periods: Ints, margin: int, beyond: int) -> Ints:
    """The marks in the extended source, with more where voicing runs on past either end."""
    before = (marks[0] + beyond - 1) // periods[0] if periods[0] else 0
    after = (len(periods) + beyond - 1 - marks[-1]) // periods[-1] if periods[-1] else 0
    continued = np.empty(before + len(marks) + after, np.int64)
    for k in range(-before, len(marks) + after):
        nearest = min(max(k, 0), len(marks) - 1)
        period = periods[0] if k < 0 else periods[-1]
        continued[before + k] = margin + marks[nearest] + (k - nearest) * period
    return continued


@kernel()
def _grain_centres(
    recorded_marks: Ints, periods: Ints, margin: int, beyond: int, sample_rate: int
) -> tuple[Ints, Flags]:
    """The marks with unvoiced grains between them, and whether a period follows each."""
    marks = _continued(recorded_marks, periods, margin, beyond)
    is_period, grain = voiced_intervals(marks, sample_rate), _UNVOICED_GRAIN_S * sample_rate
    start, end = margin - beyond, margin + len(periods) + beyond
    centres = np.zeros(len(marks) + int(2 * (end - start) / grain) + 2, np.int64)
    voiced = np.zeros(len(centres), np.bool_)
    centres[0], count = start, 1
    for k in range(len(marks) + 1):
        mark = marks[k] if k < len(marks) else end
        while not voiced[count - 1] and mark - centres[count - 1] > 1.7 * grain:
            # Uneven grains keep stretched noise from buzzing.
            centres[count] = centres[count - 1] + int(grain * (0.7 + 0.6 * (count * 0.618 % 1)))
            count += 1
        centres[count], voiced[count] = mark, k < len(marks) and is_period[k]
        count += 1
    return centres[:count], voiced[:count]


@kernel()
def _plan_grains(
    centres: Ints, voiced: Flags, margin: int, lead: Floats, knots: Ints, shifts: Floats
) -> tuple[Floats, Floats]:
    """Each grain's time in the extended output, and its place as a fractional mark number."""
    length, last = len(lead) - 1, len(centres) - 2
    j = knot = 0
    while centres[j + 2] <= margin:
        j += 1
    times, places = [float(centres[j])], [float(j)]
    while len(times) < 4 or times[-3] < margin + length:
        time, place = times[-1], places[-1]
        k = int(place)
        step = float(centres[k + 1] - centres[k])
        if place > k and voiced[k + 1]:
            step += (place - k) * (centres[k + 2] - centres[k + 1] - step)
        shift = 0.0
        if voiced[k] and time + step > margin:
            middle = min(max(time + step / 2 - margin, 0.0), length)
            while knots[knot + 1] < middle:
                knot += 1
            along = max(middle - knots[knot], 0.0) / max(knots[knot + 1] - knots[knot], 1)
            shift = shifts[knot] + along * (shifts[knot + 1] - shifts[knot])
        time += step / 2 ** (shift / 12)
        now = min(max(int(time) - margin, 0), length)
        wanted = time + lead[now]
        while j < last - 1 and centres[j + 1] <= wanted:
            j += 1
        share = min(max((wanted - centres[j]) / (centres[j + 1] - centres[j]), 0.0), 1.0)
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


@kernel(fastmath=True)
def _add_grains(
    output: Samples,
    source: Samples,
    centres: Ints,
    voiced: Flags,
    times: Floats,
    places: Floats,
) -> None:
    for n in range(1, len(times) - 1):
        k, time = int(places[n]), times[n]
        share = places[n] - k
        # A grain fades out before the next grain, and before the source's own next pulse.
        rise, fall = time - times[n - 1], times[n + 1] - time
        if k and voiced[k - 1] and voiced[int(places[n - 1])]:
            rise = min(rise, centres[k] - centres[k - 1])
        if voiced[k]:
            fall = min(fall, centres[k + 1] - centres[k])
        start = int(time - rise) + 1
        grain = np.zeros(int(time + fall) + 1 - start, np.float32)
        # Two periods that are blended even a sample apart lose their high frequencies.
        error = repeat_error(source, centres[k], centres[k + 1]) if share else 0.0
        add_from(grain, source, centres[k] + start - time - share * error, 1 - share)
        if share:
            add_from(grain, source, centres[k + 1] + start - time + (1 - share) * error, share)
        _add_windowed(output[start:], grain, start - time, rise, fall)


@kernel(fastmath=True, error_model="numpy")
def _add_windowed(output: Samples, grain: Samples, first: float, rise: float, fall: float) -> None:
    """`first` is the time of the grain's first sample, counted from its mark.

    In double precision, grains that have not moved add up to exactly the source.
    """
    per_rise, per_fall = 1 / rise, 1 / fall
    for i in range(len(grain)):
        after = first + np.int32(i)
        phase = after * per_fall if after > 0 else 1 + after * per_rise
        faded = max(phase - _FLAT_SHARE, 0.0) / (1 - _FLAT_SHARE)
        faded *= faded * (3 - 2 * faded)
        output[i] += grain[i] * (1 - faded if after > 0 else faded)


@kernel()
def _restore_power(
    output: Samples, source: Samples, centres: Ints, times: Floats, places: Floats
) -> None:
    last_gain = 1.0
    for n in range(2, len(times) - 2):
        k = min(max(int(places[n]), 1), len(centres) - 3)
        share = min(max(places[n] - k, 0.0), 1.0)
        wanted = (1 - share) * _power(source, centres[k - 1], centres[k], centres[k + 1])
        if share:
            wanted += share * _power(source, centres[k], centres[k + 1], centres[k + 2])
        start, end = int(times[n - 1]), int(times[n])
        made = _power(output, start, end, int(times[n + 1]))
        gain = min(np.sqrt((wanted + 1e-14) / (made + 1e-14)), _LARGEST_GAIN)
        ramped, slope = output[start:end], np.float32((gain - last_gain) / (end - start))
        for i in range(len(ramped)):
            ramped[i] *= np.float32(last_gain) + slope * np.float32(np.int32(i))
        last_gain = gain


@kernel(fastmath=True)
def _power(samples: Samples, start: int, peak: int, end: int) -> float:
    """The mean square under a triangular window."""
    rising, falling = samples[start:peak], samples[peak:end]
    before = after = np.float32(0)
    for i in range(len(rising)):
        before += np.float32(np.int32(i)) * rising[i] * rising[i]
    for i in range(len(falling)):
        after += np.float32(np.int32(len(falling) - i)) * falling[i] * falling[i]
    total = before / max(peak - start, 1) + after / max(end - peak, 1)
    return 2 * float(total) / max(end - start, 1)
