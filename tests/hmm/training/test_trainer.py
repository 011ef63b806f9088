from dataclasses import replace

import numpy as np
import pytest

from tests import gcin
from tests.hmm.distortion import distortion_db
from tests.signals import decibels, vowel
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.hmm.languages import MANDARIN
from ttsselect.hmm.model import Calibration, Model
from ttsselect.hmm.synthesis.engine import HmmEngine
from ttsselect.hmm.synthesis.trajectories import generate_parameters, sharpened
from ttsselect.hmm.training.examples import cut_examples
from ttsselect.hmm.training.reestimation import SUMS, gather
from ttsselect.hmm.training.trainer import Recipe, fit_model, train_hmm
from ttsselect.hmm.vocoder.mel_cepstrum import log_energy, mel_warping
from ttsselect.records.utterance import SPEECH_LEVEL_DB, EnglishWord, LabelledRecording, Utterance


def examples_of(recordings):
    return [x for recording in recordings for x in cut_examples(recording, MANDARIN)]


def state_lengths(model, example):
    return gather([example], 5, 3, model.look_up(example.contexts))["duration"][:, 0, SUMS:][:, :5]


def test_held_out_speech_is_predicted_better_with_context_and_dynamics(recordings):
    training, held_out = examples_of(recordings[8:38]), examples_of(recordings[38:44])

    def distortion(recipe):
        model, errors = fit_model(training, "zh", gcin.SAMPLE_RATE, recipe), []
        for x in held_out:
            ends = np.interp(np.arange(5 * len(x.trusted) + 1) / 5, range(len(x.edges)), x.edges)
            made = generate_parameters(model.look_up(x.contexts), np.diff(ends.astype(int)))
            errors.extend(distortion_db(made.mel_cepstra, x.parameters.mel_cepstra))
        return np.mean(errors)

    static = distortion(Recipe(windows=1))
    assert distortion(Recipe()) < static < 0.85 * distortion(Recipe(windows=1, mdl_weight=1e6))


def test_re_estimation_brings_misplaced_boundaries_back(recordings, trained):
    model, example = Model.from_arrays(trained), examples_of(recordings[8:9])[0]
    moved = replace(example, edges=example.edges + np.r_[0, [4] * (len(example.edges) - 2), 0])
    before, after = (np.cumsum(state_lengths(model, x).sum(axis=1)) for x in (example, moved))
    assert np.median(np.abs(after - before)) < 0.5
    assert after[-1] == pytest.approx(example.edges[-1], abs=0.1)


def test_tones_are_learnt(trained):
    def contour(pinyin):
        made, edges = HmmEngine(trained).predict(
            read_transcript("", pinyin=["ta1", pinyin, "shi4"])
        )
        f0_hz = made.f0_hz[edges[1] + (edges[2] - edges[1]) // 4 : edges[2]]  # after the m
        return np.array(
            [np.median(part) for part in np.array_split(12 * np.log2(f0_hz[f0_hz > 0]), 3)]
        )

    level, rising, low, falling = (contour(f"mao{tone}") for tone in "1234")
    assert np.ptp(level) < 1.5
    assert rising[2] > rising[0] + 1
    assert low.mean() < level.mean() - 2
    assert falling[2] < falling[0] - 2


def test_speech_is_at_the_common_level_and_the_speakers_own_pace(trained):
    clauses = [read_transcript(text) for text in gcin.SENTENCES[8:20]]
    samples = np.concatenate([HmmEngine(trained).speak(clause).samples for clause in clauses])
    assert decibels(samples) == pytest.approx(SPEECH_LEVEL_DB, abs=1)
    recorded_s = sum(np.diff(gcin.splice(text).spans_s).sum() for text in gcin.SENTENCES[8:20])
    assert len(samples) / gcin.SAMPLE_RATE == pytest.approx(recorded_s, rel=0.08)


def test_global_variance_and_post_filter_widen_the_spectrum_and_keep_its_energy(trained):
    model = Model.from_arrays(trained)
    uncalibrated = HmmEngine(model._replace(calibration=Calibration()).to_arrays())
    made, _ = uncalibrated.predict(read_transcript(gcin.SENTENCES[9]))
    plain, sharp = made.mel_cepstra, sharpened(made, model).mel_cepstra - trained["equaliser"]
    warping = mel_warping(gcin.SAMPLE_RATE)
    assert log_energy(sharp, warping) == pytest.approx(log_energy(plain, warping), abs=1e-3)
    assert np.median(trained["variance_scales"]) > 1.1
    wanted = trained["variance_scales"][2:-1] * (1 + trained["post_filter"])
    assert (sharp.std(axis=0) / plain.std(axis=0))[2:] == pytest.approx(wanted, rel=1e-3)


def test_training_is_repeatable(recordings):
    first, second = (train_hmm(recordings[:3], "zh") for _ in range(2))
    assert all(np.array_equal(first[name], second[name]) for name in first)


def one_recording(utterance, edges_s, f0_hz=120.0):
    samples, doubts = vowel(120).samples, np.zeros(len(edges_s))
    return LabelledRecording(
        "a", samples, 16_000, utterance, edges_s, np.full(101, f0_hz), np.zeros(0, int), doubts
    )


def test_one_short_syllable_is_enough_to_speak():
    recording = one_recording(read_transcript("啊"), ((0.0, 0.0, 0.02),))
    spoken = HmmEngine(train_hmm([recording], "zh")).speak(read_transcript("你好"))
    assert decibels(spoken.samples) == pytest.approx(SPEECH_LEVEL_DB, abs=6)


def test_english_trains_and_speaks():
    clause = Utterance((EnglishWord(text="me", syllables=(("M", "IY1"),)),))
    engine = HmmEngine(train_hmm([one_recording(clause, ((0.1, 0.2, 0.38),))], "en"))
    made, _ = engine.predict(clause)
    assert np.median(made.f0_hz) == pytest.approx(120, rel=0.01)
    assert 0.2 < len(made.f0_hz) * 0.005 < 0.4


@pytest.mark.parametrize(("language", "f0_hz"), [("zh", 0.0), ("en", 120.0)])
def test_whispers_and_the_wrong_language_are_refused(language, f0_hz):
    with pytest.raises(TtsselectError, match="no recording has a voiced"):
        train_hmm([one_recording(read_transcript("啊"), ((0.0, 0.0, 0.4),), f0_hz)], language)


def test_a_corpus_of_single_syllables_speaks_sentences_aloud():
    def isolated(token):
        samples = np.pad(gcin.syllable(token.pinyin), 1600).astype(np.float32)
        end_s = len(samples) / gcin.SAMPLE_RATE - 0.1
        recording = one_recording(Utterance((token,)), ((0.1, 0.1 + end_s / 5, end_s),))
        return replace(recording, samples=samples)

    clause = read_transcript("".join(gcin.SENTENCES[8:12]))
    engine = HmmEngine(train_hmm([isolated(token) for token in clause.tokens], "zh"))
    assert decibels(engine.speak(clause).samples) == pytest.approx(SPEECH_LEVEL_DB, abs=2)
