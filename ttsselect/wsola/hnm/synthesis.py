"""Remaking a piece of speech from its model, at control points along the new time axis."""

import numpy as np

from ttsselect.utterance import Floats, Ints, Samples, to_samples
from ttsselect.wsola.hnm.analysis import analyse
from ttsselect.wsola.hnm.harmonics import retune, synthesise_harmonics, wrap
from ttsselect.wsola.hnm.noise import noise_cepstra, synthesise_noise
from ttsselect.wsola.periods import extend, voiced_intervals
from ttsselect.wsola.splicing import splice

_CONTROL_S = 100 / 22_050
_MARGIN_S = 0.1
_FADE_S = 0.005
_FEWEST_PERIODS = 3
_LONG_UNVOICED_S = 0.06
_BURST_S = 0.015
_HISS_HZ = 1500.0


def resynthesise(
    samples: Samples,
    marks: Ints,
    periods: Ints,
    sample_rate: int,
    source_knots: Ints,
    output_knots: Ints,
    shift_semitones: Floats,
) -> Samples:
    """Voiced stretches become harmonics and noise, long hisses noise, and the rest is copied."""
    margin, fade = to_samples(_MARGIN_S, sample_rate), to_samples(_FADE_S, sample_rate)
    source = extend(samples, periods, margin)
    # From here on, time counts from the start of the margin, which is itself left as it is.
    length = int(output_knots[-1])
    source_knots = np.concatenate([[0], source_knots + margin, [len(source)]])
    output_knots = np.concatenate([[0], output_knots + margin, [length + 2 * margin]])
    ratios = 2 ** (np.pad(shift_semitones, 1, "edge") / 12)
    places = np.interp(np.arange(output_knots[-1]), output_knots, source_knots)
    ratios = np.interp(np.arange(output_knots[-1]), output_knots, ratios)

    output = np.zeros(len(places), np.float32)
    done = margin - fade
    for run in _voiced_runs(marks + margin, sample_rate):
        start, end = places.searchsorted([run[0], run[-1]]).tolist()
        # Voicing that the piece's edge cut short goes on to that edge.
        start = done if periods[0] and run[0] == marks[0] + margin else start
        end = margin + length if periods[-1] and run[-1] == marks[-1] + margin else end
        if start > done:
            gap = _unvoiced(source, places[done : start + fade], sample_rate)
            _fade_in(output, gap, done, fade)
        span = slice(start, end + fade)
        _fade_in(output, _voiced(source, run, places[span], ratios[span], sample_rate), start, fade)
        done = end
    if done < margin + length:
        gap = _unvoiced(source, places[done : margin + length + fade], sample_rate)
        _fade_in(output, gap, done, fade)
    return output[margin : margin + length]


def _voiced_runs(marks: Ints, sample_rate: int) -> list[Ints]:
    runs = np.split(marks, np.flatnonzero(~voiced_intervals(marks, sample_rate)) + 1)
    return [run for run in runs if len(run) > _FEWEST_PERIODS]


def _fade_in(output: Samples, piece: Floats, start: int, fade: int) -> None:
    shares = np.minimum(np.arange(len(piece)) / fade, 1)
    output[start : start + len(piece)] += shares * (piece - output[start : start + len(piece)])


def _control_points(length: int, sample_rate: int) -> tuple[Ints, int]:
    hop = to_samples(_CONTROL_S, sample_rate)
    return np.minimum(np.arange(0, length + hop, hop), length - 1), hop


def _voiced(source: Samples, marks: Ints, places: Floats, ratios: Floats, rate: int) -> Floats:
    """`places` has the source time, and `ratios` the change of F0, for each sample to make."""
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
    return speech[: len(places)]


def _unvoiced(source: Samples, places: Floats, rate: int) -> Floats:
    """A stop's burst, creak and silence are copied: the noise model suits none of them."""
    first, last = int(places[0]), int(places[-1]) + 1
    # Backwards, so that the copy is exact where it meets the vowel.
    backwards = source[first:last][::-1].copy()
    source_knots = np.append(np.rint(places[-1] - places[::-1]).astype(np.int64), last - first)
    output_knots = np.arange(len(places) + 1)
    sparse = np.append(output_knots[: -1 : to_samples(_FADE_S, rate)], len(places))
    unvoiced = np.zeros(len(backwards), np.int64)
    copy = splice(backwards, unvoiced, rate, source_knots[sparse], sparse)[::-1]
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
    return np.sqrt(shares) * noise[: len(places)] + np.sqrt(1 - shares) * copy


def _is_hiss(source: Samples, centres: Ints, rate: int) -> np.ndarray:
    """Whether the sound around each centre is high in frequency and has no sudden start."""
    reach = to_samples(_BURST_S, rate)
    frames = source[centres[:, None] + np.arange(-reach, reach)]
    early, late = (np.sum(half**2, axis=1) for half in np.hsplit(frames, 2))
    slopes = np.sum(np.diff(frames) ** 2, axis=1)
    is_high = slopes > (2 * np.sin(np.pi * _HISS_HZ / rate)) ** 2 * (early + late)
    return is_high & (late < 4 * early)
