import io
import json
import os
import signal
import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.output import encoder
from ttsselect.output.audio import write_audio
from ttsselect.output.formats import FORMATS
from ttsselect.speech import Speech

RATE = 22_050
# ffprobe's name for the codec, and the sample rate chosen for a voice of RATE.
EXPECTED = {
    "wav": ("pcm_s16le", RATE),
    "flac": ("flac", RATE),
    "ogg": ("vorbis", RATE),
    "opus": ("opus", 48_000),
    "mp3": ("mp3", RATE),
    "pcm": ("pcm_s16le", RATE),
    "ulaw": ("pcm_mulaw", 8_000),
    "alaw": ("pcm_alaw", 8_000),
    "wav-ulaw": ("pcm_mulaw", 8_000),
    "wav-alaw": ("pcm_alaw", 8_000),
}
HEADERLESS = {
    "pcm": ["-f", "s16le", "-ar", str(RATE)],
    "ulaw": ["-f", "mulaw", "-ar", "8000"],
    "alaw": ["-f", "alaw", "-ar", "8000"],
}


def sweep(seconds=1.5):
    """Rises in pitch, so it matches itself at only one delay."""
    time_s = np.arange(int(seconds * RATE)) / RATE
    return (0.3 * np.sin(2 * np.pi * (150 + 400 * time_s) * time_s)).astype(np.float32)


def output_of(*command):
    return subprocess.run(command, capture_output=True, check=True).stdout


def decoded(path, name):
    source = [*HEADERLESS.get(name, []), "-i", path]
    data = output_of("ffmpeg", "-v", "error", *source, "-ar", str(RATE), "-f", "f32le", "-")
    return np.frombuffer(data, np.float32)


def best_match(heard, original):
    """The delay in seconds at which the two agree best, and their correlation there."""
    size = 2 * max(len(heard), len(original))
    scores = np.fft.irfft(np.fft.rfft(heard, size) * np.fft.rfft(original, size).conj())
    return scores.argmax() / RATE, scores.max() / np.linalg.norm(heard) / np.linalg.norm(original)


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.mark.parametrize("name", FORMATS)
def test_ffmpeg_hears_each_format_undelayed(name, tmp_path):
    path = tmp_path / f"speech{FORMATS[name].suffix}"
    Speech(sweep(), RATE).save(path, format=name if "-" in name else None)

    options = ["-v", "error", "-show_streams", "-of", "json", *HEADERLESS.get(name, [])]
    (stream,) = json.loads(output_of("ffprobe", *options, path))["streams"]
    assert (stream["codec_name"], int(stream["sample_rate"])) == EXPECTED[name]
    assert stream["channels"] == 1
    heard = decoded(path, name)
    delay_s, likeness = best_match(heard, sweep())
    assert len(heard) / RATE == pytest.approx(1.5, abs=0.02)
    assert delay_s < 0.001
    assert likeness > 0.99


@pytest.mark.parametrize("name", ["wav", "flac", "ogg", "opus", "mp3", "wav-ulaw"])
def test_a_stream_is_whole_though_its_header_could_not_be_mended(name, tmp_path):
    pipe = Pipe()
    write_audio(np.array_split(sweep(), 7), RATE, pipe, FORMATS[name])
    (tmp_path / "stream").write_bytes(pipe.getvalue())
    assert best_match(decoded(tmp_path / "stream", name), sweep())[1] > 0.99


def test_each_piece_is_sent_before_the_next_is_made():
    pipe = Pipe()

    def pieces():
        for count in range(3):
            assert len(pipe.getvalue()) == count * 200
            yield np.zeros(100, np.float32)

    write_audio(pieces(), RATE, pipe, FORMATS["pcm"])
    assert len(pipe.getvalue()) == 600


