"""How far to move pitch and level at each point: toward the targets, and together at seams.

`points` indexes a unit's measurements by half-phone and point.
"""

import numpy as np

from ttsselect.units import FIRST_FINAL_PART, FIRST_FINAL_POINT, STEPS, Choice, Targets
from ttsselect.utterance import Flags, Floats, Ints
from ttsselect.wsola.plan_cuts import Cuts

_WRONG_TONE_SURPRISE = 6.0
_WRONG_TONE_SEMITONES = 1.2
_PITCH_TOLERANCE_SEMITONES = 3.0
_PITCH_STEP_TOLERANCE_SEMITONES = 1.0
_MOST_PITCH_STEP_SEMITONES = 6.0
_SHIFT_RANGE_SEMITONES = (-9.0, 6.0)  # lowering a pitch costs less quality than raising it
_SMALLEST_SHIFT_SEMITONES = 0.35  # less is not worth touching the waveform for
_LEVEL_TOLERANCE_DB = 3.0
_LEVEL_STEP_TOLERANCE_DB = 1.5
_MOST_GAIN_DB = 8.0
_RISING = np.linspace(0, 1, STEPS + 1)


def mended_shift_semitones(
    choice: Choice, targets: Targets, points: tuple[Ints, Ints], cuts: Cuts
) -> Floats:
    """Give a wrong tone the target's contour, and move a right one only if it is far off."""
    owners, units = choice.syllables, choice.units
    pitch, voiced = units["pitch"][points], units["voiced"][points] > 0
    errors = targets.pitch[owners[:, None], points[1]] - pitch
    errors = np.clip(errors, *_SHIFT_RANGE_SEMITONES)
    in_final = choice.parts >= FIRST_FINAL_PART
    weights = voiced.sum(axis=1) * in_final
    tones = targets.contexts["tone"][owners]
    surprise = units["tone_surprise"][points[0][:, 0], tones - 1]
    suspect = (units["tone"] != tones) | (surprise > _WRONG_TONE_SURPRISE)
    distance = _syllable_means(np.abs(errors).mean(axis=1) * suspect, weights, owners)
    offset = _syllable_means(errors.mean(axis=1), weights, owners)
    # An initial moves with the start of its final.
    onsets = errors[choice.parts == FIRST_FINAL_PART, 0][owners]
    shift = np.where(
        (distance > _WRONG_TONE_SEMITONES)[:, None],
        np.where(in_final[:, None], errors, onsets[:, None]),
        _beyond(offset, _PITCH_TOLERANCE_SEMITONES)[:, None],
    )
    shift += _closing(shift, cuts.carries_on)
    limits = _PITCH_STEP_TOLERANCE_SEMITONES, _MOST_PITCH_STEP_SEMITONES
    has_pitch = voiced.sum(axis=1) > 1
    pitched_seams = cuts.seams & has_pitch & np.append(False, has_pitch[:-1])
    shift += _closing(pitch + shift, pitched_seams, *limits)
    return shift * (np.abs(shift) >= _SMALLEST_SHIFT_SEMITONES)


def mended_gain_db(
    choice: Choice, targets: Targets, points: tuple[Ints, Ints], cuts: Cuts
) -> Floats:
    owners, levels_db = choice.syllables, choice.units["level_db"]
    errors_db = targets.level_db[owners] - levels_db[:, FIRST_FINAL_POINT + 1 : -1].mean(axis=1)
    errors_db = _syllable_means(errors_db, choice.parts >= FIRST_FINAL_PART, owners)
    gain_db = np.clip(_beyond(errors_db, _LEVEL_TOLERANCE_DB), -_MOST_GAIN_DB, _MOST_GAIN_DB)
    gain_db = np.repeat(gain_db[:, None], STEPS + 1, axis=1)
    gain_db += _closing(gain_db, cuts.carries_on)
    inner_seams = cuts.seams & np.append(False, owners[1:] == owners[:-1])
    limits = _LEVEL_STEP_TOLERANCE_DB, _MOST_GAIN_DB
    return gain_db + _closing(levels_db[points] + gain_db, inner_seams, *limits)


def _beyond(values: Floats, tolerance: float) -> Floats:
    return np.sign(values) * np.maximum(np.abs(values) - tolerance, 0)


def _syllable_means(values: Floats, weights: Ints | Flags, owners: Ints) -> Floats:
    """For each half-phone, the weighted mean over its syllable."""
    return (np.bincount(owners, values * weights) / (np.bincount(owners, weights) + 1e-9))[owners]


def _closing(values: Floats, starts: Flags, tolerance: float = 0.0, most: float = np.inf) -> Floats:
    """What to add so that each flagged start meets the end before it halfway, fading out
    across both half-phones."""
    steps = (values[1:, 0] - values[:-1, -1]) * starts[1:]
    halves = (np.clip(steps, -most, most) * (np.abs(steps) > tolerance) / 2)[:, None]
    added = np.zeros(values.shape)
    added[:-1] += halves * _RISING
    added[1:] -= halves * _RISING[::-1]
    return added
