"""Each slot's candidates: its cheapest units, the recorded words, and their neighbours."""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.units import FIRST_FINAL_PART, PAUSE_FINAL, PAUSE_INITIAL, STEPS
from ttsselect.records.utterance import Floats, Ints
from ttsselect.selection.lattice import MOST_CANDIDATES, Index, Lattice, Request, Store
from ttsselect.selection.target_costs import (
    NEVER,
    Columns,
    Slot,
    columns_of,
    costs_but_spectrum,
    spectrum_cost,
)
from ttsselect.selection.weights import Weights

KEPT_ON_OWN_MERIT = 14
_NEIGHBOUR_MARGIN = 3.0  # a neighbour much worse than a slot's best is not worth the join it saves
_PROMISING_MARGIN = 0.7  # units this near the best are tried first, to set a tight limit early


@kernel()
def _holds(ids: Ints, count: Index, unit_id: int) -> bool:
    is_there = False
    for place in range(count):
        is_there |= ids[place] == unit_id
    return is_there


@kernel()
def _insert(ids: Ints, costs: Floats, place: Index, unit_id: int, cost: float) -> None:
    """Overwrite `place` and move up from there, so that the costs stay in order."""
    while place and costs[place - 1] > cost:
        ids[place], costs[place] = ids[place - 1], costs[place - 1]
        place -= 1
    ids[place], costs[place] = unit_id, cost


@kernel(fastmath=True, error_model="numpy")
def _offer(
    slot: Slot,
    columns: Columns,
    span: tuple[Index, Index],
    lattice: Lattice,
    room: Index,
    limit: float,
) -> None:
    """Enter the columns' units that cost less than `limit`, keeping the slot's `room` cheapest."""
    store, request, w, at = slot.store, slot.request, slot.weights, slot.number
    syllable, part = request.syllables[at], request.parts[at]
    spectrum = request.spectrum[syllable][STEPS * part : STEPS * (part + 1) + 1].reshape(-1)
    word_units = request.word_units[syllable]
    ids, costs, count = lattice.unit_ids[at], lattice.costs[at], np.int64(lattice.counts[at])
    unit_bytes, rows, offered = store.unit_bytes, store.rows, columns.unit_ids[span[0] : span[1]]
    partial = costs_but_spectrum(slot, columns, span[0], span[1])
    if count == room:
        limit = min(limit, costs[count - 1])
    hopeful, totals = np.empty(len(partial), np.uintp), np.empty(len(partial), np.float64)
    lowest = np.float32(NEVER)
    for i in range(len(partial)):
        lowest = min(lowest, partial[i])
    for turn in range(2):
        low = lowest + _PROMISING_MARGIN if turn else -NEVER
        high = limit if turn else min(lowest + _PROMISING_MARGIN, limit)
        # The next two loops do not branch, so that the processor fetches many spectra at once.
        found = 0
        for i in range(len(partial)):
            hopeful[found] = i
            found += (partial[i] >= low) & (partial[i] < high)
        for n in range(found):
            row = rows[np.uintp(offered[hopeful[n]])]
            totals[n] = partial[hopeful[n]] + spectrum_cost(unit_bytes, row, part, spectrum, w)
        for n in range(found):
            if totals[n] < limit:
                unit_id = offered[hopeful[n]]
                bonus = w.recorded_word * _holds(word_units, len(word_units), unit_id)
                if not _holds(ids, count, unit_id):
                    count += count < room
                    _insert(ids, costs, count - 1, unit_id, totals[n] - bonus)
                    limit = min(limit, costs[count - 1]) if count == room else limit
    lattice.counts[at] = count


@kernel()
def _offer_more(slot: Slot, unit_ids: Ints, lattice: Lattice, limit: float) -> None:
    """Offer units that are in no pool's columns. Negative ids stand for none."""
    new, count = np.empty(len(unit_ids), np.int32), np.int64(0)
    entered = lattice.unit_ids[slot.number, : lattice.counts[slot.number]]
    for unit_id in unit_ids:
        new[count] = unit_id
        count += unit_id >= 0 and not _holds(entered, len(entered), unit_id)
    if count:
        in_initial = slot.request.parts[slot.number] < FIRST_FINAL_PART
        columns = columns_of(slot.store, new[:count], count * in_initial)
        start, room = np.int64(0), np.int64(MOST_CANDIDATES)
        _offer(slot, columns, (start, count), lattice, room, limit)


