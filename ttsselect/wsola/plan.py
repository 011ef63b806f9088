"""Decide what to change in the chosen half-phones. A unit that is near enough is left alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.phones import INITIALS, VOICED_INITIALS
from ttsselect.units import (
    FIRST_FINAL_PART,
    FIRST_FINAL_POINT,
    PARTS,
    PAUSE_INITIAL,
    STEPS,
    Choice,
    Targets,
)
from ttsselect.utterance import Floats, Ints, Style

_IS_SONORANT = np.array([initial in VOICED_INITIALS for initial in INITIALS])
_LENGTH_TOLERANCE = (0.72, 1.17)  # of the target
_STRETCH_RANGE = (0.4, 1.5)
_INITIAL_ELASTICITY = 0.6  # a consonant takes this power of its syllable's stretch
_WRONG_TONE_SURPRISE = 4.0
_WRONG_TONE_SEMITONES = 1.2
_PITCH_TOLERANCE_SEMITONES = 3.0
_PITCH_STEP_TOLERANCE_SEMITONES = 1.0
_MOST_SHIFT_SEMITONES = 7.0
_LEVEL_TOLERANCE_DB = 3.0
_LEVEL_STEP_TOLERANCE_DB = 1.5
_MOST_GAIN_DB = 8.0
_FADE_FROM_START = np.linspace(1, 0, STEPS + 1)


@dataclass(frozen=True, slots=True)
class Plan:
    """A row for each half-phone. Pitch and gain are given at its STEPS + 1 even points."""

    starts: Ints  # in the voice's audio
    ends: Ints
    lengths: Ints  # in the speech, in samples
    shift_semitones: Floats
    gain_db: Floats
    pause_after: Ints  # samples
    carries_on: Ints  # whether it follows the one before in its recording, and so needs no join
    voiced_join: Ints  # whether the voice sounds on both sides of its start


def plan_changes(
    choice: Choice, targets: Targets, styles: Sequence[Style], sample_rate: int, mend: bool
) -> Plan:
    """The user's styles, and with `mend` whatever brings stray units near their targets."""
    rows, parts, owners, units = (
        np.arange(len(choice.parts)),
        choice.parts,
        choice.syllables,
        choice.units,
    )
    starts = units["cuts"][rows, parts].astype(np.int64)
    ends = units["cuts"][rows, parts + 1].astype(np.int64)
    speeds, semitones, volumes_db = np.array(
        [(style.speed, style.pitch_semitones, style.volume_db) for style in styles]
    )[owners].T
    ends_syllable = parts == PARTS - 1
    pause_after = (ends_syllable * targets.pause_after_s[owners] * sample_rate / speeds).astype(int)
    after_pause = np.append(True, pause_after[:-1] > 0)
    carries_on = (starts == np.roll(ends, 1)) & ~after_pause

    points = rows[:, None], STEPS * parts[:, None] + np.arange(STEPS + 1)
    voiced = units["voiced"][points] > 0
    in_voice = (parts >= FIRST_FINAL_PART) | _IS_SONORANT[targets.contexts["initial"][owners]]
    voiced_join = voiced[:, 0] & np.roll(voiced[:, -1], 1) & in_voice & ~after_pause
    shift, gain_db = np.zeros((2, *voiced.shape))
    stretch = np.ones(len(targets.contexts))
    if mend:
        stretch = _stretch_to_targets((ends - starts) / sample_rate, owners, targets)
        seams = voiced_join & ~carries_on
        pitch = units["pitch"][points]
        shift = _retuning(choice, targets, pitch, voiced & in_voice[:, None], carries_on)
        shift += _closing(
            pitch + shift, seams & np.roll(in_voice, 1), _PITCH_STEP_TOLERANCE_SEMITONES, 4.0
        )
        gain_db = _levelling(choice, targets)
        inner_seams = seams & (owners == np.roll(owners, 1))
        gain_db += _closing(
            units["level_db"][points] + gain_db,
            inner_seams,
            _LEVEL_STEP_TOLERANCE_DB,
            _MOST_GAIN_DB,
        )
    stretches = _shared_out(stretch[owners] / speeds, ends - starts, owners, parts)
    before_pause = ends_syllable & (targets.contexts["right_initial"][owners] == PAUSE_INITIAL)
    ends += before_pause * units["tail"]
    return Plan(
        starts,
        ends,
        np.maximum(np.rint((ends - starts) * stretches), STEPS).astype(np.int64),
        shift + semitones[:, None],
        gain_db + volumes_db[:, None],
        pause_after,
        carries_on,
        voiced_join,
    )


