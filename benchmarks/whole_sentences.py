"""Pitch through sentences of several clauses, pauses, and the ends of questions.

    whole_sentences.py READING [READING ...]

Each is a corpus with punctuation. Every third of it is predicted in turn, by the linear network and
the pauses that the rest gives. One JSON line is printed for each.
"""

import json
import sys
from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.engines.clauses import clauses_of
from ttsselect.prosody_nn.network import ProsodyNetwork
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.records.pauses import Pauses, gaps_s, measure_pauses
from ttsselect.records.units import FIRST_FINAL_POINT, is_unit
from ttsselect.records.utterance import Break, Floats, LabelledRecording, Utterance

FOLDS = 3


def predicted_semitones(network: ProsodyNetwork, sentence: Utterance, is_placed: bool) -> Floats:
    """The mean pitch of each final. Unless `is_placed`, each clause starts as a new sentence."""
    pitch = []
    for clause in clauses_of(sentence):
        place = {"before": clause.tokens_before, "after": clause.tokens_after} if is_placed else {}
        pitch.append(network.predict(clause.tokens, **place).pitch)
    return np.concatenate(pitch)[:, FIRST_FINAL_POINT:].mean(axis=1)


def measure(recordings: Sequence[LabelledRecording]) -> dict[str, object]:
    units = measure_units(recordings).units
    real = units["pitch"][:, FIRST_FINAL_POINT:].mean(axis=1)
    errors = {"by_clause": [], "by_sentence": []}
    comma_errors_s = {"default": [], "learned": []}
    endings = {True: [], False: []}
    for fold in range(FOLDS):
        training = [r for number, r in enumerate(recordings) if number % FOLDS != fold]
        pauses = measure_pauses(training)
        weights = train_network(examples_of(training, measure_units(training)))
        network = ProsodyNetwork(weights, pauses)
        for number in range(fold, len(recordings), FOLDS):
            sentence, wanted = recordings[number].utterance, real[units["recording"] == number]
            errors["by_clause"] += list(wanted - predicted_semitones(network, sentence, False))
            errors["by_sentence"] += list(wanted - predicted_semitones(network, sentence, True))
            endings[sentence.question].append(errors["by_sentence"][-1])
            for token, gap_s in zip(sentence.tokens, gaps_s(recordings[number]), strict=False):
                if token.break_after == Break.CLAUSE:
                    comma_errors_s["default"].append(abs(gap_s - Pauses().clause_s))
                    comma_errors_s["learned"].append(abs(gap_s - pauses.clause_s))
    return {
        "pitch_error_semitones": {k: round(float(np.std(e)), 2) for k, e in errors.items()},
        "pauses_s": np.round(measure_pauses(recordings)[:3], 2).tolist(),
        "comma_error_s": {k: round(float(np.median(e)), 2) for k, e in comma_errors_s.items()},
        # How far the last syllable lies above that predicted for a statement.
        "statements_end_semitones": round(float(np.median(endings[False])), 1),
        "questions_end_semitones": [round(float(error), 1) for error in endings[True]],
    }


if __name__ == "__main__":
    for reading in sys.argv[1:]:
        labelled = label_corpus(reading).recordings
        mandarin = [r for r in labelled if all(map(is_unit, r.utterance.tokens))]
        print(json.dumps({"reading": reading, **measure(mandarin)}), flush=True)
