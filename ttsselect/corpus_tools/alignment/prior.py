"""The phone models that ship with the package, and know no particular speaker.

They are a hybrid HMM (Bourlard and Morgan, 1994): a small network gives P(state | frames), and
dividing by P(state) turns that into a likelihood. Its input has the speaker's cepstral mean taken
out. scripts/train_aligner_prior.py trains it.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib.resources import files

import numpy as np

from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, QUIET, State
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL, STATIC_COLUMNS, VOICING
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Arrays, Floats, Ints

PRIOR_SCALE = 2.5  # brings its scores to the scale of the graphs' costs

# From frames and states to log likelihoods (frames, states), less each frame's best possible.
Scorer = Callable[[Floats, Sequence[State]], Floats]

_CONTEXT_FRAMES = np.array([-9, -6, -4, -2, -1, 0, 1, 2, 4, 6, 9])
_SCALES = np.array([12.0, 5.0, 3.0, 3.0, *[2.0] * 3, *[1.3] * 6, 0.5], np.float32)
_LEAST_LIKELIHOOD = 1e-5  # the network is sometimes sure and wrong
_LAYERS = 3
_BLOCK_FRAMES = 4096


def cepstral_mean(frames: Iterable[Floats]) -> Floats:
    """What to take from a speaker's frames so that their voice and microphone count less."""
    total, count = np.zeros(STATIC_COLUMNS), 0
    for take in frames:
        audible = take[take[:, LEVEL] > AUDIBLE_DB]
        total, count = total + audible.sum(axis=0, dtype=np.float64), count + len(audible)
    mean = (total / max(count, 1)).astype(np.float32)
    mean[[LEVEL, VOICING]] = SPEECH_LEVEL_DB - 10, 0.5  # these mean the same for everyone
    return mean


def network_inputs(frames: Floats, mean: Floats, rows: range) -> Floats:
    """(rows, inputs): each of these frames, normalised, with its neighbours."""
    around = np.clip(np.array(rows)[:, None] + _CONTEXT_FRAMES, 0, len(frames) - 1)
    return ((frames[around] - mean) / _SCALES).reshape(len(rows), -1)


def prior_scorer(mean: Floats) -> Scorer:
    """The shipped models, for a speaker with this cepstral mean."""

    def score(frames: Floats, states: Sequence[State]) -> Floats:
        shares = _stored()["shares"]  # P(state)
        pooling = np.zeros((len(shares), len(states)), np.float32)
        for column, state in enumerate(states):
            pooling[_outputs_of(state), column] = 1
        pooling /= shares @ pooling
        scores = np.empty((len(frames), len(states)), np.float32)
        for start in range(0, len(frames), _BLOCK_FRAMES):
            rows = range(start, min(start + _BLOCK_FRAMES, len(frames)))
            posteriors = _posteriors(network_inputs(frames, mean, rows))
            posteriors /= (posteriors / shares).max(axis=1, keepdims=True)
            scores[start : rows.stop] = np.log(posteriors @ pooling + _LEAST_LIKELIHOOD)
        return scores

    return score


@cache
def _outputs_of(state: State) -> Ints:
    """A state that the network lacks, as in English, pools those that begin with the same name."""
    names = _stored()["states"]  # (outputs, 3), without context
    if state == ANY_SPEECH:
        return np.flatnonzero(names[:, 0] != QUIET)
    shared_parts = np.cumprod(names == state[:3], axis=1).sum(axis=1)
    return np.flatnonzero(shared_parts == shared_parts.max())


def _posteriors(values: Floats) -> Floats:
    """P(state | frames), up to a factor for each frame."""
    stored = _stored()
    for layer in range(_LAYERS):
        values = values @ stored[f"weights{layer}"]
        values += stored[f"biases{layer}"]
        if layer < _LAYERS - 1:
            np.maximum(values, 0, out=values)
    # Denormal numbers would make the products that follow many times slower.
    return np.exp(np.maximum(values - values.max(axis=1, keepdims=True), -30))


@cache
def _stored() -> Arrays:
    with (files(__package__) / "data" / "prior.npz").open("rb") as file, np.load(file) as stored:
        numbers = {name: stored[name].astype(np.float32) for name in stored if name != "states"}
        return {**numbers, "states": stored["states"]}
