"""A recording's analysis, kept on disk: for the next build, and to keep this one small."""

import hashlib
import os
import struct
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
import soxr

from ttsselect.corpus_tools.analysis.audio_files import clipped_share, read_audio, resampled
from ttsselect.corpus_tools.analysis.frames import STATIC_COLUMNS, alignment_frames
from ttsselect.corpus_tools.analysis.preprocessing import clean
from ttsselect.dsp.cache import cache_folder, source_digest
from ttsselect.dsp.f0 import track_f0
from ttsselect.dsp.pcm import FULL_SCALE, to_pcm16
from ttsselect.dsp.pitch_marks import mark_periods
from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import Floats, Ints, Samples

_LARGEST_CACHE_BYTES = 2 * 1024**3
_MAY_BE_IN_USE_S = 3600
# A file has the clipped share and the sizes of four arrays; then those arrays, which are the
# samples, F0, pitch marks and frames; and last a checksum of all that.
_HEADER = struct.Struct("<d4I")
_DTYPES = ("<i2", "<f4", "<i4", "<f4")


@dataclass(frozen=True, slots=True)
class Sound:
    """All that is known of a recording without its transcript."""

    load_samples: Callable[[], Samples]  # five hours of them would fill the memory
    f0_hz: Floats
    pitch_marks: Ints
    frames: Floats  # for alignment
    clipped_share: float
    is_reused: bool  # from an earlier build


def analyse_sound(
    audio_path: Path, file_rate: int, sample_rate: int, pitch_range_hz: tuple[float, float]
) -> Sound:
    """From the cache, unless it is missing or damaged there. Raises UnusableError or OSError."""
    # Any change to the code or the decoders makes new keys, with no version to remember.
    versions = source_digest(__file__), np.__version__, soundfile.__libsndfile_version__
    salt = repr((versions, soxr.__version__, sample_rate, pitch_range_hz)).encode()
    with audio_path.open("rb") as file:
        key = hashlib.file_digest(file, lambda: hashlib.sha256(salt)).hexdigest()[:32]
    path = cache_folder() / "analysis" / f"{key}.analysis"
    with suppress(OSError):
        data = path.read_bytes()
        if len(data) > _HEADER.size and data.endswith(_checksum(data[:-4])):
            os.utime(path)
            return _unpacked(data, path, is_reused=True)

    recorded = read_audio(audio_path, file_rate)
    samples = clean(resampled(recorded, file_rate, sample_rate), sample_rate, pitch_range_hz[0])
    f0_hz = track_f0(samples, sample_rate, *pitch_range_hz)
    marks = mark_periods(samples, sample_rate, f0_hz)
    arrays = to_pcm16(samples), f0_hz, marks, alignment_frames(samples, sample_rate, f0_hz)
    data = _HEADER.pack(clipped_share(recorded), *(array.size for array in arrays))
    for array, dtype in zip(arrays, _DTYPES, strict=True):
        data += array.astype(dtype).tobytes()
    # What is used is what was stored, so that a first build and a second cannot differ.
    try:
        _store(data + _checksum(data), path)
    except OSError:
        return _unpacked(data, data, is_reused=False)
    return _unpacked(data, path, is_reused=False)


def prune_cache() -> None:
    """Delete the analyses that were used longest ago, down to the size limit."""
    with suppress(OSError):
        found = [(path.stat(), path) for path in cache_folder().glob("analysis/*.analysis")]
        excess = sum(status.st_size for status, _ in found) - _LARGEST_CACHE_BYTES
        for status, path in sorted(found, key=lambda pair: pair[0].st_mtime):
            if excess <= 0 or status.st_mtime > time.time() - _MAY_BE_IN_USE_S:
                break
            path.unlink()
            excess -= status.st_size


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")


def _store(data: bytes, path: Path) -> None:
    path.parent.mkdir(0o700, parents=True, exist_ok=True)  # it holds someone's voice
    # Not emptied first, as another build may be reading the same bytes. A file left half
    # written fails its checksum and is written again, so no temporary name is needed.
    path.touch()
    with path.open("r+b") as file:
        file.write(data)
        file.truncate()


def _unpacked(data: bytes, place: Path | bytes, is_reused: bool) -> Sound:
    """`place` is the cache's file, or its contents where it could not be written."""
    clipped, *sizes = _HEADER.unpack_from(data)
    arrays, offset = [], _HEADER.size
    for size, dtype in zip(sizes, _DTYPES, strict=True):
        arrays.append(np.frombuffer(data, dtype, size, offset).copy())
        offset += arrays[-1].nbytes
    pcm, f0_hz, marks, frames = arrays
    load = partial(_load_samples, place, len(pcm))
    frames = frames.reshape(-1, STATIC_COLUMNS)
    return Sound(load, f0_hz, marks.astype(np.int64), frames, clipped, is_reused)


def _load_samples(place: Path | bytes, count: int) -> Samples:
    try:
        data = place if isinstance(place, bytes) else place.read_bytes()
        pcm = np.frombuffer(data, _DTYPES[0], count, _HEADER.size)
    except (OSError, ValueError) as error:
        raise TtsselectError("the cache was emptied during the build; build again") from error
    return np.multiply(pcm, 1 / FULL_SCALE, dtype=np.float32)
