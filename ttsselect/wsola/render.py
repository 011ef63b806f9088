"""Carry out a plan: change each unbroken piece, then join the pieces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.units import STEPS
from ttsselect.utterance import Floats, Ints, Samples, to_samples
from ttsselect.wsola import choose_method, reshape
from ttsselect.wsola.join import amplified, best_lag, fade_into
from ttsselect.wsola.plan import Plan

AudioReader = Callable[[Sequence[Sequence[int]]], list[tuple[Samples, Ints]]]

_MARGIN_S = 0.025  # of the recording on each side of a piece, to fade with
_VOICED_FADE_S, _UNVOICED_FADE_S = 0.016, 0.008
_LONGEST_REACH_S = 0.007
_SHARES = np.arange(STEPS) / STEPS


@dataclass(frozen=True, slots=True)
class Rendering:
    samples: Samples
    starts: Ints  # of each half-phone in the samples
    ends: Ints
    pieces: list[range]  # of half-phones
    methods: list[str]  # for each piece; "none" where its waveform was not reshaped


def render(plan: Plan, read_audio: AudioReader, sample_rate: int, method: str) -> Rendering:
    """`method` is "auto" or one of reshape's. Only HNM remakes a piece that needs no change."""
    margin = to_samples(_MARGIN_S, sample_rate)
    firsts = np.flatnonzero(~plan.carries_on).tolist()
    pieces = list(map(range, firsts, [*firsts[1:], len(plan.starts)]))
    audio = read_audio(
        [(int(plan.starts[p[0]]) - margin, int(plan.ends[p[-1]]) + margin) for p in pieces]
    )
    source_lengths = plan.ends - plan.starts
    stretches = np.maximum(plan.lengths / source_lengths, source_lengths / plan.lengths).tolist()
    shifts = np.abs(plan.shift_semitones).max(axis=1).tolist()
    has_gain = plan.gain_db.any(axis=1).tolist()
    ends = np.cumsum(plan.lengths)
    starts = ends - plan.lengths
    source_points = _points(plan.starts, source_lengths)
    output_points = _points(starts, plan.lengths)
    shift_points, gain_points = (
        _at_points(plan.shift_semitones),
        10 ** (_at_points(plan.gain_db) / 20),
    )

    speech = np.zeros(ends[-1] + plan.pause_after.sum() + (len(pieces) + 3) * margin, np.float32)
    cut, methods = margin, []
    for piece, (samples, marks) in zip(pieces, audio, strict=True):
        first, last = piece[0], piece[-1]
        own = slice(first, last + 1)
        length = int(ends[last] - starts[first])
        stretch, shift = max(stretches[own]), max(shifts[own])
        used = method if stretch > 1 or shift > 0 or method == "hnm" else "none"
        used = choose_method(stretch, shift) if used == "auto" else used
        if used != "none" or any(has_gain[own]):
            knots = _knots(output_points[own], length, margin)
            if used != "none":
                source_knots = _knots(source_points[own], len(samples) - 2 * margin, margin)
                semitones = _at_knots(shift_points[own], plan.shift_semitones[last, -1])
                samples = reshape(samples, marks, sample_rate, source_knots, knots, semitones, used)
            gains = _at_knots(gain_points[own], 10 ** (plan.gain_db[last, -1] / 20))
            samples = amplified(samples, knots, gains)
        methods.append(used)

        voiced = bool(plan.voiced_join[first])
        half_fade = to_samples((_VOICED_FADE_S if voiced else _UNVOICED_FADE_S) / 2, sample_rate)
        lag = 0
        if voiced:
            reach = _half_period(marks, margin, sample_rate)
            lag = best_lag(speech, samples, cut, margin, min(reach, length // 2))
        fade_into(speech, samples[margin + lag - half_fade :], cut - half_fade, 2 * half_fade)
        moved = cut - lag - starts[first]
        starts[own] += moved
        ends[own] += moved
        starts[first], cut = cut, int(ends[last])
        if plan.pause_after[last] or last == len(starts) - 1:
            fade_into(speech, np.zeros(2 * margin, np.float32), cut - margin // 2, margin)
            cut += int(plan.pause_after[last])
    lead = margin - to_samples(_UNVOICED_FADE_S / 2, sample_rate)
    return Rendering(speech[lead : cut + margin // 2], starts - lead, ends - lead, pieces, methods)


def _points(starts: Ints, lengths: Ints) -> Ints:
    return starts[:, None] + (lengths[:, None] * _SHARES).astype(np.int64)


def _knots(points: Ints, length: int, margin: int) -> Ints:
    inner = points.ravel() + (margin - points[0, 0])
    return np.concatenate([(0,), inner, (length + margin, length + 2 * margin)])


def _at_points(values: Floats) -> Floats:
    return values[:, :STEPS]


def _at_knots(points: Floats, last: float) -> Floats:
    return np.concatenate([points[0, :1], points.ravel(), (last, last)])


def _half_period(marks: Ints, cut: int, sample_rate: int) -> int:
    """A little over half the period at the cut: enough to find any phase."""
    longest = to_samples(_LONGEST_REACH_S, sample_rate)
    index = min(int(marks.searchsorted(cut)), len(marks) - 2)
    return min(int(0.65 * (marks[index + 1] - marks[index])), longest) if index >= 0 else longest
