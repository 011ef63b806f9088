"""Fit the network. One linear layer needs no back-propagation: least squares gives the optimum."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.resources import files

import numpy as np
import scipy.linalg
import scipy.sparse

from ttsselect.prosody_nn.inputs import (
    FEATURES,
    PAUSE_INPUTS,
    PROSODY_INPUTS,
    SPECTRUM_INPUTS,
    add_sound_features,
    text_features,
)
from ttsselect.prosody_nn.outputs import (
    FINAL,
    INITIAL,
    LEVEL,
    MEAN_PITCH,
    OUTPUTS,
    PITCH,
    measured_outputs,
)
from ttsselect.records.units import FIRST_FINAL_POINT, Inventory, Records, is_unit
from ttsselect.records.utterance import Arrays, Floats, Ints, LabelledRecording, Syllable

_BIAS_ROW = 0
_PAUSE_RIDGE, _PROSODY_RIDGE, _SPECTRUM_RIDGE = 50.0, 30.0, 5.0
_SHORTEST_SENTENCE = 5  # syllables
_FEWEST_SENTENCE_SYLLABLES = 100
_LONGEST_PAUSE_S = 0.6
_PACE_FOR_WORDS = 4.75  # syllables a second, between pauses


@dataclass(frozen=True, slots=True)
class Examples:
    """One row for each unit."""

    features: Records  # FEATURES
    outputs: Floats
    pauses_s: Floats
    spectra: Ints
    trust: Floats  # (units, OUTPUTS); 0 where an output could not be measured
    in_sentence: Floats  # 1 or 0


def examples_of(recordings: Sequence[LabelledRecording], inventory: Inventory) -> Examples:
    texts = []
    for recording in recordings:
        tokens = recording.utterance.tokens
        syllables = [token for token in tokens if isinstance(token, Syllable) and is_unit(token)]
        if syllables:
            texts.append(text_features(syllables))
    features = np.concatenate(texts, dtype=FEATURES)
    add_sound_features(features, inventory.units)
    examples = examples_of_units(inventory.units, recordings[0].sample_rate)
    pauses_s = np.minimum(inventory.pauses_s, _LONGEST_PAUSE_S)
    return replace(examples, features=features, pauses_s=pauses_s)


def examples_of_units(units: Records, sample_rate: int) -> Examples:
    """Without the features of their text, or their pauses. That is enough to learn spectra."""
    outputs = measured_outputs(units, sample_rate)
    trust = np.isfinite(outputs) / (1 + 2 * units["doubt"][:, None])
    trust[:, PITCH] *= units["voiced"][:, FIRST_FINAL_POINT:].mean(axis=1, keepdims=True) ** 2
    lengths = np.bincount(units["recording"])[units["recording"]]
    features = np.zeros(len(units), FEATURES)
    add_sound_features(features, units)
    return Examples(
        features,
        np.nan_to_num(outputs),
        np.full(len(units), np.nan),
        units["spectrum"].reshape(len(units), -1),
        trust,
        (lengths >= _SHORTEST_SENTENCE).astype(np.float64),
    )


def has_sentences(examples: Examples) -> bool:
    return bool(examples.in_sentence.sum() >= _FEWEST_SENTENCE_SYLLABLES)


def shipped(name: str) -> Arrays:
    """Weights that a script in scripts/ trained, for outputs in a speaker's own scale."""
    with (files(__package__) / "data" / f"{name}.npz").open("rb") as file:
        return {key: array.astype(np.float32) for key, array in np.load(file).items()}


def talking_lengths() -> Floats:
    """The usual log lengths of an initial and a final, for a voice that recorded no sentences."""
    return shipped("default")["syllable_shares"] - np.log(_PACE_FOR_WORDS)


def lost_lengths(examples: Examples, outputs: Floats) -> Floats:
    """What to add to predicted log lengths for the speaker's own pace (Duan, 1983).

    A mean of logarithms is less than the logarithm of the mean, by about a twentieth here.
    """
    lengths = slice(INITIAL, FINAL + 1)
    counted = (examples.trust[:, lengths] > 0) * examples.in_sentence[:, None] + 1e-9
    real_s = np.exp(examples.outputs[:, lengths]) * counted
    predicted_s = np.exp(outputs[:, lengths]) * counted
    return np.log(real_s.sum(axis=0) / predicted_s.sum(axis=0))


