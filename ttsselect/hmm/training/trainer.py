"""Training a voice: monophones, then twice over re-estimation and clustering of full contexts."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ttsselect.errors import TtsselectError
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.model import Calibration, Model
from ttsselect.hmm.training.calibration import FINISHES, calibrated
from ttsselect.hmm.training.clustering import grow_trees
from ttsselect.hmm.training.examples import Example, cut_examples
from ttsselect.hmm.training.reestimation import FRAMES, gather, moments_of
from ttsselect.hmm.trees import Questions, Tied
from ttsselect.progress import Progress, for_each, part, unwatched
from ttsselect.records.utterance import FRAME_S, Arrays, Floats, Ints, LabelledRecording

_MOST_TRAINING_S = 2400.0  # bounds time and memory; the trees are limited in size anyway
_MONOPHONE_ROUNDS = 3
_ROUNDS = 5  # the rest cluster
# On held-out speech the plain criterion stops the spectrum's trees early, as it charges for many
# parameters that no split moves, and lets those of pitch grow on, as its frames are so alike.
_MDL_WEIGHTS = {"spectrum": 0.35, "pitch": 1.5, "noise": 1.0, "duration": 0.7}


class Recipe(NamedTuple):
    """The choices that the benchmark compares."""

    states: int = 5
    windows: int = 3  # 1 is static features alone, 2 adds deltas, 3 delta-deltas
    mdl_weight: float = 1.0  # more gives smaller trees


def train_hmm(
    recordings: Sequence[LabelledRecording],
    language: str,
    progress: Progress = unwatched,
) -> Arrays:
    """The arrays of a Model. Of a long corpus, an even sample is taken."""
    corpus_s = FRAME_S * sum(len(recording.f0_hz) for recording in recordings)
    count = int(np.ceil(len(recordings) * min(_MOST_TRAINING_S / corpus_s, 1)))
    chosen = np.linspace(0, len(recordings), count, endpoint=False).astype(int).tolist()
    cut = for_each(
        lambda index: cut_examples(recordings[index], LANGUAGES[language]),
        chosen,
        part(progress, 0, 0.5),
    )
    examples = [example for clauses in cut for example in clauses]
    if not examples:
        raise TtsselectError(
            f"no recording has a voiced {LANGUAGES[language].name} clause to train an HMM on: "
            "check the recordings and --language, or build with --no-hmm"
        )
    rate = recordings[0].sample_rate
    model = fit_model(examples, language, rate, Recipe(), part(progress, 0.5, 1))
    return calibrated(model, examples, recordings, FINISHES[language]).to_arrays()


def fit_model(
    examples: Sequence[Example],
    language: str,
    sample_rate: int,
    recipe: Recipe,
    progress: Progress = unwatched,
) -> Model:
    """The trees and their Gaussians, still to be calibrated."""
    names = examples[0].contexts.names
    values = np.vstack([example.contexts.values for example in examples])
    trusted = np.concatenate([example.trusted for example in examples])
    if trusted.mean() < 0.5:  # then the doubts say more about the corpus's size than its labels
        trusted[:] = True
    questions = Questions.that_divide(values[trusted], names, LANGUAGES[language])
    models, streams = None, {}
    for step in range(_ROUNDS):
        seen = gather(examples, recipe.states, recipe.windows, models)
        if step < _MONOPHONE_ROUNDS:
            models = _monophones(seen, values[:, names.index("phone")].astype(np.intp))
        else:
            for name, weight in _MDL_WEIGHTS.items():
                streams[name] = grow_trees(
                    questions,
                    values[trusted],
                    seen.pop(name)[trusted],
                    recipe.mdl_weight * weight,
                    multi_space=name == "pitch",
                )
            models = {name: trees.tie(questions, values) for name, trees in streams.items()}
        seen.clear()  # or two rounds' statistics would be in memory at once
        progress((step + 1) / _ROUNDS)
    return Model(language, sample_rate, names, questions, streams, Calibration())


def _monophones(seen: Mapping[str, Floats], phones: Ints) -> dict[str, Tied]:
    """A Gaussian for each state of each phone, whatever its context."""
    models = {}
    for name, statistics in seen.items():
        states, rows = statistics.shape[1], statistics.reshape(-1, statistics.shape[2])
        owners = phones[:, None] * states + np.arange(states)
        pooled = moments_of(rows).pooled(owners.ravel(), owners.max() + 1)
        overall = pooled.overall()
        adapted = overall.adapted(pooled, mean_frames=1, variance_frames=10)
        floored = Gaussians(adapted.means, np.maximum(adapted.variances, 0.01 * overall.variances))
        frames = np.bincount(owners.ravel(), rows[:, FRAMES])
        models[name] = Tied(floored, pooled.counts / (frames + 1), owners)
    return models
