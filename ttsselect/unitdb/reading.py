"""Read a voice file. It is never written to, so any number of processes can share it."""

import json
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sqlalchemy import bindparam, select

from ttsselect.errors import TtsselectError
from ttsselect.unitdb import schema, soundness
from ttsselect.unitdb.audio_pages import AudioPages
from ttsselect.unitdb.checksum import CHECKSUM_FACT, content_digest
from ttsselect.unitdb.database import LISTED, Database
from ttsselect.unitdb.unit_table import UnitTable
from ttsselect.units import Records
from ttsselect.utterance import Arrays, Ints, Samples, Seconds

_RECORDINGS = schema.recordings.c
_FACTS = schema.sql(select(schema.facts))
_MODELS = schema.sql(select(schema.arrays.c.model).distinct())
_MODEL = schema.sql(select(schema.arrays).where(schema.arrays.c.model == bindparam("model")))
_WORDS = schema.sql(select(schema.words).where(schema.words.c.key.in_(LISTED)))
_PROMPT = schema.sql(
    select(_RECORDINGS.first_unit, _RECORDINGS.unit_count)
    .where(_RECORDINGS.prompt == bindparam("prompt"))
    .order_by(_RECORDINGS.id)
)
_SOURCE = schema.sql(
    select(_RECORDINGS.name, _RECORDINGS.origin).where(_RECORDINGS.id == bindparam("id"))
)
_VERIFIED_AT_ONCE_SAMPLES = 2**20


class Word(NamedTuple):
    id: int
    occurrences: Records  # schema.OCCURRENCE


class VoiceFile:
    """An open voice file, safe to share between threads. Nothing stored in it is trusted."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._database = Database(path)
        self._rows, self._sound = self._database.rows, self._database.sound
        self.format = self._database.format
        try:
            stored = dict(self._rows(_FACTS))
            self._checksum = stored.get(CHECKSUM_FACT)
            self.facts = self._sound(soundness.checked_facts, stored)
            self.models = {model for (model,) in self._rows(_MODELS)}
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
        return {
            name: self._sound(soundness.checked_array, *stored)
            for _, name, *stored in self._rows(_MODEL, model)
        }

    @cached_property
    def _pages(self) -> AudioPages:
        return AudioPages(self._database)

    @cached_property
    def units(self) -> UnitTable:
        return UnitTable(self._database, self._pages.sample_count, self.facts["sample_rate"])

    def audio(self, spans: Sequence[Sequence[int]]) -> list[tuple[Samples, Ints]]:
        """For each (start, end), its samples and the pitch marks among them."""
        return self._pages.read(spans)

    def words(self, keys: Iterable[str]) -> dict[str, Word]:
        """The inverted file's entries for those of the keys that it has."""
        return {
            key: Word(number, self._sound(soundness.checked_occurrences, number, occurrences))
            for number, key, occurrences in self._rows(_WORDS, json.dumps(list(keys)))
        }

    def recorded(self, prompt: str) -> range | None:
        """The units of a recording that says exactly this."""
        rows = self._rows(_PROMPT, prompt)
        if not rows:
            return None
        first, count = rows[0]
        if not (
            type(first) is type(count) is int and 0 <= first < first + count <= len(self.units)
        ):
            raise self.damaged("a recording's units are not there")
        cuts = self.units[np.arange(first, first + count)]["cuts"].astype(np.int64)
        if (cuts[1:, 0] <= cuts[:-1, -2]).any():
            raise self.damaged("a recording's units are out of order")
        return range(first, first + count)

    def source_of(self, recording: int, position: int) -> tuple[str, Seconds]:
        """A recording's name, and the time in it of a position in the voice's audio."""
        name, origin = next(iter(self._rows(_SOURCE, recording)), (None, None))
        if type(name) is not str or type(origin) is not int:
            raise self.damaged("a unit's recording is not there")
        return name, (position - origin) / self.facts["sample_rate"]

    def verify(self) -> None:
        """Read every byte and check every value. Raises TtsselectError at the first fault."""
        if (verdict := self._rows("PRAGMA integrity_check(1)")[0][0]) != "ok":
            raise self.damaged(ascii(verdict.splitlines()[-1])[1:-1])
        for model in self.models:
            self.arrays(model)
        if "units" in self.models:
            for recording in np.unique(self.units.whole()["recording"]).tolist():
                self.source_of(recording, 0)
            for (prompt,) in self._rows(schema.sql(select(_RECORDINGS.prompt).distinct())):
                self.recorded(prompt)
            for number, _, occurrences in self._rows(schema.sql(select(schema.words))):
                self._sound(soundness.checked_occurrences, number, occurrences)
            for start in range(0, self._pages.sample_count, _VERIFIED_AT_ONCE_SAMPLES):
                self.audio([(start, start + _VERIFIED_AT_ONCE_SAMPLES)])
        with self._database.connection() as connection:
            digest = content_digest(connection.execute)
        if self._checksum != json.dumps(digest):
            raise self.damaged("its contents differ from those it was written with")
