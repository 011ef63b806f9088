"""One candidate after another: the concatenation cost of Hunt and Black (1996).

    C(i, j) = fee + w RMS spectral step + w |level step| + w (|pitch step| + |voicing step|)

The fee depends on where in the syllable the join is. C is 0 where j follows i in a recording, and
across a pause. The result is (slots, MOST_CANDIDATES, MOST_CANDIDATES).
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import (
    FIRST_FINAL_PART,
    PAUSE_FINAL,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    STEPS,
)
from ttsselect.records.utterance import Floats
from ttsselect.selection.lattice import MOST_CANDIDATES, MOST_SEMITONES, Lattice, Request, Store
from ttsselect.selection.weights import Weights


@kernel(fastmath=True)
def join_costs(store: Store, request: Request, lattice: Lattice, w: Weights) -> Floats:
    """(slots, i, j): the cost of candidate j after candidate i of the slot before."""
    units, rows, ids = store.units, store.rows, lattice.unit_ids
    costs = np.empty((len(ids), MOST_CANDIDATES, MOST_CANDIDATES), np.float32)
    costs[0] = 0
    # Laid out by band, so that the inner loop runs over candidates and is vectorised.
    spectra = np.zeros((SPECTRUM_SIZE, MOST_CANDIDATES), np.float32)
    pitches, levels_db, voiced = np.zeros((3, MOST_CANDIDATES), np.float32)
    left_spectrum = np.empty(SPECTRUM_SIZE, np.float32)
    squares = np.empty(MOST_CANDIDATES, np.float32)
    fees = (w.join_between_syllables, w.join_in_initial, w.join_before_final, w.join_in_final)
    for slot in range(1, len(ids)):
        part, count = request.parts[slot], lattice.counts[slot]
        crosses = request.syllables[slot] != request.syllables[slot - 1]
        wanted = request.contexts[request.syllables[slot]]
        if crosses and wanted.left_final == PAUSE_FINAL:
            costs[slot] = 0
            continue
        fee = np.float32(fees[0 if crosses else part])
        start, end = STEPS * part, STEPS * (request.parts[slot - 1] + 1)
        in_voice = part >= FIRST_FINAL_PART or store.is_sonorant[wanted.initial] > 0
        share = 1.0 if in_voice else w.join_unvoiced_share
        per_step = np.float32(share * w.join_spectrum * SPECTRUM_STEP_DB)
        per_db, per_semitone = np.float32(share * w.join_level), np.float32(in_voice * w.join_pitch)
        for j in range(count):
            right = units[rows[ids[slot, j]]]
            for band in range(SPECTRUM_SIZE):
                spectra[band, j] = right.spectrum[start, band]
            pitches[j], levels_db[j] = right.pitch[start], right.level_db[start]
            voiced[j] = right.voiced[start]
        for i in range(lattice.counts[slot - 1]):
            left = units[rows[ids[slot - 1, i]]]
            for band in range(SPECTRUM_SIZE):
                left_spectrum[band] = left.spectrum[end, band]
            pitch, level_db = left.pitch[end], left.level_db[end]
            left_voiced, most = np.float32(left.voiced[end]), np.float32(MOST_SEMITONES)
            _squared_distances(spectra, left_spectrum, squares)
            for j in range(MOST_CANDIDATES):
                step = min(abs(pitches[j] - pitch), most) * voiced[j] * left_voiced
                step += abs(voiced[j] - left_voiced)
                cost = fee + per_step * np.sqrt(squares[j]) + per_semitone * step
                costs[slot, i, j] = cost + per_db * abs(levels_db[j] - level_db)
            for j in range(count):
                if ids[slot, j] == ids[slot - 1, i] + crosses:
                    touches = units[rows[ids[slot, j]]].cuts[part] == left.cuts[end // STEPS]
                    if touches:
                        costs[slot, i, j] = 0
    return costs


def _squared_distances_by_numpy(spectra: Floats, left_spectrum: Floats, squares: Floats) -> None:
    squares[:] = np.square(spectra.T - left_spectrum).sum(axis=1)


@kernel(fastmath=True, inline="always", plain=_squared_distances_by_numpy)
def _squared_distances(spectra: Floats, left_spectrum: Floats, squares: Floats) -> None:
    for j in range(MOST_CANDIDATES):
        total = np.float32(0)
        for band in range(SPECTRUM_SIZE):
            step = spectra[band, j] - left_spectrum[band]
            total += step * step
        squares[j] = total
