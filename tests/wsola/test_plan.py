from dataclasses import replace

import numpy as np
import pytest

from ttsselect.engines.unit import UnitEngine
from ttsselect.frontend import read_transcript
from ttsselect.records.units import FIRST_FINAL_PART, SPECTRUM_STEP_DB, STEPS
from ttsselect.records.utterance import Style
from ttsselect.selection.weights import mended_weights
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.wsola.hnm.durations import with_phone_rules
from ttsselect.wsola.plan.changes import plan_changes
from ttsselect.wsola.plan.contours import pitch_shifts_semitones
from ttsselect.wsola.plan.lengths import by_steadiness

TEXT = "母亲明年要爱我们窗外的人"
pytestmark = pytest.mark.filterwarnings("ignore:this voice never recorded")
MENDED = mended_weights(500)


@pytest.fixture(scope="module")
def engine(small_voice_path):
    return UnitEngine.open(VoiceFile(small_voice_path))


@pytest.fixture(scope="module")
def chosen(engine):
    syllables = read_transcript(TEXT).tokens
    targets = engine.network.predict(syllables)
    return engine.search.choose(syllables, targets, MENDED), targets


def planned(engine, choice, targets, mend=True):
    return plan_changes(choice, targets, [Style()] * len(TEXT), engine.sample_rate, mend)


def at_points(choice, plan, field):
    return choice.units[field][np.arange(len(choice.parts))[:, None], plan.cuts.places]


def steps_between(values):
    return np.append(0, values[1:, 0] - values[:-1, -1])


def test_unmended_units_are_cut_within_themselves_and_not_changed(engine, chosen):
    choice, targets = chosen
    plan = planned(engine, choice, targets, mend=False)
    sources, units = plan.cuts.sources, choice.units
    assert np.array_equal(plan.lengths, np.diff(sources))
    assert not plan.shift_semitones.any() and not plan.gain_db.any()
    assert (sources[:, 0] >= units["cuts"][:, 0]).all()
    assert (sources[:, -1] <= units["cuts"][:, -1] + units["tail"]).all()
    touches = (steps_between(sources) == 0) & np.append(False, plan.cuts.pause_after[:-1] == 0)
    assert np.array_equal(plan.cuts.carries_on, touches)
    assert plan.cuts.carries_on.any() and plan.cuts.seams.any()


def test_halves_of_a_final_meet_where_their_spectra_are_closest(engine, chosen):
    choice, targets = chosen
    places = planned(engine, choice, targets).cuts.places
    seconds = np.flatnonzero(choice.parts == 3)
    spectra = choice.units["spectrum"].astype(float)
    distances = np.linalg.norm(spectra[seconds] - spectra[seconds - 1], axis=2)
    taken = distances[np.arange(len(seconds)), places[seconds, 0]]
    assert np.array_equal(taken, distances[:, 3 * STEPS - 1 : 3 * STEPS + 2].min(axis=1))
    assert np.array_equal(places[seconds, 0], places[seconds - 1, -1])
    assert taken.any()


@pytest.mark.parametrize("sign", [-1, 1])
def test_far_targets_pull_pitch_and_level_and_leave_no_steps(engine, chosen, sign):
    choice, targets = chosen
    far = replace(targets, pitch=targets.pitch + 5 * sign, level_db=targets.level_db + 20 * sign)
    plan = planned(engine, choice, far)
    assert 1 < sign * np.median(plan.shift_semitones) < 6
    assert sign * np.median(plan.gain_db) == 8
    voiced = at_points(choice, plan, "voiced") > 0
    seams = plan.cuts.is_joined & voiced[:, 0] & np.roll(voiced[:, -1], 1)
    pitch = at_points(choice, plan, "pitch") + plan.shift_semitones
    # Either side may have its slight shift dropped.
    assert np.abs(steps_between(pitch)[seams]).max() < 0.6
    assert np.abs(steps_between(plan.gain_db)[plan.cuts.carries_on]).max() < 1e-6


