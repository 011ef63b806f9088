import errno
import os
import shutil
from urllib.parse import unquote

import pytest
import soundfile
from starlette.testclient import TestClient

import ttsselect
from tests.studio.takes import RATE, SENTENCES, SPEAKER, speech, take
from ttsselect.catalogue import installed
from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.errors import TtsselectError
from ttsselect.studio.folder import StudioFolder, take_name
from ttsselect.studio.routes import make_app
from ttsselect.studio.session import Session
from ttsselect.studio.uploads import document_text

ANSWERS = {**SPEAKER, "own_text": "\n".join(SENTENCES)}
NAMES = [take_name(text) for text in SENTENCES]


@pytest.fixture
def session(tmp_path):
    made = Session(StudioFolder(tmp_path))
    made.set_up(ANSWERS)
    return made


def record(session, index, said=None, keep=False):
    return session.submit(NAMES[index], take(said or SENTENCES[index]), RATE, keep)[1]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_the_folder_is_an_ordinary_corpus_of_lossless_takes(session, tmp_path):
    samples = take(SENTENCES[0])
    verdict, _ = session.submit(NAMES[0], samples, RATE, False)
    corpus = read_corpus(tmp_path)
    (entry,) = corpus.entries
    assert (entry.text, entry.pinyin) == (SENTENCES[0], session.prompt(NAMES[0]).pinyin)
    assert not corpus.problems
    stored, rate = soundfile.read(entry.audio_path)
    assert rate == RATE and len(stored) > len(speech(SENTENCES[0]))
    assert abs(stored - verdict.endpoints.of(samples, RATE)).max() <= 2**-23


def test_a_questioned_take_replaces_the_old_one_only_if_it_is_kept(session, tmp_path):
    assert record(session, 0)
    before = contents(tmp_path)
    assert not record(session, 0, SENTENCES[1])
    assert contents(tmp_path) == before
    assert record(session, 0, SENTENCES[1], keep=True)
    changed = [name for name, data in contents(tmp_path).items() if data != before[name]]
    assert changed == [f"{NAMES[0]}.wav"]


def test_a_take_from_another_tab_is_replaced_only_knowingly(session, tmp_path):
    def submit(gain, replaces):
        return session.submit(NAMES[0], gain * take(SENTENCES[0]), RATE, True, replaces)

    assert submit(1.0, "")[1]
    before, first = contents(tmp_path), session.take(NAMES[0]).version
    verdict, is_saved = submit(0.5, "")
    assert (verdict.faults, is_saved) == (("recorded_elsewhere",), False)
    assert contents(tmp_path) == before
    assert submit(0.5, first)[1]
    assert not submit(0.7, first)[1]


def test_trusted_words_are_not_checked_but_the_sound_is(session):
    session.set_up({**ANSWERS, "trust_text": True})
    assert record(session, 0, SENTENCES[1])
    assert session.submit(NAMES[1], 0.02 * take(SENTENCES[1]), RATE, False)[0].faults == ("quiet",)


def test_the_voice_can_be_had_in_both_sizes(session, tmp_path, small_voice_path):
    shutil.copy(small_voice_path, tmp_path / "voice.db")
    client = TestClient(make_app(session), "http://127.0.0.1")
    whole, compact = client.get("/api/voice"), client.get("/api/voice/compact")
    assert whole.content == small_voice_path.read_bytes()
    assert len(compact.content) < len(whole.content) / 2
    assert unquote(compact.headers["Content-Disposition"]).endswith("小美-compact.db")
    (tmp_path / "compact.db").write_bytes(compact.content)
    with ttsselect.Voice.open(tmp_path / "compact.db") as voice:
        assert list(voice.engines) == ["unit", "hmm"]


@pytest.mark.parametrize("index", [0, 1])
@pytest.mark.parametrize("room_bytes", [0, 1000])
def test_a_full_disk_changes_nothing(session, tmp_path, monkeypatch, index, room_bytes):
    def fsync(descriptor):
        if os.fstat(descriptor).st_size > room_bytes:
            raise OSError(errno.ENOSPC, "No space left on device")

    record(session, 0)
    before = contents(tmp_path)
    monkeypatch.setattr(os, "fsync", fsync)
    answer = TestClient(make_app(session), "http://127.0.0.1").post(
        f"/api/sentences/{NAMES[index]}/take?rate={RATE}&keep=true",
        content=take(SENTENCES[2]).tobytes(),
    )
    assert answer.json()["error"]["code"] == "disk_full"
    assert contents(tmp_path) == before


