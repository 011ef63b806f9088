import numpy as np
import pytest

from tests import gcin
from tests.signals import (
    RATE,
    decibels,
    hiss,
    marks_of,
    praat_f0,
    praat_formants,
    praat_harmonicity_db,
    vowel,
)
from tests.wsola.reshaping import knots_of, reshape
from ttsselect.wsola.modification import METHODS, choose_method

every_method = pytest.mark.parametrize("method", ["wsola", "psola", "hnm"])


def evenly(samples, method, stretch=1.0, shifts=(0, 0)):
    ends = [0, len(samples)], [0, round(stretch * len(samples))]
    return reshape(samples, marks_of(samples), RATE, *ends, shifts, method)


@every_method
@pytest.mark.parametrize(
    ("stretch", "shift"), [(0.25, 0), (0.6, 0), (4, 0), (1, 0.5), (1, -12), (1, 12), (0.7, -4)]
)
def test_length_and_pitch_change_apart_and_the_level_stays(method, stretch, shift):
    source = vowel(130, 170, seconds=0.8).samples
    made = evenly(source, method, stretch, (shift, shift))
    shares = np.linspace(0.2, 0.8, 7)
    wanted_hz = (130 + 40 * shares) * 2 ** (shift / 12)
    assert praat_f0(made, shares * 0.8 * stretch) == pytest.approx(wanted_hz, rel=0.015)
    assert decibels(made) == pytest.approx(decibels(source), abs=0.7)


@every_method
@pytest.mark.parametrize("shift", [-6, 6])
def test_formants_stay_put_when_pitch_moves_half_an_octave(method, shift):
    source = vowel(105, 135).samples
    made = evenly(source, method, shifts=(shift, shift))
    assert praat_formants(made) == pytest.approx(praat_formants(source), rel=0.04)


@every_method
def test_a_level_tone_becomes_a_falling_one(method):
    source = gcin.syllable("ma1").astype(np.float32)
    shares = np.linspace(0.3, 0.7, 5)
    times_s = shares * len(source) / RATE
    made = evenly(source, method, shifts=(5, -5))
    moved = 12 * np.log2(praat_f0(made, times_s) / praat_f0(source, times_s))
    assert moved == pytest.approx(5 - 10 * shares, abs=0.4)


@every_method
@pytest.mark.parametrize(("stretch", "shift"), [(0.6, 0), (1.5, 0), (1, 3), (1, -3)])
def test_a_clear_vowel_stays_clear(method, stretch, shift):
    assert praat_harmonicity_db(evenly(vowel(147).samples, method, stretch, (shift, shift))) > 25


@every_method
@pytest.mark.parametrize("output_knots", [(0, 2000, 3600, 6000), (0, 4500, 11000, 12500)])
def test_a_vowel_starts_and_ends_where_the_map_says(method, output_knots):
    source = np.concatenate([hiss(0.2, 0.002), vowel(160, seconds=0.2).samples, hiss(0.2, 0.002)])
    knots = [0, 3200, 6400, 9600]
    made = reshape(source, marks_of(source), RATE, knots, output_knots, [0] * 4, method)
    loud = np.flatnonzero(np.abs(made) > 0.05)
    assert loud[[0, -1]] == pytest.approx(output_knots[1:3], abs=0.012 * RATE)


@pytest.mark.parametrize("method", ["wsola", "psola"])
def test_what_needs_no_change_keeps_its_own_samples(method):
    source = np.concatenate([hiss(0.1), vowel(120, 160, seconds=0.6).samples, hiss(0.1)])
    knots = [0, 4000, 6000, 8000, 12800], [0, 4000, 5300, 6500, 11300]
    made = reshape(source, marks_of(source), RATE, *knots, [0, 0, 3, 0, 0], method)
    assert np.array_equal(made[:3600], source[:3600])
    tail = made[6900:-200]
    assert any(np.array_equal(tail, source[8400 + lag :][: len(tail)]) for lag in range(-128, 129))


@every_method
@pytest.mark.parametrize("stretch", [0.5, 2])
def test_hiss_keeps_its_level_and_gains_no_pitch(method, stretch):
    made = evenly(hiss(0.4), method, stretch, (4, 4))
    assert decibels(made) == pytest.approx(decibels(hiss(0.4)), abs=1)
    correlation = np.correlate(made, made, "full")[len(made) - 1 :]
    assert correlation[32:400].max() < 0.3 * correlation[0]


@every_method
def test_any_piece_and_map_give_the_length_asked_for(method):
    random = np.random.default_rng(0)
    speech = gcin.splice(gcin.SENTENCES[5]).samples
    marks = marks_of(speech)
    for _ in range(200):
        length = int(10 ** random.uniform(0, 3.9))
        start = random.integers(len(speech) - length)
        knots = np.unique([0, *random.integers(length, size=3), length])
        stretches = 2 ** random.uniform(-3, 3, len(knots) - 1)
        output_knots = np.cumsum([0, *np.diff(knots) * stretches]).astype(int)
        shifts = random.uniform(-18, 18, len(knots)) * random.integers(2)
        piece = speech[start : start + length]
        made = reshape(piece, marks - start, RATE, knots, output_knots, shifts, method)
        assert (len(made), made.dtype) == (output_knots[-1], np.float32)
        assert np.abs(made).max(initial=0) <= 5 * np.abs(piece).max() + 1e-4


@every_method
def test_the_same_call_gives_the_same_samples(method):
    source = np.concatenate([hiss(0.15), vowel(140, seconds=0.2).samples])
    assert np.array_equal(evenly(source, method, 1.3, (1, 2)), evenly(source, method, 1.3, (1, 2)))


@pytest.mark.parametrize(
    ("asked", "length", "shift", "chosen"),
    [
        ("auto", 100, 4, "psola"),
        ("auto", 105, 0, "wsola"),
        ("auto", 200, 4, "wsola"),
        ("auto", 90, 4, "wsola"),
        ("none", 100, 4, "psola"),
        ("psola", 200, 0, "psola"),
        ("psola", 100, 0, "none"),
        ("hnm", 100, 0, "hnm"),
    ],
)
def test_auto_leaves_pitch_to_psola_and_length_to_wsola(asked, length, shift, chosen):
    knots = knots_of([0, 100], [0, length], [0, shift])
    assert METHODS[choose_method(knots, METHODS.index(asked))] == chosen
