"""Opening a database that may come from anyone, so that reading it runs nothing it holds."""

import os
import sqlite3
from contextlib import ExitStack
from pathlib import Path, PurePath, PureWindowsPath
from urllib.parse import quote

from ttsselect.errors import TtsselectError, VoiceFileError
from ttsselect.unitdb import layout, migrations
from ttsselect.unitdb.header import damaged, escaped

_UNREACHABLE = ("SQLITE_CANTOPEN", "SQLITE_IOERR", "SQLITE_PERM")


def sqlite_uri(path: PurePath, query: str) -> str:
    """For an absolute path. SQLite refuses a host, so a Windows share's goes into the path."""
    name = path.as_posix()
    if isinstance(path, PureWindowsPath) and name.startswith("//?/"):  # the form for long paths
        name = name.removeprefix("//?/")
        if name.upper().startswith("UNC/"):
            name = "//" + name[len("UNC/") :]
    root = "" if name.startswith("/") else "/"
    return f"file://{root}{quote(os.fsencode(name), safe='/:')}?{query}"


def read_failure(path: Path, error: Exception) -> TtsselectError:
    """What to tell of SQLite's error. A file that cannot be reached may well be whole."""
    detail = escaped(str(error))
    if getattr(error, "sqlite_errorname", "").startswith(_UNREACHABLE):
        return VoiceFileError(f"{path} cannot be read ({detail}); check its disk or share")
    return damaged(path, detail)


def connect(path: Path) -> tuple[sqlite3.Connection, int]:
    """A read-only connection with today's tables, and the format of the file itself."""
    # Immutable: no locks and no side files, so a read-only folder or a network share will do.
    address = sqlite_uri(path.resolve(), "mode=ro&immutable=1")
    try:
        with ExitStack() as on_failure:
            connection = sqlite3.connect(address, uri=True, check_same_thread=False)
            on_failure.callback(connection.close)
            connection.execute("PRAGMA trusted_schema = OFF")
            connection.execute("PRAGMA cell_size_check = ON")
            connection.execute("PRAGMA ignore_check_constraints = ON")
            connection.execute("PRAGMA cache_size = -2048")  # KiB: enough to keep its inner pages
            (file_format,) = connection.execute("PRAGMA user_version").fetchone()
            _check_format(path, file_format)
            _check_plain_tables(path, connection)
            migrations.upgrade(connection, file_format)
            on_failure.pop_all()
    except (sqlite3.Error, UnicodeError) as error:
        raise read_failure(path, error) from error
    return connection, file_format


def _check_format(path: Path, file_format: int) -> None:
    if file_format > layout.FORMAT:
        raise TtsselectError(
            f"{path} has the newer format {file_format}, and this ttsselect reads up to "
            f"{layout.FORMAT}; upgrade ttsselect"
        )
    if file_format < 1:
        raise damaged(path, f"there is no format {file_format}")


def _check_plain_tables(path: Path, connection: sqlite3.Connection) -> None:
    """Views, triggers, virtual tables and computed columns would all run the file's own SQL."""
    for kind, name, page in connection.execute("SELECT type, name, rootpage FROM sqlite_master"):
        is_stored = kind in ("table", "index") and page
        hidden = "SELECT 1 FROM pragma_table_xinfo(?) WHERE hidden"
        computed = "SELECT 1 FROM pragma_index_xinfo(?) WHERE cid = -2"
        query = hidden if kind == "table" else computed
        if not is_stored or connection.execute(query, [name]).fetchone():
            raise damaged(path, f"{name!r} is not a plain table")
