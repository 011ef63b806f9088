"""Candidates with their target costs, and the costs of joining them.

All the compiled code that depends on these costs is here, since numba notices a change only in
the file of the function that it cached.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import njit

from ttsselect.selection.weights import Weights
from ttsselect.units import (
    FIRST_FINAL_PART,
    PAUSE_FINAL,
    PAUSE_INITIAL,
    SPECTRUM_SIZE,
    SPECTRUM_STEP_DB,
    STEPS,
    Records,
)
from ttsselect.utterance import Floats, Ints

MOST_CANDIDATES = 64
_KEPT_ON_OWN_MERIT = 14
_NEIGHBOUR_MARGIN = 3.0  # a neighbour much worse than a slot's best is not worth the join it saves
_MOST_SEMITONES = 6.0  # beyond this a pitch track is as likely wrong as the unit


class Store(NamedTuple):
    """A voice's units and tables."""

    units: Records
    sample_rate: float
    pool_units: Ints
    pool_starts: Ints
    initials: Floats
    heads: Floats
    tails: Floats
    places: Ints  # of articulation, for each initial
    is_sonorant: Ints


class Request(NamedTuple):
    """A clause: its slots, one for each half-phone, and its syllables' targets."""

    syllables: Ints
    parts: Ints
    pools: Ints  # (slots, any), padded with -1
    word_units: Ints  # (syllables, any): units of recorded runs of its words, padded with -1
    contexts: Records
    initial_s: Floats
    final_s: Floats
    level_db: Floats
    pitch: Floats
    spectrum: Floats


class Lattice(NamedTuple):
    counts: Ints
    unit_ids: Ints  # (slots, MOST_CANDIDATES)
    costs: Floats

    def copy(self) -> "Lattice":
        return Lattice(self.counts.copy(), self.unit_ids.copy(), self.costs.copy())


@njit(cache=True, nogil=True, inline="always")
def _pause_cost(recorded_beside_pause: bool, wanted_beside_pause: bool, w: Weights) -> float:
    if recorded_beside_pause == wanted_beside_pause:
        return 0.0
    return w.cut_off if wanted_beside_pause else w.pause_in_phrase


@njit(cache=True, nogil=True, inline="always")
def _label_cost(
    unit: Any, wanted: Any, part: int, initials: Floats, heads: Floats, tails: Floats,
    places: Ints, w: Weights,
) -> float:  # fmt: skip
    """The costs that need only labels. The outer contexts are the paper's transition costs."""
    cost = w.doubt * unit.doubt
    if part == 0 or (part == FIRST_FINAL_PART and wanted.initial == 0):
        weight = w.outer_context if part == 0 else w.vowel_context
        cost += weight * tails[unit.left_final, wanted.left_final]
        cost += w.break_context * abs(np.int32(unit.break_before) - np.int32(wanted.break_before))
        after_pause = unit.left_final == PAUSE_FINAL and (part == 0 or unit.initial == 0)
        cost += 0.5 * _pause_cost(after_pause, wanted.left_final == PAUSE_FINAL, w)
    if part < FIRST_FINAL_PART:
        if unit.initial != wanted.initial:
            cost += w.other_phone * (1 + initials[unit.initial, wanted.initial])
        cost += w.phone_surprise * unit.initial_surprise
        return cost + w.inner_context * heads[unit.final, wanted.final] * (0.5 + part)
    cost += w.phone_surprise * unit.final_surprise
    cost += w.tone_surprise * unit.tone_surprise[wanted.tone - 1]
    cost += w.other_tone * (unit.tone != wanted.tone)
    ending = _pause_cost(
        unit.right_initial == PAUSE_INITIAL, wanted.right_initial == PAUSE_INITIAL, w
    )
    if part == FIRST_FINAL_PART:
        if unit.final != wanted.final:
            cost += w.other_phone * (0.5 + heads[unit.final, wanted.final])
        if unit.initial != wanted.initial:
            cost += w.other_initial * (0.5 + initials[unit.initial, wanted.initial])
            cost += w.lost_initial * (wanted.initial == 0)
            cost += w.other_place * (places[unit.initial] != places[wanted.initial])
        return cost + 0.5 * w.other_phone * (unit.erhua != wanted.erhua) + 0.1 * ending
    if unit.final != wanted.final:
        cost += w.other_phone * (0.3 + tails[unit.final, wanted.final]) * (1 - 0.7 * wanted.erhua)
    cost += 4 * w.other_phone * (unit.erhua > wanted.erhua)
    if unit.right_initial != wanted.right_initial:
        weight = w.outer_context if wanted.right_initial else w.vowel_context
        cost += weight * (0.4 + initials[unit.right_initial, wanted.right_initial])
    elif unit.right_initial == 0:
        cost += w.vowel_context * heads[unit.right_final, wanted.right_final]
    cost += w.break_context * abs(np.int32(unit.break_after) - np.int32(wanted.break_after))
    return cost + ending


