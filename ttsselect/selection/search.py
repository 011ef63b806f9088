"""The search: slots, their candidates, and the cheapest chain through them."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.dsp.viterbi import viterbi
from ttsselect.records.phones import INITIALS
from ttsselect.records.units import Choice, Records, Targets
from ttsselect.records.utterance import Arrays, Floats, Ints, Syllable, reading_key, words_of
from ttsselect.selection.backoff import Backoff
from ttsselect.selection.candidates import Request, Store, add_neighbours, fill_blocks, fill_slots
from ttsselect.selection.join_costs import join_costs
from ttsselect.selection.label_costs import PhoneDistances
from ttsselect.selection.slots import SLOT, Record, place_of
from ttsselect.selection.tables import ERHUA_POOL, TABLE_SIZES
from ttsselect.selection.target_costs import BLOCK, LANES
from ttsselect.selection.weights import Weights
from ttsselect.unitdb.reading import VoiceFile

# For each slot: the chosen unit, its target and join costs, and the number of words in its run.
Chain = tuple[Ints, Floats, Floats, Ints]


class Search:
    def __init__(self, file: VoiceFile) -> None:
        self._file, self._units = file, file.units
        tables = file.arrays("search")
        if not _are_valid(tables, len(self._units)):
            raise file.damaged("its search tables do not fit its units")
        self._backoff = Backoff(tables)
        members, starts = tables["pool_units"], tables["pool_starts"]
        first_blocks = np.append(0, np.cumsum((np.diff(starts) + LANES - 1) // LANES))
        self.store = Store(
            self._units.records,
            self._units.rows,
            np.zeros(first_blocks[-1], BLOCK),
            first_blocks,
            self._backoff.pools,
            PhoneDistances(tables["initials"], tables["heads"], tables["tails"]),
            file.facts["sample_rate"],
        )
        self._units.fetch(members)
        fill_blocks(self.store, members, starts)

    def choose(self, syllables: Sequence[Syllable], targets: Targets, weights: Weights) -> Choice:
        request = self.request(syllables, targets)
        slots, block = np.zeros(len(request.half_phones), SLOT), np.empty(1, BLOCK)[0]
        if not self._units.is_whole:
            fill_slots(slots, self.store, request, weights)
            self._units.fetch(slots["word_units"][slots["word_units"] >= 0])
            # Trials on a copy make the search the same whichever units happened to be in memory.
            while len(missing := add_neighbours(slots.copy(), block, self.store, weights)):
                self._units.fetch(missing)
        return self.choice(request, _search(slots, block, self.store, request, weights))

    def request(self, syllables: Sequence[Syllable], targets: Targets) -> Request:
        words = words_of(syllables)
        return Request(
            self._backoff.half_phones(targets.contexts),
            self._file.words([reading_key(word) for word in words]),
            np.array([0, *accumulate(map(len, words))]),
            targets.contexts,
            targets.initial_s,
            targets.final_s,
            targets.level_db,
            targets.pitch,
            targets.spectrum,
        )

    def choice(self, request: Request, chain: Chain) -> Choice:
        unit_ids, target_costs, joins, run_words = chain
        if unit_ids.min() < 0:
            raise self._file.damaged("its search tables lead to no unit")
        syllables, parts, _ = request.half_phones.T.astype(np.int32, order="C")
        units = self._units[unit_ids]
        return Choice(syllables, parts, unit_ids, units, target_costs, joins, run_words)


@kernel()
def _search(slots: Records, block: Record, store: Store, request: Request, w: Weights) -> Chain:
    """One kernel, since each costs time to load and to call."""
    if not slots[0].count:  # they were not filled in order to fetch their candidates
        fill_slots(slots, store, request, w)
    add_neighbours(slots, block, store, w)
    return cheapest_chain(slots, join_costs(slots, store.units, store.rows, w))


@kernel()
def cheapest_chain(slots: Records, transitions: Floats) -> Chain:
    """A slot with no candidate gives its padding, which is -1."""
    count = len(slots)
    chain = viterbi(np.maximum(slots["count"], 1), slots["costs"], transitions)
    unit_ids, run_words = np.empty(count, np.int32), np.empty(count, np.int32)
    target_costs, joins = np.empty(count, np.float32), np.empty(count, np.float32)
    for index, slot in enumerate(slots):
        unit_ids[index], target_costs[index] = slot.unit_ids[chain[index]], slot.costs[chain[index]]
        joins[index] = transitions[index, chain[index - 1], chain[index]]
        place = place_of(unit_ids[index], slot.word_units)
        run_words[index] = slot.run_words[place] if place >= 0 else 0
    return unit_ids, target_costs, joins, run_words


def _are_valid(tables: Arrays, unit_count: int) -> bool:
    """Compiled code checks no index, and a voice may come from anyone."""
    if tables.keys() != {"pool_units", "pool_starts", *TABLE_SIZES}:
        return False
    members, starts = tables["pool_units"], tables["pool_starts"]
    return bool(
        members.dtype == starts.dtype == np.int32
        and starts.shape == (ERHUA_POOL + 2,)
        and starts[0] == 0
        and members.shape == (starts[-1],)
        and (np.diff(starts) >= 0).all()
        and starts[ERHUA_POOL] > starts[len(INITIALS)]
        and ((members >= 0) & (members < unit_count)).all()
        and all(
            tables[name].shape == (size, size)
            and tables[name].dtype == np.float32
            and (np.abs(tables[name]) < 100).all()
            for name, size in TABLE_SIZES.items()
        )
    )
