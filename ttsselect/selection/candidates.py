"""Each slot's candidates: its cheapest units, the recorded words, and their neighbours."""

from typing import NamedTuple

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, PAUSE_FINAL, SPECTRUM_SIZE, STEPS, Records
from ttsselect.records.utterance import Floats, Ints
from ttsselect.selection.label_costs import NEVER, PhoneDistances, fill_label_costs
from ttsselect.selection.slots import MOST_CANDIDATES, Record, place_of
from ttsselect.selection.tables import FIRST_FINAL_POOL
from ttsselect.selection.target_costs import LANES, add_to_block, costs_but_spectrum, spectrum_cost
from ttsselect.selection.weights import Weights
from ttsselect.selection.word_runs import add_word_units
from ttsselect.unitdb.inverted_file import IndexedWords

_KEPT_ON_MERIT = 14
_NEIGHBOUR_MARGIN = 3.0  # a neighbour much worse than a slot's best is not worth the join it saves
_POSSIBLE = NEVER / 2


class Store(NamedTuple):
    """What the search needs of a voice."""

    units: Records
    rows: Ints  # by a unit's id, its place in `units`; -1 until it has been fetched
    blocks: Records  # the pools' units, as BLOCK
    first_blocks: Ints  # of each pool, and then their number
    pools_by_sound: Ints  # padded with -1
    distances: PhoneDistances
    sample_rate: int


class Request(NamedTuple):
    """A clause: its half-phones, its words, and its syllables' Targets."""

    half_phones: Ints  # each one's syllable, part and sound
    words: IndexedWords
    word_edges: Ints  # the first syllable of each word, and then the number of syllables
    contexts: Records
    initial_s: Floats
    final_s: Floats
    level_db: Floats
    pitch: Floats
    spectrum: Floats


@kernel()
def fill_blocks(store: Store, members: Ints, starts: Ints) -> None:
    """`starts` has the place of each pool in `members`, and then their number."""
    blocks, units, rows = store.blocks, store.units, store.rows
    for pool in range(len(starts) - 1):
        for place, unit_id in enumerate(members[starts[pool] : starts[pool + 1]]):
            block = blocks[store.first_blocks[pool] + place // LANES]
            add_to_block(block, unit_id, units[rows[unit_id]], pool >= FIRST_FINAL_POOL)


@kernel()
def fill_slots(slots: Records, store: Store, request: Request, w: Weights) -> None:
    """Give empty slots their targets, their words' units and the cheapest of their pools."""
    for index, slot in enumerate(slots):
        syllable, part = request.half_phones[index, 0], request.half_phones[index, 1]
        wanted = request.contexts[syllable]
        slot.syllable, slot.part, slot.left_final = syllable, part, wanted.left_final
        slot.initial, slot.final, slot.tone = wanted.initial, wanted.final, wanted.tone
        lengths_s = request.initial_s if part < FIRST_FINAL_PART else request.final_s
        slot.length_samples = lengths_s[syllable] * store.sample_rate
        slot.level_db = request.level_db[syllable]
        for step in range(STEPS + 1):
            point = STEPS * part + step
            slot.pitch[step] = request.pitch[syllable, point]
            for band in range(SPECTRUM_SIZE):
                slot.spectrum[SPECTRUM_SIZE * step + band] = request.spectrum[syllable, point, band]
        fill_label_costs(slot, wanted, store.distances, w)
        slot.unit_ids.fill(-1)
        slot.word_units.fill(-1)
    add_word_units(slots, request.words, request.word_edges, len(store.rows))
    room = np.int64(_KEPT_ON_MERIT)  # numba would compile `_offer` anew for each literal
    for index, slot in enumerate(slots):
        for pool in store.pools_by_sound[request.half_phones[index, 2]]:
            if pool >= 0:
                for block in store.blocks[store.first_blocks[pool] : store.first_blocks[pool + 1]]:
                    _offer(slot, block, w, room, _POSSIBLE)


@kernel(fastmath=True)
def _offer(slot: Record, block: Record, w: Weights, room: np.int64, limit: float) -> None:
    """Enter the block's units that cost less than `limit`, keeping the slot's `room` cheapest."""
    ids, costs, partial_costs = slot.unit_ids, slot.costs, costs_but_spectrum(slot, block, w)
    if slot.count == room:
        limit = min(limit, costs[room - 1])
    for lane in range(block.count):
        if partial_costs[lane] >= limit:
            continue
        unit_id = block.unit_ids[lane]
        cost = partial_costs[lane] + spectrum_cost(slot, block, lane, w)
        if cost >= limit:
            continue
        if slot.word_units[0] >= 0 and place_of(unit_id, slot.word_units) >= 0:
            cost -= w.recorded_word
        slot.count = min(slot.count + 1, room)
        place = slot.count - 1
        while place and costs[place - 1] > cost:
            ids[place], costs[place] = ids[place - 1], costs[place - 1]
            place -= 1
        ids[place], costs[place] = unit_id, cost
        if slot.count == room:
            limit = min(limit, costs[room - 1])


@kernel()
def add_neighbours(slots: Records, block: Record, store: Store, w: Weights) -> Ints:
    """Add the recorded words, and then what leads into and out of the candidates.

    The words' units must have been fetched. Returns the ids of any neighbours that had not: the
    candidates are complete only when there are none. `block` is room to work in.
    """
    units, rows, room = store.units, store.rows, np.int64(MOST_CANDIDATES)
    for slot in slots:
        block.count = 0
        for unit_id in slot.word_units:
            if unit_id >= 0 and place_of(unit_id, slot.unit_ids) < 0:
                add_to_block(block, unit_id, units[rows[unit_id]], slot.part >= FIRST_FINAL_PART)
        _offer(slot, block, w, room, _POSSIBLE)
    missing, missing_count = np.empty(2 * len(slots) * MOST_CANDIDATES, np.int32), 0
    for step in (1, -1):
        for index in range(1, len(slots)) if step > 0 else range(len(slots) - 2, -1, -1):
            slot, source = slots[index], slots[index - step]
            offset, in_final = slot.syllable - source.syllable, slot.part >= FIRST_FINAL_PART
            block.count = 0
            for unit_id in source.unit_ids[: source.count]:
                neighbour = np.int32(unit_id + offset)  # one type, so that one kernel is compiled
                if not (0 <= neighbour < len(rows) and _fits(slot, units[rows[unit_id]], offset)):
                    continue
                if rows[neighbour] < 0:
                    missing[missing_count] = neighbour
                    missing_count += 1
                elif place_of(neighbour, slot.unit_ids) < 0:
                    add_to_block(block, neighbour, units[rows[neighbour]], in_final)
            _offer(slot, block, w, room, min(slot.costs[0] + _NEIGHBOUR_MARGIN, _POSSIBLE))
    return missing[:missing_count]


@kernel(forceinline=True)
def _fits(slot: Record, unit: Record, offset: int) -> bool:
    """Whether the unit at this offset from `unit` has the slot's phone, as `unit` itself tells."""
    if offset < 0:
        return unit.left_final == slot.final
    initial = unit.right_initial if offset else unit.initial
    final = unit.right_final if offset else unit.final
    if slot.part < FIRST_FINAL_PART:
        return initial == slot.initial and final != PAUSE_FINAL
    return final == slot.final
