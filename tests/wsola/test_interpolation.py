import numpy as np
import pytest

from tests.signals import RATE, vowel
from ttsselect.wsola.interpolation import add_from, read_at, repeat_error


def wave(times):
    return (np.sin(0.3 * times) + np.cos(1.9 * times)).astype(np.float32)


def test_reading_between_samples_gives_the_wave_itself():
    positions = np.random.default_rng(0).uniform(20, 180, 99)
    assert read_at(wave(np.arange(200)), positions) == pytest.approx(wave(positions), abs=0.015)


def test_adding_from_between_samples_adds_the_wave_itself():
    grain = np.ones(50, np.float32)
    add_from(grain, wave(np.arange(200)), 30.375, 0.5)
    assert grain == pytest.approx(1 + wave(30.375 + np.arange(50)) / 2, abs=0.01)


@pytest.mark.parametrize("guess", [118, 120, 122])
def test_a_period_is_timed_to_a_tenth_of_a_sample(guess):
    samples = vowel(RATE / 120.3).samples
    assert guess + repeat_error(np.diff(samples), 2000, 2000 + guess) == pytest.approx(
        120.3, abs=0.1
    )
