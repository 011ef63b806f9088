"""Carry out a plan: change each unbroken piece, then join the pieces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.utterance import Floats, Ints, Samples, to_samples
from ttsselect.wsola import choose_method, reshape
from ttsselect.wsola.join import amplified, best_lag, fade_into, hush
from ttsselect.wsola.plan import Plan

AudioReader = Callable[[Sequence[Sequence[int]]], list[tuple[Samples, Ints]]]

_MARGIN_S = 0.035  # of the recording on each side of a piece, to fade with
_LONGEST_REACH_S = 0.007
_CLOSURE_S = 0.045
_CLOSURE_GAIN = 0.35  # no deeper: a hole in the background noise sounds like a dropout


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
    firsts = np.flatnonzero(~plan.cuts.carries_on).tolist()
    pieces = list(map(range, firsts, [*firsts[1:], len(plan.lengths)]))
    spans = [
        (plan.cuts.sources[own[0], 0] - margin, plan.cuts.sources[own[-1], -1] + margin)
        for own in pieces
    ]
    ratios = plan.lengths / np.maximum(np.diff(plan.cuts.sources), 1)
    stretches = np.maximum(ratios, 1 / ratios).max(axis=1).tolist()
    shifts = np.abs(plan.shift_semitones).max(axis=1).tolist()
    largest_gains_db, gains = np.abs(plan.gain_db).max(axis=1).tolist(), 10 ** (plan.gain_db / 20)
    step_ends = np.cumsum(plan.lengths).reshape(plan.lengths.shape)
    outputs = np.column_stack([step_ends - plan.lengths, step_ends[:, -1]])

    room = outputs[-1, -1] + plan.pause_after.sum() + (len(pieces) + 3) * margin
    speech, cut, methods = np.zeros(room, np.float32), margin, []
    for piece, (samples, marks) in zip(pieces, read_audio(np.array(spans).tolist()), strict=True):
        first, last = piece[0], piece[-1]
        own = slice(first, last + 1)
        stretch, shift = max(stretches[own]), max(shifts[own])
        used = method if stretch > 1 or shift > 0 or method == "hnm" else "none"
        methods.append(choose_method(stretch, shift) if used == "auto" else used)
        knots = _knots(outputs[own], margin)
        if used != "none":
            source_knots = _knots(plan.cuts.sources[own], margin)
            semitones = _at_knots(plan.shift_semitones[own])
            samples = reshape(
                samples, marks, sample_rate, source_knots, knots, semitones, methods[-1]
            )
        if any(largest_gains_db[own]):
            samples = amplified(samples, knots, _at_knots(gains[own]))

        half_fade = to_samples(plan.cuts.fades_s[first] / 2, sample_rate)
        lag = 0
        if plan.cuts.seams[first]:
            reach = min(
                _half_period(marks, margin, sample_rate), int(plan.lengths[first].sum()) // 2
            )
            lag = best_lag(speech, samples, cut, margin, reach)
        if plan.cuts.needs_closure[first]:
            hush(speech, cut - to_samples(_CLOSURE_S, sample_rate), cut + half_fade, _CLOSURE_GAIN)
        fade_into(speech, samples[margin + lag - half_fade :], cut - half_fade, 2 * half_fade)
        outputs[own] += cut - lag - outputs[first, 0]
        outputs[first, 0], cut = cut, int(outputs[last, -1])
        if plan.pause_after[last] or piece is pieces[-1]:
            fade_into(speech, np.zeros(margin, np.float32), cut, margin)
            cut += int(plan.pause_after[last])
    lead = margin - to_samples(plan.cuts.fades_s[0] / 2, sample_rate)
    outputs -= lead
    return Rendering(speech[lead : cut + margin], outputs[:, 0], outputs[:, -1], pieces, methods)


def _knots(points: Ints, margin: int) -> Ints:
    """A piece's points in a row, counted from the start of its margin, and both outer ends."""
    knots = _at_knots(points) + (margin - points[0, 0])
    knots[0] = 0
    knots[-1] += margin
    return knots


def _at_knots(values: Floats | Ints) -> np.ndarray:
    last = values[-1, -1:]
    return np.concatenate([values[0, :1], values[:, :-1].ravel(), last, last])


def _half_period(marks: Ints, cut: int, sample_rate: int) -> int:
    """A little over half the period at the cut: enough to find any phase."""
    longest = to_samples(_LONGEST_REACH_S, sample_rate)
    index = min(int(marks.searchsorted(cut)), len(marks) - 2)
    return min(int(0.65 * (marks[index + 1] - marks[index])), longest) if index >= 0 else longest
