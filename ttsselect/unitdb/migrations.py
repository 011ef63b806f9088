"""Opening voices of earlier formats. The file is never changed: a private copy is upgraded."""

import sqlite3
from collections.abc import Callable

from ttsselect.unitdb import schema

# STEPS[n] turns a database of format n into one of format n + 1. Whoever raises schema.FORMAT adds
# a step here, and a voice of the new format beside those in tests/unitdb/voices.
STEPS: dict[int, Callable[[sqlite3.Connection], None]] = {}


def upgraded(original: sqlite3.Connection, own_format: int) -> sqlite3.Connection:
    """A temporary database in today's format, which SQLite deletes when it is closed."""
    copy = sqlite3.connect("", check_same_thread=False)
    try:
        original.backup(copy)
        with copy:
            for number in range(own_format, schema.FORMAT):
                STEPS[number](copy)
    except BaseException:
        copy.close()
        raise
    return copy
