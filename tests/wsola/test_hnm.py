import numpy as np
import pytest
from scipy.interpolate import lagrange
from scipy.signal import butter, sosfilt, welch

from tests.signals import RATE, hiss, marks_of
from tests.wsola.reshaping import reshape
from ttsselect.wsola.hnm.analysis import analyse
from ttsselect.wsola.hnm.durations import PhoneLengths, plan_durations
from ttsselect.wsola.hnm.harmonics import retune, synthesise_harmonics, wrap
from ttsselect.wsola.hnm.noise import noise_cepstra, synthesise_noise

PERIOD = 100
MARKS = np.arange(1000, 7000, PERIOD)


def harmonics(amplitudes, phases):
    angles = 2 * np.pi * np.outer(np.arange(8000) / PERIOD, np.arange(1, len(phases) + 1))
    return (np.cos(angles + phases) @ amplitudes).astype(np.float32)


def test_analysis_finds_amplitudes_and_phases():
    random = np.random.default_rng(0)
    amplitudes, phases = random.uniform(0.01, 0.05, 30), random.uniform(-3, 3, 30)
    frames = analyse(harmonics(amplitudes, phases), MARKS, RATE)
    assert np.abs(frames.amplitudes[:, :30] / amplitudes - 1).max() < 0.02
    assert np.abs(wrap(frames.phases[:, :30] - phases)).max() < 0.02


@pytest.mark.parametrize("count", [30, 40])
def test_the_maximum_voiced_frequency_is_where_harmonics_give_way_to_noise(count):
    samples = harmonics(np.full(count, 0.01), np.zeros(count)) + hiss(0.5, 0.005)
    found_hz = np.median(analyse(samples, MARKS, RATE).max_voiced_hz)
    assert found_hz == pytest.approx(count * RATE / PERIOD, abs=300)


@pytest.mark.parametrize("ratio", [0.8, 1.25])
def test_retuning_is_lagrange_interpolation(ratio):
    numbers = np.arange(1, 21)
    amplitudes, phases = 2 + np.sin(numbers), 0.05 * numbers**2
    made, made_phases = retune(amplitudes[None], wrap(phases)[None], np.array([ratio]))
    places = ratio * np.arange(3, 14)
    wanted, phasors = (
        np.array([lagrange(numbers[int(x) - 2 :][:4], y[int(x) - 2 :][:4])(x) for x in places])
        for y in (amplitudes, amplitudes * np.exp(1j * phases))
    )
    assert made[0, 2:13] / made[0, 2] == pytest.approx(wanted / wanted[0])
    assert wrap(made_phases[0, 2:13] - np.angle(phasors)) == pytest.approx(0, abs=1e-6)
    assert np.sum(made**2) == pytest.approx(np.sum(amplitudes**2))


def test_harmonics_are_a_sum_of_cosines_whose_phases_never_jump():
    random = np.random.default_rng(0)
    amplitudes, phases = random.uniform(0, 1, (5, 7)), random.uniform(-np.pi, np.pi, (5, 7))
    times, controls = np.arange(400), np.arange(5) * 100
    cycles = np.cumsum(np.linspace(0.008, 0.012, 400))
    wanted = sum(
        np.interp(times, controls, amplitudes[:, k])
        * np.cos(2 * np.pi * (k + 1) * cycles + np.interp(times, controls, np.unwrap(phases[:, k])))
        for k in range(7)
    )
    assert synthesise_harmonics(amplitudes, phases, cycles, 100) == pytest.approx(wanted, abs=1e-4)


def test_noise_has_the_spectrum_of_its_source_above_the_maximum_voiced_frequency():
    source = sosfilt(butter(1, [3000, 5000], "bandpass", fs=RATE, output="sos"), hiss(2))
    cepstra = noise_cepstra(source, np.arange(500, 31_000, 80))
    made = synthesise_noise(cepstra, np.full(len(cepstra), 2000.0), 80, RATE, 0)
    hertz, wanted = welch(source, RATE, nperseg=64)
    errors_db = 10 * np.log10(welch(made, RATE, nperseg=64)[1] / wanted)
    assert np.abs(errors_db[(hertz > 2400) & (hertz < 7000)]).max() < 1.5
    assert errors_db[(hertz > 500) & (hertz < 1500)].max() < -10


@pytest.mark.parametrize(("initial_s", "is_copied"), [(0.04, True), (0.15, False)])
def test_a_short_initial_is_copied_and_a_long_one_remade(initial_s, is_copied):
    initial = hiss(initial_s)
    source = np.concatenate([initial, harmonics(np.full(9, 0.03), np.zeros(9))])
    knots = [0, len(initial), len(source)], [0, len(initial), len(source) - 3000]
    made = reshape(source, marks_of(source), RATE, *knots, [2, 2, 2], "hnm")
    likeness = np.corrcoef(made[: len(initial) - 160], initial[:-160])[0, 1]
    assert likeness > 0.999 if is_copied else likeness < 0.5


@pytest.mark.parametrize(
    ("recorded", "total", "short_initial", "wanted"),
    [
        ((0, 100, 200, 100), 300, False, (0, 45, 210, 45)),  # man: 0.6 of the consonants' share
        ((0, 20, 200, 180), 200, False, (0, 21, 140, 39)),  # neither has under 35% of the two
        ((0, 0, 0, 100), 100, False, (0, 0, 45, 55)),  # the vowel has over 40%
        ((20, 0, 280, 0), 150, True, (20, 0, 130, 0)),  # ba
        ((100, 0, 300, 0), 320, False, (80, 0, 240, 0)),  # sa
        ((100, 0, 300, 0), 160, False, (60, 0, 100, 0)),
        ((100, 0, 300, 0), 800, False, (140, 0, 660, 0)),
        ((200, 0, 200, 0), 100, False, (60, 0, 40, 0)),
    ],
)
def test_the_duration_plan(recorded, total, short_initial, wanted):
    planned = plan_durations(PhoneLengths(*recorded), total, short_initial=short_initial)
    assert planned == pytest.approx(wanted)
