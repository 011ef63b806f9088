"""Write a voice file, under a temporary name until it is whole."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, NullPool, Table, create_engine
from sqlalchemy.exc import OperationalError

from ttsselect.dsp.pcm import to_pcm16
from ttsselect.errors import TtsselectError
from ttsselect.records.units import Inventory
from ttsselect.records.utterance import Arrays, LabelledRecording, Syllable
from ttsselect.unitdb import layout, schema
from ttsselect.unitdb.atomic_write import replacing
from ttsselect.unitdb.database import sqlite_uri
from ttsselect.unitdb.inverted_file import invert
from ttsselect.unitdb.schema import content_digest

Row = tuple[Any, ...]  # in the order of its table's columns
# About two hours. The pools hold most of a smaller voice, and the rest is quickest read with them.
_MOST_UNITS_READ_AT_ONCE = 20_000
_SETTINGS = (
    f"page_size = {layout.SQLITE_PAGE_BYTES}",
    "journal_mode = OFF",  # an unfinished file is thrown away, not rolled back
    "synchronous = OFF",
    f"application_id = {layout.APPLICATION_ID}",
)


def write_voice(
    path: Path,
    facts: Mapping[str, object],
    models: Mapping[str, Arrays],
    recordings: Sequence[LabelledRecording] = (),
    inventory: Inventory | None = None,
) -> None:
    """Without an inventory the voice holds models only, and no recordings."""
    if inventory is not None:
        is_spare = np.full(len(inventory.units), len(inventory.units) > _MOST_UNITS_READ_AT_ONCE)
        is_spare[models["search"]["pool_units"]] = False
        units = {"records": inventory.units[~is_spare].view(np.uint8), "is_spare": is_spare}
        models = {**models, "units": units, "room": {"quiet": inventory.room}}
    with new_voice_file(path, layout.LOSSLESS_FORMAT) as connection:
        insert(connection, schema.facts, fact_rows(facts))
        for model, arrays in models.items():
            rows = (array_row(model, name, array) for name, array in arrays.items())
            insert(connection, schema.arrays, rows)
        if inventory is not None:
            spare_ids = np.flatnonzero(is_spare).tolist()
            rows = ((unit_id, inventory.units[unit_id].tobytes()) for unit_id in spare_ids)
            insert(connection, schema.spare_units, rows)
            insert(connection, schema.recordings, _recording_rows(recordings, inventory))
            entries = invert(recording.utterance for recording in recordings).items()
            rows = ((word_id, key, occurrences) for key, (word_id, occurrences) in entries)
            insert(connection, schema.words, rows)
            insert(connection, schema.audio, _audio_rows(recordings, inventory))


@contextmanager
def new_voice_file(path: Path, file_format: int) -> Iterator[Connection]:
    """Empty tables to fill. They get their checksum, and take the place of `path`, at the end."""
    with replacing(path) as partial:
        address = sqlite_uri(partial, "nolock=1")
        engine = create_engine(
            "sqlite://", creator=lambda: sqlite3.connect(address, uri=True), poolclass=NullPool
        )
        try:
            with engine.begin() as connection:
                for setting in (*_SETTINGS, f"user_version = {file_format}"):
                    connection.exec_driver_sql(f"PRAGMA {setting}")
                schema.TABLES.create_all(connection)
                yield connection
                checksum = {layout.CHECKSUM_FACT: content_digest(connection.exec_driver_sql)}
                insert(connection, schema.facts, fact_rows(checksum))
        except OperationalError as error:
            raise TtsselectError(
                f"cannot write {path}: {error.orig}; nothing there was changed. "
                "Free some space or choose another place"
            ) from error


def fact_rows(facts: Mapping[str, object]) -> Iterator[Row]:
    return ((name, json.dumps(value)) for name, value in facts.items())


def insert(connection: Connection, table: Table, rows: Iterable[Row]) -> None:
    rows = iter(rows)
    while batch := list(islice(rows, 1000)):
        connection.exec_driver_sql(str(table.insert().compile(connection)), batch)


def array_row(model: str, name: str, array: NDArray[Any]) -> Row:
    little = np.asarray(array, array.dtype.newbyteorder("<"))
    return model, name, little.dtype.str, json.dumps(little.shape), little.tobytes()


def _recording_rows(recordings: Sequence[LabelledRecording], inventory: Inventory) -> Iterator[Row]:
    counts = np.bincount(inventory.units["recording"], minlength=len(recordings)).tolist()
    position, first_unit = 0, 0
    for number, (first, last) in enumerate(inventory.kept_spans.tolist()):
        recording, count = recordings[number], counts[number]
        tokens = recording.utterance.tokens
        text = "".join(token.text for token in tokens)
        pinyin = " ".join(t.pinyin if isinstance(t, Syllable) else t.text for t in tokens)
        prompt = recording.prompt if recording.prompt and count == len(tokens) else None
        yield number, recording.name, text, pinyin, prompt, first_unit, count, position - first
        position += last - first
        first_unit += count


def _audio_rows(recordings: Sequence[LabelledRecording], inventory: Inventory) -> Iterator[Row]:
    size = layout.PAGE_SAMPLES
    pcm, marks, page = np.zeros(0, layout.PCM), np.zeros(0, np.int64), 0  # not yet in a page
    for recording, (first, last) in zip(recordings, inventory.kept_spans.tolist(), strict=True):
        all_marks = recording.pitch_marks
        kept_marks = all_marks[(all_marks >= first) & (all_marks < last)]
        marks = np.append(marks, kept_marks - first + len(pcm))
        padding = (max(-first, 0), max(last - len(recording.samples), 0))
        pcm = np.append(pcm, to_pcm16(np.pad(recording.samples[max(first, 0) : last], padding)))
        while len(pcm) >= size:
            yield page, pcm[:size].tobytes(), marks[marks < size].astype(layout.MARK).tobytes()
            pcm, marks, page = pcm[size:], marks[marks >= size] - size, page + 1
    if len(pcm):
        yield page, np.pad(pcm, (0, size - len(pcm))).tobytes(), marks.astype(layout.MARK).tobytes()