def test_resampling_in_pieces_leaves_no_seams(tmp_path):
    write_audio(np.array_split(sweep(), 13), RATE, tmp_path / "a.wav", FORMATS["wav"], 48_000)
    samples, rate = soundfile.read(tmp_path / "a.wav")
    time_s = np.arange(72_000) / 48_000
    exact = 0.3 * np.sin(2 * np.pi * (150 + 400 * time_s) * time_s)
    assert (rate, len(samples)) == (48_000, 72_000)
    assert np.abs(samples - exact)[500:-500].max() < 0.001


def test_samples_beyond_full_scale_are_clipped_not_wrapped(tmp_path):
    Speech(np.float32([1.0, 1.7, -1.7, 0.5]), RATE).save(tmp_path / "a.wav")
    samples, _ = soundfile.read(tmp_path / "a.wav", dtype="int16")
    assert samples.tolist() == [32767, 32767, -32768, 16384]


def test_memory_does_not_grow_with_length(tmp_path):
    piece = sweep()
    tracemalloc.start()
    write_audio((piece for _ in range(200)), RATE, tmp_path / "long.wav", FORMATS["wav"])
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert soundfile.info(tmp_path / "long.wav").frames == 200 * len(piece)
    assert peak_bytes < (tmp_path / "long.wav").stat().st_size / 10


def test_a_wav_too_long_for_its_header_is_still_read_to_the_end(tmp_path, monkeypatch):
    monkeypatch.setattr(encoder, "_LARGEST_WAV_BYTES", 1_000)
    with pytest.warns(TtsselectWarning, match="4 GB"):
        Speech(sweep(), RATE).save(tmp_path / "a.wav")
    assert len(decoded(tmp_path / "a.wav", "wav")) == len(sweep())


def test_a_failed_run_keeps_the_old_file_and_leaves_nothing_else(tmp_path):
    def pieces():
        yield sweep()
        raise TtsselectError("halfway")

    (tmp_path / "a.mp3").write_bytes(b"old")
    with pytest.raises(TtsselectError, match="halfway"):
        write_audio(pieces(), RATE, tmp_path / "a.mp3", FORMATS["mp3"])
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_ctrl_c_inside_the_encoder_is_not_lost(tmp_path, monkeypatch):
    write = encoder._Sink.write

    def interrupted(sink, data):
        if len(data) > 1_000:
            signal.raise_signal(signal.SIGINT)
        return write(sink, data)

    monkeypatch.setattr(encoder._Sink, "write", interrupted)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        Speech(sweep(), RATE).save(tmp_path / "a.wav")
    signal.signal(signal.SIGINT, previous)
    assert not list(tmp_path.iterdir())


def test_links_and_named_pipes_are_written_through(tmp_path):
    speech = Speech(sweep(0.1), RATE)
    (tmp_path / "link.pcm").symlink_to("real.pcm")
    speech.save(tmp_path / "link.pcm")
    os.mkfifo(tmp_path / "pipe.pcm")
    reader = os.open(tmp_path / "pipe.pcm", os.O_RDONLY | os.O_NONBLOCK)
    speech.save(tmp_path / "pipe.pcm")
    assert os.read(reader, 10_000) == (tmp_path / "real.pcm").read_bytes()
    os.close(reader)


def test_appending_does_not_repeat_the_header(tmp_path):
    with (tmp_path / "a.wav").open("ab") as file:
        write_audio([sweep()], RATE, file, FORMATS["wav"])
    assert (tmp_path / "a.wav").stat().st_size == 44 + 2 * len(sweep())


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.aac", {}, r"cannot write \.aac.*\.mp3"),
        ("a.wav", {"format": "aac"}, "cannot encode 'aac'"),
        ("a.opus", {"sample_rate": 44_100}, "44100 Hz; use .*48000"),
        ("a.ulaw", {"sample_rate": 16_000}, "use 8000"),
        ("a.wav", {"sample_rate": 0}, "out of range"),
        ("missing/a.wav", {}, "there is no folder"),
        ("", {"format": "wav"}, "is a folder"),
    ],
)
def test_what_cannot_be_written_is_refused(name, options, message, tmp_path):
    with pytest.raises(TtsselectError, match=message):
        Speech(sweep(0.1), RATE).save(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
