"""How far to move pitch and level at each point: toward the targets, and together at joins.

With e the target's pitch less the unit's, the shifts s in semitones minimise

    sum over voiced points of w (s - a e)^2  +  sum over neighbours of k (s - s_before - d)^2

where d is 0 within a recording, and at a join is what closes its step. So the unit keeps its own
fine movements, and takes the target's tone. The system is tridiagonal.

Shifts and gains are (half-phones, STEPS + 1). The other arrays have a row for each syllable.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, FIRST_FINAL_POINT, POINTS, STEPS, Records
from ttsselect.records.utterance import Flags, Floats
from ttsselect.wsola.plan.cuts import Cuts

_SAME_TONE_SHARE = 0.8  # a, which is 1 for a unit of another tone
_INITIAL_WEIGHT = 0.3  # w, where a final's is 1
_INERTIA = 0.02  # draws unvoiced points to no shift
_WITHIN, _RETONED, _AT_JOIN, _RIGID = 1.0, 0.1, 30.0, 1e4  # k
_MOST_STEP_SEMITONES = 6.0
_LOWEST_SHIFT_SEMITONES, _HIGHEST_SHIFT_SEMITONES = -9.0, 6.0  # lowering costs less quality
# Less is not worth touching the waveform for: at one point, and anywhere in a piece.
_SMALLEST_POINT_SEMITONES, _SMALLEST_PIECE_SEMITONES = 0.05, 0.25
_LEVEL_TOLERANCE_DB = 3.0
_LEVEL_STEP_TOLERANCE_DB = 1.5
_MOST_GAIN_DB = 8.0
_FINAL_INNER_POINTS = POINTS - FIRST_FINAL_POINT - 2


@kernel()
def pitch_shifts_semitones(cuts: Cuts, contexts: Records, pitch: Floats, is_kept: Flags) -> Floats:
    count = cuts.places.size
    diagonal, ties, sums = np.zeros((3, count))  # ties[i] is k between points i - 1 and i
    last_pitch, was_voiced = 0.0, False
    for i in range(count):
        slot, step = divmod(i, STEPS + 1)
        unit, point, syllable = cuts.units[slot], cuts.places[slot, step], cuts.syllables[slot]
        is_final, is_voiced = cuts.parts[slot] >= FIRST_FINAL_PART, unit.voiced[point] > 0
        share = _SAME_TONE_SHARE if unit.tone == contexts[syllable].tone else 1.0
        share = 0.0 if is_kept[syllable] else share
        diagonal[i] = _INERTIA if share else _RIGID
        # Creak has periods that the F0 track lacks, and they would keep the old tone.
        if is_voiced or (is_final and share == 1):
            weight = 1.0 if is_final else _INITIAL_WEIGHT
            error = pitch[syllable, point] - unit.pitch[point]
            error = min(max(error, _LOWEST_SHIFT_SEMITONES), _HIGHEST_SHIFT_SEMITONES)
            diagonal[i] += weight
            sums[i] = weight * share * error
        if step:
            ties[i] = _RETONED if share == 1 else _WITHIN
        elif cuts.carries_on[slot]:
            ties[i] = _RIGID
        elif cuts.is_joined[slot] and is_voiced and was_voiced:
            ties[i] = _AT_JOIN
            closing = _within(last_pitch - unit.pitch[point], _MOST_STEP_SEMITONES)
            sums[i] += ties[i] * closing
            sums[i - 1] -= ties[i] * closing
        diagonal[i] += ties[i]
        diagonal[i - 1] += ties[i]
        last_pitch, was_voiced = unit.pitch[point], is_voiced

    for i in range(1, count):  # Gaussian elimination, and then substitution from the end
        diagonal[i] -= ties[i] * ties[i] / diagonal[i - 1]
        sums[i] += ties[i] * sums[i - 1] / diagonal[i - 1]
    shifts, pull = np.empty(cuts.places.shape), 0.0
    piece_end, largest = len(shifts), 0.0
    for i in range(count - 1, -1, -1):
        slot, step = divmod(i, STEPS + 1)
        shift = (sums[i] + pull) / diagonal[i]
        pull, largest = ties[i] * shift, max(largest, abs(shift))
        shifts[slot, step] = shift if abs(shift) > _SMALLEST_POINT_SEMITONES else 0.0
        if step == 0 and not cuts.carries_on[slot]:
            if largest < _SMALLEST_PIECE_SEMITONES:
                shifts[slot:piece_end] = 0
            piece_end, largest = slot, 0.0
    return shifts


@kernel()
def gains_db(cuts: Cuts, levels_db: Floats, is_kept: Flags) -> Floats:
    """Each syllable is brought near its target's level, and steps are closed from both sides."""
    units, places, finals_db = cuts.units, cuts.places, np.zeros(len(levels_db))
    for slot, syllable in enumerate(cuts.syllables):
        if cuts.parts[slot] >= FIRST_FINAL_PART:
            for point in range(FIRST_FINAL_POINT + 1, POINTS - 1):
                finals_db[syllable] += units[slot].level_db[point] / (2 * _FINAL_INNER_POINTS)
    gains = np.empty(places.shape)
    for slot, syllable in enumerate(cuts.syllables):
        error_db = 0.0 if is_kept[syllable] else levels_db[syllable] - finals_db[syllable]
        gains[slot] = _within(error_db - _within(error_db, _LEVEL_TOLERANCE_DB), _MOST_GAIN_DB)
        if cuts.carries_on[slot]:  # where the recording runs on, what is done to it must not step
            step_db = gains[slot, 0] - gains[slot - 1, STEPS]
        elif cuts.seams[slot] and syllable == cuts.syllables[slot - 1]:
            before_db = float(units[slot - 1].level_db[places[slot - 1, STEPS]])
            step_db = _within(units[slot].level_db[places[slot, 0]] - before_db, _MOST_GAIN_DB)
            step_db = step_db if abs(step_db) > _LEVEL_STEP_TOLERANCE_DB else 0.0
        else:
            continue
        for step in range(STEPS + 1):
            gains[slot - 1, step] += step_db / 2 * step / STEPS
            gains[slot, step] -= step_db / 2 * (STEPS - step) / STEPS
    return gains


@kernel()
def _within(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
