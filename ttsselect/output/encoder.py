"""Samples to bytes, a piece at a time, in constant memory."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
import soundfile

from ttsselect.dsp.pcm import to_pcm16
from ttsselect.errors import TtsselectError, warn
from ttsselect.interrupts import interrupts_held
from ttsselect.output.formats import AudioFormat
from ttsselect.output.tags import Tags
from ttsselect.records.utterance import Samples

_BLOCK_SAMPLES = 16_384  # libvorbis copies each block it is given onto the stack
_HEADER_BYTES = 4_096  # no format goes back to rewrite more than this
_UNKNOWN_SIZE = b"\xff\xff\xff\xff"
_LARGEST_WAV_BYTES = 2**32 - 1
# A constant bit rate lets a player work out the length of an MP3 that was streamed.
_MP3_SETTINGS = {"bitrate_mode": "CONSTANT", "compression_level": 0.6}


class Encoder:
    """The results of `encode` and then `finish`, joined, are a stream of unknown length.

    Writing `final_header()` over its start makes it a file that states its length.
    """

    def __init__(
        self,
        audio_format: AudioFormat,
        voice_rate: int,
        asked_rate: int | None,
        tags: Tags | None = None,
    ) -> None:
        self.sample_rate = audio_format.choose_rate(voice_rate, asked_rate)
        self._format = audio_format
        self._resampler: Any = None
        if self.sample_rate != voice_rate:
            import soxr  # most calls need none, and `say` must start fast

            self._resampler = soxr.ResampleStream(voice_rate, self.sample_rate, 1)
        self._sink = _Sink()
        with self._in_libsndfile():
            self._file = soundfile.SoundFile(
                self._sink,
                "w",
                self.sample_rate,
                channels=1,
                subtype=audio_format.subtype,
                endian="LITTLE" if audio_format.container == "RAW" else "FILE",
                format=audio_format.container,
                **(_MP3_SETTINGS if audio_format.container == "MP3" else {}),
            )
            if tags and audio_format.container in ("WAV", "FLAC", "OGG"):
                for name, value in tags.given().items():
                    setattr(self._file, name, value)

    def __enter__(self) -> "Encoder":
        return self

    def __exit__(self, *_: object) -> None:
        with interrupts_held():
            self._file.close()

    def encode(self, samples: Samples, *, last: bool = False) -> bytes:
        """The bytes that are ready after these samples; there may be none."""
        if self._resampler is not None:
            samples = self._resampler.resample_chunk(samples.astype(np.float32), last=last)
        pcm = to_pcm16(samples)
        with self._in_libsndfile():
            for start in range(0, len(pcm), _BLOCK_SAMPLES):
                self._file.write(pcm[start : start + _BLOCK_SAMPLES])
            if last:
                self._file.close()
        is_opening = self._sink.taken == 0
        data = self._sink.take()
        return _without_length(data) if is_opening and self._format.container == "WAV" else data

    def finish(self) -> bytes:
        """The bytes that remain."""
        return self.encode(np.zeros(0, np.float32), last=True)

    def final_header(self) -> bytes:
        """What to write over the start of the file, now that its length is known."""
        if self._format.container == "WAV" and self._sink.taken > _LARGEST_WAV_BYTES:
            warn(
                "a WAV file cannot state a length over 4 GB, so some players will stop early; "
                "use FLAC, Opus or MP3 for a text this long"
            )
            return b""
        return bytes(self._sink.header)

    @contextmanager
    def _in_libsndfile(self) -> Iterator[None]:
        """Some codecs refuse a sample rate on opening, and others at the first samples."""
        try:
            with interrupts_held():
                yield
        except (soundfile.LibsndfileError, ValueError) as error:
            raise TtsselectError(
                f"the installed libsndfile cannot encode {self._format.name} at "
                f"{self.sample_rate} Hz; use wav or another sample rate"
            ) from error


def _without_length(wav: bytes) -> bytes:
    """Mark both sizes in a WAV header as unknown, which readers take as "until the end"."""
    size_at = wav.index(b"data") + 4
    return wav[:4] + _UNKNOWN_SIZE + wav[8:size_at] + _UNKNOWN_SIZE + wav[size_at + 4 :]


class _Sink:
    """A file as libsndfile sees it, which keeps only its header and what is not yet taken."""

    def __init__(self) -> None:
        self.header = bytearray()
        self.taken = 0
        self._waiting = bytearray()
        self._position = 0

    def write(self, data: bytes) -> int:
        start, end = self._position, self._position + len(data)
        if start < _HEADER_BYTES:
            self.header[start : min(end, _HEADER_BYTES)] = data[: _HEADER_BYTES - start]
        if end > self.taken:
            first = max(start, self.taken)
            self._waiting[first - self.taken : end - self.taken] = data[first - start :]
        self._position = end
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        size = self.taken + len(self._waiting)
        origins = {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: size}
        self._position = origins[whence] + offset
        return self._position

    def tell(self) -> int:
        return self._position

    def take(self) -> bytes:
        data = bytes(self._waiting)
        self._waiting.clear()
        self.taken += len(data)
        return data
