import base64
import io
import re
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
import soundfile

from ttsselect.corpus_tools.entries import Excerpt, clock
from ttsselect.corpus_tools.problems import Fault, Problem
from ttsselect.corpus_tools.report.advice import best_next_step, verdict
from ttsselect.corpus_tools.report.page import SpokenSample, report_page
from ttsselect.corpus_tools.report.summary import make_report
from ttsselect.corpus_tools.report.terminal import summary
from ttsselect.frontend import read_transcript
from ttsselect.records.utterance import SPEECH_LEVEL_DB, LabelledRecording

MARKUP = '<img src=x onerror="alert(1)">&amp;'


@pytest.fixture
def recording():
    noise = np.random.default_rng(0).normal(0, 10 ** ((SPEECH_LEVEL_DB - 25) / 20), 48_000)
    noise[8_000:16_000] *= 20
    return LabelledRecording(
        MARKUP,
        noise,
        8_000,
        read_transcript("", pinyin=["wan2", "wanr2"]),
        ((1.0, 1.0, 1.5), (1.5, 1.5, 2.0)),
        np.concatenate([np.zeros(500), np.linspace(150, 250, 200)]),
        np.zeros(0),
        np.zeros(2),
    )


@pytest.fixture
def report(recording):
    left_out = [Problem(MARKUP + "\x1b[2J", Fault.UNREADABLE, MARKUP)]
    made = make_report(MARKUP, [recording] * 10, left_out=left_out)
    return replace(made, prosody_errors={"pitch": 0.8})


def test_figures(report):
    assert (report.recordings, report.audio_s, report.speech_s) == (10, 60, 10)
    assert report.syllable_counts == {"wan2": 20}
    assert report.usual_speech_over_noise_db() == pytest.approx(25, abs=0.5)
    assert [report.pitch_hz(share) for share in (0.1, 0.5)] == pytest.approx([160, 200], abs=2)


def test_summary(report):
    text = summary(report)
    assert "10 recordings, 1.0 minutes" in text
    assert "only for a trial" in text
    assert "lasts 10 s; a usable voice takes 4 minutes" in text
    assert "\x1b" not in text


def test_page_is_self_contained_and_names_stay_text(report):
    tags, text = [], []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.handle_data = text.append
    parser.feed(report_page(report))
    assert not [
        tag for tag, attributes in tags if tag == "script" or attributes.keys() & {"src", "href"}
    ]
    assert sum(MARKUP in piece for piece in text) == 5
    assert "The voice is built, but only for a trial: many words will be unclear." in text
    assert "0.80" in text
    assert ("i", {"class": "s4", "title": "wan2: 20"}) in tags
    assert ("i", {"class": "s0", "title": "wan1: 0"}) in tags


CLIPPED = Problem("a", Fault.CLIPPED)
GOOD = {
    "speech_s": 1200,
    "audio_s": 1500,
    "syllable_counts": dict.fromkeys(map(str, range(900)), 1),
    "speech_over_noise_db": {"a": 45},
    "left_out": [],
}


@pytest.mark.parametrize(
    ("change", "grade", "step"),
    [
        ({}, "good", "syllables that it lacks"),
        ({"speech_s": 400}, "fair", "Record more"),
        ({"speech_s": 60}, "poor", "Record more"),
        ({"speech_over_noise_db": {"a": 26}}, "fair", "quieter room"),
        ({"speech_s": 400, "speech_over_noise_db": {"a": 12}}, "poor", "quieter room"),
        ({"speech_over_noise_db": {"a": 18}}, "fair", "quieter room"),
        ({"lost_s": 1500}, "good", "50% of the audio"),
        ({"remarks": [CLIPPED] * 5}, "fair", "level down"),
    ],
)
def test_the_verdict_and_the_step_follow_the_worst_fault(report, change, grade, step):
    report = replace(report, **GOOD | change)
    assert verdict(report)[0] == grade
    assert step in best_next_step(report).en


@pytest.mark.parametrize(
    "change",
    [{}, {"speech_s": 60}, {"speech_over_noise_db": {"a": 12}}, {"remarks": [CLIPPED] * 5}],
)
def test_no_one_is_told_to_make_a_long_recording_again(report, change):
    report = replace(report, **GOOD | change, is_from_long_recordings=True)
    assert not re.search(
        "[Rr]ecord |recorded|again|room|重录|补录", " ".join(best_next_step(report))
    )


def stretches(fault, count):
    for number in range(count):
        start_s, words = 60 * number, "乐园" * (fault == Fault.UNMATCHED)
        excerpt = Excerpt("a", Path("gone"), start_s, start_s + 3, words, 9e3, ("我的", "不必说"))
        yield Problem(f"a@{clock(start_s)}", fault, "", excerpt)


def test_the_terminal_sums_up_the_stretches_of_a_long_recording(recording):
    left_out = [*stretches(Fault.NOT_WRITTEN, 25), *stretches(Fault.UNMATCHED, 9)]
    text = summary(make_report("a", [recording] * 100, left_out=left_out))
    assert "Lost:     1.7 minutes, which is 14.5% of the audio" in text
    assert "a@0:00:00 and 8 more, 27 s in all (see --report): text and sound could not" in text
    assert text.count("@") == 2


def test_every_line_of_the_page_has_chinese(report):
    problems = [Problem("名", fault, "some detail") for fault in Fault]
    report = replace(report, left_out=[*problems, *stretches(Fault.UNMATCHED, 6)], reused=2)
    page = report_page(replace(report, name="名", speech_over_noise_db={"名": 30}, lost_s=5))
    body = re.sub(r'<div class="row">.*', "", page.partition("</style>")[2])  # pinyin
    lines = [
        re.sub("<.*?>", "", line) for line in re.split(r"</(?:p|h\d|d[td]|t[hd]|small)>", body)
    ]
    worded = [line for line in lines if re.search("[a-z]{3}", re.sub(r"&\w+;", "", line))]
    assert len(worded) > 3 * len(Fault)
    assert not [line for line in worded if not re.search("[一-鿿]", line)]
    assert "我的<mark>乐园</mark>不必说" in page


def test_a_problem_has_its_text_and_plays_its_own_stretch(report, tmp_path):
    times_s = np.arange(80_000) / 8_000
    soundfile.write(
        tmp_path / "a.wav", 0.3 * np.sin(6.283 * times_s * np.where(times_s < 5, 300, 900)), 8_000
    )
    fault = Fault.OTHER_TEXT
    problems = [
        Problem("a@0:00:06", fault, "", Excerpt("a", tmp_path / "a.wav", 6, 8, MARKUP)),
        Problem("gone", fault, "", Excerpt("gone", tmp_path / "gone.wav")),
    ]
    spoken = [SpokenSample("你好", np.zeros(8_000, np.float32), 8_000)]
    page = report_page(replace(report, left_out=problems), spoken)
    assert "<img" not in page
    assert page.index("What would help") < page.index(fault.advice.zh) < page.index("你好")
    assert page.index("你好") < page.index("Technical details") < page.index("RMSE")
    clip, _ = re.findall(r'src="data:audio/mpeg;base64,([^"]+)"', page)
    samples, rate = soundfile.read(io.BytesIO(base64.b64decode(clip)))
    assert len(samples) / rate == pytest.approx(2, abs=0.1)
    assert np.abs(np.fft.rfft(samples[:rate])).argmax() == pytest.approx(900, abs=2)
