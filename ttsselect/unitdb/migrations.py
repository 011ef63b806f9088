"""Opening voices of earlier formats. The file is neither changed nor copied.

A step makes temporary tables, which SQLite looks in before the file's own.
"""

import sqlite3

from ttsselect.unitdb import layout

# STEPS[n] makes a database of format n read as one of format n + 1. Whoever raises layout.FORMAT
# adds a step here, and a voice of the new format beside those in tests/unitdb/voices. The checksum
# is taken of what is read, so a step that adds or changes rows must also keep `--verify` working.
STEPS = {
    1: "CREATE TEMP TABLE spare_units (id INTEGER PRIMARY KEY, record BLOB)",
    2: "",  # format 3 has the same tables
}


def upgrade(connection: sqlite3.Connection, file_format: int) -> None:
    connection.execute("PRAGMA temp_store = MEMORY")
    for number in range(file_format, layout.FORMAT):
        connection.executescript(STEPS[number])