def speaker_scale(examples: Examples) -> tuple[Floats, Floats]:
    """Each output's centre and spread. Only pitch has a spread, shared by all its coefficients."""
    weights = examples.trust + 1e-9
    centre = np.average(examples.outputs, axis=0, weights=weights)
    centre[MEAN_PITCH + 1 : PITCH.stop] = 0
    deviations = (examples.outputs - centre)[:, MEAN_PITCH : MEAN_PITCH + 2]
    spread = np.ones(OUTPUTS)
    variance = np.average(np.square(deviations).sum(axis=1), weights=weights[:, MEAN_PITCH])
    spread[PITCH] = np.sqrt(variance + 0.1)
    return centre, spread


def fit_prosody(examples: Examples, prior: Arrays | None) -> dict[str, Floats]:
    """Pause and prosody weights: the prior scaled to the speaker, then corrected by sentences."""
    centre, spread = speaker_scale(examples)
    if prior:
        pause, prosody = prior["pause"].astype(float), prior["prosody"] * spread
    else:
        pause, prosody = np.zeros((PAUSE_INPUTS.size, 1)), np.zeros((PROSODY_INPUTS.size, OUTPUTS))
    prosody[_BIAS_ROW] += centre
    if has_sentences(examples):
        known = np.isfinite(examples.pauses_s) * examples.in_sentence
        wanted = np.nan_to_num(examples.pauses_s)[:, None]
        pause = ridge(PAUSE_INPUTS.rows(examples.features), wanted, known, pause, _PAUSE_RIDGE)
        rows = PROSODY_INPUTS.rows(examples.features)
        for outputs in (slice(INITIAL, FINAL), slice(FINAL, LEVEL + 1), PITCH):
            trust = examples.trust[:, outputs.start] * examples.in_sentence
            prosody[:, outputs] = ridge(
                rows, examples.outputs[:, outputs], trust, prosody[:, outputs], _PROSODY_RIDGE
            )
    return {"pause": pause, "prosody": prosody}


def train_network(examples: Examples) -> Arrays:
    """A voice's weights, ready for ProsodyNetwork."""
    defaults = shipped("default")
    weights = fit_prosody(examples, defaults)
    lengths = _BIAS_ROW, slice(INITIAL, FINAL + 1)
    if has_sentences(examples):
        outputs = weights["prosody"][PROSODY_INPUTS.rows(examples.features)].sum(axis=1)
        weights["prosody"][lengths] += lost_lengths(examples, outputs)
    else:
        weights["prosody"][lengths] = defaults["prosody"][lengths] + talking_lengths()
    rows, trust = SPECTRUM_INPUTS.rows(examples.features), examples.trust[:, FINAL]
    nothing = np.zeros((SPECTRUM_INPUTS.size, examples.spectra.shape[1]))
    weights["spectrum"] = ridge(rows, examples.spectra, trust, nothing, _SPECTRUM_RIDGE)
    return {name: array.astype(np.float32) for name, array in weights.items()}


def ridge(
    rows: Ints, wanted: Floats | Ints, trust: Floats, prior: Floats, penalty: float
) -> Floats:
    """Minimise the trusted squared error plus `penalty` times the squared distance from `prior`.

    `rows` (examples, inputs) lists the weight rows that each example adds up; the bias is free.
    """
    used, columns = np.unique(rows, return_inverse=True)
    design = scipy.sparse.csr_array(
        (np.ones(rows.size), columns.ravel(), np.arange(0, rows.size + 1, rows.shape[1]))
    )
    weighted = design.multiply(trust[:, None]).T.tocsr()
    gram = (weighted @ design).toarray()
    errors = weighted @ wanted - gram @ prior[used]
    gram += np.diag(np.where(used == _BIAS_ROW, 1e-6, penalty))
    weights = prior.copy()
    weights[used] += scipy.linalg.cho_solve(scipy.linalg.cho_factor(gram), errors)
    return weights
