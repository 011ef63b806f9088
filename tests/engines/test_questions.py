import numpy as np
import parselmouth
import pytest

import ttsselect
from tests import gcin
from ttsselect.frontend import read_transcript
from ttsselect.records.intonation import asks_yes_or_no

pytestmark = pytest.mark.filterwarnings("ignore:this voice never recorded")
RECORDED = [text[:-1] for text in gcin.SENTENCES[8:22] if text.endswith("。")]
NEW = ["你明天也要去", "窗外的风景真美", "如果下雨，我们还去公园", "这是你的", "他很忙", "好"]


@pytest.fixture(scope="module", params=["unit", "hmm"])
def voice(request, small_voice):
    return small_voice if request.param == "unit" else ttsselect.Voice.open("builtin-zh")


def last_f0_hz(speech):
    """The pitch through the last two syllables, as Praat hears it; NaN where unvoiced."""
    pitch = parselmouth.Sound(speech.samples.astype(float), speech.sample_rate).to_pitch(
        0.005, 60, 350
    )
    times_s = [s for t in speech.timings[-2:] for s in np.linspace(t.start_s, t.end_s, 20)]
    return np.array([pitch.get_value_at_time(time_s) for time_s in times_s])


@pytest.mark.parametrize("words", [*RECORDED, *NEW])
def test_every_question_ends_higher_than_its_statement(voice, words):
    asked, stated = (voice.say(words + mark) for mark in "？。")
    assert np.nanmedian(12 * np.log2(last_f0_hz(asked) / last_f0_hz(stated))) > 1.5


def test_only_the_last_clause_of_a_question_rises(voice):
    asked, stated = (next(voice.stream(f"如果下雨，我们还去公园{mark}")) for mark in "？。")
    assert np.array_equal(asked.samples, stated.samples)


def test_with_no_method_a_question_only_aims_higher(small_voice):
    asked, stated = (small_voice.explain(f"你明天也要去{mark}", method="none") for mark in "？。")
    assert asked.target_f0[-1][1] > 1.1 * stated.target_f0[-1][1]
    assert not any(piece.changes for piece in asked.pieces)


@pytest.mark.parametrize(
    "text",
    [
        "你要去？",
        "你想吃什么吗？",
        "你哪儿都不去？",
        "他几乎没睡？",
        "他不怎么说话？",
        "你去不去？",
        "他等了十几个小时？",
        "你这几天很忙？",
        "来了几百人？",
        "你没什么要说的？",
        "你知道他去哪儿？",
    ],
)
def test_these_ask_yes_or_no(text):
    assert asks_yes_or_no(read_transcript(text))


@pytest.mark.parametrize(
    "text",
    ["你想吃什么？", "谁来了？", "你去哪儿？", "现在几点？", "这怎么办呢？", "你怎么知道他来了？"],
)
def test_these_ask_with_a_question_word(text):
    assert not asks_yes_or_no(read_transcript(text))
