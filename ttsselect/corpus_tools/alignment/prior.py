"""The phone models that ship with the package, and know no particular speaker.

They are a hybrid HMM (Bourlard and Morgan, 1994): a small network gives P(state | frames), and
dividing by P(state) turns that into a likelihood. Its input has the speaker's cepstral mean taken
out. scripts/train_aligner_prior.py trains it.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import as_file, files

import numpy as np

from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, State
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL, STATIC_COLUMNS, VOICING
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Floats

PRIOR_SCALE = 2.5  # brings its scores to the scale of the graphs' costs

# From frames and states to log likelihoods (frames, states), less each frame's best possible.
Scorer = Callable[[Floats, Sequence[State]], Floats]

_CONTEXT_FRAMES = np.array([-9, -6, -4, -2, -1, 0, 1, 2, 4, 6, 9])
_SCALES = np.array([12.0, 5.0, 3.0, 3.0, *[2.0] * 3, *[1.3] * 6, 0.5], np.float32)
_LEAST_LIKELIHOOD = 1e-5  # the network is sometimes sure and wrong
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


@dataclass(frozen=True, slots=True)
class Prior:
    """The network, and the context-free Mandarin states that it tells apart."""

    layers: Sequence[tuple[Floats, Floats]]  # weights and biases
    shares: Floats  # P(state)
    classes: dict[tuple[str, ...], list[int]]  # by each beginning of a state's name

    def scores(self, frames: Floats, mean: Floats, states: Sequence[State]) -> Floats:
        """Log likelihoods (frames, states), less that of each frame's best state of all.

        A state that the network lacks, as in English, pools those that begin with the same name.
        """
        pooling = np.zeros((len(self.shares), len(states)), np.float32)
        for column, state in enumerate(states):
            pooling[self._classes_of(state), column] = 1
        pooling /= self.shares @ pooling
        scores = np.empty((len(frames), len(states)), np.float32)
        for start in range(0, len(frames), _BLOCK_FRAMES):
            rows = range(len(frames))[start : start + _BLOCK_FRAMES]
            posteriors = self._posteriors(network_inputs(frames, mean, rows))
            posteriors /= (posteriors / self.shares).max(axis=1, keepdims=True)
            scores[start : rows.stop] = np.log(posteriors @ pooling + _LEAST_LIKELIHOOD)
        return scores

    def _classes_of(self, state: State) -> list[int]:
        if state == ANY_SPEECH:
            return self.classes["noise",] + self.classes["voiced",]
        return next(self.classes[state[:n]] for n in (3, 2, 1) if state[:n] in self.classes)

    def _posteriors(self, values: Floats) -> Floats:
        """Up to a factor for each frame."""
        for weights, biases in self.layers[:-1]:
            values = np.maximum(values @ weights + biases, 0)
        values = values @ self.layers[-1][0] + self.layers[-1][1]
        # Denormal numbers would make the products that follow many times slower.
        return np.exp(np.maximum(values - values.max(axis=1, keepdims=True), -30))


def prior_scorer(mean: Floats) -> Scorer:
    """The shipped models, for a speaker with this cepstral mean."""
    return lambda frames, states: shipped_prior().scores(frames, mean, states)


@cache
def shipped_prior() -> Prior:
    """The package's own, loaded once."""
    with as_file(files(__package__) / "data" / "prior.npz") as path, np.load(path) as stored:
        layers = [
            (stored[f"weights{n}"].astype(np.float32), stored[f"biases{n}"].astype(np.float32))
            for n in range(sum(name.startswith("weights") for name in stored))
        ]
        classes: dict[tuple[str, ...], list[int]] = {}
        for index, name in enumerate(stored["states"].tolist()):
            for length in (1, 2, 3):
                classes.setdefault(tuple(name[:length]), []).append(index)
        return Prior(layers, stored["shares"].astype(np.float32), classes)
