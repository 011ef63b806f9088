"""TD-PSOLA: pitch and duration by laying the source's periods down at new intervals.

    y[n] = sum over k of g[k] w[k](n - t[k]) x(n - t[k] + m[k])
    t[k + 1] = t[k] + period(m[k]) / 2^(shift / 12)

m[k] is the pitch mark that the time map gives for t[k], w[k] a window over its two periods, and
g[k] a gain. Here the m are `centres`, and a grain's `place` is its fractional index among them.

After Moulines and Charpentier (1990), with three refinements. A grain that falls between two
periods is a blend of both, so none is plainly dropped or repeated. Grains are placed to a
fraction of a sample. Each keeps the power that the source had there.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Flags, Floats, Ints, Samples
from ttsselect.wsola.concatenation import ramp
from ttsselect.wsola.interpolation import add_from, repeat_error
from ttsselect.wsola.periods import EXTENSION_S, extend, uneven, voiced_intervals
from ttsselect.wsola.time_map import Knots, wanted_lead

_UNVOICED_GRAIN_S = 0.007
_FLAT_SHARE = 0.15  # of the window after a mark, where the formants ring
_LARGEST_GAIN = 2.0


@kernel(inline="always")
def psola(
    samples: Samples, marks: Ints, periods: Ints, sample_rate: int, knots: Knots
) -> tuple[Samples, Ints]:
    """The reshaped samples, and their period at each sample."""
    margin, length = int(EXTENSION_S * sample_rate), knots.outputs[-1]
    source = extend(samples, periods, margin)
    centres, voiced = _grain_centres(marks, periods, margin, sample_rate)
    times, places = _plan_grains(centres, voiced, margin, knots)
    output = np.zeros(length + 2 * margin, np.float32)
    _add_grains(output, source, centres, voiced, times, places)
    _restore_power(output, source, centres, times, places)
    new_periods = np.zeros(len(output), np.int32)
    for n in range(len(times) - 1):
        if voiced[int(places[n])]:
            new_periods[int(times[n]) : int(times[n + 1])] = int(times[n + 1]) - int(times[n])
    return output[margin : margin + length], new_periods[margin : margin + length]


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
def _grain_centres(marks: Ints, periods: Ints, margin: int, sample_rate: int) -> tuple[Ints, Flags]:
    """The marks with unvoiced grains between them, and whether a period follows each."""
    beyond = margin * 2 // 3  # the rest of the margin is for the outer grains to read
    start, end = margin - beyond, margin + len(periods) + beyond
    marks = _continued(marks, periods, margin, beyond)
    is_period, grain = voiced_intervals(marks, sample_rate), _UNVOICED_GRAIN_S * sample_rate
    centres = np.zeros(len(marks) + int(2 * (end - start) / grain) + 2, np.int64)
    voiced = np.zeros(len(centres), np.bool_)
    centres[0], count = start, 1
    for k in range(len(marks) + 1):
        mark = marks[k] if k < len(marks) else end
        while not voiced[count - 1] and mark - centres[count - 1] > 1.7 * grain:
            centres[count] = centres[count - 1] + int(grain * uneven(count))
            count += 1
        centres[count], voiced[count] = mark, k < len(marks) and is_period[k]
        count += 1
    return centres[:count], voiced[:count]


@kernel(error_model="numpy")
def _plan_grains(centres: Ints, voiced: Flags, margin: int, knots: Knots) -> tuple[Floats, Floats]:
    """Each grain's time in the extended output, and its place."""
    lead, length, last = wanted_lead(knots), knots.outputs[-1], len(centres) - 2
    mapped = 0  # the last centre before the source time that the map wants
    while centres[mapped + 2] <= margin:
        mapped += 1
    times, places = [float(centres[mapped])], [float(mapped)]
    while len(times) < 4 or times[-3] < margin + length:
        time, place, k = times[-1], places[-1], int(places[-1])
        lead_before = lead[min(max(int(time) - margin, 0), length)]
        period = float(centres[k + 1] - centres[k])
        if place > k and voiced[k + 1]:
            period += (place - k) * (centres[k + 2] - centres[k + 1] - period)
        shift = 0.0
        if voiced[k] and time + period > margin:
            shift = _shift_at(knots, min(max(time + period / 2 - margin, 0.0), length))
        time += period / 2 ** (shift / 12)

        lead_now = lead[min(max(int(time) - margin, 0), length)]
        wanted = time + lead_now
        while mapped < last - 1 and centres[mapped + 1] <= wanted:
            mapped += 1
        share = (wanted - centres[mapped]) / (centres[mapped + 1] - centres[mapped])
        share = min(max(share, 0.0), 1.0)
        is_unchanged = shift == 0 and lead_now == lead_before
        if voiced[mapped] and not is_unchanged:
            place = mapped + share
        else:  # a whole grain at a whole sample, and the next in the source if that will do
            is_next_near = is_unchanged or abs(centres[k + 1] - wanted) < 0.7 * period
            place = min(k + 1, last) if place == k and is_next_near else mapped + np.rint(share)
            time = np.rint(time)
        times.append(max(time, times[-1] + 1))
        places.append(place)
    return np.array(times), np.array(places)


@kernel(error_model="numpy")
def _shift_at(knots: Knots, time: float) -> float:
    _, outputs, shifts = knots
    k = 0
    while outputs[k + 1] < time:
        k += 1
    along = (time - outputs[k]) / max(outputs[k + 1] - outputs[k], 1)
    return float(shifts[k] + along * (shifts[k + 1] - shifts[k]))


@kernel(fastmath=True, error_model="numpy")
def _add_grains(
    output: Samples, source: Samples, centres: Ints, voiced: Flags, times: Floats, places: Floats
) -> None:
    slopes, scratch = np.empty(len(source) - 1, np.float32), np.empty(len(output), np.float32)
    for i in range(len(slopes)):
        slopes[i] = source[i + 1] - source[i]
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
        grain = scratch[: int(time + fall) + 1 - start]
        grain[:] = 0
        # Two periods that are blended even a sample apart lose their high frequencies.
        error = repeat_error(slopes, centres[k], centres[k + 1]) if share else 0.0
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


@kernel(error_model="numpy")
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
        ramp(output[start:end], last_gain, gain)
        last_gain = gain


@kernel(fastmath=True, error_model="numpy")
def _power(samples: Samples, start: int, peak: int, end: int) -> float:
    """The mean square under a triangular window."""
    span, length, total = samples[start:end], np.float32(end - start), np.float32(0)
    up, down = np.float32(1 / max(peak - start, 1)), np.float32(1 / max(end - peak, 1))
    for i in range(len(span)):
        time = np.float32(np.int32(i))
        total += min(time * up, (length - time) * down) * span[i] * span[i]
    return 2 * float(total) / max(len(span), 1)
