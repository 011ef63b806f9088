"""`export --compact`, and reading what it writes."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

from tests.unitdb.test_voice_file import KEPT_VOICES, alter, speech_of
from ttsselect import TtsselectError, Voice
from ttsselect.catalogue.export import export_voice
from ttsselect.catalogue.installed import BUILT_IN
from ttsselect.cli import main
from ttsselect.unitdb import layout
from ttsselect.unitdb.compact import pages, writing
from ttsselect.unitdb.reading import VoiceFile

KEPT = KEPT_VOICES[layout.COMPACT_FORMAT - 1]
TEXTS = ("母亲明年将离开台南前往嘉义。", "他明年去银行。", "你好，Linux。")
pytestmark = pytest.mark.filterwarnings("ignore:this voice never recorded")


@pytest.fixture(scope="module")
def compact_path(small_voice_path, tmp_path_factory):
    path = tmp_path_factory.mktemp("voices") / "compact.db"
    assert main(["export", str(small_voice_path), "--compact", "-o", str(path)]) == 0
    return path


def whole_audio(path):
    file = VoiceFile(path)
    return file.joined_audio([(0, file.sample_count)])


def snr_db(wanted, samples):
    return 20 * np.log10(wanted.std() / (samples[: len(wanted)] - wanted).std())


def test_it_is_the_whole_voice(compact_path, small_voice, small_voice_path):
    assert compact_path.stat().st_size < small_voice_path.stat().st_size / 4
    assert main(["info", str(compact_path), "--verify"]) == 0
    with Voice.open(compact_path) as voice:
        assert voice.info() == {**small_voice.info(), "format": 3}
        for engine in ("unit", "hmm"):
            speech, wanted = (one.say(TEXTS[0], engine=engine) for one in (voice, small_voice))
            assert speech.duration_s == pytest.approx(wanted.duration_s, rel=0.03)
            assert speech.samples.std() == pytest.approx(wanted.samples.std(), rel=0.1)


def test_its_audio_keeps_its_place_and_its_pitch_marks(compact_path, small_voice_path):
    (samples, marks), (wanted, wanted_marks) = map(whole_audio, (compact_path, small_voice_path))
    assert np.array_equal(marks, wanted_marks)
    assert snr_db(wanted, samples) > 15


def test_any_span_is_that_part_of_the_whole(compact_path):
    samples, marks = whole_audio(compact_path)
    file = VoiceFile(compact_path)
    for start in [0, 3874, 3875, 3876, 4000, 4124, 4125, len(samples) - 4000]:
        for length in (1, 125, 4000):
            piece, piece_marks = file.joined_audio([(start, start + length)])
            assert np.array_equal(piece, samples[start : start + length])
            inside = marks[(marks >= start) & (marks < start + length)]
            assert np.array_equal(piece_marks, inside - start)
    assert not file.joined_audio([(-900, -200)])[0].any()


def test_the_cache_is_bounded_and_changes_no_sample(compact_path, monkeypatch):
    expected = [Voice.open(compact_path).say(text).samples for text in TEXTS]
    monkeypatch.setattr(pages, "_CACHED_PAGES", 5)
    with Voice.open(compact_path) as voice, ThreadPoolExecutor(3) as threads:
        spoken = [speech.samples for speech in threads.map(voice.say, TEXTS * 2)]
        assert voice._file._pages._cached_page.cache_info().currsize == 5
    assert all(map(np.array_equal, spoken, expected * 2))


def test_the_kept_voice_still_decodes_to_its_source():
    wanted, _ = whole_audio(KEPT.parent / "models" / "format-2.db")
    assert snr_db(wanted, whole_audio(KEPT)[0]) > 20


@pytest.mark.parametrize(
    "source", [*KEPT_VOICES, BUILT_IN["builtin-zh"]], ids=lambda path: path.stem
)
def test_any_voice_can_be_compacted(source, tmp_path):
    export_voice(source, tmp_path / "small.db", compact=True)
    assert main(["info", str(tmp_path / "small.db"), "--verify"]) == 0
    assert speech_of(tmp_path / "small.db").std() == pytest.approx(speech_of(source).std(), 0.1)


def test_compacting_again_loses_nothing_more(compact_path, tmp_path):
    export_voice(compact_path, tmp_path / "again.db", compact=True)
    assert np.array_equal(speech_of(tmp_path / "again.db"), speech_of(compact_path))


def test_its_hmm_can_be_exported_for_earlier_releases(compact_path, tmp_path):
    export_voice(compact_path, tmp_path / "hmm.db")
    with Voice.open(tmp_path / "hmm.db") as voice:
        assert (voice.engines, voice.info()["format"]) == (("hmm",), 2)


def test_a_release_that_reads_up_to_format_2_says_to_upgrade(monkeypatch):
    monkeypatch.setattr(layout, "FORMAT", 2)
    with pytest.raises(TtsselectError, match=r"newer format 3.*upgrade"):
        Voice.open(KEPT)


def test_a_damaged_source_gets_no_new_checksum(tmp_path):
    source = shutil.copy(KEPT_VOICES[1], tmp_path / "voice.db")
    alter(source, "UPDATE audio SET pcm = zeroblob(length(pcm)) WHERE page = 1")
    with pytest.raises(TtsselectError, match="damaged"):
        export_voice(source, tmp_path / "small.db", compact=True)
    assert list(tmp_path.iterdir()) == [source]


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("UPDATE audio SET pcm = substr(pcm, 1, 300)", "page of its audio"),
        ("UPDATE audio SET pcm = x'0300'", "page of its audio"),
        ("UPDATE audio SET pcm = 'text'", "page of its audio"),
        ("UPDATE audio SET marks = 7", "page of its audio"),
        ("DELETE FROM audio WHERE page = 1", "page of its audio"),
        ("UPDATE audio SET marks = x'010000'", "pitch marks"),
        ("UPDATE audio SET page = page + 100000", "audio is missing"),
        ("UPDATE arrays SET data = substr(data, 1, 5)", "wrong size"),
        ("UPDATE arrays SET data = x'01000000ff'", "broken"),
        ("UPDATE arrays SET data = zeroblob(9)", "cannot be unpacked"),
        ("UPDATE arrays SET shape = '[1000000, 1000000]'", "does not fit its bytes"),
        ("PRAGMA user_version = 2", "damaged"),
    ],
)
def test_nothing_stored_is_trusted(tmp_path, script, message):
    path = shutil.copy(KEPT, tmp_path / "voice.db")
    alter(path, script)
    with pytest.raises(TtsselectError, match=message):
        speech_of(path)


@pytest.mark.parametrize(
    ("minutes", "sample_rate", "models_mb", "expected_mb"),
    [(2, 24_000, 1.2, 1.8), (30, 16_000, 2.5, 11.6), (100, 24_000, 6, 45.6)],
)
def test_the_audio_gets_what_a_fifth_allows_and_never_too_little(
    minutes, sample_rate, models_mb, expected_mb
):
    sample_count = 60 * minutes * sample_rate
    source = SimpleNamespace(
        facts={"sample_rate": sample_rate},
        sample_count=sample_count,
        size_bytes=2 * sample_count + 2e6,
    )
    audio_mb = writing._bit_rate(source, models_mb * 1e6) * 60 * minutes / 8e6
    assert models_mb + audio_mb / writing._FULL_SHARE == pytest.approx(expected_mb, abs=0.1)
