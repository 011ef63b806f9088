"""The tables of a voice file. `layout` describes their blobs."""

from sqlalchemy import Column, Integer, LargeBinary, MetaData, Table, Text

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
