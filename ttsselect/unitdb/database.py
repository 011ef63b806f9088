"""Queries on a voice file, from any thread, with every failure told in the user's terms."""

import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from ttsselect.errors import TtsselectError, VoiceFileError
from ttsselect.records.utterance import Arrays
from ttsselect.unitdb import layout, validation
from ttsselect.unitdb.compact.packing import MOST_MODEL_BYTES, unpacked
from ttsselect.unitdb.connection import connect, read_failure
from ttsselect.unitdb.header import check_header, damaged

_MODEL = "SELECT name, dtype, shape, data FROM arrays WHERE model = ?"

T = TypeVar("T")


class Database:
    """One connection for life: it keeps reading the same file even if the name is reused.

    Queries go straight to SQLite. SQLAlchemy, which defines and writes the file, would take longer
    than each of them, and a fifth of a one-sentence `say` to import.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self.size_bytes = check_header(path)
        self._connection, self.format = connect(path)
        self._lock = threading.Lock()
        self._is_open = True

    def close(self) -> None:
        with self._lock:
            self._is_open = False
            self._connection.close()

    @contextmanager
    def connection(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            if not self._is_open:
                raise VoiceFileError(f"{self._path} has been closed; open it again")
            try:
                yield self._connection
            except (sqlite3.Error, UnicodeDecodeError) as error:
                raise read_failure(self._path, error) from error

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        with self.connection() as connection:
            return connection.execute(statement, parameters).fetchall()

    def first_row(self, statement: str, *parameters: object) -> tuple[Any, ...]:
        """All None where there is no row."""
        with self.connection() as connection:
            cursor = connection.execute(statement, parameters)
            return cursor.fetchone() or (None,) * len(cursor.description)

    def arrays(self, model: str) -> Arrays:
        """A model's arrays by name. There are none for a model that the voice lacks."""
        arrays, room_bytes = {}, MOST_MODEL_BYTES
        for name, dtype, shape, data in self.rows(_MODEL, model):
            if self.format == layout.COMPACT_FORMAT:
                data = self.checked(unpacked, data, room_bytes)
                room_bytes -= len(data)
            arrays[name] = self.checked(validation.checked_array, dtype, shape, data)
        return arrays

    def checked(self, check: Callable[..., T], *stored: object) -> T:
        """The result of one of the checks in `validation`."""
        try:
            return check(*stored)
        except ValueError as error:
            raise self.damaged(str(error)) from error

    def damaged(self, detail: str) -> TtsselectError:
        return damaged(self._path, detail)
