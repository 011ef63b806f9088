from dataclasses import replace

import numpy as np
import pytest

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.errors import TtsselectError
from ttsselect.prosody_nn import acoustic_training
from ttsselect.prosody_nn.acoustic import SHAPES, AcousticModel
from ttsselect.prosody_nn.acoustic_training import train_acoustic_model
from ttsselect.prosody_nn.mlp_training import random_weights
from ttsselect.prosody_nn.training import examples_of
from ttsselect.records.sizes import smallness
from ttsselect.records.units import FIRST_FINAL_POINT
from ttsselect.unitdb.reading import VoiceFile


def test_a_few_sentences_go_furthest_from_the_small_voices_start(small_corpus, monkeypatch):
    recordings = label_corpus(small_corpus).recordings

    def measured(chosen):
        inventory = measure_units(chosen)
        return examples_of(chosen, inventory), inventory.units

    few, (examples, units) = measured(recordings[:14]), measured(recordings[14:])

    def error(start):
        monkeypatch.setattr(acoustic_training, "small_voice_spectrum", lambda: start)
        model = AcousticModel(train_acoustic_model(*few))
        spectra = model.spectra(examples.features, examples.outputs[:, :2], units["pitch"])
        return np.abs(spectra[..., 1:] - units["spectrum"])[:, FIRST_FINAL_POINT:].mean()

    two_speakers = acoustic_training.small_voice_spectrum()
    one_speaker = acoustic_training.default_networks()["spectrum"]
    assert error(two_speakers) < error(one_speaker) < error(random_weights(SHAPES["spectrum"]))


def test_words_and_larger_corpora_do_not_take_the_small_voices_start(small_corpus, monkeypatch):
    recordings = label_corpus(small_corpus).recordings
    inventory = measure_units(recordings)
    examples = examples_of(recordings, inventory)
    monkeypatch.delattr(acoustic_training, "small_voice_spectrum")
    words = replace(examples, in_sentence=0 * examples.in_sentence)
    assert train_acoustic_model(words, inventory.units)["reliance"] < 1
    assert (smallness(1), smallness(1000), smallness(3000), smallness(10**6)) == (1, 1, 0, 0)
    assert 0 < smallness(2000) < 1


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("spectrum_embedding", lambda own: own[:-1]),
        ("prosody_output", lambda own: own * np.nan),
        ("centre", lambda own: own.astype(str)),
    ],
)
def test_a_damaged_model_is_refused(small_voice_path, name, damage):
    arrays = VoiceFile(small_voice_path).arrays("acoustic")
    with pytest.raises(TtsselectError, match="damaged"):
        AcousticModel({**arrays, name: damage(arrays[name])})
