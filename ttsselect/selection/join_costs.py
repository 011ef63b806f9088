"""One candidate after another: the concatenation cost of Hunt and Black (1996).

    C(i, j) = fee + w RMS spectral step + w |level step| + w (|pitch step| + |voicing step|)

The fee depends on where in the syllable the join is. C is 0 where j follows i in a recording, and
across a pause.
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    IS_SONORANT,
    PAUSE_FINAL,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    STEPS,
    Records,
)
from ttsselect.records.utterance import Floats, Ints
from ttsselect.selection.slots import MOST_CANDIDATES, MOST_SEMITONES, Record, place_of
from ttsselect.selection.weights import Weights

# The rows of a table of edges, after those of the spectrum. It has a column for each candidate.
_PITCH, _LEVEL, _VOICED, _EDGE_ROWS = range(SPECTRUM_SIZE, SPECTRUM_SIZE + 4)
_VECTOR = 16  # columns that the processor takes at once; a loop over a multiple has no slow end


@kernel(fastmath=True)
def join_costs(slots: Records, units: Records, rows: Ints, w: Weights) -> Floats:
    """(slots, i, j): the cost of candidate j after candidate i of the slot before."""
    costs = np.empty((len(slots), MOST_CANDIDATES, MOST_CANDIDATES), np.float32)
    costs[0] = 0
    f32 = np.float32
    ends = np.zeros((_EDGE_ROWS, MOST_CANDIDATES), np.float32)
    starts = np.zeros((_EDGE_ROWS, MOST_CANDIDATES), np.float32)
    fees = (w.join_between_syllables, w.join_in_initial, w.join_before_final, w.join_in_final)
    for index in range(1, len(slots)):
        before, slot = slots[index - 1], slots[index]
        crosses = slot.syllable != before.syllable
        if crosses and slot.left_final == PAUSE_FINAL:
            costs[index] = 0
            continue
        _gather_edges(ends, before, STEPS * (before.part + 1), units, rows)
        _gather_edges(starts, slot, STEPS * slot.part, units, rows)
        in_voice = slot.part >= FIRST_FINAL_PART or IS_SONORANT[slot.initial]
        share = 1.0 if in_voice else w.join_unvoiced_share
        fee, most = f32(fees[0 if crosses else slot.part]), f32(MOST_SEMITONES)
        per_step = f32(share * w.join_spectrum * SPECTRUM_STEP_DB)
        per_db, per_semitone = f32(share * w.join_level), f32(in_voice * w.join_pitch)
        width = (slot.count + _VECTOR - 1) // _VECTOR * _VECTOR
        for i in range(before.count):
            pitch, level_db, voiced = ends[_PITCH, i], ends[_LEVEL, i], ends[_VOICED, i]
            for j in range(width):
                semitones = min(abs(starts[_PITCH, j] - pitch), most) * starts[_VOICED, j] * voiced
                semitones += abs(starts[_VOICED, j] - voiced)
                cost = fee + per_step * np.sqrt(_squared_distance(ends, i, starts, j))
                cost += per_db * abs(starts[_LEVEL, j] - level_db)
                costs[index, i, j] = cost + per_semitone * semitones
            left_id = before.unit_ids[i]
            j = place_of(left_id + crosses, slot.unit_ids)
            if j >= 0:
                left, right = units[rows[left_id]], units[rows[left_id + crosses]]
                if left.cuts[before.part + 1] == right.cuts[slot.part]:
                    costs[index, i, j] = 0
    return costs


@kernel(forceinline=True)
def _gather_edges(edges: Floats, slot: Record, point: int, units: Records, rows: Ints) -> None:
    for column in range(slot.count):
        unit = units[rows[slot.unit_ids[column]]]
        spectrum = unit.spectrum[point]
        for band in range(SPECTRUM_SIZE):
            edges[band, column] = spectrum[band]
        edges[_PITCH, column] = unit.pitch[point]
        edges[_LEVEL, column] = unit.level_db[point]
        edges[_VOICED, column] = unit.voiced[point]


def _squared_distance_by_numpy(ends: Floats, i: int, starts: Floats, j: int) -> np.float32:
    steps = starts[:SPECTRUM_SIZE, j] - ends[:SPECTRUM_SIZE, i]
    return np.float32(steps @ steps)


@kernel(fastmath=True, forceinline=True, plain=_squared_distance_by_numpy)
def _squared_distance(ends: Floats, i: int, starts: Floats, j: int) -> np.float32:
    total = np.float32(0)
    for band in range(SPECTRUM_SIZE):
        step = starts[band, j] - ends[band, i]
        total += step * step
    return total
