import shutil
import struct
import subprocess

import numpy as np
import pytest
import soundfile

from ttsselect.corpus_tools.analysis.audio_files import (
    probe_audio,
    read_audio,
    read_blocks,
    read_clip,
    read_spans,
)
from ttsselect.errors import TtsselectError

RATE = 16_000


def tone(rate=RATE, seconds=0.5):
    return 0.3 * np.sin(2 * np.pi * 440 * np.arange(int(rate * seconds)) / rate)


def assert_is_the_tone(samples):
    assert samples.dtype == np.float32
    assert len(samples) == pytest.approx(RATE / 2, abs=0.08 * RATE)
    middle = samples[2000:6000]
    assert np.abs(np.fft.rfft(middle)).argmax() * RATE / len(middle) == 440
    assert middle.std() == pytest.approx(0.3 / np.sqrt(2), rel=0.1)


@pytest.mark.parametrize(
    ("name", "kind", "subtype", "rate"),
    [
        ("a.wav", "WAV", "PCM_U8", 8_000),
        ("a.WAV", "WAVEX", "PCM_24", 96_000),
        ("a b.wav", "WAV", "PCM_32", 44_100),
        ("你好.wav", "WAV", "DOUBLE", 11_025),
        ("a.flac", "FLAC", "PCM_24", 48_000),
        ("a.ogg", "OGG", "VORBIS", 22_050),
        ("a.opus", "OGG", "OPUS", 48_000),
        ("a.Mp3", "MP3", "MPEG_LAYER_III", 32_000),
        ("misnamed.wav", "FLAC", "PCM_16", RATE),
    ],
)
def test_formats(tmp_path, name, kind, subtype, rate):
    soundfile.write(tmp_path / name, tone(rate), rate, subtype, format=kind)
    assert probe_audio(tmp_path / name) == (rate, pytest.approx(0.5, abs=0.08))
    assert_is_the_tone(read_audio(tmp_path / name, RATE))


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_a_phones_m4a(tmp_path, monkeypatch):
    soundfile.write(tmp_path / "a.wav", tone(), RATE)
    subprocess.run(["ffmpeg", "-v", "error", "-i", "a.wav", "a.m4a"], cwd=tmp_path, check=True)
    assert_is_the_tone(read_audio(tmp_path / "a.m4a", RATE))
    monkeypatch.setenv("PATH", "")
    with pytest.raises(TtsselectError, match="needs ffmpeg"):
        read_audio(tmp_path / "a.m4a", RATE)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
@pytest.mark.parametrize("read", [probe_audio, lambda path: next(read_blocks(path, 1))])
def test_what_ffmpeg_cannot_hear_is_named(tmp_path, read):
    command = ["ffmpeg", "-v", "error", "-f", "lavfi", "-i", "color=s=16x16:d=0.2", "mute.mkv"]
    subprocess.run(command, cwd=tmp_path, check=True)
    with pytest.raises(TtsselectError, match="has no sound track"):
        read(tmp_path / "mute.mkv")
    (tmp_path / "broken.m4a").write_bytes(b"RIFF" * 50)
    with pytest.raises(TtsselectError, match="even by ffmpeg"):
        read(tmp_path / "broken.m4a")


@pytest.mark.parametrize("name", ["a.flac", "a.mkv"])
def test_spans_of_a_long_recording_are_its_own_samples(tmp_path, name):
    samples = np.random.default_rng(0).integers(-9999, 9999, 70 * 8_000, np.int16)
    soundfile.write(tmp_path / "a.flac", samples, 8_000)
    if name == "a.mkv":
        if not shutil.which("ffmpeg"):
            pytest.skip("needs ffmpeg")
        subprocess.run(["ffmpeg", "-i", "a.flac", "-c", "copy", name], cwd=tmp_path, check=True)
    spans_s = [(0, 1), (19.5, 20.5), (20.5, 21), (65, 80)]
    for (start_s, end_s), (own, rate) in zip(
        spans_s, read_spans(tmp_path / name, spans_s), strict=True
    ):
        assert np.array_equal(own * 32768, samples[int(start_s * rate) : int(end_s * rate)])


@pytest.mark.parametrize("gains", [(1, 1), (0, 1), (1, 0), (1, -1), (0.001, 1)])
def test_stereo_keeps_its_level(tmp_path, gains):
    soundfile.write(tmp_path / "a.wav", np.outer(tone(), gains), RATE)
    assert_is_the_tone(read_audio(tmp_path / "a.wav", RATE))


@pytest.mark.parametrize(
    ("samples", "rate", "reason"),
    [
        (np.zeros(0), RATE, "is empty"),
        (np.zeros((RATE, 2)), RATE, "is silent"),
        (np.full(RATE, 0.2), RATE, "is silent"),
        (np.full(RATE, np.nan), RATE, "is damaged"),
        (tone(4_000), 4_000, "4000 Hz"),
        (tone(8_000, 181), 8_000, "too long to read at once"),
    ],
)
def test_unusable_audio(tmp_path, samples, rate, reason):
    soundfile.write(tmp_path / "a.wav", samples, rate, "FLOAT")
    with pytest.raises(TtsselectError, match=reason):
        read_audio(tmp_path / "a.wav", RATE)


def with_a_page_stamped_early(data):
    """Ogg's fourth page ends one sample before its packets do, as ffmpeg sometimes writes it."""
    pages = [bytearray(b"OggS" + page) for page in data.split(b"OggS")[1:]]
    page = pages[3]
    struct.pack_into("<q", page, 6, struct.unpack_from("<q", page, 6)[0] - 1)
    page[22:26], checksum = bytes(4), 0
    for byte in page:
        checksum ^= byte << 24
        for _ in range(8):
            checksum = (checksum << 1) ^ (0x104C11DB7 if checksum >> 31 else 0)
    struct.pack_into("<I", page, 22, checksum)
    return b"".join(pages)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
def test_opus_with_a_time_stamp_one_sample_out_is_read_whole(tmp_path, monkeypatch):
    path, tone = tmp_path / "a.opus", 0.3 * np.sin(np.arange(6 * 48_000) / 20)
    soundfile.write(path, tone, 48_000, "OPUS", format="OGG")
    path.write_bytes(with_a_page_stamped_early(path.read_bytes()))
    in_blocks = np.concatenate([block for block, _ in read_blocks(path, 1)])
    for samples in (in_blocks, read_audio(path, 48_000)):
        assert len(samples) == pytest.approx(len(tone), abs=2)
        assert np.corrcoef(samples[:280_000], tone[:280_000])[0, 1] > 0.99
    assert len(read_clip(path, 0.5, 5)[0]) == pytest.approx(5 * 48_000, abs=2)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(TtsselectError, match="install ffmpeg"):
        read_audio(path, 48_000)


@pytest.mark.parametrize(("data", "reason"), [(b"", "empty"), (b"RIFF" * 50, "cannot be read")])
def test_files_that_are_not_audio(tmp_path, data, reason):
    (tmp_path / "a.wav").write_bytes(data)
    with pytest.raises(TtsselectError, match=reason):
        probe_audio(tmp_path / "a.wav")
