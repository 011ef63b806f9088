"""Reading recordings in any common format, as mono samples at one rate."""

import io
import math
import os
import shutil
import struct
import subprocess
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

import numpy as np
import soundfile
import soxr

from ttsselect.corpus_tools.problems import Fault, UnusableError
from ttsselect.records.utterance import Samples, Seconds, to_samples

# Lossless first: of two files with one name the earlier is used.
_NATIVE_SUFFIXES = (".wav", ".wave", ".flac", ".aiff", ".aif", ".ogg", ".oga", ".opus", ".mp3")
_VIDEO_SUFFIXES = (".webm", ".mp4", ".m4v", ".mkv", ".mov")
_FFMPEG_SUFFIXES = (".m4a", ".m4b", ".aac", ".mka", ".wma", ".amr", *_VIDEO_SUFFIXES)
AUDIO_SUFFIXES = _NATIVE_SUFFIXES + _FFMPEG_SUFFIXES

LONGEST_WHOLE_S = 180.0  # of a recording that is labelled in one piece
LONGEST_RECORDING_S = 4 * 3600.0
SHORTEST_RECORDING_S = 0.05
LOWEST_RATE_HZ = 8_000
HIGHEST_RATE_HZ = 192_000

_BLOCK_S = 20
_AU_HEADER = struct.Struct(
    ">4s5I"
)  # mark, size of the header and of the data, format, rate, channels
_AS_AU = ("-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "-")
_UNREADABLE = "cannot be read as audio, even by ffmpeg"
_SILENT_PEAK = 10 ** (-60 / 20)
# Channels less alike than this are different microphones, and their sum would sound hollow.
_SAME_SIGNAL_CORRELATION = 0.95


def probe_audio(path: Path) -> tuple[int, Seconds]:
    """Sample rate and length from the header. Raises UnusableError beyond the limits.

    The length is infinite where it is over LONGEST_WHOLE_S and only decoding it all would tell.
    """
    with _opened(path) as sound:
        length_s = sound.frames / sound.samplerate
        is_unknown = _needs_ffmpeg(path) and length_s > LONGEST_WHOLE_S
        return sound.samplerate, math.inf if is_unknown else length_s


def read_audio(path: Path, sample_rate: int) -> Samples:
    """Mono samples at the given rate. Raises UnusableError if they are unusable."""
    with _opened(path) as sound:
        file_rate = sound.samplerate
        if sound.frames > LONGEST_WHOLE_S * file_rate:
            raise UnusableError(
                Fault.TOO_LONG, "is too long to read at once; cut it into sentences"
            )
        try:
            channels = sound.read(dtype="float32", always_2d=True)
        except soundfile.LibsndfileError as error:
            _require_ffmpeg_after(error)
            sound = _by_ffmpeg(path, 0, LONGEST_WHOLE_S)
            channels, file_rate = sound.read(dtype="float32", always_2d=True), sound.samplerate
    if len(channels) < SHORTEST_RECORDING_S * file_rate:
        raise UnusableError(Fault.UNREADABLE, "is cut short: it holds almost no audio")
    if not np.isfinite(channels).all():
        raise UnusableError(Fault.UNREADABLE, "is damaged: some samples are not numbers")
    samples = _mono(channels)
    if np.ptp(samples) < 2 * _SILENT_PEAK:
        raise UnusableError(Fault.NO_SPEECH, "is silent")
    return resampled(samples, file_rate, sample_rate)


def read_blocks(path: Path, block_s: int) -> Iterator[tuple[Samples, int]]:
    """A recording of any length as mono blocks, each with the file's own rate."""
    decoded = _ffmpeg_blocks if _needs_ffmpeg(path) else _native_blocks
    for number, (channels, rate) in enumerate(decoded(path, block_s)):
        if number and len(channels) < SHORTEST_RECORDING_S * rate:
            break
        _check_limits(rate, number * block_s + len(channels) / rate)
        yield _mono(np.nan_to_num(channels, posinf=0, neginf=0)), rate


def read_spans(
    path: Path, spans_s: Iterable[tuple[Seconds, Seconds]]
) -> Iterator[tuple[Samples, int]]:
    """Stretches in order, from one pass: seeking in a lossy file is not exact."""
    blocks = read_blocks(path, _BLOCK_S)
    (held, rate), first = next(blocks), 0
    for span_s in spans_s:
        start, stop = (to_samples(time_s, rate) for time_s in span_s)
        while first + len(held) < stop and (block := next(blocks, None)):
            passed = min(max(start - first, 0), len(held))
            held, first = np.concatenate([held[passed:], block[0]]), first + passed
        yield held[max(start - first, 0) : stop - first], rate


def read_clip(path: Path, start_s: Seconds, length_s: Seconds) -> tuple[Samples, int]:
    """About this stretch, quickly, for listening to."""
    if not _needs_ffmpeg(path):
        with _opened(path) as sound, suppress(soundfile.LibsndfileError):
            rate = sound.samplerate
            sound.seek(min(to_samples(start_s, rate), sound.frames - 2))
            channels = sound.read(to_samples(length_s, rate), "float32", always_2d=True)
            return _mono(np.nan_to_num(channels, posinf=0, neginf=0)), rate
    sound = _by_ffmpeg(path, start_s, length_s)
    return _mono(sound.read(dtype="float32", always_2d=True)), sound.samplerate


def embedded_subtitles(path: Path) -> str:
    """A video's first track of subtitles as SRT; empty if it has none that is text."""
    if path.suffix.lower() not in _VIDEO_SUFFIXES or not shutil.which("ffmpeg"):
        return ""
    command = [*_ffmpeg_reading(path), "-map", "0:s:0", "-f", "srt", "-"]
    return subprocess.run(command, capture_output=True).stdout.decode(errors="replace")


def resampled(samples: Samples, file_rate: int, sample_rate: int) -> Samples:
    """The samples at `sample_rate`; the same array if they already are."""
    return samples if file_rate == sample_rate else soxr.resample(samples, file_rate, sample_rate)


def clipped_share(samples: Samples) -> float:
    """The share of samples in flat tops, even if turned down since, or at full scale and above."""
    sizes = np.abs(samples)
    near_peak = np.flatnonzero(sizes[:-2] >= 0.98 * sizes.max())
    tops = samples[near_peak]
    is_flat = (samples[near_peak + 1] == tops) & (samples[near_peak + 2] == tops)
    # A lossy codec ripples the flat tops, but leaves them where they were.
    return max(np.count_nonzero(is_flat), np.count_nonzero(sizes >= 0.99)) / len(samples)


@contextmanager
def _opened(path: Path) -> Iterator[soundfile.SoundFile]:
    try:
        if not path.is_file():
            raise UnusableError(Fault.UNREADABLE, "is not a file, or is a link to one that is gone")
        if path.stat().st_size == 0:
            raise UnusableError(Fault.UNREADABLE, "is an empty file")
        with _decoder(path) as sound:
            _check_limits(sound.samplerate, sound.frames / sound.samplerate)
            yield sound
    except soundfile.LibsndfileError as error:
        raise UnusableError(
            Fault.UNREADABLE, f"cannot be read as audio: {error.error_string}"
        ) from error
    except OSError as error:
        raise UnusableError(Fault.UNREADABLE, f"cannot be opened: {error.strerror}") from error


def _decoder(path: Path) -> soundfile.SoundFile:
    if _needs_ffmpeg(path):
        return _by_ffmpeg(path, 0, LONGEST_WHOLE_S + 1)
    # As bytes, a name need not be valid in any encoding.
    return soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else path)


