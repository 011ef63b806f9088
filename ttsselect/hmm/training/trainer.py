"""Training a voice: monophones, then twice over re-estimation and clustering of full contexts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from joblib import Parallel, delayed

from ttsselect.errors import TtsselectError
from ttsselect.hmm.gaussians import Gaussians, Moments
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.model import DAMPED_NOISE, Model
from ttsselect.hmm.questions import Answers, Questions
from ttsselect.hmm.training.calibration import calibrated, fine_equaliser
from ttsselect.hmm.training.clustering import grow_trees
from ttsselect.hmm.training.examples import Example, cut_examples
from ttsselect.hmm.training.reestimation import Tied, gather
from ttsselect.hmm.trees import Trees
from ttsselect.hmm.vocoder.excitation import BANDS
from ttsselect.records.utterance import FRAME_S, Arrays, Flags, Ints, LabelledRecording

_MOST_TRAINING_S = 2400.0  # bounds time and memory; the trees are limited in size anyway
_MONOPHONE_ROUNDS = 3
_CLUSTERINGS = 2
_ENGLISH_POST_FILTER = 0.3  # on sentences of no corpus, more is no clearer and hardly scores higher
_MOST_WORD_SYLLABLES = 3.0  # between two pauses, on average
# On held-out speech the plain criterion stops the spectrum's trees early, as it charges for many
# parameters that no split moves, and lets those of pitch grow on, as its frames are so alike.
_MDL_WEIGHTS = {"spectrum": 0.35, "pitch": 1.5, "noise": 1.0, "duration": 0.7}


@dataclass(frozen=True, slots=True)
class Recipe:
    """The choices that the benchmark compares."""

    states: int = 5
    windows: int = 3  # 1 is static features alone, 2 adds deltas, 3 delta-deltas
    mdl_weight: float = 1.0  # more gives smaller trees


def train_hmm(
    recordings: Sequence[LabelledRecording],
    language: str,
    progress: Callable[[float], object] = lambda share_done: None,
) -> Arrays:
    """The arrays of a Model. Of a long corpus, an even sample is taken."""
    corpus_s = FRAME_S * sum(len(recording.f0_hz) for recording in recordings)
    count = int(np.ceil(len(recordings) * min(_MOST_TRAINING_S / corpus_s, 1)))
    chosen = np.linspace(0, len(recordings), count, endpoint=False).astype(int).tolist()
    cut = Parallel(n_jobs=-1, prefer="threads", return_as="generator")(
        delayed(lambda k: list(cut_examples(recordings[k], LANGUAGES[language])))(k) for k in chosen
    )
    examples = []
    for number, clauses in enumerate(cut, 1):
        examples += clauses
        progress(0.5 * number / count)
    if not examples:
        raise TtsselectError(
            f"no recording has a voiced {LANGUAGES[language].name} clause to train an HMM on: "
            "check the recordings and --language, or build with --no-hmm"
        )
    rate = recordings[0].sample_rate
    model = fit_model(examples, language, rate, Recipe(), lambda share: progress(0.5 + share / 2))
    if language == "en":
        # It mostly lends words to other voices, so its clarity counts and its likeness does not.
        model = replace(model, noise_amplitudes=DAMPED_NOISE)
        return calibrated(model, examples, post_filter=_ENGLISH_POST_FILTER).to_arrays()
    model = replace(model, fine_equaliser=fine_equaliser(recordings))
    return calibrated(model, examples).to_arrays()


def fit_model(
    examples: Sequence[Example],
    language: str,
    sample_rate: int,
    recipe: Recipe,
    progress: Callable[[float], object] = lambda share_done: None,
) -> Model:
    """The trees and their Gaussians, still to be calibrated."""
    names = examples[0].contexts.names
    values = np.vstack([example.contexts.values for example in examples])
    trusted = np.concatenate([example.trusted for example in examples])
    if trusted.mean() < 0.5:  # then the doubts say more about the corpus's size than its labels
        trusted[:] = True
    questions = Questions.that_divide(values[trusted], names, LANGUAGES[language])
    answers = questions.ask(values)
    phones = values[:, names.index("phone")].astype(np.intp)

    seen = gather(examples, recipe.states, recipe.windows, None)
    rounds = range(_MONOPHONE_ROUNDS + _CLUSTERINGS)
    for step in rounds:
        if step < _MONOPHONE_ROUNDS:
            models = _monophones(seen, phones)
        else:
            streams = _cluster(seen, answers, trusted, recipe.mdl_weight)
            models = {name: tie(trees, answers) for name, trees in streams.items()}
        if step != rounds[-1]:
            seen = gather(examples, recipe.states, recipe.windows, models)
        progress((step + 1) / len(rounds))

    speech_s = FRAME_S * sum(example.edges[-2] - example.edges[1] for example in examples)
    syllables = sum(example.contexts.syllable_count for example in examples)
    tempo = float(np.clip(speech_s / syllables / LANGUAGES[language].talking_syllable_s, 1, 4))
    if syllables / len(examples) > _MOST_WORD_SYLLABLES:  # whoever reads sentences sets the pace
        tempo = 1.0
    terms = examples[0].parameters.mel_cepstra.shape[1]
    return Model(
        language,
        sample_rate,
        names,
        questions,
        streams,
        variance_centres=np.zeros(terms + 1),
        variance_scales=np.ones(terms + 1),
        post_filter=0.0,
        equaliser=np.zeros(terms),
        fine_equaliser=np.ones(1),
        noise_amplitudes=np.ones(BANDS),
        tempo=tempo,
        gain_db=0.0,
    )


def tie(trees: Trees, answers: Answers) -> Tied:
    return Tied(trees.leaves, trees.presence, trees.find_leaves(answers))


def _monophones(seen: Mapping[str, Moments], phones: Ints) -> dict[str, Tied]:
    states = seen["duration"].sums.shape[1]
    state_owners = (phones[:, None] * states + np.arange(states)).ravel()
    models = {}
    for name in ("spectrum", "pitch", "duration"):
        owners = phones if name == "duration" else state_owners
        pooled = seen[name].pooled(owners, int(owners.max()) + 1)
        means = pooled.sums.sum(axis=0, keepdims=True) / pooled.counts.sum()
        variances = pooled.squares.sum(axis=0, keepdims=True) / pooled.counts.sum() - means**2
        overall = Gaussians(means, np.maximum(variances, 1e-8))
        frames = np.bincount(owners, seen["duration" if name == "duration" else "spectrum"].counts)
        adapted = overall.adapted(pooled, 1, 10)
        floored = Gaussians(adapted.means, np.maximum(adapted.variances, 0.01 * overall.variances))
        models[name] = Tied(floored, pooled.counts / (frames + 1), owners)
    return models


def _cluster(
    seen: Mapping[str, Moments], answers: Answers, trusted: Flags, mdl_weight: float
) -> dict[str, Trees]:
    def grown(name: str, moments: Moments) -> Trees:
        frames = seen["duration" if name == "duration" else "spectrum"].counts
        rows = np.repeat(trusted, len(frames) // len(trusted))
        return grow_trees(
            answers[trusted],
            Moments(moments.counts[rows], moments.sums[rows], moments.squares[rows]),
            frames.reshape(len(trusted), -1)[trusted],
            mdl_weight * _MDL_WEIGHTS[name],
            multi_space=name == "pitch",
        )

    jobs = (delayed(grown)(name, moments) for name, moments in seen.items())
    return dict(zip(seen, Parallel(n_jobs=-1, prefer="threads")(jobs), strict=True))