def test_sharing_out_a_length_matches_a_plain_formula(engine, chosen):
    choice, targets = chosen
    plan, owners = planned(engine, choice, targets), choice.syllables
    steps, spectra = np.diff(plan.cuts.sources), at_points(choice, plan, "spectrum").astype(float)
    lengths = np.random.default_rng(0).uniform(1000, 9000, len(TEXT))
    stretches = lengths / np.bincount(owners, steps.sum(axis=1))
    shares = by_steadiness(plan.cuts, steps.astype(float), owners, stretches)
    changes_db = SPECTRUM_STEP_DB * np.linalg.norm(np.diff(spectra, axis=1), axis=2)
    elasticity = np.sqrt(steps / (changes_db + 3))
    elasticity[choice.parts < FIRST_FINAL_PART] *= 0.75
    for syllable, length in enumerate(lengths):
        own, weights = steps[owners == syllable], elasticity[owners == syllable]
        plain = own * (length / own.sum()) ** (weights / np.average(weights, weights=own))
        np.testing.assert_allclose(shares[owners == syllable], plain * length / plain.sum())


def test_pitch_shifts_match_dense_least_squares(engine, chosen):
    choice, targets = chosen
    cuts, owners = planned(engine, choice, targets).cuts, choice.syllables
    wanted = targets.pitch + np.float32(2)
    pitch, voiced = (
        at_points(choice, planned(engine, choice, targets), f) for f in ("pitch", "voiced")
    )
    errors = (wanted[owners[:, None], cuts.places] - pitch).clip(-9, 6).ravel()
    weights = (voiced * np.where(choice.parts < FIRST_FINAL_PART, 0.3, 1)[:, None]).ravel()
    eye, pitch, voiced = np.eye(len(errors)), pitch.ravel(), voiced.ravel()
    terms = [(w, row, 0.8 * e) for w, row, e in zip(weights, eye, errors, strict=True)]
    terms += [(0.02, row, 0) for row in eye]
    for i in range(1, len(errors)):
        slot, step = divmod(i, STEPS + 1)
        if step or cuts.carries_on[slot]:
            terms.append((1 if step else 1e4, eye[i] - eye[i - 1], 0))
        elif cuts.is_joined[slot] and voiced[i] and voiced[i - 1]:
            terms.append((30, eye[i] - eye[i - 1], np.clip(pitch[i - 1] - pitch[i], -6, 6)))
    roots, rows, goals = np.sqrt([t[0] for t in terms]), *([t[k] for t in terms] for k in (1, 2))
    expected = np.linalg.lstsq(roots[:, None] * rows, roots * goals, rcond=None)[0]
    cuts = cuts._replace(units=cuts.units.copy())
    cuts.units["tone"] = targets.contexts["tone"][owners]
    shifts = pitch_shifts_semitones(cuts, targets.contexts, wanted, np.zeros(len(TEXT), bool))
    np.testing.assert_allclose(shifts.ravel(), expected, atol=0.25)


@pytest.mark.parametrize("speed", [0.25, 1.0, 4.0])
def test_every_map_rises_as_compiled_code_trusts(engine, chosen, speed):
    plan = plan_changes(*chosen, [Style(speed)] * len(TEXT), engine.sample_rate, mend=True)
    assert np.diff(plan.cuts.sources).min() >= 0 and plan.lengths.min() >= 1
    assert not steps_between(plan.times).any()
    assert not steps_between(plan.cuts.sources)[plan.cuts.carries_on].any()


def test_hnm_shares_out_every_syllable_whose_length_changes_and_no_other(engine, chosen):
    choice, targets = chosen
    longer = replace(targets, initial_s=3 * targets.initial_s, final_s=3 * targets.final_s)
    usual = planned(engine, choice, longer)
    by_rules = with_phone_rules(usual)
    assert by_rules.times[-1, -1] == pytest.approx(usual.times[-1, -1], abs=20)
    for syllable in map(TEXT.index, "母明年们人"):
        initial = (choice.syllables == syllable) & (choice.parts < FIRST_FINAL_PART)
        assert by_rules.lengths[initial].sum() < usual.lengths[initial].sum()
    unmended = planned(engine, choice, longer, mend=False)
    assert np.array_equal(with_phone_rules(unmended).times, unmended.times)