@njit(cache=True, nogil=True, fastmath=True, inline="always")
def _prosody_cost(
    unit: Any, wanted: Any, part: int, pitched: bool, length_samples: float, level_db: float,
    pitch: Floats, w: Weights,
) -> float:  # fmt: skip
    """The distance from the predicted length, level and pitch."""
    first_cut, first = part - part % 2, STEPS * part
    length = float(unit.cuts[first_cut + 2] - unit.cuts[first_cut])
    # Nearly the log of their ratio, and much quicker.
    excess = 2 * (length - length_samples) / (length + length_samples)
    cost = w.too_long * excess if excess > 0 else -w.too_short * excess
    if pitched:
        distance = unvoiced = 0.0
        for point in range(first, first + STEPS + 1):
            distance += min(abs(unit.pitch[point] - pitch[point]), _MOST_SEMITONES)
            unvoiced += unit.voiced[point] == 0
        slope = unit.pitch[first + STEPS] - unit.pitch[first] - pitch[first + STEPS] + pitch[first]
        # Creak has no periods to move, so it cannot take another tone.
        distance = w.pitch * distance + w.unvoiced_retuning * unvoiced * (unit.tone != wanted.tone)
        off_pitch = distance / (STEPS + 1) + w.pitch_slope * min(abs(slope), _MOST_SEMITONES)
        cost += off_pitch if part >= FIRST_FINAL_PART else 0.6 * off_pitch
    if part < FIRST_FINAL_PART:
        return 0.5 * cost
    middle = STEPS * (FIRST_FINAL_PART + 1)
    own_db = (unit.level_db[middle - 1] + unit.level_db[middle] + unit.level_db[middle + 1]) / 3
    return cost + w.level * abs(own_db - level_db)


@njit(cache=True, nogil=True, fastmath=True, inline="always")
def _spectrum_cost(unit: Any, part: int, spectrum: Floats, w: Weights) -> float:
    squares = np.float32(0)
    for point in range(STEPS * part, STEPS * (part + 1) + 1):
        for band in range(SPECTRUM_SIZE):
            difference = np.float32(unit.spectrum[point, band]) - spectrum[point, band]
            squares += difference * difference
    return w.spectrum * SPECTRUM_STEP_DB * np.sqrt(squares / (STEPS + 1))


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract", "arcp"}, _nrt=False)  # type: ignore[call-overload]
def _offer(
    store: Store, request: Request, w: Weights, slot: int, offered: Ints, lattice: Lattice,
    room: int, limit: float,
) -> None:  # fmt: skip
    """Enter the offered units that cost less than `limit`, keeping the slot's `room` cheapest.

    Reference counting is off (_nrt): it would cost more for each unit than all its arithmetic.
    """
    units, initials, heads, tails = store.units, store.initials, store.heads, store.tails
    syllable, part = request.syllables[slot], request.parts[slot]
    wanted = request.contexts[syllable]
    pitch, spectrum = request.pitch[syllable], request.spectrum[syllable]
    level_db, word_units = request.level_db[syllable], request.word_units[syllable]
    length_s = (request.final_s if part >= FIRST_FINAL_PART else request.initial_s)[syllable]
    length_samples = length_s * store.sample_rate
    pitched = part >= FIRST_FINAL_PART or store.is_sonorant[wanted.initial] > 0
    ids, costs, count = lattice.unit_ids[slot], lattice.costs[slot], lattice.counts[slot]
    for unit_id in offered:
        if count == room:
            limit = min(limit, costs[count - 1])
        if unit_id < 0:
            continue
        unit = units[unit_id]
        if part < FIRST_FINAL_PART and unit.initial == 0:
            continue
        cost = _label_cost(unit, wanted, part, initials, heads, tails, store.places, w)
        if cost >= limit:
            continue
        cost += _prosody_cost(unit, wanted, part, pitched, length_samples, level_db, pitch, w)
        if cost >= limit:
            continue
        cost += _spectrum_cost(unit, part, spectrum, w)
        if cost >= limit:
            continue
        is_word = is_entered = False
        for word_unit in word_units:
            is_word |= word_unit == unit_id
        for place in range(count):
            is_entered |= ids[place] == unit_id
        if is_entered:
            continue
        cost -= w.recorded_word * is_word
        count = min(count + 1, room)
        place = count - 1
        while place and costs[place - 1] > cost:
            ids[place], costs[place] = ids[place - 1], costs[place - 1]
            place -= 1
        ids[place], costs[place] = unit_id, cost
    lattice.counts[slot] = count


