"""Analysed recordings on disk, keyed by content: for the next build, and to keep this one small."""

import hashlib
import os
import struct
import time
import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
import soundfile
import soxr

from ttsselect.corpus_tools.problems import Fault, UnusableError
from ttsselect.dsp.cache import cache_folder, source_digest
from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import Floats, Ints, Samples

_LARGEST_CACHE_BYTES = 2 * 1024**3
_MAY_BE_IN_USE_S = 3600
_FULL_SCALE = 32768
# Checksum of the rest; then the numbers of samples, F0 values, marks, frames and frame columns,
# and the clipped share. The arrays follow in that order.
_CHECKSUM = struct.Struct("<I")
_COUNTS = struct.Struct("<5Id")
_DTYPES = ("<i2", "<f4", "<i4", "<f4")


@dataclass(frozen=True, slots=True)
class StoredSamples:
    """Cleaned samples that are read only when needed: five hours of them would fill the memory."""

    count: int
    place: Path | bytes  # the cache's file, or its contents where it could not be written

    def load(self) -> Samples:
        """Read the samples back."""
        offset = _CHECKSUM.size + _COUNTS.size
        try:
            if isinstance(self.place, bytes):
                pcm = np.frombuffer(self.place, _DTYPES[0], self.count, offset)
            else:
                with self.place.open("rb") as file:
                    file.seek(offset)
                    pcm = np.frombuffer(file.read(2 * self.count), _DTYPES[0], self.count)
        except (OSError, ValueError) as error:
            raise TtsselectError("the cache was emptied during the build; build again") from error
        return np.multiply(pcm, 1 / _FULL_SCALE, dtype=np.float32)


@dataclass(frozen=True, slots=True)
class Sound:
    """All that is known of a recording without its transcript."""

    samples: StoredSamples
    f0_hz: Floats
    pitch_marks: Ints
    frames: Floats  # for alignment
    clipped_share: float


class AnalysisCache:
    """Analyses of recordings, kept on disk for the next build."""

    def __init__(self, *settings: float) -> None:
        """`settings` are all that an analysis depends on besides the file and the code."""
        self._folder = cache_folder() / "analysis"
        self._salt = _code_digest() + repr(settings).encode()
        with suppress(OSError):
            self._folder.mkdir(0o700, parents=True, exist_ok=True)  # it holds someone's voice

    def path_for(self, audio_path: Path) -> Path:
        """Where the analysis of a file with this content is kept."""
        try:
            with audio_path.open("rb") as file:
                digest = hashlib.file_digest(file, lambda: hashlib.sha256(self._salt))
        except OSError as error:
            raise UnusableError(Fault.UNREADABLE, f"cannot be opened: {error.strerror}") from error
        return self._folder / f"{digest.hexdigest()[:32]}.analysis"

    def load(self, path: Path) -> Sound | None:
        """The kept analysis; None if it is missing or damaged."""
        try:
            data = path.read_bytes()
            os.utime(path)
        except OSError:
            return None
        body = memoryview(data)[_CHECKSUM.size :]
        is_whole = len(body) > _COUNTS.size and data.startswith(_CHECKSUM.pack(zlib.crc32(body)))
        return _unpacked(data, path) if is_whole else None

    def store(
        self,
        path: Path,
        samples: Samples,
        f0_hz: Floats,
        pitch_marks: Ints,
        frames: Floats,
        clipped_share: float,
    ) -> Sound:
        """Returns what `load` will, so that a first build and a second cannot differ."""
        pcm = np.clip(np.rint(samples * _FULL_SCALE), -_FULL_SCALE, _FULL_SCALE - 1)
        counts = _COUNTS.pack(len(pcm), len(f0_hz), len(pitch_marks), *frames.shape, clipped_share)
        arrays = zip((pcm, f0_hz, pitch_marks, frames), _DTYPES, strict=True)
        body = b"".join([counts, *(array.astype(dtype).tobytes() for array, dtype in arrays)])
        data = _CHECKSUM.pack(zlib.crc32(body)) + body
        try:
            # Not emptied first, as another build may be reading the same bytes. A file left half
            # written fails its checksum and is written again, so no temporary name is needed.
            path.touch()
            with path.open("r+b") as file:
                file.write(data)
                file.truncate()
        except OSError:
            return _unpacked(data, data)
        return _unpacked(data, path)

    def prune(self) -> None:
        """Delete the analyses that were used longest ago, down to the size limit."""
        with suppress(OSError):
            found = [(path.stat(), path) for path in self._folder.glob("*.analysis")]
            excess = sum(status.st_size for status, _ in found) - _LARGEST_CACHE_BYTES
            for status, path in sorted(found, key=lambda pair: pair[0].st_mtime):
                if excess <= 0 or status.st_mtime > time.time() - _MAY_BE_IN_USE_S:
                    break
                path.unlink()
                excess -= status.st_size


def _unpacked(data: bytes, place: Path | bytes) -> Sound:
    samples, f0s, marks, rows, columns, clipped_share = _COUNTS.unpack_from(data, _CHECKSUM.size)
    offset = _CHECKSUM.size + _COUNTS.size + 2 * samples
    arrays = []
    for count, dtype in zip((f0s, marks, rows * columns), _DTYPES[1:], strict=True):
        arrays.append(np.frombuffer(data, dtype, count, offset).copy())
        offset += arrays[-1].nbytes
    f0_hz, pitch_marks, frames = arrays
    return Sound(
        StoredSamples(samples, place),
        f0_hz,
        pitch_marks.astype(np.int64),
        frames.reshape(rows, columns),
        clipped_share,
    )


@cache
def _code_digest() -> bytes:
    """Any change to the code or the decoders makes new keys, with no version to remember."""
    code = source_digest(str(Path(__file__).with_name("takes.py")))
    return f"{code} {np.__version__} {soundfile.__libsndfile_version__} {soxr.__version__}".encode()
