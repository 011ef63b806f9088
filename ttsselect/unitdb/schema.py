"""The tables of a voice file. Blobs are little-endian."""

import numpy as np
from sqlalchemy import ClauseElement, Column, Integer, LargeBinary, MetaData, Table, Text
from sqlalchemy.dialects import sqlite

APPLICATION_ID = int.from_bytes(b"TTSs", "big")
FORMAT = 2

# A page of audio and its pitch marks fill one of SQLite's pages: one read, and no room wasted.
# Readers take the number of samples from the file.
PAGE_SAMPLES = 4000
SQLITE_PAGE_BYTES = 8192
PCM = np.dtype("<i2")
PCM_FULL_SCALE = 32768
MARK = np.dtype("<u2")
# One occurrence of a word: its first unit, the id of the word after it (NO_WORD at the end of a
# recording), and which of that word's occurrences that is.
OCCURRENCE = np.dtype([("unit", "<i4"), ("next_word", "<i4"), ("next_position", "<i4")])
NO_WORD = -1

TABLES = MetaData()

facts = Table(
    "facts",
    TABLES,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),  # JSON
)
recordings = Table(
    "recordings",
    TABLES,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("name", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("pinyin", Text, nullable=False),
    Column("prompt", Text, index=True),  # see LabelledRecording.prompt
    Column("first_unit", Integer, nullable=False),
    Column("unit_count", Integer, nullable=False),
    Column("origin", Integer, nullable=False),  # where its sample 0 would lie in the audio
)
words = Table(
    "words",
    TABLES,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("key", Text, nullable=False, unique=True),  # utterance.reading_key
    Column("occurrences", LargeBinary, nullable=False),  # OCCURRENCE records
)
spare_units = Table(
    "spare_units",  # those in no pool, which are read only when a word or a neighbour leads there
    TABLES,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("record", LargeBinary, nullable=False),  # one UNIT
)
audio = Table(
    "audio",
    TABLES,
    Column("page", Integer, primary_key=True, autoincrement=False),
    Column("pcm", LargeBinary, nullable=False),  # as many samples in every page
    Column("marks", LargeBinary, nullable=False),  # pitch marks, from the start of the page
)
arrays = Table(
    "arrays",
    TABLES,
    Column("model", Text, primary_key=True),
    Column("name", Text, primary_key=True),
    Column("dtype", Text, nullable=False),
    Column("shape", Text, nullable=False),  # JSON
    Column("data", LargeBinary, nullable=False),
)


def sql(statement: ClauseElement) -> str:
    """A statement as SQLite takes it, with a question mark for each parameter."""
    return str(statement.compile(dialect=sqlite.dialect()))
