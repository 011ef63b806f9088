"""Carry out a plan: change each unbroken piece, then join the pieces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.records.units import STEPS
from ttsselect.records.utterance import Ints, Samples, to_samples
from ttsselect.wsola import choose_method, reshape
from ttsselect.wsola.concatenation import amplified, best_lag, fade_into, hush
from ttsselect.wsola.plan.changes import Plan

AudioReader = Callable[[Sequence[Sequence[int]]], list[tuple[Samples, Ints]]]

_POINTS = STEPS + 1  # of a half-phone
_MARGIN_S = 0.035  # of the recording on each side of a piece, to fade with
_LONGEST_REACH_S = 0.007
_CLOSURE_S = 0.045
_CLOSURE_GAIN = 0.35  # no deeper: a hole in the background noise sounds like a dropout


@dataclass(frozen=True, slots=True)
class Rendering:
    samples: Samples
    knots: Ints  # (half-phones, STEPS + 1): where its points are in the samples
    pieces: list[range]  # of half-phones
    methods: list[str]  # for each piece; "none" where its waveform was not reshaped

    @property
    def starts(self) -> Ints:
        """Of each half-phone."""
        return self.knots[:, 0]

    @property
    def ends(self) -> Ints:
        """Of each half-phone."""
        return self.knots[:, -1]


def render(plan: Plan, read_audio: AudioReader, sample_rate: int, method: str) -> Rendering:
    """`method` is "auto" or one of reshape's. Only HNM remakes a piece that needs no change."""
    margin = to_samples(_MARGIN_S, sample_rate)
    firsts = np.flatnonzero(~plan.cuts.carries_on).tolist()
    pieces = list(map(range, firsts, [*firsts[1:], len(plan.lengths)]))
    spans = [
        (plan.cuts.sources[piece[0], 0] - margin, plan.cuts.sources[piece[-1], -1] + margin)
        for piece in pieces
    ]
    ratios = plan.lengths / np.maximum(np.diff(plan.cuts.sources), 1)
    stretches = np.maximum(ratios, 1 / ratios).max(axis=1).tolist()
    shifts = np.abs(plan.shift_semitones).max(axis=1).tolist()
    largest_gains_db = np.abs(plan.gain_db).max(axis=1).tolist()
    step_ends = np.cumsum(plan.lengths).reshape(plan.lengths.shape)
    outputs = np.column_stack([step_ends - plan.lengths, step_ends[:, -1]])

    points, parts = _knot_layout(pieces)
    knots = _counted_from_margins(outputs.take(points), parts, margin)
    source_knots = _counted_from_margins(plan.cuts.sources.take(points), parts, margin)
    semitones, gains = plan.shift_semitones.take(points), 10 ** (plan.gain_db.take(points) / 20)

    room = outputs[-1, -1] + plan.pause_after.sum() + (len(pieces) + 3) * margin
    speech, cut, methods = np.zeros(room, np.float32), margin, []
    audio = read_audio(np.array(spans).tolist())
    for piece, at, (samples, marks) in zip(pieces, parts, audio, strict=True):
        first, last = piece[0], piece[-1]
        slots = slice(first, last + 1)
        stretch, shift = max(stretches[slots]), max(shifts[slots])
        used = method if stretch > 1 or shift > 0 or method == "hnm" else "none"
        methods.append(choose_method(stretch, shift) if used == "auto" else used)
        if used != "none":
            samples = reshape(
                samples, marks, sample_rate, source_knots[at], knots[at], semitones[at], methods[-1]
            )
        if any(largest_gains_db[slots]):
            samples = amplified(samples, knots[at], gains[at])

        half_fade = to_samples(plan.cuts.fades_s[first] / 2, sample_rate)
        lag = 0
        if plan.cuts.is_joined[first]:
            reach = min(
                _half_period(marks, margin, sample_rate), int(plan.lengths[first].sum()) // 2
            )
            lag = best_lag(speech, samples, cut, margin, reach)
        if plan.cuts.needs_closure[first]:
            hush(speech, cut - to_samples(_CLOSURE_S, sample_rate), cut + half_fade, _CLOSURE_GAIN)
        fade_into(speech, samples[margin + lag - half_fade :], cut - half_fade, 2 * half_fade)
        outputs[slots] += cut - lag - outputs[first, 0]
        outputs[first, 0] = cut
        cut = int(outputs[last, -1])
        if plan.pause_after[last] or piece is pieces[-1]:
            fade_into(speech, np.zeros(margin, np.float32), cut, margin)
            cut += int(plan.pause_after[last])
    lead = margin - to_samples(plan.cuts.fades_s[0] / 2, sample_rate)
    outputs -= lead
    return Rendering(speech[lead : cut + margin], outputs, pieces, methods)


def _knot_layout(pieces: Sequence[range]) -> tuple[Ints, list[slice]]:
    """The knots of all pieces in a row, as flat indexes of the plan's points, and each one's part.

    A piece has its points, of which the first and last also stand for the ends of its margins.
    """
    repeats = np.ones((pieces[-1].stop, _POINTS), np.intp)
    repeats[:, -1] = 0
    repeats[[piece.start for piece in pieces], 0] = 2
    repeats[[piece.stop - 1 for piece in pieces], -1] = 2
    parts = [
        slice(STEPS * piece.start + 3 * before, STEPS * piece.stop + 3 * (before + 1))
        for before, piece in enumerate(pieces)
    ]
    return np.arange(repeats.size).repeat(repeats.ravel()), parts


def _counted_from_margins(times: Ints, parts: Sequence[slice], margin: int) -> Ints:
    starts, ends = np.array([(part.start, part.stop) for part in parts]).T
    knots = times + (margin - times[starts]).repeat(ends - starts)
    knots[starts] = 0
    knots[ends - 1] += margin
    return knots


def _half_period(marks: Ints, cut: int, sample_rate: int) -> int:
    """A little over half the period at the cut: enough to find any phase."""
    longest = to_samples(_LONGEST_REACH_S, sample_rate)
    index = min(int(marks.searchsorted(cut)), len(marks) - 2)
    return min(int(0.65 * (marks[index + 1] - marks[index])), longest) if index >= 0 else longest