@kernel()
def cheapest_candidates(
    store: Store, request: Request, w: Weights, tables: Floats, pools: Columns, pool_starts: Ints
) -> Lattice:
    """The cheapest units of each slot's pools. `tables` are label costs."""
    slots, room = len(request.parts), np.int64(KEPT_ON_OWN_MERIT)
    lattice = Lattice(
        np.zeros(slots, np.int32),
        np.zeros((slots, MOST_CANDIDATES), np.int32),
        np.full((slots, MOST_CANDIDATES), np.inf, np.float32),
    )
    for slot in range(slots):
        wanted, limit = Slot(store, request, w, slot, tables[slot]), NEVER / 2
        for pool in request.pools[slot]:
            if pool >= 0:
                start, end = np.int64(pool_starts[pool]), np.int64(pool_starts[pool + 1])
                _offer(wanted, pools, (start, end), lattice, room, limit)
    return lattice


@kernel()
def _neighbours(store: Store, request: Request, lattice: Lattice, source: int, slot: int) -> Ints:
    """The units that could fill `slot` by adjoining the candidates of `source`; else -1."""
    step, wanted = 1 if slot > source else -1, request.contexts[request.syllables[slot]]
    crosses = request.syllables[slot] != request.syllables[source]
    found = np.full(lattice.counts[source], -1, np.int32)
    for index in range(len(found)):
        unit_id = lattice.unit_ids[source, index]
        unit = store.units[store.rows[unit_id]]
        # A unit's own context tells what its neighbour is, which may not have been fetched.
        initial, final = unit.initial, unit.final
        if crosses and step > 0:
            initial, final = unit.right_initial, unit.right_final
        elif crosses:
            initial, final = np.uint8(PAUSE_INITIAL), unit.left_final
        in_initial = request.parts[slot] < FIRST_FINAL_PART
        fits = initial == wanted.initial if in_initial else final == wanted.final
        if fits and final != PAUSE_FINAL and 0 <= unit_id + step * crosses < len(store.rows):
            found[index] = unit_id + step * crosses
    return found


@kernel()
def likely_neighbours(store: Store, request: Request, lattice: Lattice) -> Ints:
    """The words' units and most neighbours, so that add_neighbours seldom finds one missing."""
    syllables = request.syllables
    found = np.empty(3 * request.word_units.size + 2 * lattice.unit_ids.size, np.int32)
    count = 0
    for words in request.word_units:
        for word_unit in words:
            for unit_id in range(max(word_unit - 1, 0), min(word_unit + 2, len(store.rows))):
                found[count] = unit_id
                count += word_unit >= 0
    for source in range(len(syllables)):
        for step in (1, -1):
            slot = source + step
            while 0 <= slot < len(syllables) and syllables[slot] == syllables[source]:
                slot += step
            if 0 <= slot < len(syllables):
                for unit_id in _neighbours(store, request, lattice, source, slot):
                    found[count] = unit_id
                    count += unit_id >= 0
    return found[:count]


@kernel()
def add_neighbours(
    store: Store, request: Request, w: Weights, tables: Floats, lattice: Lattice
) -> Ints:
    """Add the recorded words, and then what leads into and out of the candidates.

    The words' units must have been fetched. Returns the ids of any neighbours that had not: the
    lattice is complete only when there are none.
    """
    slots = len(request.parts)
    missing, count = np.empty(2 * slots * MOST_CANDIDATES, np.int32), 0
    for slot in range(slots):
        words = request.word_units[request.syllables[slot]]
        _offer_more(Slot(store, request, w, slot, tables[slot]), words, lattice, NEVER / 2)
    for step in (1, -1):
        for slot in range(1, slots) if step > 0 else range(slots - 2, -1, -1):
            offered = _neighbours(store, request, lattice, slot - step, slot)
            for index in range(len(offered)):
                if offered[index] >= 0 and store.rows[offered[index]] < 0:
                    missing[count], offered[index] = offered[index], -1
                    count += 1
            limit = min(lattice.costs[slot, 0] + _NEIGHBOUR_MARGIN, NEVER / 2)
            _offer_more(Slot(store, request, w, slot, tables[slot]), offered, lattice, limit)
    return missing[:count]
