"""Held-out spectra as the perceptron, the linear network and the HMM's trees predict them.

    acoustic_model.py CORPUS [CORPUS ...]

Every tenth recording is held out, and each phone is given its labelled length. The figure is the
mean distance in dB between predicted and measured spectra at the points of the finals, as selection
measures it. The trees' mel-cepstra are of another kind, so they are first mapped to the units' by
least squares on the held-out points themselves, which flatters them.
"""

import json
import sys
from collections.abc import Sequence

import numpy as np
from hmm_tables import at_labelled_lengths

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.training.examples import cut_examples
from ttsselect.hmm.training.trainer import Recipe, fit_model
from ttsselect.prosody_nn.acoustic import AcousticModel
from ttsselect.prosody_nn.acoustic_training import train_acoustic_model
from ttsselect.prosody_nn.inputs import SPECTRUM_INPUTS
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.records.units import FIRST_FINAL_POINT, POINTS, SPECTRUM_STEP_DB, Inventory, is_unit
from ttsselect.records.utterance import FRAME_S, Floats, LabelledRecording

FINALS = slice(FIRST_FINAL_POINT, POINTS)


def by_trees(
    training: Sequence[LabelledRecording], held_out: Sequence[LabelledRecording], seen: Inventory
) -> Floats:
    """Mel-cepstra and log F0 at the points of the held-out finals."""
    rate, mandarin = training[0].sample_rate, LANGUAGES["zh"]
    examples = [example for recording in training for example in cut_examples(recording, mandarin)]
    model, predicted, position = fit_model(examples, "zh", rate, Recipe()), [], 0
    for number, (recording, (first, last)) in enumerate(
        zip(held_out, seen.kept_spans, strict=True)
    ):
        track = np.zeros(
            (len(recording.f0_hz) + 100, examples[0].parameters.mel_cepstra.shape[1] + 1)
        )
        starts_s = iter(edges[0] for edges in recording.edges_s)
        for example in cut_examples(recording, mandarin):
            start_s = min(next(starts_s) for _ in example.clause.tokens)
            made = np.column_stack(
                [at_labelled_lengths(model, example).mel_cepstra, example.log_f0]
            )
            frames = round(start_s / FRAME_S) - example.edges[1] + np.arange(len(made))
            track[frames] = made
        cuts = seen.units["cuts"][seen.units["recording"] == number, 2:].astype(float)
        points = [np.interp(np.arange(7), [0, 3, 6], edges - position + first) for edges in cuts]
        predicted.append(track[np.rint(np.array(points) / rate / FRAME_S).astype(int)])
        position += last - first
    return np.concatenate(predicted)


@one_blas_thread()
def distances_db(recordings: Sequence[LabelledRecording]) -> dict[str, float]:
    training = [recording for number, recording in enumerate(recordings) if number % 10]
    held_out = [
        recording for recording in recordings[::10] if all(map(is_unit, recording.utterance.tokens))
    ]
    known, seen = measure_units(training), measure_units(held_out)
    examples, test = examples_of(training, known), examples_of(held_out, seen)
    measured = seen.units["spectrum"][:, FINALS].astype(float)

    model = AcousticModel(train_acoustic_model(examples, known.units))
    network = model.spectra(test.features, test.outputs[:, :2], seen.units["pitch"])
    linear = train_network(examples)["spectrum"][SPECTRUM_INPUTS.rows(test.features)].sum(axis=1)
    trees = by_trees(training, held_out, seen).reshape(len(measured) * 7, -1)
    trees = np.column_stack([trees, np.ones(len(trees))])
    mapping = np.linalg.lstsq(trees, measured.reshape(len(trees), -1), rcond=None)[0]
    predictions = {
        "perceptron": network[:, FINALS, 1:],
        "linear": linear.reshape(len(measured), POINTS, -1)[:, FINALS],
        "trees": (trees @ mapping).reshape(measured.shape),
    }
    return {
        name: round(SPECTRUM_STEP_DB * np.linalg.norm(predicted - measured, axis=2).mean(), 2)
        for name, predicted in predictions.items()
    }


if __name__ == "__main__":
    for corpus in sys.argv[1:]:
        print(json.dumps({"corpus": corpus, **distances_db(label_corpus(corpus).recordings)}))
