"""Write a compact copy of a voice file."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ttsselect.records.units import UNIT, Records
from ttsselect.records.utterance import Samples
from ttsselect.unitdb import layout, schema
from ttsselect.unitdb.compact import codec, mdct
from ttsselect.unitdb.compact.packing import packed, packed_marks, rounded
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.writing import Row, array_row, fact_rows, insert, new_voice_file

_SIZE_SHARE = 0.195  # a fifth, less a margin for the error of estimating it
_FULL_SHARE = 0.91  # of SQLite's pages, by rows of coded audio
_USUAL_BIT_RATE = 48_000
_LEAST_BITS_PER_SAMPLE = 1.6  # with fewer, so much is noise that naturalness and likeness fall
_SNR_RANGE_DB = (10.0, 70.0)
_TRIAL_PAGES = 800
_TRIALS = 9
_LEAST_ROUNDED_VALUES = 10_000  # smaller arrays save little, and hold what must be exact


def write_compact(source: VoiceFile, path: Path) -> None:
    """A fifth of the source's size, unless that would leave its audio too few bits."""
    with new_voice_file(path, layout.COMPACT_FORMAT) as connection:
        insert(connection, schema.facts, fact_rows(source.facts))
        insert(connection, schema.arrays, _array_rows(source))
        for table in (schema.recordings, schema.words, schema.spare_units):
            insert(connection, table, source.rows(str(table.select())))
        if source.format == layout.COMPACT_FORMAT:  # coding it again would only add noise
            insert(connection, schema.audio, source.rows(str(schema.audio.select())))
        elif "units" in source.models:
            size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            used_bytes = connection.exec_driver_sql(size).scalar_one()
            insert(connection, schema.audio, _audio_rows(source, _bit_rate(source, used_bytes)))


def _bit_rate(source: VoiceFile, used_bytes: int) -> float:
    """Bits a second for the audio, when all else takes `used_bytes`."""
    audio_s = source.sample_count / source.facts["sample_rate"]
    free_bytes = (_SIZE_SHARE * source.size_bytes - used_bytes) * _FULL_SHARE
    least = _LEAST_BITS_PER_SAMPLE * source.facts["sample_rate"]
    return max(min(8 * free_bytes / audio_s, _USUAL_BIT_RATE), least)


def _array_rows(source: VoiceFile) -> Iterator[Row]:
    for model in sorted(source.models):
        for name, array in source.arrays(model).items():
            item_bytes = array.itemsize
            if (model, name) == ("units", "records"):
                array = _rounded_units(array.view(UNIT)).view(np.uint8)
                item_bytes = UNIT.itemsize
            elif array.dtype.kind == "f" and array.size >= _LEAST_ROUNDED_VALUES:
                array = rounded(array)
            *columns, data = array_row(model, name, array)
            yield *columns, packed(data, item_bytes)


def _rounded_units(units: Records) -> Records:
    units = units.copy()
    for field in UNIT.names or ():
        if units[field].dtype.kind == "f":
            units[field] = rounded(units[field])
    return units


def _audio_rows(source: VoiceFile, bit_rate: float) -> Iterator[Row]:
    page_count = -(-source.sample_count // codec.PAGE_SAMPLES)
    page_bytes = bit_rate / 8 * codec.PAGE_SAMPLES / source.facts["sample_rate"]
    trial_pages = range(0, page_count, max(page_count // _TRIAL_PAGES, 1))
    snr_db = _snr_for([_folded_page(source, page) for page in trial_pages], page_bytes)
    for page in range(page_count):
        folded, marks = _folded_page(source, page)
        yield page, codec.encode(folded, snr_db), marks


def _folded_page(source: VoiceFile, page: int) -> tuple[Samples, bytes]:
    """Its frames and its packed pitch marks. A frame on each side is read to fold with."""
    start, end = page * codec.PAGE_SAMPLES, (page + 1) * codec.PAGE_SAMPLES
    samples, marks = source.joined_audio([(start - mdct.FRAME_SAMPLES, end + mdct.FRAME_SAMPLES)])
    marks -= mdct.FRAME_SAMPLES
    frames = samples.reshape(-1, mdct.FRAME_SAMPLES)
    mdct.fold(frames)
    return frames[1:-1], packed_marks(marks[(marks >= 0) & (marks < codec.PAGE_SAMPLES)])


def _snr_for(pages: list[tuple[Samples, bytes]], page_bytes: float) -> float:
    """The highest at which the pages have this mean size, by bisection."""
    low_db, high_db = _SNR_RANGE_DB
    for _ in range(_TRIALS):
        snr_db = (low_db + high_db) / 2
        sizes = [len(codec.encode(folded, snr_db)) + len(marks) for folded, marks in pages]
        if np.mean(sizes) <= page_bytes:
            low_db = snr_db
        else:
            high_db = snr_db
    return low_db