@njit(cache=True, nogil=True)
def _neighbours(store: Store, request: Request, lattice: Lattice, slot: int, step: int) -> Ints:
    """The units that could fill `slot` by carrying on from the candidates `step` slots back."""
    units, source = store.units, slot - step
    wanted, part = request.contexts[request.syllables[slot]], request.parts[slot]
    crosses = request.syllables[slot] != request.syllables[source]
    found = np.full(lattice.counts[source], -1, np.int32)
    for index in range(len(found)):
        unit_id = lattice.unit_ids[source, index] + step * crosses
        if not 0 <= unit_id < len(units):
            continue
        unit = units[unit_id]
        if crosses and units[unit_id - (step > 0)].right_initial == PAUSE_INITIAL:
            continue
        if (
            unit.initial == wanted.initial
            if part < FIRST_FINAL_PART
            else unit.final == wanted.final
        ):
            found[index] = unit_id
    return found


@njit(cache=True, nogil=True)
def find_candidates(store: Store, request: Request, w: Weights) -> Lattice:
    """Each slot's cheapest units, the recorded words, and what leads into and out of those."""
    slots = len(request.parts)
    lattice = Lattice(
        np.zeros(slots, np.int32),
        np.zeros((slots, MOST_CANDIDATES), np.int32),
        np.full((slots, MOST_CANDIDATES), np.inf, np.float32),
    )
    # As variables, these do not make numba compile _offer once for each constant.
    few, most = np.int64(_KEPT_ON_OWN_MERIT), np.int64(MOST_CANDIDATES)
    for slot in range(slots):
        for pool in request.pools[slot]:
            if pool >= 0:
                members = store.pool_units[store.pool_starts[pool] : store.pool_starts[pool + 1]]
                _offer(store, request, w, slot, members.copy(), lattice, few, np.inf)
        words = request.word_units[request.syllables[slot]]
        _offer(store, request, w, slot, words, lattice, most, np.inf)
    for step in (1, -1):
        for slot in range(1, slots) if step > 0 else range(slots - 2, -1, -1):
            limit = lattice.costs[slot, 0] + _NEIGHBOUR_MARGIN
            offered = _neighbours(store, request, lattice, slot, step)
            _offer(store, request, w, slot, offered, lattice, most, limit)
    return lattice


@njit(cache=True, nogil=True, fastmath=True)
def join_costs(store: Store, request: Request, lattice: Lattice, w: Weights) -> Floats:
    """(slots, i, j): the cost of candidate j after candidate i of the slot before."""
    units, ids = store.units, lattice.unit_ids
    costs = np.empty((len(ids), MOST_CANDIDATES, MOST_CANDIDATES), np.float32)
    costs[0] = 0
    # Laid out by band, so that the inner loop runs over candidates and is vectorised.
    spectra = np.zeros((SPECTRUM_SIZE, MOST_CANDIDATES), np.float32)
    pitches, levels_db, voiced, squares = np.zeros((4, MOST_CANDIDATES), np.float32)
    fees = (w.join_between_syllables, w.join_in_initial, w.join_before_final, w.join_in_final)
    for slot in range(1, len(ids)):
        part, count = request.parts[slot], lattice.counts[slot]
        crosses = request.syllables[slot] != request.syllables[slot - 1]
        if crosses and request.contexts[request.syllables[slot]].left_final == PAUSE_FINAL:
            costs[slot] = 0
            continue
        fee = np.float32(fees[0 if crosses else part])
        start, end = STEPS * part, STEPS * (request.parts[slot - 1] + 1)
        wanted = request.contexts[request.syllables[slot]]
        in_voice = part >= FIRST_FINAL_PART or store.is_sonorant[wanted.initial] > 0
        share = 1.0 if in_voice else w.join_unvoiced_share
        per_step = np.float32(share * w.join_spectrum * SPECTRUM_STEP_DB)
        per_db, per_semitone = np.float32(share * w.join_level), np.float32(in_voice * w.join_pitch)
        for j in range(count):
            right = units[ids[slot, j]]
            for band in range(SPECTRUM_SIZE):
                spectra[band, j] = right.spectrum[start, band]
            pitches[j], levels_db[j] = right.pitch[start], right.level_db[start]
            voiced[j] = right.voiced[start]
        for i in range(lattice.counts[slot - 1]):
            left = units[ids[slot - 1, i]]
            squares[:] = 0
            for band in range(SPECTRUM_SIZE):
                own = np.float32(left.spectrum[end, band])
                for j in range(MOST_CANDIDATES):
                    squares[j] += (spectra[band, j] - own) * (spectra[band, j] - own)
            pitch, level_db = left.pitch[end], left.level_db[end]
            left_voiced, most = np.float32(left.voiced[end]), np.float32(_MOST_SEMITONES)
            for j in range(MOST_CANDIDATES):
                step = min(abs(pitches[j] - pitch), most) * voiced[j] * left_voiced
                step += abs(voiced[j] - left_voiced)
                cost = fee + per_step * np.sqrt(squares[j]) + per_semitone * step
                costs[slot, i, j] = cost + per_db * abs(levels_db[j] - level_db)
            for j in range(count):
                if ids[slot, j] == ids[slot - 1, i] + crosses:
                    touches = units[ids[slot, j]].cuts[part] == left.cuts[end // STEPS]
                    costs[slot, i, j] *= not touches
    return costs
