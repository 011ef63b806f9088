import numpy as np
import pytest

from ttsselect.wsola.concatenation import amplify, best_lag, fade_into, hush


def wave(delay):
    phase = 2 * np.pi * (np.arange(1000) - delay) / 100
    return (np.sin(phase) + 0.5 * np.sin(3 * phase)).astype(np.float32)


@pytest.mark.parametrize("delay", [-35, 0, 17, 34])
def test_a_join_finds_the_phase_and_leaves_no_click(delay):
    speech, right = wave(0), wave(delay)
    lag = best_lag(speech, right, 500, 500, 60)
    assert lag == delay
    fade_into(speech, right[450 + lag : 900], 450, 100)
    np.testing.assert_allclose(speech[:800], wave(0)[:800], atol=1e-3)


def test_unrelated_noises_keep_their_power_through_the_fade():
    speech, piece = np.random.default_rng(0).normal(size=(2, 40_000)).astype(np.float32)
    fade_into(speech, piece, 0, 40_000)
    assert speech[18_000:22_000].std() == pytest.approx(1, abs=0.05)


def test_gain_runs_straight_between_knots():
    knots, gains = np.array([0, 300, 1000]), np.array([1.0, 2.0, 0.5])
    expected = wave(0) * np.interp(np.arange(1000), knots, gains)
    samples = wave(0)
    amplify(samples, knots, 20 * np.log10(gains))
    np.testing.assert_allclose(samples, expected, atol=1e-5)


def test_a_hush_falls_to_its_gain_and_touches_nothing_else():
    speech = np.ones(300, np.float32)
    hush(speech[100:200], 0.25)
    assert speech[[99, 100, 124, 150, 199, 200]] == pytest.approx(
        [1, 1, 0.5, 0.25, 0.25, 1], abs=0.02
    )
