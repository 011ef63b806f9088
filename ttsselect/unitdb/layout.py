"""The format's number, and the bytes inside its blobs, which are little-endian."""

import numpy as np

APPLICATION_ID = int.from_bytes(b"TTSs", "big")
FORMAT = 3  # the newest
LOSSLESS_FORMAT = 2  # what a build writes, so that earlier releases can open it too
COMPACT_FORMAT = 3
# MIGRATIONS[n] makes format n read as format n + 1, through temporary tables, which SQLite looks in
# first. The checksum is of what is read, so a step that changes rows must keep `--verify` working.
MIGRATIONS = {1: ["CREATE TEMP TABLE spare_units (id INTEGER PRIMARY KEY, record BLOB)"], 2: []}
CHECKSUM_FACT = "sha256"

# A page of audio and its pitch marks fill one of SQLite's pages: one read, and no room wasted.
# Readers take the number of samples from the file.
PAGE_SAMPLES = 4000
SQLITE_PAGE_BYTES = 8192
PCM = np.dtype("<i2")
MARK = np.dtype("<u2")
# One occurrence of a word: its first unit, the id of the word after it (NO_WORD at the end of a
# recording), and which of that word's occurrences that is.
OCCURRENCE = np.dtype([("unit", "<i4"), ("next_word", "<i4"), ("next_position", "<i4")])
NO_WORD = -1
