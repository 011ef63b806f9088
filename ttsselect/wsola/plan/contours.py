"""How far to move pitch and level at each point: toward the targets, and together at joins.

With e the target's pitch less the unit's, the shifts s in semitones minimise

    sum over voiced points of w (s - a e)^2  +  sum over neighbours of k (s - s_before - d)^2

where d is 0 within a recording, and at a join is what closes its step. So the unit keeps its own
fine movements, and takes the target's tone. The system is tridiagonal.

Arrays are (half-phones, STEPS + 1). `owners` gives each half-phone's syllable, whose last two
half-phones are always its final.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, FIRST_FINAL_POINT, POINTS, STEPS, Records
from ttsselect.records.utterance import Flags, Floats, Ints
from ttsselect.wsola.plan.cuts import Cuts

_INITIAL_WEIGHT = 0.3  # w, where a final's is 1
_INERTIA = 0.02  # draws unvoiced points to no shift
_WITHIN, _RETONED, _AT_JOIN, _RIGID = 1.0, 0.1, 30.0, 1e4  # k
_MOST_PITCH_STEP_SEMITONES = 6.0
_LOWEST_SHIFT_SEMITONES, _HIGHEST_SHIFT_SEMITONES = -9.0, 6.0  # lowering costs less quality
_SMALLEST_SHIFT_SEMITONES = 0.25  # less is not worth touching a piece's waveform for
_LEVEL_TOLERANCE_DB = 3.0
_LEVEL_STEP_TOLERANCE_DB = 1.5
_MOST_GAIN_DB = 8.0
_FINAL_INNER_POINTS = POINTS - FIRST_FINAL_POINT - 2


@kernel()
def pitch_shifts_semitones(
    units: Records, parts: Ints, owners: Ints, cuts: Cuts, wanted_pitch: Floats, shares: Floats
) -> Floats:
    """`shares` is each half-phone's a: 0 keeps it as recorded, and 1 gives it another tone."""
    count = len(parts) * (STEPS + 1)
    diagonal, ties, sums = np.zeros(count), np.zeros(count), np.zeros(count)
    last_pitch, was_voiced = 0.0, False
    for i in range(count):
        slot, step = i // (STEPS + 1), i % (STEPS + 1)
        point = cuts.places[slot, step]
        pitch, is_voiced = units[slot].pitch[point], units[slot].voiced[point] > 0
        error = wanted_pitch[owners[slot], point] - pitch
        error = min(max(error, _LOWEST_SHIFT_SEMITONES), _HIGHEST_SHIFT_SEMITONES)
        # Creak has periods that the F0 track lacks, and they would keep the old tone.
        counts = is_voiced or (shares[slot] == 1 and parts[slot] >= FIRST_FINAL_PART)
        weight = counts * (1.0 if parts[slot] >= FIRST_FINAL_PART else _INITIAL_WEIGHT)
        diagonal[i] = weight + (_INERTIA if shares[slot] else _RIGID)
        sums[i] = weight * shares[slot] * error
        if step or cuts.carries_on[slot]:
            ties[i] = (_WITHIN if shares[slot] < 1 else _RETONED) if step else _RIGID
        elif cuts.is_joined[slot] and is_voiced and was_voiced:
            ties[i] = _AT_JOIN
            closing = last_pitch - pitch
            closing = min(max(closing, -_MOST_PITCH_STEP_SEMITONES), _MOST_PITCH_STEP_SEMITONES)
            sums[i] += ties[i] * closing
            sums[i - 1] -= ties[i] * closing
        diagonal[i] += ties[i]
        diagonal[i - 1] += ties[i]
        last_pitch, was_voiced = pitch, is_voiced
    for i in range(1, count):
        diagonal[i] -= ties[i] * ties[i] / diagonal[i - 1]
        sums[i] += ties[i] * sums[i - 1] / diagonal[i - 1]
    shifts, pull = np.empty((len(parts), STEPS + 1)), 0.0
    for i in range(count - 1, -1, -1):
        shift = (sums[i] + pull) / diagonal[i]
        pull = ties[i] * shift
        shifts[i // (STEPS + 1), i % (STEPS + 1)] = shift * (abs(shift) > 0.05)
    _drop_slight(shifts, cuts.carries_on)
    return shifts


@kernel()
def _drop_slight(shifts: Floats, carries_on: Flags) -> None:
    first, largest = 0, 0.0
    for slot in range(len(shifts)):
        for step in range(STEPS + 1):
            largest = max(largest, abs(shifts[slot, step]))
        if slot + 1 == len(shifts) or not carries_on[slot + 1]:
            if largest < _SMALLEST_SHIFT_SEMITONES:
                shifts[first : slot + 1] = 0
            first, largest = slot + 1, 0.0


@kernel()
def gains_db(
    units: Records, parts: Ints, owners: Ints, cuts: Cuts, wanted_db: Floats, is_kept: Flags
) -> Floats:
    finals_db = np.zeros(len(wanted_db))
    for slot in range(len(owners)):
        if parts[slot] >= FIRST_FINAL_PART:
            for point in range(FIRST_FINAL_POINT + 1, POINTS - 1):
                finals_db[owners[slot]] += units[slot].level_db[point] / (2 * _FINAL_INNER_POINTS)
    levels_db, gain_db = np.empty(cuts.places.shape), np.empty(cuts.places.shape)
    for slot in range(len(owners)):
        error_db = _beyond(wanted_db[owners[slot]] - finals_db[owners[slot]], _LEVEL_TOLERANCE_DB)
        error_db *= not is_kept[owners[slot]]
        for step in range(STEPS + 1):
            levels_db[slot, step] = units[slot].level_db[cuts.places[slot, step]]
            gain_db[slot, step] = min(max(error_db, -_MOST_GAIN_DB), _MOST_GAIN_DB)

    _smooth_within_pieces(gain_db, cuts.carries_on)
    steps = np.zeros(len(owners))
    for slot in range(1, len(owners)):
        is_inner_seam = cuts.seams[slot] and owners[slot] == owners[slot - 1]
        steps[slot] = (_step(levels_db, slot) + _step(gain_db, slot)) * is_inner_seam
    _meet_halfway(gain_db, steps, _LEVEL_STEP_TOLERANCE_DB, _MOST_GAIN_DB)
    return gain_db


@kernel()
def _beyond(value: float, tolerance: float) -> float:
    return value - min(max(value, -tolerance), tolerance)


@kernel()
def _step(values: Floats, slot: int) -> float:
    """From the end of the half-phone before to the start of this one."""
    return float(values[slot, 0] - values[slot - 1, STEPS])


@kernel()
def _smooth_within_pieces(changes: Floats, carries_on: Flags) -> None:
    """Where the recording runs on unbroken, what is done to it must not step."""
    steps = np.zeros(len(changes))
    for slot in range(1, len(changes)):
        steps[slot] = _step(changes, slot) * carries_on[slot]
    _meet_halfway(changes, steps, 0.0, np.inf)


@kernel()
def _meet_halfway(values: Floats, steps: Floats, tolerance: float, most: float) -> None:
    """Close each step from both sides, with changes that fade out across the two half-phones."""
    for slot in range(1, len(steps)):
        if abs(steps[slot]) > tolerance:
            half = min(max(steps[slot], -most), most) / 2
            for step in range(STEPS + 1):
                values[slot - 1, step] += half * step / STEPS
                values[slot, step] -= half * (STEPS - step) / STEPS