def _beyond(values: Floats, tolerance: float) -> Floats:
    return np.sign(values) * np.maximum(np.abs(values) - tolerance, 0)


def _syllable_means(values: Floats, weights: Floats, owners: Ints) -> Floats:
    """For each half-phone, the weighted mean over its syllable."""
    return (np.bincount(owners, values * weights) / (np.bincount(owners, weights) + 1e-9))[owners]


def _stretch_to_targets(lengths_s: Floats, owners: Ints, targets: Targets) -> Floats:
    shares = np.bincount(owners, lengths_s) / (targets.initial_s + targets.final_s)
    return np.clip(np.clip(shares, *_LENGTH_TOLERANCE) / shares, *_STRETCH_RANGE)


def _shared_out(stretches: Floats, lengths: Ints, owners: Ints, parts: Ints) -> Floats:
    """Each half-phone's part of its syllable's stretch: most of it falls on the final."""
    in_initial = parts < FIRST_FINAL_PART
    initial_share = _syllable_means(
        in_initial.astype(np.float64), lengths.astype(np.float64), owners
    )
    # However long the consonant, the final keeps over half of an even share.
    most = stretches * (1 + 0.4 * (1 - initial_share) / (initial_share + 1e-9))
    of_initial = np.minimum(stretches**_INITIAL_ELASTICITY, most)
    of_final = (stretches - initial_share * of_initial) / (1 - initial_share)
    return np.where(in_initial, of_initial, np.maximum(of_final, np.minimum(stretches, 1) / 2))


def _retuning(
    choice: Choice, targets: Targets, pitch: Floats, voiced: Ints, carries_on: Ints
) -> Floats:
    """Give a wrong tone the target's contour, and move a right one only if it is far off."""
    owners, units = choice.syllables, choice.units
    errors = targets.pitch[owners[:, None], STEPS * choice.parts[:, None] + np.arange(STEPS + 1)]
    errors = np.clip(errors - pitch, -_MOST_SHIFT_SEMITONES, _MOST_SHIFT_SEMITONES)
    in_final = choice.parts >= FIRST_FINAL_PART
    weights = voiced.sum(axis=1) * in_final.astype(np.float64)
    tones = targets.contexts["tone"][owners]
    surprise = units["tone_surprise"][np.arange(len(units)), tones - 1]
    suspect = (units["tone"] != tones) | (surprise > _WRONG_TONE_SURPRISE)
    distance = _syllable_means(np.abs(errors).mean(axis=1) * suspect, weights, owners)
    offset = _beyond(
        _syllable_means(errors.mean(axis=1), weights, owners), _PITCH_TOLERANCE_SEMITONES
    )
    # An initial moves with the start of its final.
    onsets = errors[choice.parts == FIRST_FINAL_PART, 0][owners]
    contour = np.where(in_final[:, None], errors, onsets[:, None])
    shift = np.where((distance > _WRONG_TONE_SEMITONES)[:, None], contour, offset[:, None])
    return shift + _closing(shift, carries_on, 0.0, np.inf)


def _levelling(choice: Choice, targets: Targets) -> Floats:
    owners = choice.syllables
    levels_db = choice.units["level_db"][:, FIRST_FINAL_POINT + 1 : -1].mean(axis=1)
    in_final = (choice.parts >= FIRST_FINAL_PART).astype(np.float64)
    errors_db = _syllable_means(targets.level_db[owners] - levels_db, in_final, owners)
    gain_db = np.clip(_beyond(errors_db, _LEVEL_TOLERANCE_DB), -_MOST_GAIN_DB, _MOST_GAIN_DB)
    return np.repeat(gain_db[:, None], STEPS + 1, axis=1)


def _closing(values: Floats, seams: Ints, tolerance: float, most: float) -> Floats:
    """What to add so that the two sides of each seam meet halfway, fading out across each."""
    steps = (values[:, 0] - np.roll(values[:, -1], 1)) * seams
    halves = np.clip(np.where(np.abs(steps) > tolerance, steps, 0), -most, most) / 2
    return (
        np.roll(halves, -1)[:, None] * _FADE_FROM_START[::-1] - halves[:, None] * _FADE_FROM_START
    )
