"""Reading recordings in any common format, as mono samples at one rate."""

import math
import os
import shutil
import struct
import subprocess
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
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
# Mark, size of the header, size of the data, format, rate and channels.
_AU_HEADER = struct.Struct(">4s5I")
_AS_AU = ("-map", "0:a:0", "-c:a", "pcm_f32be", "-f", "au", "-")
_SILENT_PEAK = 10 ** (-60 / 20)
# Channels less alike than this are different microphones, and their sum would sound hollow.
_SAME_SIGNAL_CORRELATION = 0.95

_Blocks = Generator[tuple[Samples, int], None, None]  # each (samples, channels), with the rate


def probe_audio(path: Path) -> tuple[int, Seconds]:
    """Sample rate and length from the header. Raises UnusableError beyond the limits.

    The length is infinite where it is over LONGEST_WHOLE_S and only decoding it all would tell.
    """
    _check_file(path)
    if _needs_ffmpeg(path):
        channels, rate = _stretch(path, 0, LONGEST_WHOLE_S + 1)
        length_s = len(channels) / rate
        _check_limits(rate, length_s)
        return rate, length_s if length_s <= LONGEST_WHOLE_S else math.inf
    with _opened(path) as sound:
        return sound.samplerate, sound.frames / sound.samplerate


def read_audio(path: Path, sample_rate: int) -> Samples:
    """Mono samples at the given rate. Raises UnusableError if they are unusable."""
    channels, file_rate = _stretch(path, 0, LONGEST_WHOLE_S + 1)
    if len(channels) > LONGEST_WHOLE_S * file_rate:
        raise UnusableError(Fault.TOO_LONG, "is too long to read at once; cut it into sentences")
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
    for number, (channels, rate) in enumerate(_decoded(path, 0, block_s)):
        if number and len(channels) < SHORTEST_RECORDING_S * rate:
            break
        _check_limits(rate, number * block_s + len(channels) / rate)
        yield _mono(np.nan_to_num(channels, posinf=0, neginf=0)), rate


def read_spans(
    path: Path, spans_s: Iterable[tuple[Seconds, Seconds]]
) -> Iterator[tuple[Samples, int]]:
    """Stretches in order, from one pass: seeking in a lossy file is not exact."""
    blocks = read_blocks(path, _BLOCK_S)
    held, rate = next(blocks)
    first = 0  # the place in the recording of the first sample that is held
    for span_s in spans_s:
        start, stop = (to_samples(time_s, rate) for time_s in span_s)
        while first + len(held) < stop and (block := next(blocks, None)):
            passed = min(max(start - first, 0), len(held))
            held = np.concatenate([held[passed:], block[0]])
            first += passed
        yield held[max(start - first, 0) : stop - first], rate


def read_clip(path: Path, start_s: Seconds, length_s: Seconds) -> tuple[Samples, int]:
    """About this stretch, quickly, for listening to."""
    channels, rate = _stretch(path, start_s, length_s)
    return _mono(np.nan_to_num(channels, posinf=0, neginf=0)), rate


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


def _stretch(path: Path, start_s: Seconds, length_s: Seconds) -> tuple[Samples, int]:
    with closing(_decoded(path, start_s, length_s)) as blocks:
        return next(blocks)


def _decoded(path: Path, start_s: Seconds, block_s: Seconds) -> _Blocks:
    """By libsndfile as far as it can read, and else by ffmpeg. The last block may be empty."""
    _check_file(path)
    if _needs_ffmpeg(path):
        yield from _ffmpeg_blocks(path, start_s, block_s)
        return
    with _opened(path) as sound:
        rate, blocks_read = sound.samplerate, 0
        size = to_samples(block_s, rate)
        try:
            if start_s:
                sound.seek(min(to_samples(start_s, rate), sound.frames - 2))
            while len(block := sound.read(size, "float32", always_2d=True)) == size:
                yield block, rate
                blocks_read += 1
            yield block, rate
        except soundfile.LibsndfileError as error:
            # It stops at faults that players pass over, such as a time stamp one sample out.
            if not shutil.which("ffmpeg"):
                raise UnusableError(
                    Fault.NEEDS_FFMPEG,
                    f"cannot be read to its end ({error.error_string}); install ffmpeg, which may "
                    "read it, or convert it to WAV",
                ) from error
            rest = islice(_ffmpeg_blocks(path, start_s, block_s), blocks_read, None)
            for block, ffmpeg_rate in rest:
                yield resampled(block, ffmpeg_rate, rate), rate


def _check_file(path: Path) -> None:
    try:
        if not path.is_file():
            raise UnusableError(Fault.UNREADABLE, "is not a file, or is a link to one that is gone")
        if path.stat().st_size == 0:
            raise UnusableError(Fault.UNREADABLE, "is an empty file")
    except OSError as error:
        raise UnusableError(Fault.UNREADABLE, f"cannot be opened: {error.strerror}") from error


def _opened(path: Path) -> soundfile.SoundFile:
    try:
        # As bytes, a name need not be valid in any encoding.
        sound = soundfile.SoundFile(os.fsencode(path) if os.name == "posix" else path)
    except soundfile.LibsndfileError as error:
        detail = f"cannot be read as audio: {error.error_string}"
        raise UnusableError(Fault.UNREADABLE, detail) from error
    _check_limits(sound.samplerate, sound.frames / sound.samplerate)
    return sound


def _needs_ffmpeg(path: Path) -> bool:
    return path.suffix.lower() in _FFMPEG_SUFFIXES


def _ffmpeg_reading(path: Path, start_s: Seconds = 0) -> list[str]:
    if not shutil.which("ffmpeg"):
        detail = f"{path.suffix} needs ffmpeg; install it, or convert the file to WAV"
        raise UnusableError(Fault.NEEDS_FFMPEG, detail)
    seeking = ["-ss", f"{start_s:.3f}"] if start_s else []
    source = ["-protocol_whitelist", "file", *seeking, "-i", f"file:{path.absolute()}"]
    # Lesser messages could fill the pipe of standard error, which is read only at the end.
    return ["ffmpeg", "-nostdin", "-loglevel", "fatal", *source]


def _ffmpeg_blocks(path: Path, start_s: Seconds, block_s: Seconds) -> _Blocks:
    command = [*_ffmpeg_reading(path, start_s), *_AS_AU]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout
        assert process.stderr
        if header := process.stdout.read(_AU_HEADER.size):
            _, header_size, _, _, rate, channels = _AU_HEADER.unpack(header)
            process.stdout.read(header_size - _AU_HEADER.size)
            size = 4 * channels * to_samples(block_s, rate)
            while len(data := process.stdout.read(size)) == size or process.wait() == 0:
                yield np.frombuffer(data, ">f4").astype(np.float32).reshape(-1, channels), rate
                if len(data) < size:
                    return
        if b"matches no streams" in process.stderr.read():
            raise UnusableError(Fault.NO_SPEECH, "has no sound track")
    raise UnusableError(Fault.UNREADABLE, "cannot be read as audio, even by ffmpeg")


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
