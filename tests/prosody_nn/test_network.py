from dataclasses import replace

import numpy as np
import pytest

from tests.records.test_pauses import recording
from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.engines.clauses import clauses_of
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.prosody_nn.inputs import PROSODY_INPUTS, add_sound_features, text_features
from ttsselect.prosody_nn.network import ProsodyNetwork, with_fitted_breath
from ttsselect.prosody_nn.outputs import PITCH_BASIS
from ttsselect.prosody_nn.training import examples_of, ridge, train_network
from ttsselect.records.pauses import Pauses
from ttsselect.records.units import FIRST_FINAL_POINT, contexts_of
from ttsselect.unitdb.reading import VoiceFile


@pytest.fixture(scope="module")
def weights(small_voice_path):
    return VoiceFile(small_voice_path).arrays("prosody")


def predict(weights, text):
    return ProsodyNetwork(weights, Pauses()).predict(read_transcript(text).tokens)


def test_the_pitch_polynomials_are_orthonormal_and_start_with_the_mean():
    np.testing.assert_allclose(
        PITCH_BASIS @ PITCH_BASIS.T / PITCH_BASIS.shape[1], np.eye(4), atol=1e-9
    )
    np.testing.assert_allclose(PITCH_BASIS[0], 1)


def test_sparse_ridge_matches_dense_least_squares():
    random = np.random.default_rng(0)
    rows = np.column_stack(
        [np.zeros(50, int), random.integers(1, 5, 50), random.integers(5, 8, 50)]
    )
    wanted, trust, prior = (
        random.normal(size=(50, 2)),
        random.uniform(size=50),
        random.normal(size=(9, 2)),
    )
    design = np.eye(9)[rows].sum(axis=1) * np.sqrt(trust)[:, None]
    pull = np.sqrt(3.0) * np.eye(9)[1:]
    goal = np.vstack([wanted * np.sqrt(trust)[:, None], pull @ prior])
    expected = np.linalg.lstsq(np.vstack([design, pull]), goal, rcond=None)[0]
    np.testing.assert_allclose(ridge(rows, wanted, trust, prior, 3.0), expected, atol=1e-4)


def test_the_four_tones_get_their_shapes(weights):
    first, second, third, fourth = (
        predict(weights, f"他说{hanzi}这个字").pitch[2, FIRST_FINAL_POINT:] for hanzi in "汤糖躺烫"
    )
    assert first.mean() > third.mean() + 2
    assert second[-1] > second[2:5].min() + 0.5
    assert fourth[0] > fourth[-1] + 2


def test_a_fricative_is_longer_than_a_stop(weights):
    stop, fricative, absent = predict(weights, "大厦啊").initial_s
    assert fricative > 1.25 * stop > 0 == absent


def test_a_clause_is_spoken_with_the_features_that_it_is_trained_with():
    sentences = ["如果明天不下雨，我们就去公园，好不好？", "好。", "天气很好，大家都很高兴。"]
    in_training = text_features(read_transcript("".join(sentences)).tokens)
    clauses = [clause for text in sentences for clause in clauses_of(read_transcript(text))]
    in_speaking = [text_features(c.tokens, c.tokens_before, c.tokens_after) for c in clauses]
    assert len(clauses) == 6
    assert in_training.tolist() == np.concatenate(in_speaking).tolist()
    assert in_speaking[1]["from_start"][0] == 4
    assert in_speaking[3]["from_start"][0] == 0


def test_a_long_stretch_gets_a_breath_and_a_short_one_none(weights):
    long = "我们公司今年决定在全国各地的大中城市里面建设一批新的物流中心"
    assert 1 <= np.count_nonzero(predict(weights, long).pause_after_s) <= 4
    assert not predict(weights, "我们明天见").pause_after_s.any()


def test_weights_of_the_wrong_shape_are_refused(weights):
    with pytest.raises(TtsselectError, match="damaged"):
        ProsodyNetwork({**weights, "prosody": weights["prosody"][:-1]}, Pauses())


def test_weights_whose_sums_would_overflow_are_refused(weights):
    with pytest.raises(TtsselectError, match="damaged"):
        ProsodyNetwork({**weights, "prosody": np.full_like(weights["prosody"], 3e38)}, Pauses())


def test_sound_features_stop_at_a_pause():
    syllables = read_transcript("他们来了，我们走").tokens
    features = text_features(syllables)
    add_sound_features(features, contexts_of(syllables, [i == 3 for i in range(7)]))
    assert features["since_pause"].tolist() == [0, 1, 2, 3, 0, 1, 2]
    assert features["until_pause"].tolist() == [3, 2, 1, 0, 2, 1, 0]
    assert features["second_left_tone"].tolist() == [0, 0, 1, 5, 0, 0, 3]
    assert features["second_right_tone"].tolist() == [2, 5, 0, 0, 3, 0, 0]


def test_a_fast_speaker_is_not_slowed(small_corpus):
    recordings = label_corpus(small_corpus).recordings
    examples = examples_of(recordings, measure_units(recordings))
    hurried = replace(examples, outputs=examples.outputs - np.log([3, 3, 1, 1, 1, 1, 1]))
    usual, fast = (predict(train_network(own), "我们明天见").final_s for own in (examples, hurried))
    np.testing.assert_allclose(usual / fast, 3, rtol=0.01)


def test_predicted_lengths_add_up_to_the_recorded_ones(small_corpus):
    recordings = label_corpus(small_corpus).recordings
    examples = examples_of(recordings, measure_units(recordings))
    examples.outputs[:, 1] += np.random.default_rng(0).normal(0, 0.5, len(examples.outputs))
    rows, chosen = PROSODY_INPUTS.rows(examples.features), examples.in_sentence > 0
    predicted = train_network(examples)["prosody"][rows].sum(axis=1)
    real_s, predicted_s = (np.exp(own[chosen, 1]).sum() for own in (examples.outputs, predicted))
    assert predicted_s == pytest.approx(real_s, rel=1e-3)


def test_a_speaker_who_often_pauses_gets_a_shorter_breath(weights):
    text = "我们公司今年决定在全国各地的大中城市里面建设一批新的物流中心"
    often, never = ([recording(text, gaps_s)] for gaps_s in ({5: 0.2, 12: 0.2, 19: 0.2}, {}))
    breaths = [with_fitted_breath(Pauses(), weights, own) for own in (often, never)]
    assert breaths[0].breath_syllables < breaths[1].breath_syllables
    assert with_fitted_breath(Pauses(), weights, [recording("你好", {})]) == Pauses()
