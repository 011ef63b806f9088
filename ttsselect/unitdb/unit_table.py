"""The voice's units: those in the search's pools at once, and the spare ones when wanted.

The pools stop growing with the corpus, and so do the time and memory for opening.
"""

import json
import threading

import numpy as np

from ttsselect.records.units import UNIT, Records
from ttsselect.records.utterance import Arrays, Ints
from ttsselect.unitdb import validation
from ttsselect.unitdb.database import Database

_SPARE = "SELECT record FROM json_each(?) LEFT JOIN spare_units AS unit ON unit.id = value"


class UnitTable:
    """Indexed by arrays of unit ids. Compiled code reads `records[rows[id]]` after a `fetch`."""

    def __init__(self, database: Database, arrays: Arrays, limits: tuple[int, int]) -> None:
        """`limits` are the voice's number of samples and its sample rate."""
        self._database, self._limits, self._lock = database, limits, threading.Lock()
        pooled = arrays.get("records", np.zeros(0)).ravel().view(np.uint8)
        # Format 1 has no spare units.
        is_spare = arrays.get("is_spare", np.zeros(len(pooled) // UNIT.itemsize)).ravel() != 0
        if np.count_nonzero(is_spare) * UNIT.itemsize > database.size_bytes:
            raise database.damaged("its units are missing or of the wrong size")
        self.rows = np.full(len(is_spare), -1, np.int32)
        # Rows are only ever added, so other threads may read on. Unused ones take no memory.
        self.records: Records = np.empty(len(is_spare), UNIT)
        self._filled = 0
        self._add(np.flatnonzero(~is_spare), pooled)

    def _add(self, ids: Ints, data: Ints) -> None:
        """`data` is the bytes of these units' records."""
        if not len(ids) or len(data) != len(ids) * UNIT.itemsize:
            raise self._database.damaged("its units are missing or of the wrong size")
        self._database.checked(validation.check_units, data.view(UNIT), *self._limits)
        self.records[self._filled :].view(np.uint8)[: len(data)] = data
        self.rows[ids] = np.arange(self._filled, self._filled + len(ids))
        self._filled += len(ids)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def is_whole(self) -> bool:
        return self._filled == len(self)

    def __getitem__(self, ids: Ints) -> Records:
        self.fetch(ids)
        return self.records.take(self.rows[ids])

    def whole(self) -> Records:
        return self[np.arange(len(self))]

    def fetch(self, ids: Ints) -> None:
        if self.is_whole:
            return
        with self._lock:
            wanted = sorted(set(ids[self.rows[ids] < 0].tolist()))
            if wanted:
                records = [data for (data,) in self._database.rows(_SPARE, json.dumps(wanted))]
                if not all(type(data) is bytes and len(data) == UNIT.itemsize for data in records):
                    raise self._database.damaged("a unit is missing or of the wrong size")
                self._add(np.array(wanted), np.frombuffer(b"".join(records), np.uint8))
