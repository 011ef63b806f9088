"""The voice's units: those in the search's pools at once, and the spare ones when wanted.

The pools stop growing with the corpus, and so do the time and memory for opening.
"""

import json
import threading

import numpy as np

from ttsselect.records.units import UNIT, Records
from ttsselect.records.utterance import Ints
from ttsselect.unitdb import validation
from ttsselect.unitdb.database import LISTED, Database

_SPARE = f"SELECT id, record FROM spare_units WHERE id IN {LISTED}"
_BLOCK_UNITS = 1024  # few enough to stay in the processor's cache while they are checked


class UnitTable:
    """Indexed by arrays of unit ids. Compiled code reads `records[rows[id]]` after a `fetch`."""

    def __init__(self, database: Database, audio_samples: int, sample_rate: int) -> None:
        self._database, self._limits = database, (audio_samples, sample_rate)
        self._lock = threading.Lock()
        arrays = database.arrays("units")
        pooled = arrays.get("records", np.zeros(0)).ravel().view(np.uint8)
        self._filled = len(pooled) // UNIT.itemsize
        # Format 1 has no spare units.
        is_spare = arrays.get("is_spare", np.zeros(self._filled)).ravel() != 0
        spare_count = np.count_nonzero(is_spare)
        if (
            not self._filled
            or len(is_spare) != self._filled + spare_count
            or spare_count * UNIT.itemsize > database.size_bytes
        ):
            raise database.damaged("its units are missing or of the wrong size")
        self.rows = np.full(len(is_spare), -1, np.int32)
        self.rows[~is_spare] = np.arange(self._filled)
        # Rows are only ever added, so other threads may read on. Unused ones take no memory.
        self.records: Records = np.empty(len(is_spare), UNIT)
        block_bytes = _BLOCK_UNITS * UNIT.itemsize
        for start in range(0, len(pooled), block_bytes):
            self._put(start // UNIT.itemsize, pooled[start : start + block_bytes].tobytes())

    def _put(self, row: int, data: bytes) -> None:
        if not data or len(data) % UNIT.itemsize or row + len(data) // UNIT.itemsize > len(self):
            raise self._database.damaged("its units are missing or of the wrong size")
        self._database.checked(validation.check_units, np.frombuffer(data, UNIT), *self._limits)
        self.records[row:].view(np.uint8)[: len(data)] = np.frombuffer(data, np.uint8)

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
        if self.is_whole or self.rows[ids].min(initial=0) >= 0:
            return
        with self._lock:
            wanted = sorted(set(ids[self.rows[ids] < 0].tolist()))
            for start in range(0, len(wanted), _BLOCK_UNITS):
                self._fetch_block(wanted[start : start + _BLOCK_UNITS])

    def _fetch_block(self, ids: list[int]) -> None:
        found = dict(self._database.rows(_SPARE, json.dumps(ids)))
        records = [found.get(number, b"") for number in ids]
        if not all(isinstance(data, bytes) and len(data) == UNIT.itemsize for data in records):
            raise self._database.damaged("a unit is missing or of the wrong size")
        self._put(self._filled, b"".join(records))
        self.rows[ids] = np.arange(self._filled, self._filled + len(ids))
        self._filled += len(ids)
