import numpy as np
import pytest

import ttsselect
from tests import gcin
from ttsselect.frontend import read_transcript
from ttsselect.records.utterance import Utterance

pytestmark = pytest.mark.filterwarnings("ignore:this voice never recorded")
STATEMENT, QUESTION, WITH_COMMA = "我们必须尊重不同的文化", "你有没有听过这首歌", "你好，欢迎光临"
NEW = "窗外的风景真美。"


def is_whole(voice, text, **settings):
    pieces = voice.explain(text, **settings).pieces
    return len(pieces) == 1 and not pieces[0].changes


@pytest.mark.parametrize("text", [f"{STATEMENT}。", STATEMENT, f"{QUESTION}？", f"{WITH_COMMA}。"])
def test_a_recording_comes_back_for_its_own_punctuation(small_voice, text):
    assert is_whole(small_voice, text)


@pytest.mark.parametrize("text", [f"{STATEMENT}？", "我们必须，尊重不同的文化。", "你好欢迎光临。"])
def test_other_punctuation_is_spoken_anew(small_voice, text):
    assert not is_whole(small_voice, text)


@pytest.mark.parametrize(
    ("mark", "gap_s"), [("，", 0.25), ('<break time="600ms"/>', 0.6), ("<break/>", 0.25)]
)
def test_a_pause_is_made_inside_a_recorded_sentence(small_voice, mark, gap_s):
    timings = small_voice.say(f"<speak>我们必须{mark}尊重不同的文化。</speak>", ssml=True).timings
    assert timings[4].start_s - timings[3].end_s == pytest.approx(gap_s, abs=0.1)


def test_a_sentence_that_goes_on_does_not_take_a_recordings_full_stop(small_voice):
    engine, (going_on, ended) = small_voice._unit_engine, (f"{STATEMENT}，对", f"{STATEMENT}。")
    tokens = read_transcript(going_on).tokens[:-1]
    assert not engine.has_recorded(Utterance(tokens))
    assert engine.has_recorded(read_transcript(ended))


def test_only_auto_mends_and_only_with_an_acoustic_model(small_voice, plain_voice_path):
    def mended_db(voice, **settings):
        pieces = voice.explain(NEW, **settings).to_json()["pieces"]
        return max(piece["mended_db"] for piece in pieces)

    assert 1 < mended_db(small_voice) < 10
    assert mended_db(small_voice, method="wsola") == 0
    with ttsselect.Voice.open(plain_voice_path) as plain:
        assert mended_db(plain) == 0
        with pytest.raises(ttsselect.TtsselectError, match="--no-hmm"):
            plain.say(NEW, engine="hmm")


def test_a_good_recorded_run_keeps_its_samples(small_voice):
    engine, kept = small_voice._unit_engine, 0
    for text in gcin.SENTENCES[10:20]:
        spoken = engine.speak(read_transcript(f"{text[:-1]}吧。"))
        plan, rendering = spoken.trace.plan, spoken.trace.rendering
        is_kept = np.convolve(plan.mending_shares, np.ones(5), "same") == 0
        for slot in np.flatnonzero(is_kept[2:-2]) + 2:
            start, end = plan.cuts.sources[slot, [0, -1]].tolist()
            source, _ = engine.file.joined_audio([(start - 400, end + 400)])
            said = spoken.samples[rendering.starts[slot] : rendering.ends[slot]]
            windows = np.lib.stride_tricks.sliding_window_view(source, len(said))
            assert np.abs(windows - said).max(axis=1).min() < 1e-4
            kept += 1
    assert kept > 20