def _native_blocks(path: Path, block_s: int) -> Iterator[tuple[Samples, int]]:
    with _opened(path) as sound:
        rate, done = sound.samplerate, 0
        try:
            while len(block := sound.read(block_s * rate, "float32", always_2d=True)):
                yield block, rate
                done += 1
        except soundfile.LibsndfileError as error:
            _require_ffmpeg_after(error)
            for block, ffmpeg_rate in islice(_ffmpeg_blocks(path, block_s), done, None):
                yield resampled(block, ffmpeg_rate, rate), rate


def _require_ffmpeg_after(error: soundfile.LibsndfileError) -> None:
    """libsndfile stops at faults that players pass over, such as a time stamp one sample out."""
    if not shutil.which("ffmpeg"):
        detail = f"cannot be read to its end ({error.error_string}); install ffmpeg, which may"
        raise UnusableError(
            Fault.NEEDS_FFMPEG, f"{detail} read it, or convert it to WAV"
        ) from error


def _needs_ffmpeg(path: Path) -> bool:
    return path.suffix.lower() in _FFMPEG_SUFFIXES


def _ffmpeg_reading(path: Path, *options: str) -> list[str]:
    if not shutil.which("ffmpeg"):
        raise UnusableError(
            Fault.NEEDS_FFMPEG,
            f"{path.suffix} needs ffmpeg; install it, or convert the file to WAV",
        )
    source = ["-protocol_whitelist", "file", *options, "-i", f"file:{path.absolute()}"]
    return ["ffmpeg", "-nostdin", *source]


