"""Remaking a piece of speech from its model, at control points along the new time axis."""

import numpy as np

from ttsselect.records.utterance import Floats, Ints, Samples, to_samples
from ttsselect.wsola.concatenation import fade_into
from ttsselect.wsola.hnm.analysis import analyse
from ttsselect.wsola.hnm.harmonics import retune, synthesise_harmonics, wrap
from ttsselect.wsola.hnm.noise import noise_cepstra, synthesise_noise
from ttsselect.wsola.periods import EXTENSION_S, extend, period_at_each_sample, voiced_intervals
from ttsselect.wsola.time_map import Knots
from ttsselect.wsola.wsola import wsola

_CONTROL_S = 100 / 22_050
_FADE_S = 0.005
_FEWEST_PERIODS = 3
_LONG_UNVOICED_S = 0.06
_BURST_S = 0.015
_HISS_HZ = 1500.0


def resynthesise(samples: Samples, marks: Ints, sample_rate: int, knots: Knots) -> Samples:
    """Voiced stretches become harmonics and noise, long hisses noise, and the rest is copied."""
    margin, fade = to_samples(EXTENSION_S, sample_rate), to_samples(_FADE_S, sample_rate)
    periods = period_at_each_sample(marks, len(samples), sample_rate)
    source = extend(samples, periods, margin)
    # From here on, time counts from the start of the margin, which is itself left as it is.
    length = int(knots.outputs[-1])
    source_knots = np.concatenate([[0], knots.sources + margin, [len(source)]])
    output_knots = np.concatenate([[0], knots.outputs + margin, [length + 2 * margin]])
    shifts = np.pad(knots.shifts_semitones, 1, "edge")
    times = np.arange(output_knots[-1])
    places = np.interp(times, output_knots, source_knots)
    ratios = np.exp2(np.interp(times, output_knots, shifts) / 12)

    output = np.zeros(len(places), np.float32)
    done, read = margin - fade, margin - fade  # how far the output and the source have come
    for run in _voiced_runs(marks + margin, sample_rate):
        start, end = places.searchsorted([run[0], run[-1]]).tolist()
        # Voicing that the piece's edge cut short goes on to that edge.
        if periods[0] and run[0] == marks[0] + margin:
            start = done
        if is_cut_short := periods[-1] and run[-1] == marks[-1] + margin:
            end = margin + length
        if start > done:
            gap = np.append(_spanning(places[done:start], read, run[0]), run[0] + np.arange(fade))
            fade_into(output, _unvoiced(source, gap, sample_rate, before_voice=True), done, fade)
        span = slice(start, end + fade)
        speech, cycles = _voiced(source, run, places[span], ratios[span], sample_rate)
        fade_into(output, speech, start, fade)
        # Ending on a whole cycle puts the harmonics in phase with the copy that follows.
        last_cycle = start + int(cycles.searchsorted(np.floor(cycles[end - start] + 0.1)))
        done, read = end if is_cut_short else min(last_cycle, end), run[-1]
    if done < margin + length:
        gap = _spanning(places[done : margin + length + fade], read, len(source) - margin + fade)
        fade_into(output, _unvoiced(source, gap, sample_rate, before_voice=False), done, fade)
    return output[margin : margin + length]


def _spanning(places: Floats, first: int, stop: int) -> Floats:
    """The same time map, moved and scaled to cover exactly this stretch of the source."""
    return np.interp(places, places[[0, -1]], [first, stop - 1])


def _voiced_runs(marks: Ints, sample_rate: int) -> list[Ints]:
    runs = np.split(marks, np.flatnonzero(~voiced_intervals(marks, sample_rate)) + 1)
    return [run for run in runs if len(run) > _FEWEST_PERIODS]


def _control_points(length: int, sample_rate: int) -> tuple[Ints, int]:
    hop = to_samples(_CONTROL_S, sample_rate)
    return np.minimum(np.arange(0, length + hop, hop), length - 1), hop


def _voiced(
    source: Samples, marks: Ints, places: Floats, ratios: Floats, rate: int
) -> tuple[Samples, Floats]:
    """A sample and its count of cycles, for each source time in `places` and change of F0."""
    frames = analyse(source, marks, rate)
    controls, hop = _control_points(len(places), rate)
    rows = np.interp(places[controls], marks, np.arange(len(marks)))
    before = np.minimum(rows.astype(int), len(marks) - 2)
    shares = (rows - before)[:, None]

    def between(values: Floats) -> Floats:  # equations 1 and 2
        return (1 - shares) * values[before] + shares * values[before + 1]

    phases = frames.phases[before] + shares * wrap(np.diff(frames.phases, axis=0))[before]
    amplitudes, phases = retune(between(frames.amplitudes), phases, ratios[controls])
    max_voiced_hz = between(frames.max_voiced_hz[:, None])
    steps = ratios / np.interp(places, marks, frames.periods)
    harmonics_hz = rate * steps[controls, None] * np.arange(1, amplitudes.shape[1] + 1)
    amplitudes *= harmonics_hz < np.minimum(max_voiced_hz, rate / 2)
    cycles = np.cumsum(np.pad(steps, (0, hop), "edge"))
    cycles -= cycles[places.searchsorted(marks[0]).clip(max=len(places))]
    speech = synthesise_harmonics(amplitudes, phases, cycles, hop)
    speech += synthesise_noise(between(frames.cepstra), max_voiced_hz[:, 0], hop, rate, len(places))
    return speech[: len(places)].astype(np.float32), cycles


def _unvoiced(source: Samples, places: Floats, rate: int, *, before_voice: bool) -> Samples:
    """A stop's burst, creak and silence are copied: the noise model suits none of them."""
    first, last = int(places[0]), int(places[-1]) + 1
    # Read away from the voice, so that the copy is exact where the two meet.
    order = slice(None, None, -1 if before_voice else 1)
    output_knots = np.append(np.arange(0, len(places), to_samples(_FADE_S, rate)), len(places))
    travelled = np.rint(np.abs(places[order] - places[order][0])).astype(np.int64)
    source_knots = np.append(travelled[output_knots[:-1]], last - first)
    knots = Knots(source_knots, output_knots, np.zeros(len(output_knots)))
    no_periods = np.zeros(last - first, np.int32)
    copy = wsola(source[first:last][order].copy(), no_periods, rate, knots)[order].copy()
    if last - first < _LONG_UNVOICED_S * rate:
        return copy
    controls, hop = _control_points(len(places), rate)
    centres = places[controls].astype(int)
    noise = synthesise_noise(
        noise_cepstra(source, centres), np.zeros(len(controls)), hop, rate, len(places)
    )
    hissing = _is_hiss(source, centres, rate)
    hissing[[0, -1]] = False
    shares = np.interp(np.arange(len(places)), controls, hissing)
    return (np.sqrt(shares) * noise[: len(places)] + np.sqrt(1 - shares) * copy).astype(np.float32)


def _is_hiss(source: Samples, centres: Ints, rate: int) -> np.ndarray:
    """Whether the sound around each centre is high in frequency and has no sudden start."""
    reach = to_samples(_BURST_S, rate)
    frames = source[centres[:, None] + np.arange(-reach, reach)]
    early, late = (np.sum(half**2, axis=1) for half in np.hsplit(frames, 2))
    slopes = np.sum(np.diff(frames) ** 2, axis=1)
    is_high = slopes > (2 * np.sin(np.pi * _HISS_HZ / rate)) ** 2 * (early + late)
    return is_high & (late < 4 * early)
