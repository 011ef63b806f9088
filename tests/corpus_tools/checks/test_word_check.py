import random

import numpy as np
import pytest
import soxr

from tests import gcin
from ttsselect.corpus_tools.analysis.frames import frames_of_any_speaker
from ttsselect.corpus_tools.checks.word_check import WordCheck
from ttsselect.frontend import read_transcript

RATE = gcin.SAMPLE_RATE


def heard(samples, text, rate=RATE):
    return frames_of_any_speaker(samples.astype(np.float32), rate), read_transcript(text)


@pytest.mark.parametrize("number", range(8, 16))
def test_a_take_says_its_own_sentence_and_no_other(number):
    text, says = gcin.SENTENCES[number], WordCheck().says
    samples = gcin.splice(text).samples
    assert says(*heard(samples, text))
    assert says(*heard(0.05 * soxr.resample(samples, RATE, 48_000), text, 48_000))
    assert not says(*heard(samples, gcin.SENTENCES[number + 1]))
    assert not says(*heard(samples[: len(samples) * 6 // 10], text))
    assert not says(*heard(np.tile(samples, 2), text))


def test_silence_and_noise_say_nothing():
    noise = np.random.default_rng(0).normal(0, 0.1, 2 * RATE)
    for samples in (noise, 0 * noise):
        assert not WordCheck().says(*heard(samples, "四十四"))
    assert not WordCheck().says(*heard(gcin.splice("你好").samples, "。"))


@pytest.mark.parametrize("speed", [1.0, 1.4])
def test_once_the_speaker_is_learned_two_wrong_syllables_are_caught(speed):
    check, chance = WordCheck(), random.Random(0)
    good, wrong = [], []
    for text in gcin.SENTENCES[8:]:
        frames, utterance = heard(soxr.resample(gcin.splice(text).samples, speed, 1), text)
        other = list(text)
        for place in chance.sample(range(len(text) - 1), 2):
            other[place] = chance.choice("山花绿光跑脚村铁")
        good.append(check.says(frames, utterance))
        wrong.append(check.says(frames, read_transcript("".join(other))))
        check.learn(frames, utterance)
    assert np.mean(good[20:]) >= 0.9
    assert np.mean(wrong[20:]) <= 0.25
