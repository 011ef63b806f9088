"""Read a voice file. It is never written to, so any number of processes can share it."""

import json
import sqlite3
import threading
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Executable, Row, StaticPool, bindparam, create_engine, func, select, text
from sqlalchemy.exc import DBAPIError

from ttsselect.errors import TtsselectError
from ttsselect.unitdb import schema
from ttsselect.units import UNIT, Records
from ttsselect.utterance import Arrays, Ints, Samples, Seconds

# A list goes in as one JSON parameter, so that each statement is compiled only once.
_LISTED = select(func.json_each(bindparam("list")).table_valued("value").c.value)
_WORDS = select(schema.words).where(schema.words.c.key.in_(_LISTED))
_PAGES = select(schema.audio).where(schema.audio.c.page.in_(_LISTED))
_PROMPT = (
    select(schema.recordings.c.first_unit, schema.recordings.c.unit_count)
    .where(schema.recordings.c.prompt == bindparam("prompt"))
    .order_by(schema.recordings.c.id)
)


class Word(NamedTuple):
    id: int
    occurrences: Records  # schema.OCCURRENCE


class VoiceFile:
    """An open voice file, safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise TtsselectError(f"there is no voice file {path}; make one with build-index")
        address = f"{path.resolve().as_uri()}?mode=ro&immutable=1"
        self._lock = threading.Lock()
        # One connection for life: it keeps reading the same file even if the name is reused.
        self._engine = create_engine(
            "sqlite://",
            creator=lambda: sqlite3.connect(address, uri=True, check_same_thread=False),
            poolclass=StaticPool,
        )
        try:
            self._connection = self._engine.connect()
            kind = self._connection.execute(text("PRAGMA application_id")).scalar()
        except DBAPIError:
            kind = None
        if kind != schema.APPLICATION_ID:
            raise TtsselectError(f"{path} is not a ttsselect voice; make one with build-index")
        self.format: int = self._rows(text("PRAGMA user_version"))[0][0]
        if self.format > schema.FORMAT:
            raise TtsselectError(f"{path} has the newer format {self.format}; upgrade ttsselect")
        self.facts: dict[str, Any] = {
            name: json.loads(value) for name, value in self._rows(select(schema.facts))
        }
        self.models = {row[0] for row in self._rows(select(schema.arrays.c.model).distinct())}

    def close(self) -> None:
        self._connection.close()
        self._engine.dispose()

    def _rows(self, statement: Executable, **parameters: object) -> Sequence[Row[Any]]:
        try:
            with self._lock:
                return self._connection.execute(statement, parameters).all()
        except DBAPIError as error:
            raise self.damaged(str(error.orig)) from error

    def damaged(self, detail: str) -> TtsselectError:
        return TtsselectError(f"{self.path} is damaged ({detail}); copy or build it again")

    def arrays(self, model: str) -> Arrays:
        rows = self._rows(select(schema.arrays).where(schema.arrays.c.model == model))
        return {
            row.name: np.frombuffer(row.data, row.dtype).reshape(json.loads(row.shape))
            for row in rows
        }

    @cached_property
    def units(self) -> Records:
        return self.arrays("units")["records"].view(UNIT)

    def words(self, keys: Iterable[str]) -> dict[str, Word]:
        """The inverted file's entries for those of the keys that it has."""
        return {
            key: Word(number, np.frombuffer(occurrences, schema.OCCURRENCE))
            for number, key, occurrences in self._rows(_WORDS, list=json.dumps(list(keys)))
        }

    def recorded(self, prompt: str) -> range | None:
        """The units of a recording that says exactly this."""
        rows = self._rows(_PROMPT, prompt=prompt)
        return range(rows[0][0], rows[0][0] + rows[0][1]) if rows else None

    def source_of(self, recording: int, position: int) -> tuple[str, Seconds]:
        """A recording's name, and the time in it of a position in the voice's audio."""
        row = self._rows(select(schema.recordings).where(schema.recordings.c.id == recording))[0]
        return row.name, (position - row.origin) / self.facts["sample_rate"]

    def audio(self, spans: Sequence[Sequence[int]]) -> list[tuple[Samples, Ints]]:
        """For each (start, end), its samples and the pitch marks among them."""
        size = schema.PAGE_SAMPLES
        ranges = [range(start // size, (end - 1) // size + 1) for start, end in spans]
        wanted = sorted({page for pages in ranges for page in pages})
        found = {row[0]: row[1:] for row in self._rows(_PAGES, list=json.dumps(wanted))}
        # Margins may reach past either end of the audio.
        rows = [found.get(page) or (bytes(size * schema.PCM.itemsize), b"") for page in wanted]
        pcm = np.frombuffer(b"".join(row[0] for row in rows), schema.PCM)
        counts = [len(row[1]) // schema.MARK.itemsize for row in rows]
        marks = np.frombuffer(b"".join(row[1] for row in rows), schema.MARK)
        marks = marks + np.repeat(np.arange(len(rows)) * size, counts)
        places = {page: index * size for index, page in enumerate(wanted)}
        pieces = []
        for (start, end), pages in zip(spans, ranges, strict=True):
            first = places[pages[0]] + start % size
            last = first + end - start
            samples = np.multiply(pcm[first:last], 1 / schema.PCM_FULL_SCALE, dtype=np.float32)
            own_marks = marks[marks.searchsorted(first) : marks.searchsorted(last)] - first
            pieces.append((samples, own_marks))
        return pieces
