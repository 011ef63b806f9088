"""Forward-backward through a chain of states whose durations are Gaussian (Zen et al. 2007).

    A[s + 1, end] = sum over start of A[s, start] p_s(end - start) b_s(start) ... b_s(end - 1)

A[s, t] is the chance that the first s states make the first t frames, p a state's distribution of
durations, and b its likelihood of a frame. Going back, the chance that a state ends at a frame is
shared between its starts as the terms of that sum are.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints

_IMPOSSIBLE = -1e30
_NEGLIGIBLE = -12.0  # a log probability not worth an exp()


@kernel()
def occupancies(
    scores: Floats, means: Floats, variances: Floats, firsts: Ints, lasts: Ints
) -> tuple[Floats, Floats]:
    """Each state's chance of making each frame, and the expected square of its duration.

    Scores, log b, and chances are (states, frames). Every state takes at least one frame, all
    between firsts[state] and lasts[state], exclusive; those limits must leave a way through.
    """
    states, frames = scores.shape
    forward = np.full((states + 1, frames + 1), _IMPOSSIBLE)  # log A
    forward[0, 0] = 0.0
    terms = np.empty(frames)
    for s in range(states):
        for end in range(firsts[s] + 1, lasts[s] + 1):
            total = _log_sum(terms, forward[s], scores[s], means[s], variances[s], firsts[s], end)
            forward[s + 1, end] = total
    chances, squares = np.zeros((states, frames), np.float32), np.zeros(states)
    edges = np.zeros((states + 1, frames + 1), np.float32)  # the chance that s starts at t
    edges[states, frames] = 1.0
    for s in range(states - 1, -1, -1):
        for end in range(firsts[s] + 1, lasts[s] + 1):
            if edges[s + 1, end] < np.exp(_NEGLIGIBLE):
                continue
            total = _log_sum(terms, forward[s], scores[s], means[s], variances[s], firsts[s], end)
            started = 0.0  # the chance of this end, with a start no later than this frame
            for frame in range(firsts[s], end):
                if terms[frame] - total > _NEGLIGIBLE:
                    chance = edges[s + 1, end] * np.exp(terms[frame] - total)
                    edges[s, frame] += chance
                    squares[s] += chance * (end - frame) ** 2
                    started += chance
                chances[s, frame] += started
    return chances, squares


@kernel(fastmath=True, error_model="numpy")
def _log_sum(
    terms: Floats,
    forward: Floats,
    scores: Floats,
    mean: float,
    variance: float,
    first: int,
    end: int,
) -> float:
    """The log of the sum for one state and end. The log of each start's term is left in `terms`."""
    score, peak = 0.0, _IMPOSSIBLE
    for start in range(end - 1, first - 1, -1):
        score += scores[start]
        terms[start] = forward[start] + score - (end - start - mean) ** 2 / (2 * variance)
        peak = max(peak, terms[start])
    if peak < _IMPOSSIBLE / 2:
        return _IMPOSSIBLE
    total = 0.0
    for start in range(first, end):
        if terms[start] - peak > _NEGLIGIBLE:
            total += np.exp(terms[start] - peak)
    return peak + np.log(total)
