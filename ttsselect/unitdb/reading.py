"""Read a voice file. It is never written to, so any number of processes can share it."""

import json
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import Arrays, Ints, Samples, Seconds
from ttsselect.unitdb import layout, validation
from ttsselect.unitdb.audio_pages import AudioPages, PcmPages
from ttsselect.unitdb.compact.packing import MOST_MODEL_BYTES, unpacked
from ttsselect.unitdb.compact.pages import CodedPages
from ttsselect.unitdb.database import Database
from ttsselect.unitdb.inverted_file import NO_ENTRY, IndexedWords
from ttsselect.unitdb.unit_table import UnitTable

_MODEL = "SELECT name, dtype, shape, data FROM arrays WHERE model = ?"
_WORD = "SELECT id, occurrences FROM words WHERE key = ?"
_PROMPT = "SELECT first_unit, unit_count FROM recordings WHERE prompt = ? ORDER BY id"
_SOURCE = "SELECT name, origin FROM recordings WHERE id = ?"
_VERIFIED_AT_ONCE_SAMPLES = 2**20


class VoiceFile:
    """An open voice file, safe to share between threads. Nothing stored in it is trusted."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path)
        self.rows, self._checked = self._database.rows, self._database.checked
        self.format, self.size_bytes = self._database.format, self._database.size_bytes
        try:
            stored = dict(self.rows("SELECT name, value FROM facts"))
            self._checksum = stored.get(layout.CHECKSUM_FACT)
            self.facts = self._checked(validation.checked_facts, stored)
            self.models = {model for (model,) in self.rows("SELECT DISTINCT model FROM arrays")}
            if not self.models & {"units", "hmm"}:
                raise self.damaged("it has neither units nor an HMM")
        except TtsselectError:
            self.close()
            raise

    def close(self) -> None:
        self._database.close()

    def damaged(self, detail: str) -> TtsselectError:
        return self._database.damaged(detail)

    def arrays(self, model: str) -> Arrays:
        """A model's arrays by name. There are none for a model that the voice lacks."""
        arrays, room_bytes = {}, MOST_MODEL_BYTES
        for name, dtype, shape, data in self.rows(_MODEL, model):
            if self.format == layout.COMPACT_FORMAT:
                data = self._checked(unpacked, data, room_bytes)
                room_bytes -= len(data)
            arrays[name] = self._checked(validation.checked_array, dtype, shape, data)
        return arrays

    @cached_property
    def _pages(self) -> AudioPages:
        is_compact = self.format == layout.COMPACT_FORMAT
        return CodedPages(self._database) if is_compact else PcmPages(self._database)

    @property
    def sample_count(self) -> int:
        return self._pages.sample_count

    @cached_property
    def units(self) -> UnitTable:
        limits = self.sample_count, self.facts["sample_rate"]
        return UnitTable(self._database, self.arrays("units"), limits)

    def joined_audio(self, spans: Sequence[Sequence[int]] | Ints) -> tuple[Samples, Ints]:
        """The samples of each (start, end), end to end, and the pitch marks among them."""
        return self._pages.read(spans)

    def words(self, keys: Sequence[str]) -> IndexedWords:
        """The inverted file's entries. A word that it lacks has no occurrences."""
        with self._database.connection() as connection:
            entries = [connection.execute(_WORD, [key]).fetchone() for key in keys]
        for entry in filter(None, entries):
            self._checked(validation.check_word, *entry)
        return IndexedWords.of([entry or NO_ENTRY for entry in entries])

    def recorded(self, prompt: str) -> list[range]:
        """The units of each recording that says exactly these words."""
        return [self._units_from(*row) for row in self.rows(_PROMPT, prompt)]

    def _units_from(self, first: int, count: int) -> range:
        are_numbers = type(first) is int and type(count) is int
        if not (are_numbers and 0 <= first < first + count <= len(self.units)):
            raise self.damaged("a recording's units are not there")
        cuts = self.units[np.arange(first, first + count)]["cuts"].astype(np.int64)
        if (cuts[1:, 0] <= cuts[:-1, -2]).any():
            raise self.damaged("a recording's units are out of order")
        return range(first, first + count)

    def source_of(self, recording: int, position: int) -> tuple[str, Seconds]:
        """A recording's name, and the time in it of a position in the voice's audio."""
        name, origin = self._database.first_row(_SOURCE, recording)
        if type(name) is not str or type(origin) is not int:
            raise self.damaged("a unit's recording is not there")
        return name, (position - origin) / self.facts["sample_rate"]

    def verify(self) -> None:
        """Read every byte and check every value. Raises TtsselectError at the first fault."""
        from ttsselect.unitdb.schema import content_digest  # loads SQLAlchemy

        verdict = self.rows("PRAGMA integrity_check(1)")[0][0]
        if verdict != "ok":
            raise self.damaged(verdict.splitlines()[-1])
        for model in self.models:
            self.arrays(model)
        if "units" in self.models:
            for recording in np.unique(self.units.whole()["recording"]).tolist():
                self.source_of(recording, 0)
            for (prompt,) in self.rows("SELECT DISTINCT prompt FROM recordings"):
                self.recorded(prompt)
            for entry in self.rows("SELECT id, occurrences FROM words"):
                self._checked(validation.check_word, *entry)
            for start in range(0, self.sample_count, _VERIFIED_AT_ONCE_SAMPLES):
                self.joined_audio([(start, start + _VERIFIED_AT_ONCE_SAMPLES)])
        with self._database.connection() as connection:
            digest = content_digest(connection.execute)
        if self._checksum != json.dumps(digest):
            raise self.damaged("its contents differ from those it was written with")
