import numpy as np
import pytest

from tests.studio.takes import RATE, SENTENCES, speech, take
from ttsselect.corpus_tools.checks.word_check import WordCheck
from ttsselect.studio.checks import check_take
from ttsselect.studio.endpointing import find_endpoints
from ttsselect.studio.prompts import read_prompt

TEXT = SENTENCES[0]


def faults(samples, text=TEXT):
    return check_take(
        samples.astype(np.float32), RATE, read_prompt(text, "cn").utterance, WordCheck()
    ).faults


def with_click(samples, at_s, ring_hz=0):
    """Louder than the speech; a key that rings has a pitch, as a syllable does."""
    times_s = np.arange(RATE // 8) / RATE
    noise = np.random.default_rng(1).uniform(-1, 1, len(times_s))
    sound = np.sin(2 * np.pi * ring_hz * times_s) if ring_hz else noise
    clicked = samples.copy()
    clicked[int(at_s * RATE) :][: len(times_s)] += 1.2 * sound * np.exp(-times_s / 0.015)
    return clicked


@pytest.mark.parametrize("text", [*SENTENCES, "你好。", "请到3号窗口。"])
@pytest.mark.parametrize("gain", [0.15, 1.5])
def test_a_good_take_is_not_questioned(text, gain):
    assert faults(gain * take(text), text) == ()


def test_hum_and_digital_silence_are_no_faults():
    samples = take(TEXT)
    assert faults(samples + 0.02 * np.sin(2 * np.pi * 50 / RATE * np.arange(len(samples)))) == ()
    assert faults(take(TEXT, noise=0)) == ()


@pytest.mark.parametrize(
    ("fault", "spoiled"),
    [
        ("clipped", lambda: (8 * take(TEXT)).clip(-1, 1)),
        ("quiet", lambda: 0.02 * take(TEXT)),
        ("noisy", lambda: take(TEXT, noise=0.012)),
        ("cut_off", lambda: take(TEXT, after_s=0)[: -RATE // 6]),
        ("cut_off", lambda: take(TEXT, before_s=0)[RATE // 10 :]),
        ("other_words", lambda: take(SENTENCES[1])),
        ("other_words", lambda: take(TEXT[:6])),
        ("silent", lambda: np.zeros(RATE)),
        ("silent", lambda: np.zeros(5)),
        ("silent", lambda: np.random.default_rng(0).normal(0, 0.05, RATE)),
        ("silent", lambda: with_click(np.zeros(RATE), 0.5, ring_hz=300)),
    ],
)
def test_each_fault_is_named_alone(fault, spoiled):
    assert faults(spoiled()) == (fault,)


def test_a_take_with_three_wrong_syllables_is_questioned():
    text = "百分之八十是危险临界点。"
    assert faults(take(text), text) == ()
    assert faults(take("百分之六十是安全临界点。"), text) == ("other_words",)


def test_a_sound_check_takes_any_words_even_cut_short():
    assert check_take(take(TEXT, after_s=0)[: -RATE // 6], RATE, None, None).faults == ()


@pytest.mark.parametrize("ring_hz", [0, 300])
@pytest.mark.parametrize("gap_s", [0.06, 0.2, 0.5])
def test_all_of_the_speech_is_kept_and_neither_click(gap_s, ring_hz):
    start_s, end_s = 0.8, 0.8 + len(speech(TEXT)) / RATE
    clicks_s = start_s - gap_s - 0.125, end_s + gap_s
    samples = with_click(with_click(take(TEXT), clicks_s[0], ring_hz), clicks_s[1], ring_hz)
    found = find_endpoints(samples, RATE)
    assert clicks_s[0] + 0.08 < found.start_s <= start_s
    assert end_s <= found.end_s <= clicks_s[1]
    assert faults(samples) == ()


def test_a_whispered_last_syllable_is_kept():
    samples, end = take(TEXT), int(0.8 * RATE) + len(speech(TEXT))
    samples[end + RATE // 10 :][: RATE // 4] += np.random.default_rng(2).normal(0, 0.02, RATE // 4)
    assert find_endpoints(samples, RATE).end_s > end / RATE + 0.35
