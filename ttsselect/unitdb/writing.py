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

from ttsselect.records.units import Inventory, Records
from ttsselect.records.utterance import Arrays, Flags, LabelledRecording, Syllable
from ttsselect.unitdb import layout, schema
from ttsselect.unitdb.atomic_write import cannot_write, replacing
from ttsselect.unitdb.checksum import content_digest
from ttsselect.unitdb.connection import sqlite_uri
from ttsselect.unitdb.inverted_file import invert

Row = dict[str, Any]
# About two hours. The pools hold most of a smaller voice, and the rest is quickest read with them.
_MOST_UNITS_READ_AT_ONCE = 20_000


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
            insert(connection, schema.spare_units, _unit_rows(inventory.units, is_spare))
            _insert_corpus(connection, recordings, inventory)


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
                _create_tables(connection, file_format)
                yield connection
                checksum = {layout.CHECKSUM_FACT: content_digest(connection.exec_driver_sql)}
                insert(connection, schema.facts, fact_rows(checksum))
        except OperationalError as error:
            raise cannot_write(path, error.orig) from error


def _create_tables(connection: Connection, file_format: int) -> None:
    for setting in (
        f"page_size = {layout.SQLITE_PAGE_BYTES}",
        "journal_mode = OFF",  # an unfinished file is thrown away, not rolled back
        "synchronous = OFF",
        f"application_id = {layout.APPLICATION_ID}",
        f"user_version = {file_format}",
    ):
        connection.exec_driver_sql(f"PRAGMA {setting}")
    schema.TABLES.create_all(connection)


def fact_rows(facts: Mapping[str, object]) -> Iterator[Row]:
    return ({"name": name, "value": json.dumps(value)} for name, value in facts.items())


def insert(connection: Connection, table: Table, rows: Iterable[Row]) -> None:
    rows = iter(rows)
    while batch := list(islice(rows, 1000)):
        connection.execute(table.insert(), batch)


def array_row(model: str, name: str, array: NDArray[Any]) -> Row:
    little = np.asarray(array, array.dtype.newbyteorder("<"))
    form = {"dtype": little.dtype.str, "shape": json.dumps(little.shape)}
    return {"model": model, "name": name, **form, "data": little.tobytes()}


def _unit_rows(units: Records, is_wanted: Flags) -> Iterator[Row]:
    for number in np.flatnonzero(is_wanted).tolist():
        yield {"id": number, "record": units[number].tobytes()}


def _insert_corpus(
    connection: Connection, recordings: Sequence[LabelledRecording], inventory: Inventory
) -> None:
    insert(connection, schema.recordings, _recording_rows(recordings, inventory))
    index = invert(recording.utterance for recording in recordings)
    words = (
        {"id": word_id, "key": key, "occurrences": occurrences}
        for key, (word_id, occurrences) in index.items()
    )
    insert(connection, schema.words, words)
    insert(connection, schema.audio, _audio_rows(recordings, inventory))


def _recording_rows(recordings: Sequence[LabelledRecording], inventory: Inventory) -> Iterator[Row]:
    counts = np.bincount(inventory.units["recording"], minlength=len(recordings)).tolist()
    position = first_unit = 0
    for number, (first, last) in enumerate(inventory.kept_spans.tolist()):
        recording = recordings[number]
        tokens = recording.utterance.tokens
        yield {
            "id": number,
            "name": recording.name,
            "text": "".join(token.text for token in tokens),
            "pinyin": " ".join(t.pinyin if isinstance(t, Syllable) else t.text for t in tokens),
            "prompt": recording.prompt
            if recording.prompt and counts[number] == len(tokens)
            else None,
            "first_unit": first_unit,
            "unit_count": counts[number],
            "origin": position - first,
        }
        position += last - first
        first_unit += counts[number]


def _audio_rows(recordings: Sequence[LabelledRecording], inventory: Inventory) -> Iterator[Row]:
    size = layout.PAGE_SAMPLES
    samples, marks, page = np.zeros(0, np.float32), np.zeros(0, np.int64), 0
    for number, (first, last) in enumerate(inventory.kept_spans.tolist()):
        recording = recordings[number]
        all_marks = recording.pitch_marks
        kept_marks = all_marks[(all_marks >= first) & (all_marks < last)] - first
        marks = np.append(marks, kept_marks + len(samples))
        padding = (max(-first, 0), max(last - len(recording.samples), 0))
        samples = np.append(samples, np.pad(recording.samples[max(first, 0) : last], padding))
        if number == len(recordings) - 1:
            samples = np.pad(samples, (0, -len(samples) % size))
        while len(samples) >= size:
            scaled = np.rint(samples[:size] * layout.PCM_FULL_SCALE)
            pcm = np.clip(scaled, -layout.PCM_FULL_SCALE, layout.PCM_FULL_SCALE - 1)
            yield {
                "page": page,
                "pcm": pcm.astype(layout.PCM).tobytes(),
                "marks": marks[marks < size].astype(layout.MARK).tobytes(),
            }
            samples, marks, page = samples[size:], marks[marks >= size] - size, page + 1
