"""The search: slots, their candidates, and the cheapest chain through them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.viterbi import viterbi
from ttsselect.errors import warn
from ttsselect.records.phones import FINALS, INITIALS, PLACES
from ttsselect.records.units import FIRST_FINAL_PART, IS_SONORANT, PARTS, Choice, Targets
from ttsselect.records.utterance import Arrays, Floats, Ints, Syllable, reading_key, words_of
from ttsselect.selection.backoff import Backoff
from ttsselect.selection.candidates import add_neighbours, cheapest_candidates, likely_neighbours
from ttsselect.selection.join_costs import join_costs
from ttsselect.selection.lattice import Lattice, Request, Store
from ttsselect.selection.tables import ERHUA_POOL, FIRST_FINAL_POOL, TABLE_SIZES
from ttsselect.selection.target_costs import columns_of, label_costs
from ttsselect.selection.weights import Weights
from ttsselect.selection.word_runs import run_lengths
from ttsselect.unitdb.reading import IndexedWord, VoiceFile

_RUNS_FOR_A_WORD = 4
_WORD_UNITS = 12  # for each syllable
_MOST_POOLS = 8


class Matches(NamedTuple):
    """A clause's words in the inverted file."""

    first_syllables: list[int]  # of each word, and then the number of syllables
    words: list[IndexedWord | None]
    run_lengths: list[Ints]


# Given the usual lattice and join costs, a recipe may narrow the one and replace the costs. Its
# store has every unit, in the order of their ids.
Recipe = Callable[[Store, Request, Matches, Lattice], tuple[Lattice, Floats]]


class Search:
    def __init__(self, file: VoiceFile) -> None:
        self._file, self._units = file, file.units
        tables = file.arrays("search")
        if not _are_valid(tables, len(self._units)):
            raise file.damaged("its search tables do not fit its units")
        self._backoff = Backoff(tables)
        self._store = Store(
            self._units.records,
            self._units.records.view(np.int8),
            self._units.rows,
            float(file.facts["sample_rate"]),
            tables["initials"],
            tables["heads"],
            tables["tails"],
            np.unique([PLACES[initial] for initial in INITIALS], return_inverse=True)[1],
            IS_SONORANT.astype(np.int64),
        )
        self._pool_starts = tables["pool_starts"]
        members = tables["pool_units"].copy()  # numba would compile anew for a read-only array
        self._units.fetch(members)
        self._pools = columns_of(self._store, members, int(self._pool_starts[FIRST_FINAL_POOL]))

    @cached_property
    def _whole_store(self) -> Store:
        units, ids = self._units.whole(), np.arange(len(self._units), dtype=np.int32)
        return self._store._replace(units=units, unit_bytes=units.view(np.int8), rows=ids)

    def choose(
        self,
        syllables: Sequence[Syllable],
        targets: Targets,
        weights: Weights,
        recipe: Recipe | None = None,
    ) -> Choice:
        matches = self._match(syllables)
        word_units, run_words = _word_units(matches, len(self._units))
        request = Request(
            *self._slots(syllables, targets),
            word_units,
            targets.contexts,
            targets.initial_s,
            targets.final_s,
            targets.level_db,
            targets.pitch,
            targets.spectrum,
        )
        lattice = self._candidates(request, weights)
        if recipe is None:
            transitions = join_costs(self._store, request, lattice, weights)
        else:
            lattice, transitions = recipe(self._whole_store, request, matches, lattice)
        chain = viterbi(lattice.counts, lattice.costs, transitions)
        slots = np.arange(len(chain))
        unit_ids = lattice.unit_ids[slots, chain]
        from_word = word_units[request.syllables] == unit_ids[:, None]
        return Choice(
            request.syllables,
            request.parts,
            unit_ids,
            self._units[unit_ids],
            lattice.costs[slots, chain],
            transitions[slots, chain[slots - 1], chain],
            (run_words[request.syllables] * from_word).max(axis=1),
        )

    def _candidates(self, request: Request, weights: Weights) -> Lattice:
        given = self._store, request, weights
        tables = label_costs(*given)
        cheapest = cheapest_candidates(*given, tables, self._pools, self._pool_starts)
        if not cheapest.counts.all():
            raise self._file.damaged("its search tables lead to no unit")
        if not self._units.is_whole:
            self._units.fetch(likely_neighbours(self._store, request, cheapest))
        # Starting afresh makes the result the same whichever units happen to be in memory.
        while True:
            lattice = cheapest.copy()
            missing = add_neighbours(*given, tables, lattice)
            if not len(missing):
                return lattice
            self._units.fetch(missing)

    def _match(self, syllables: Sequence[Syllable]) -> Matches:
        words = words_of(syllables)
        keys = [reading_key(word) for word in words]
        found = self._file.words(keys)
        entries = [found.get(key) for key in keys]
        return Matches(np.cumsum([0, *map(len, words)]).tolist(), entries, run_lengths(entries))

    def _slots(self, syllables: Sequence[Syllable], targets: Targets) -> tuple[Ints, Ints, Ints]:
        """Each half-phone's syllable, part and pools."""
        owners: list[int] = []
        parts: list[int] = []
        pools = np.full((PARTS * len(syllables), _MOST_POOLS), -1, np.int32)
        for index, (initial, final, _, erhua, *_) in enumerate(targets.contexts.tolist()):
            for part in range(0 if initial else FIRST_FINAL_PART, PARTS):
                sources = self._backoff.sources(part, initial, final, erhua)
                if sources.substitutes:
                    missing = INITIALS[initial] if part < FIRST_FINAL_PART else FINALS[final]
                    if erhua and part == PARTS - 1:
                        missing += "r"
                    warn(
                        f"this voice never recorded the sound {missing}; "
                        f"using {sources.substitutes} in its place",
                        code="never_recorded",
                        subject=missing,
                    )
                if len(sources.pools):
                    pools[len(parts), : len(sources.pools)] = sources.pools
                    owners.append(index)
                    parts.append(part)
        return np.array(owners, np.int32), np.array(parts, np.int32), pools[: len(parts)]


def _word_units(matches: Matches, unit_count: int) -> tuple[Ints, Ints]:
    """For each syllable, units from the longest recorded runs over it, and those runs' words."""
    starts = matches.first_syllables
    found: list[dict[int, int]] = [{} for _ in range(starts[-1])]
    for index, (word, lengths) in enumerate(zip(matches.words, matches.run_lengths, strict=True)):
        if word is None:
            continue
        for position in np.argsort(-lengths, kind="stable")[:_RUNS_FOR_A_WORD].tolist():
            length, first_unit = int(lengths[position]), int(word.occurrences["unit"][position])
            span = range(starts[index], starts[index + length])
            # Any recording of a lone syllable is as good a word as another.
            if len(span) > 1 and 0 <= first_unit <= unit_count - len(span):
                for unit, syllable in enumerate(span, first_unit):
                    found[syllable].setdefault(unit, length)
    units = np.full((len(found), _WORD_UNITS), -1, np.int32)
    run_words = np.zeros_like(units)
    for syllable, words_by_unit in enumerate(found):
        if words_by_unit:
            units[syllable, : len(words_by_unit)] = list(words_by_unit)[:_WORD_UNITS]
            run_words[syllable, : len(words_by_unit)] = list(words_by_unit.values())[:_WORD_UNITS]
    return units, run_words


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
