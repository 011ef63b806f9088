"""The tables of a voice file, and their checksum. `layout` describes their blobs."""

import hashlib
from collections.abc import Callable, Iterable, Sequence

from sqlalchemy import Column, Integer, LargeBinary, MetaData, Table, Text, select
from sqlalchemy.dialects import sqlite

from ttsselect.unitdb.layout import CHECKSUM_FACT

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
    Column("pcm", LargeBinary, nullable=False),  # as many samples in every page, or their code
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


def content_digest(execute: Callable[[str], Iterable[Sequence[object]]]) -> str:
    """Of all that a voice holds. SQLite itself would not notice a changed sample."""
    digest = hashlib.sha256()
    for _, table in sorted(TABLES.tables.items()):
        in_order = select(table).order_by(*table.primary_key)
        for row in execute(str(in_order.compile(dialect=sqlite.dialect()))):
            if table is not facts or row[0] != CHECKSUM_FACT:
                for value in row:
                    data = value if isinstance(value, bytes) else f"{value}".encode()
                    digest.update(len(data).to_bytes(8, "little"))
                    digest.update(data)
    return digest.hexdigest()
