"""Carry out a plan: change each unbroken piece, and join it to the speech so far."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import STEPS
from ttsselect.records.utterance import Floats, Ints, Samples, to_samples
from ttsselect.wsola.concatenation import amplify, best_lag, fade_into, hush
from ttsselect.wsola.modification import HNM, METHODS, NONE, choose_method, reshape
from ttsselect.wsola.plan.changes import Plan
from ttsselect.wsola.time_map import Knots

# From (spans, 2) starts and ends to their samples, end to end, and the pitch marks among those.
AudioReader = Callable[[Ints], tuple[Samples, Ints]]

_MARGIN_S = 0.035  # of the recording on each side of a piece, to fade with
_LONGEST_REACH_S = 0.007
_CLOSURE_S = 0.045
_CLOSURE_GAIN = 0.35  # no deeper: a hole in the background noise sounds like a dropout
_to_samples = kernel()(to_samples)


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
        return self.knots[:, -1]


def render(plan: Plan, read_audio: AudioReader, sample_rate: int, method: str) -> Rendering:
    margin, sources = to_samples(_MARGIN_S, sample_rate), plan.cuts.sources
    edges = np.flatnonzero(np.append(~plan.cuts.carries_on, True))
    pieces = [range(first, end) for first, end in pairwise(edges.tolist())]
    spans = np.array([sources[edges[:-1], 0] - margin, sources[edges[1:] - 1, -1] + margin]).T
    remade = np.zeros(0, np.float32)
    if method == "hnm":  # which is not compiled, and is loaded only for those who ask for it
        from ttsselect.wsola.hnm.synthesis import resynthesise

        for piece, span in zip(pieces, spans, strict=True):
            knots = _knots(plan, piece.start, piece.stop, margin)
            remade = np.append(remade, resynthesise(*read_audio(span[None]), sample_rate, knots))
    asked = METHODS.index(method)
    speech, times, used = _join(plan, edges, *read_audio(spans), remade, sample_rate, asked)
    start = margin - to_samples(plan.cuts.fades_s[0] / 2, sample_rate)
    times -= start
    methods = [METHODS[number] for number in used.tolist()]
    return Rendering(speech[start:], times, pieces, methods)


@kernel()
def _join(
    plan: Plan, edges: Ints, audio: Samples, all_marks: Ints, remade: Samples, rate: int, asked: int
) -> tuple[Samples, Ints, Ints]:
    """The speech with a margin at each end, the times of its points, and each piece's method.

    The pieces lie end to end in `audio`, and for HNM in `remade` too. This uses them up.
    """
    cuts, times, methods = plan.cuts, plan.times.copy(), np.empty(len(edges) - 1, np.int64)
    margin = _to_samples(_MARGIN_S, rate)
    room = times[-1, -1] + cuts.pause_after.sum() + (len(methods) + 3) * margin
    speech, cut, read = np.zeros(room, np.float32), margin, 0
    for piece in range(len(methods)):
        first, end = edges[piece], edges[piece + 1]
        knots = _knots(plan, first, end, margin)
        samples = audio[read : read + knots.sources[-1]]
        mark_count = np.searchsorted(all_marks, read + len(samples))
        marks, all_marks = all_marks[:mark_count], all_marks[mark_count:]
        _delay(marks, -read)
        read += len(samples)
        methods[piece] = choose_method(knots, asked)
        if methods[piece] == HNM:
            samples, remade = remade[: knots.outputs[-1]], remade[knots.outputs[-1] :]
        elif methods[piece] != NONE:
            samples = reshape(samples, marks, rate, knots, methods[piece])
        amplify(samples, knots.outputs, _at_knots(plan.gain_db, first, end))

        half_fade, lag = _to_samples(cuts.fades_s[first] / 2, rate), 0
        if cuts.is_joined[first]:
            half_slot = (times[first, -1] - times[first, 0]) // 2
            reach = min(_half_period(marks, margin, rate), half_slot)
            lag = best_lag(speech, samples, cut, margin, reach)
        if cuts.needs_closure[first]:
            closure = max(cut - _to_samples(_CLOSURE_S, rate), 0)
            hush(speech[closure : cut + half_fade], _CLOSURE_GAIN)
        fade_into(speech, samples[margin + lag - half_fade :], cut - half_fade, 2 * half_fade)
        for slot in range(first, end):
            _delay(times[slot], cut - lag - plan.times[first, 0])
        times[first, 0], cut = cut, times[end - 1, -1]
        if cuts.pause_after[end - 1] or end == len(times):
            fade_into(speech, np.zeros(margin, np.float32), cut, margin)
            cut += cuts.pause_after[end - 1]
    return speech[: cut + margin], times, methods


@kernel()
def _delay(times: Ints, samples: int) -> None:
    """A loop, since numba is slow to compile each `+=` on an array."""
    for i in range(len(times)):
        times[i] += samples


@kernel()
def _knots(plan: Plan, first: int, end: int, margin: int) -> Knots:
    """For the piece of these half-phones, with time counted from the start of its margin."""
    sources, outputs = _at_knots(plan.cuts.sources, first, end), _at_knots(plan.times, first, end)
    for times in (sources, outputs):
        _delay(times, margin - times[0])
        times[0] -= margin
        times[-1] += margin
    return Knots(sources, outputs, _at_knots(plan.shift_semitones, first, end))


@kernel()
def _at_knots(values: Floats | Ints, first: int, end: int) -> np.ndarray:
    """A piece's points in a row. The first and last also stand for the ends of its margins."""
    row = np.empty(STEPS * (end - first) + 3, values.dtype)
    for point in range(STEPS * (end - first)):
        row[point + 1] = values[first + point // STEPS, point % STEPS]
    row[0] = values[first, 0]
    row[-2:] = values[end - 1, STEPS]
    return row


@kernel()
def _half_period(marks: Ints, cut: int, sample_rate: int) -> int:
    """A little over half the period at the cut: enough to find any phase."""
    longest = _to_samples(_LONGEST_REACH_S, sample_rate)
    for k in range(len(marks) - 1):
        if marks[k] >= cut or k == len(marks) - 2:
            return min(int(0.65 * (marks[k + 1] - marks[k])), longest)
    return longest
