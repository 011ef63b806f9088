"""Embedded re-estimation: the statistics of every state of every phone, under present models.

A frame's statistics in a stream are (1, v, v x, v x^2), where v is 1 if it has a value x, and else
0. Its log likelihood is a weighted sum of them, and a state's statistics are a sum of its frames'.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ttsselect.dsp.deltas import with_deltas
from ttsselect.dsp.kernel import kernel
from ttsselect.hmm.gaussians import Moments
from ttsselect.hmm.training.examples import Example
from ttsselect.hmm.training.semi_markov import occupancies
from ttsselect.hmm.trees import Tied
from ttsselect.progress import for_each
from ttsselect.records.utterance import Flags, Floats, Ints

FRAMES, PRESENT, SUMS = range(3)  # columns of statistics; the squares follow the sums
_MARGIN_FRAMES = 8  # how far a phone may stray from its label
_LEAST_DURATION_VARIANCE = 1.0
_ALIGNING = ("spectrum", "pitch")  # aperiodicity is too noisy to have a say


def gather(
    examples: Sequence[Example], states: int, windows: int, models: Mapping[str, Tied] | None
) -> dict[str, Floats]:
    """The expectation step. Without models, each phone is shared evenly between its states.

    Each stream's statistics are (phones, states, columns), but those of "duration" have one state.
    """
    starts = np.cumsum([0, *(len(example.trusted) for example in examples)])
    seen = {"duration": np.ones((starts[-1], 1, SUMS + 2 * states))}
    for name, frames in _frame_statistics(examples[0], windows).items():
        seen[name] = np.zeros((starts[-1], states, frames.shape[1]), frames.dtype)
    weights = {name: _likelihood_weights(models[name]) for name in _ALIGNING} if models else {}

    def add(index: int) -> None:
        example, phones = examples[index], slice(starts[index], starts[index + 1])
        streams, edges = _frame_statistics(example, windows), example.edges
        firsts = np.maximum(edges[:-1] - _MARGIN_FRAMES, 0).repeat(states)
        lasts = np.minimum(edges[1:] + _MARGIN_FRAMES, edges[-1]).repeat(states)
        if models is None:
            places = np.interp(np.arange(edges[-1]) + 0.5, edges, np.arange(len(edges)) * states)
            chances = (np.arange(len(firsts))[:, None] == places.astype(int)).astype(np.float32)
            squares = np.square(chances.sum(axis=1))
        else:
            scores = np.zeros((len(firsts), edges[-1]), np.float32)
            for name in _ALIGNING:
                state_weights = weights[name][models[name].owners[phones].ravel()]
                state_weights = state_weights.astype(streams[name].dtype)
                _add_scores(scores, state_weights, streams[name], firsts, lasts)
            durations = models["duration"].gaussians.take(models["duration"].owners[phones, 0])
            means = durations.means.ravel()
            variances = np.maximum(durations.variances.ravel(), _LEAST_DURATION_VARIANCE)
            chances, squares = occupancies(scores, means, variances, firsts, lasts)
        for name, frames in streams.items():
            _add_frames(seen[name][phones].reshape(len(firsts), -1), chances, frames, firsts, lasts)
        lengths = seen["spectrum"][phones, :, FRAMES]
        seen["duration"][phones, 0, SUMS:] = np.hstack([lengths, squares.reshape(-1, states)])

    for_each(add, range(len(examples)))
    return seen


def moments_of(statistics: Floats) -> Moments:
    """Of (rows, columns) statistics."""
    dims = (statistics.shape[1] - SUMS) // 2
    return Moments(statistics[:, PRESENT], statistics[:, SUMS:-dims], statistics[:, -dims:])


def _frame_statistics(example: Example, windows: int) -> dict[str, Floats]:
    def of(static: Floats, has_value: Flags) -> Floats:
        values = with_deltas(static, windows) * has_value[:, None]
        return np.column_stack([np.ones_like(has_value), has_value, values, np.square(values)])

    voiced = example.parameters.f0_hz > 0
    return {
        "spectrum": of(example.parameters.mel_cepstra, np.ones_like(voiced)),
        "pitch": of(example.log_f0[:, None], voiced),
        "noise": of(example.parameters.log_aperiodicity, voiced),
    }


def _likelihood_weights(stream: Tied) -> Floats:
    """(Gaussians, columns): what each of a frame's statistics adds to its log likelihood."""
    weights, constants = stream.gaussians.expanded()
    presence = np.clip(stream.presence, 0.01, 0.99)
    if_absent = np.log(1 - presence)
    return np.column_stack([if_absent, np.log(presence) + constants - if_absent, weights])


@kernel(fastmath=True)
def _add_scores(scores: Floats, weights: Floats, frames: Floats, firsts: Ints, lasts: Ints) -> None:
    """scores += weights @ frames.T, between each state's limits."""
    for state in range(len(scores)):
        for frame in range(firsts[state], lasts[state]):
            score = frames.dtype.type(0)
            for column in range(frames.shape[1]):
                score += weights[state, column] * frames[frame, column]
            scores[state, frame] += score


@kernel(fastmath=True)
def _add_frames(sums: Floats, chances: Floats, frames: Floats, firsts: Ints, lasts: Ints) -> None:
    """sums += chances @ frames. Nearly all the chances are 0."""
    for state in range(len(sums)):
        for frame in range(firsts[state], lasts[state]):
            chance = chances[state, frame]
            if chance > 0:
                for column in range(frames.shape[1]):
                    sums[state, column] += chance * frames[frame, column]
