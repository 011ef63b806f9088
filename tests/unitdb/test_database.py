import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from ttsselect import TtsselectError
from ttsselect.unitdb import database
from ttsselect.unitdb.database import Database, sqlite_uri

VOICE = Path(__file__).parent / "voices" / "format-2.db"


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\nas\share\voice.db"), "file:////nas/share/voice.db"),
        (PureWindowsPath(r"\\?\UNC\nas\share\voice.db"), "file:////nas/share/voice.db"),
        (PureWindowsPath(r"C:\a b\voice.db"), "file:///C:/a%20b/voice.db"),
        (PureWindowsPath(r"\\?\C:\voice.db"), "file:///C:/voice.db"),
        (PurePosixPath("/a\\b/?#%美.db"), "file:///a%5Cb/%3F%23%25%E7%BE%8E.db"),
    ],
)
def test_no_uri_has_a_host(path, uri):
    assert sqlite_uri(path, "mode=ro") == f"{uri}?mode=ro"


@pytest.mark.skipif(sys.platform != "linux", reason="on Linux, //tmp/x is the file /tmp/x")
def test_sqlite_opens_the_form_that_a_share_gets(tmp_path):
    share = PureWindowsPath(f"/{shutil.copy(VOICE, tmp_path / '小美 #1.db')}")
    assert share.drive.startswith("\\\\")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(share.as_uri(), uri=True)
    with closing(sqlite3.connect(sqlite_uri(share, "mode=ro"), uri=True)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (2,)


def test_a_file_out_of_reach_is_not_called_damaged(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "check_header", lambda path: (8192, 2))  # it was there just now
    with pytest.raises(TtsselectError, match="cannot be read"):
        Database(tmp_path / "gone" / "voice.db")