def _by_ffmpeg(path: Path, start_s: Seconds, length_s: Seconds) -> soundfile.SoundFile:
    reading = _ffmpeg_reading(path, *(("-ss", f"{start_s:.3f}") if start_s else ()))
    done = subprocess.run([*reading, "-t", f"{length_s:.3f}", *_AS_AU], capture_output=True)
    if b"matches no streams" in done.stderr:
        raise UnusableError(Fault.NO_SPEECH, "has no sound track")
    if done.returncode:
        raise UnusableError(Fault.UNREADABLE, _UNREADABLE)
    return soundfile.SoundFile(io.BytesIO(done.stdout))


def _ffmpeg_blocks(path: Path, block_s: int) -> Iterator[tuple[Samples, int]]:
    command = [*_ffmpeg_reading(path), *_AS_AU]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        if len(header := process.stdout.read(_AU_HEADER.size)) < _AU_HEADER.size:
            raise UnusableError(Fault.UNREADABLE, _UNREADABLE)
        _, header_size, _, _, rate, channels = _AU_HEADER.unpack(header)
        process.stdout.read(header_size - _AU_HEADER.size)
        while data := process.stdout.read(4 * channels * rate * block_s):
            block = np.frombuffer(data, ">f4", len(data) // (4 * channels) * channels)
            yield block.astype(np.float32).reshape(-1, channels), rate
    if process.returncode:
        raise UnusableError(Fault.UNREADABLE, _UNREADABLE)


def _check_limits(sample_rate: int, length_s: Seconds) -> None:
    if not LOWEST_RATE_HZ <= sample_rate <= HIGHEST_RATE_HZ:
        raise UnusableError(
            Fault.SAMPLE_RATE,
            f"is sampled at {sample_rate} Hz; use {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ} Hz",
        )
    if length_s < SHORTEST_RECORDING_S:
        raise UnusableError(Fault.UNREADABLE, "is empty: it holds almost no audio")
    if length_s > LONGEST_RECORDING_S:
        raise UnusableError(
            Fault.TOO_LONG,
            f"is longer than the limit of {LONGEST_RECORDING_S / 3600:g} hours; "
            "cut it into parts, which may share one text",
        )


def _mono(channels: Samples) -> Samples:
    """The mean of the channels that carry the loudest one's signal; dead ones are left out."""
    if channels.shape[1] == 1 or len(channels) < 2:
        return channels[:, 0]
    covariance = np.cov(channels, rowvar=False)
    power = np.diag(covariance)
    loudest = int(power.argmax())
    alike = covariance[loudest] >= _SAME_SIGNAL_CORRELATION * np.sqrt(power * power[loudest])
    return channels[:, alike & (power >= power[loudest] / 4)].mean(axis=1)
