"""Queries on a voice file, with every failure told in the user's terms.

The file may come from anyone, so reading it runs nothing that it holds. Queries go straight to
SQLite. SQLAlchemy, which defines and writes the file, would take longer than each of them, and a
fifth of a one-sentence `say` to import.
"""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath, PureWindowsPath
from typing import Any, TypeVar
from urllib.parse import quote

from ttsselect.errors import TtsselectError, VoiceFileError
from ttsselect.unitdb import layout
from ttsselect.unitdb.header import check_header, damaged

_SETTINGS = (
    "trusted_schema = OFF",
    "cell_size_check = ON",
    "ignore_check_constraints = ON",
    "temp_store = MEMORY",
    "cache_size = -2048",  # KiB: enough to keep the inner pages of its trees
)
_UNREACHABLE = ("SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_PERM")

T = TypeVar("T")


class Database:
    """One connection for life and for every thread: it keeps its file if the name is reused."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock, self._is_open = path, threading.Lock(), True
        self.size_bytes, self.format = check_header(path)
        # Immutable: no locks and no side files, so a read-only folder or a network share will do.
        address = sqlite_uri(path.resolve(), "mode=ro&immutable=1")
        try:
            self._connection = sqlite3.connect(address, uri=True, check_same_thread=False)
        except sqlite3.Error as error:
            raise self._failure(error) from error
        try:
            for setting in _SETTINGS:
                self.rows(f"PRAGMA {setting}")
            self._check_plain_tables()
            for number in range(self.format, layout.FORMAT):
                for statement in layout.MIGRATIONS[number]:
                    self.rows(statement)
        except TtsselectError:
            self.close()
            raise

    def _check_plain_tables(self) -> None:
        """Views, triggers, virtual tables and computed columns would run the file's own SQL."""
        hidden = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden"
        computed = "SELECT 1 FROM pragma_index_xinfo(?) WHERE cid = -2"
        for kind, name, page in self.rows("SELECT type, name, rootpage FROM sqlite_master"):
            is_stored = kind in ("table", "index") and page
            if not is_stored or self.rows(hidden if kind == "table" else computed, name):
                raise self.damaged(f"{name!r} is not a plain table")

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
                raise self._failure(error) from error

    def rows(self, statement: str, *parameters: object) -> list[Any]:
        with self.connection() as connection:
            return connection.execute(statement, parameters).fetchall()

    def first_row(self, statement: str, *parameters: object) -> tuple[Any, ...]:
        """All None where there is no row."""
        with self.connection() as connection:
            cursor = connection.execute(statement, parameters)
            return cursor.fetchone() or (None,) * len(cursor.description)

    def checked(self, check: Callable[..., T], *stored: object) -> T:
        """The result of one of the checks in `validation`."""
        try:
            return check(*stored)
        except ValueError as error:
            raise self.damaged(str(error)) from error

    def damaged(self, detail: str) -> TtsselectError:
        return damaged(self._path, detail)

    def _failure(self, error: Exception) -> TtsselectError:
        """A file that cannot be reached may well be whole."""
        if getattr(error, "sqlite_errorname", "").startswith(_UNREACHABLE):
            return VoiceFileError(f"{self._path} cannot be read ({error}); check its disk or share")
        return self.damaged(str(error))


def sqlite_uri(path: PurePath, query: str) -> str:
    """For an absolute path. SQLite refuses a host, so a Windows share's goes into the path."""
    name = path.as_posix()
    if isinstance(path, PureWindowsPath) and name.startswith("//?/"):  # the form for long paths
        name = name.removeprefix("//?/")
        if name.upper().startswith("UNC/"):
            name = "//" + name[len("UNC/") :]
    root = "" if name.startswith("/") else "/"
    return f"file://{root}{quote(os.fsencode(name), safe='/:')}?{query}"
