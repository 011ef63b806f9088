"""The tables of a voice file. Blobs are little-endian."""

import numpy as np
from sqlalchemy import Column, Integer, LargeBinary, MetaData, Table, Text

APPLICATION_ID = int.from_bytes(b"TTSs", "big")
FORMAT = 1

PAGE_SAMPLES = 4096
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
audio = Table(
    "audio",
    TABLES,
    Column("page", Integer, primary_key=True, autoincrement=False),
    Column("pcm", LargeBinary, nullable=False),  # PAGE_SAMPLES samples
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