def test_the_next_start_resumes_from_the_files(session, tmp_path):
    record(session, 0)
    record(session, 2)
    session.skip(NAMES[1])
    (tmp_path / f"{NAMES[2]}.wav").unlink()
    (tmp_path / f"{NAMES[0]}.txt").write_text("我们集合。\r\n", "utf-16")
    state = Session(StudioFolder(tmp_path)).state()
    assert [(row["text"], row["recorded"], row["skipped"]) for row in state["sentences"]] == [
        ("我们集合。", True, False),
        (SENTENCES[1], False, True),
        (SENTENCES[2], False, False),
    ]
    assert state["progress"]["syllables"] == 4


def test_takes_outlast_a_change_of_text_and_fix_the_readings(session):
    session.set_up({**ANSWERS, "readings": "tw"})
    record(session, 0)
    with pytest.raises(TtsselectError, match="fixed by the first take"):
        session.set_up(ANSWERS)
    session.set_up({**SPEAKER, "readings": "tw"})
    sentences = session.state()["sentences"]
    assert (len(sentences), sentences[-1]["name"]) == (401, NAMES[0])


@pytest.mark.parametrize(
    ("fields", "cure"),
    [
        ({"consent": "yes"}, "has to agree"),
        ({"name": " "}, "speaker's name"),
        ({"name": 7}, "must be text"),
        ({"script": ["simplified"]}, "simplified or traditional"),
        ({"readings": "hk"}, "cn or tw"),
        ({"own_text": "Only English."}, "no Chinese sentences"),
    ],
)
def test_bad_answers_are_refused_and_nothing_is_written(tmp_path, fields, cure):
    session = Session(StudioFolder(tmp_path))
    with pytest.raises(TtsselectError, match=cure):
        session.set_up({**SPEAKER, **fields})
    with pytest.raises(TtsselectError, match="first page"):
        record(session, 0)
    assert not contents(tmp_path)


@pytest.mark.parametrize("content", ["", "[1]", "null", '{"name": "x"}'])
def test_damaged_settings_are_named(tmp_path, content):
    (tmp_path / ".studio.json").write_text(content)
    with pytest.raises(TtsselectError, match=r"studio\.json is damaged"):
        Session(StudioFolder(tmp_path))


def test_one_studio_has_a_folder_and_clears_half_written_files(tmp_path):
    partial = tmp_path / ".ttsselect-00.part"
    partial.touch()
    with StudioFolder(tmp_path).claimed():
        assert not partial.exists()
        with pytest.raises(TtsselectError, match="another"), StudioFolder(tmp_path).claimed():
            pass


def test_the_default_voice_replaces_only_itself(session, tmp_path, small_voice_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / ".home"))
    shutil.copy(small_voice_path, tmp_path / "voice.db")
    other = installed.path_for("小美")
    other.parent.mkdir(parents=True)
    other.write_bytes(b"someone else's")
    assert [session.make_default(), session.make_default()] == ["小美-2", "小美-2"]
    assert other.read_bytes() == b"someone else's"
    with ttsselect.Voice.open() as voice:
        assert voice.name == "small"
    installed.path_for("小美-2").write_bytes(b"built by someone else since")
    assert session.make_default() == "小美-3"
    session.set_up({**ANSWERS, "name": "小明"})
    assert session.make_default() == "小明"


def test_suggestions_leave_out_what_was_skipped(session, tmp_path, small_voice_path):
    shutil.copy(small_voice_path, tmp_path / "voice.db")
    names = [row["name"] for row in session.suggestions()]
    assert len(set(names)) == 10 and not set(names) & set(NAMES)
    session.skip(names[0])
    assert names[0] not in [row["name"] for row in session.suggestions()]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gb18030"])
def test_a_file_of_sentences_is_read_in_any_encoding(encoding):
    text = "\n".join(SENTENCES)
    assert document_text(text.replace("\n", " \r\n").encode(encoding), "播报.TXT") == text
