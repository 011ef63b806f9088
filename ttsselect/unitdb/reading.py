"""Read a voice file. It is never written to, so any number of processes can share it."""

import json
import threading
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from sqlalchemy import Executable, StaticPool, bindparam, create_engine, func, select, text
from sqlalchemy.exc import DBAPIError, ResourceClosedError

from ttsselect.errors import TtsselectError
from ttsselect.unitdb import schema, soundness
from ttsselect.unitdb.checksum import CHECKSUM_FACT, content_digest
from ttsselect.unitdb.connecting import connect
from ttsselect.unitdb.header import check_header, damaged
from ttsselect.units import Records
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
_SILENT_PAGE = (bytes(schema.PAGE_SAMPLES * schema.PCM.itemsize), b"")

T = TypeVar("T")


class Word(NamedTuple):
    id: int
    occurrences: Records  # schema.OCCURRENCE


class VoiceFile:
    """An open voice file, safe to share between threads. Nothing stored in it is trusted."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._size_bytes = check_header(path)
        database, self.format = connect(path)
        self._lock = threading.Lock()
        # One connection for life: it keeps reading the same file even if the name is reused.
        self._engine = create_engine("sqlite://", creator=lambda: database, poolclass=StaticPool)
        self._connection = self._engine.connect()
        try:
            stored = {row.name: row.value for row in self._rows(select(schema.facts))}
            self._checksum = stored.get(CHECKSUM_FACT)
            self.facts = self._sound(soundness.checked_facts, stored)
            self.models = {row[0] for row in self._rows(select(schema.arrays.c.model).distinct())}
            if not self.models & {"units", "hmm"}:
                raise self.damaged("it has neither units nor an HMM")
        except TtsselectError:
            self.close()
            raise

    def close(self) -> None:
        with self._lock:
            self._connection.close()
            self._engine.dispose()

    def _rows(self, statement: Executable, **parameters: object) -> Sequence[Any]:
        try:
            with self._lock:
                return self._connection.execute(statement, parameters).all()
        except DBAPIError as error:
            raise self.damaged(ascii(str(error.orig))[1:-1]) from error
        except ResourceClosedError as error:
            raise TtsselectError(f"{self.path} has been closed; open it again") from error

    def _sound(self, check: Callable[..., T], *stored: object) -> T:
        try:
            return check(*stored)
        except ValueError as error:
            raise self.damaged(str(error)) from error

    def damaged(self, detail: str) -> TtsselectError:
        return damaged(self.path, detail)

    def arrays(self, model: str) -> Arrays:
        rows = self._rows(select(schema.arrays).where(schema.arrays.c.model == model))
        return {
            row.name: self._sound(soundness.checked_array, row.dtype, row.shape, row.data)
            for row in rows
        }

    @cached_property
    def _page_count(self) -> int:
        last = self._rows(select(func.max(schema.audio.c.page)))[0][0]
        page_bytes = schema.PAGE_SAMPLES * schema.PCM.itemsize
        if not isinstance(last, int) or not 0 <= last < self._size_bytes / page_bytes:
            raise self.damaged("its audio is missing")
        return last + 1

    @cached_property
    def units(self) -> Records:
        stored = self.arrays("units").get("records")
        samples = self._page_count * schema.PAGE_SAMPLES
        return self._sound(soundness.checked_units, stored, samples, self.facts["sample_rate"])

    def words(self, keys: Iterable[str]) -> dict[str, Word]:
        """The inverted file's entries for those of the keys that it has."""
        return {
            key: Word(number, self._sound(soundness.checked_occurrences, number, occurrences))
            for number, key, occurrences in self._rows(_WORDS, list=json.dumps(list(keys)))
        }

    def recorded(self, prompt: str) -> range | None:
        """The units of a recording that says exactly this."""
        rows = self._rows(_PROMPT, prompt=prompt)
        if not rows:
            return None
        first, count = rows[0]
        if not (
            type(first) is type(count) is int and 0 <= first < first + count <= len(self.units)
        ):
            raise self.damaged("a recording's units are not there")
        cuts = self.units["cuts"][first : first + count].astype(np.int64)
        if (cuts[1:, 0] <= cuts[:-1, -2]).any():
            raise self.damaged("a recording's units are out of order")
        return range(first, first + count)

    def source_of(self, recording: int, position: int) -> tuple[str, Seconds]:
        """A recording's name, and the time in it of a position in the voice's audio."""
        rows = self._rows(select(schema.recordings).where(schema.recordings.c.id == recording))
        if not rows or type(rows[0].name) is not str or type(rows[0].origin) is not int:
            raise self.damaged("a unit's recording is not there")
        return rows[0].name, (position - rows[0].origin) / self.facts["sample_rate"]

    def verify(self) -> None:
        """Read every byte and check every value. Raises TtsselectError at the first fault."""
        if (verdict := self._rows(text("PRAGMA integrity_check(1)"))[0][0]) != "ok":
            raise self.damaged(ascii(verdict.splitlines()[-1])[1:-1])
        for model in self.models:
            self.arrays(model)
        if "units" in self.models:
            for recording in np.unique(self.units["recording"]).tolist():
                self.source_of(recording, 0)
            for (prompt,) in self._rows(select(schema.recordings.c.prompt).distinct()):
                self.recorded(prompt)
            for number, _, occurrences in self._rows(select(schema.words)):
                self._sound(soundness.checked_occurrences, number, occurrences)
            step = 256 * schema.PAGE_SAMPLES
            for start in range(0, self._page_count * schema.PAGE_SAMPLES, step):
                self.audio([(start, start + step)])
        # An upgraded copy is no longer what the checksum was taken of.
        if self.format == schema.FORMAT and self._checksum != json.dumps(self._digest()):
            raise self.damaged("its contents differ from those it was written with")

    def _digest(self) -> str:
        try:
            with self._lock:
                return content_digest(self._connection)
        except DBAPIError as error:
            raise self.damaged("a table cannot be read") from error

    def audio(self, spans: Sequence[Sequence[int]]) -> list[tuple[Samples, Ints]]:
        """For each (start, end), its samples and the pitch marks among them."""
        size = schema.PAGE_SAMPLES
        ranges = [range(start // size, (end - 1) // size + 1) for start, end in spans]
        wanted = sorted({page for pages in ranges for page in pages})
        found = {row[0]: row[1:] for row in self._rows(_PAGES, list=json.dumps(wanted))}
        # Margins may reach past either end of the audio.
        rows: list[Sequence[bytes]] = [
            found.get(page, (b"", b"")) if 0 <= page < self._page_count else _SILENT_PAGE
            for page in wanted
        ]
        self._sound(soundness.check_pages, rows)
        pcm = np.frombuffer(b"".join(row[0] for row in rows), schema.PCM)
        counts = [len(row[1]) // schema.MARK.itemsize for row in rows]
        marks = np.frombuffer(b"".join(row[1] for row in rows), schema.MARK)
        is_outside = marks.max(initial=0) >= size
        marks = marks + np.repeat(np.arange(len(rows)) * size, counts)
        if is_outside or (marks[1:] <= marks[:-1]).any():
            raise self.damaged("its pitch marks are out of order")
        places = {page: index * size for index, page in enumerate(wanted)}
        pieces: list[tuple[Samples, Ints]] = []
        for (start, end), pages in zip(spans, ranges, strict=True):
            first = places[pages[0]] + start % size
            last = first + end - start
            samples = np.multiply(pcm[first:last], 1 / schema.PCM_FULL_SCALE, dtype=np.float32)
            own_marks = marks[marks.searchsorted(first) : marks.searchsorted(last)] - first
            pieces.append((samples, own_marks))
        return pieces
