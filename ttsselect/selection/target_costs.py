"""What a unit costs in a slot: the target cost of Hunt and Black (1996).

    C(slot, unit) = sum over labels of the slot's cost for the unit's value
                  + w |log length ratio| + w |level| + w |pitch| + w |pitch slope|
                  + w RMS spectral distance + w doubt + w nll of its phone and tone

Each difference is from the slot's target, and each w is its own field of Weights. Units are costed
a block at a time. A block has a lane for each, so that a loop over its lanes is vectorised.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    FIRST_FINAL_POINT,
    IS_SONORANT,
    PAUSE_FINAL,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    STEPS,
)
from ttsselect.records.utterance import Floats
from ttsselect.selection.slots import BARE, MOST_CANDIDATES, MOST_SEMITONES, RIGHT_FINALS, Record
from ttsselect.selection.weights import Weights

LANES = MOST_CANDIDATES  # so that the neighbours of a slot's candidates fit in one block
_HALF_POINTS, _PHONE_POINTS = STEPS + 1, 2 * STEPS + 1
_LABELS = ("initial", "final", "tone", "erhua", "left", "right", "break_before", "break_after")
# Its measures are of one phone of each unit: the initial or the final.
BLOCK = np.dtype(
    [
        ("count", "i4"),
        ("unit_ids", "i4", LANES),
        *[(name, "u1", LANES) for name in _LABELS],
        *[(name, "f4", LANES) for name in ("doubt", "phone_nll", "length_samples", "level_db")],
        ("tone_nll", "f4", (5, LANES)),
        ("unvoiced_points", "u1", (2, LANES)),  # in each half
        ("pitch", "f4", (_PHONE_POINTS, LANES)),
        ("spectrum", "i1", (LANES, _PHONE_POINTS * SPECTRUM_SIZE)),
    ]
)


@kernel()
def add_to_block(block: Record, unit_id: np.int32, unit: Record, is_final: bool) -> None:
    lane = block.count
    block.count += 1
    block.unit_ids[lane] = unit_id
    block.initial[lane], block.final[lane] = unit.initial, unit.final
    block.tone[lane], block.erhua[lane] = unit.tone, unit.erhua
    is_bare = unit.left_final == PAUSE_FINAL and unit.initial == 0
    block.left[lane] = BARE if is_bare else unit.left_final
    block.right[lane] = unit.right_initial or RIGHT_FINALS + unit.right_final
    block.break_before[lane], block.break_after[lane] = unit.break_before, unit.break_after
    cut, first = FIRST_FINAL_PART * is_final, FIRST_FINAL_POINT * is_final
    block.doubt[lane] = unit.doubt
    block.phone_nll[lane] = unit.final_nll if is_final else unit.initial_nll
    block.length_samples[lane] = unit.cuts[cut + 2] - unit.cuts[cut]
    level_db, middle = unit.level_db, first + STEPS
    block.level_db[lane] = (level_db[middle - 1] + level_db[middle] + level_db[middle + 1]) / 3
    for tone in range(5):
        block.tone_nll[tone, lane] = unit.tone_nll[tone]
    for half in range(2):
        unvoiced_points = 0
        for step in range(_HALF_POINTS):
            unvoiced_points += unit.voiced[first + STEPS * half + step] == 0
        block.unvoiced_points[half, lane] = unvoiced_points
    for point in range(_PHONE_POINTS):
        block.pitch[point, lane] = unit.pitch[first + point]
    recorded, spectrum = unit.spectrum.flat, block.spectrum[lane]
    for i in range(_PHONE_POINTS * SPECTRUM_SIZE):
        spectrum[i] = recorded[first * SPECTRUM_SIZE + i]


@kernel(fastmath=True, error_model="numpy")
def costs_but_spectrum(slot: Record, block: Record, w: Weights) -> Floats:
    """For each lane: labels, doubts, length, level and pitch."""
    costs, f32 = np.empty(block.count, np.float32), np.float32
    for lane in range(block.count):
        costs[lane] = (
            slot.by_initial[block.initial[lane]]
            + slot.by_final[block.final[lane]]
            + slot.by_tone[block.tone[lane]]
            + slot.by_erhua[block.erhua[lane]]
            + slot.by_left[block.left[lane]]
            + slot.by_right[block.right[lane]]
            + slot.by_break_before[block.break_before[lane]]
            + slot.by_break_after[block.break_after[lane]]
        )

    in_final = slot.part >= FIRST_FINAL_PART
    share = 1.0 if in_final else 0.5  # an initial's prosody matters less
    too_long, too_short = f32(2 * share * w.too_long), f32(2 * share * w.too_short)
    per_tone_nll, per_db = f32(in_final * w.tone_nll), f32(in_final * w.level)
    wanted_length, wanted_db, tone = slot.length_samples, slot.level_db, slot.tone
    for lane in range(block.count):
        length = block.length_samples[lane]
        # Twice this is nearly the log of their ratio, and much quicker.
        excess = (length - wanted_length) / (length + wanted_length)
        cost = max(too_long * excess, -too_short * excess)
        cost += f32(w.doubt) * block.doubt[lane] + f32(w.phone_nll) * block.phone_nll[lane]
        cost += per_tone_nll * block.tone_nll[tone - 1, lane]
        costs[lane] += cost + per_db * abs(block.level_db[lane] - wanted_db)

    if in_final or IS_SONORANT[slot.initial]:
        share, half, most = 1.0 if in_final else 0.3, slot.part % 2, f32(MOST_SEMITONES)
        per_point, per_slope = f32(share * w.pitch / _HALF_POINTS), f32(share * w.pitch_slope)
        # Creak has no periods to move, so it cannot take another tone.
        per_creak = f32(share * w.unvoiced_retuning / _HALF_POINTS)
        pitch, wanted, first = block.pitch, slot.pitch, STEPS * half
        for lane in range(block.count):
            rise = pitch[first + STEPS, lane] - pitch[first, lane]
            cost = per_slope * min(abs(rise - (wanted[STEPS] - wanted[0])), most)
            for step in range(_HALF_POINTS):
                cost += per_point * min(abs(pitch[first + step, lane] - wanted[step]), most)
            creak = f32(block.unvoiced_points[half, lane]) * f32(block.tone[lane] != tone)
            costs[lane] += cost + per_creak * creak
    return costs


def _spectrum_cost_by_numpy(slot: Record, block: Record, lane: int, w: Weights) -> float:
    recorded = np.asarray(block.spectrum)[lane, STEPS * SPECTRUM_SIZE * (slot.part % 2) :]
    errors = recorded[: _HALF_POINTS * SPECTRUM_SIZE] - slot.spectrum
    return w.spectrum * SPECTRUM_STEP_DB * float(errors @ errors / _HALF_POINTS) ** 0.5


@kernel(fastmath=True, forceinline=True, plain=_spectrum_cost_by_numpy)
def spectrum_cost(slot: Record, block: Record, lane: int, w: Weights) -> float:
    first, squares = STEPS * SPECTRUM_SIZE * (slot.part % 2), np.float32(0)
    for i in range(_HALF_POINTS * SPECTRUM_SIZE):
        error = np.float32(block.spectrum[lane, first + i]) - slot.spectrum[i]
        squares += error * error
    return w.spectrum * SPECTRUM_STEP_DB * np.sqrt(squares / np.float32(_HALF_POINTS))
