"""A voice file may be damaged, foreign, shared, replaced or half written."""

import json
import os
import random
import shutil
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
import pytest

from ttsselect import TtsselectError, Voice
from ttsselect.catalogue.installed import BUILT_IN
from ttsselect.catalogue.verify import verify_voice
from ttsselect.cli import main
from ttsselect.records.units import UNIT
from ttsselect.unitdb import layout
from ttsselect.unitdb.atomic_write import replacing
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.writing import write_voice

KEPT_VOICES = sorted((Path(__file__).parent / "voices").glob("*.db"))
LOSSLESS = KEPT_VOICES[layout.LOSSLESS_FORMAT - 1]
TEXT = "妈妈，大地。米是不大的。"
FACTS = {
    **{"name": "new", "language": "zh", "credit": "", "licence": ""},
    **{"sample_rate": 8_000, "recordings": 0, "seconds": 0},
}
pytestmark = pytest.mark.filterwarnings("ignore:this voice never recorded")


@pytest.fixture
def path(tmp_path):
    return shutil.copy(LOSSLESS, tmp_path / "voice.db")


def speech_of(path):
    with Voice.open(path) as voice:
        return voice.say(TEXT).samples


def alter(path, script, *parameters):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(script, parameters) if parameters else database.executescript(script)


def test_a_voice_of_every_format_is_kept():
    assert [path.stem for path in KEPT_VOICES] == [f"format-{n + 1}" for n in range(layout.FORMAT)]


@pytest.mark.parametrize("kept", KEPT_VOICES, ids=lambda path: path.stem)
def test_voices_of_every_format_still_speak(kept, capsys):
    assert main(["info", str(kept), "--verify", "--json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (facts["name"], facts["licence"], facts["verified"]) == ("synthetic", "CC0-1.0", True)
    samples = speech_of(kept)
    assert 1 < len(samples) / facts["sample_rate"] < 5
    assert 0.02 < samples.std() < 0.2


def test_a_kept_voice_with_every_model_still_mends_and_vocodes():
    kept = KEPT_VOICES[0].parent / "models" / "format-2.db"
    assert main(["info", str(kept), "--verify"]) == 0
    with Voice.open(kept) as voice:
        assert 0 < max(piece.mended_db for piece in voice.explain("大米，妈妈").pieces) < 10
        assert 0.02 < voice.say(TEXT, engine="hmm").samples.std() < 0.2


@pytest.mark.parametrize("name", BUILT_IN)
def test_the_built_in_voices_verify(name):
    assert main(["info", name, "--verify"]) == 0


def test_format_1_holds_and_says_what_format_2_does_and_is_left_as_it_is(tmp_path):
    old_path = shutil.copy(KEPT_VOICES[0], tmp_path / "old.db")
    old, new = VoiceFile(old_path), VoiceFile(KEPT_VOICES[1])
    assert (old.format, new.format) == (1, 2)
    assert np.array_equal(old.units.whole()["cuts"], new.units.whole()["cuts"])
    audio = [file.joined_audio([(0, 16_000)]) for file in (old, new)]
    for in_old, in_new in zip(*audio, strict=True):
        assert np.array_equal(in_old, in_new)
    np.testing.assert_allclose(speech_of(old_path), speech_of(new.path), atol=1e-3)
    assert old_path.read_bytes() == KEPT_VOICES[0].read_bytes()
    assert list(tmp_path.iterdir()) == [old_path]


@pytest.mark.parametrize("path", KEPT_VOICES[1:], ids=lambda path: path.stem)
def test_any_folder_will_do_and_nothing_is_written_there(path, tmp_path):
    question = "" if sys.platform == "win32" else "?"  # which Windows forbids in a name
    folder = tmp_path / f"只读 #1{question}mode=rw&%20"
    folder.mkdir()
    copy = shutil.copy(path, folder / f"声音#{question}.db")
    copy.chmod(0o444)
    folder.chmod(0o555)
    with Voice.open(copy) as voice:
        assert np.array_equal(voice.say(TEXT).samples, speech_of(path))
        assert list(folder.iterdir()) == [copy]


def test_an_open_voice_outlives_its_replacement(path):
    expected = speech_of(path)
    with Voice.open(path) as voice:
        write_voice(path, FACTS, {"hmm": {"x": np.zeros(1)}})
        assert np.array_equal(voice.say(TEXT).samples, expected)
    assert VoiceFile(path).facts["name"] == "new"


def test_many_processes_speak_alike_while_the_file_is_replaced(path, tmp_path):
    command = [sys.executable, "-m", "ttsselect", "say", TEXT, "-v", str(path), "-o"]
    speakers = [subprocess.Popen([*command, tmp_path / f"{n}.wav"]) for n in range(3)]
    for speaker in speakers:
        while speaker.returncode is None:
            os.replace(shutil.copy(LOSSLESS, tmp_path / "next"), path)
            with suppress(subprocess.TimeoutExpired):
                assert speaker.wait(0.02) == 0
    assert len({(tmp_path / f"{n}.wav").read_bytes() for n in range(3)}) == 1


WRITER = """
import os, sys, numpy
from pathlib import Path
from ttsselect.unitdb import writing
{fault}
writing.write_voice(Path(sys.argv[1]), {{}}, {{"hmm": {{"x": numpy.zeros(1_000_000)}}}})
"""


def test_a_killed_writer_leaves_the_old_voice_and_a_rerun_clears_up(path):
    fault = "writing.content_digest = lambda _: os.kill(os.getpid(), 9)"
    killed = subprocess.run([sys.executable, "-c", WRITER.format(fault=fault), path])
    assert killed.returncode == (9 if sys.platform == "win32" else -9)
    assert path.read_bytes() == LOSSLESS.read_bytes()
    assert len(list(path.parent.iterdir())) == 2
    write_voice(path, FACTS, {})
    assert list(path.parent.iterdir()) == [path]


def test_a_full_disk_leaves_the_old_voice_and_nothing_else(path):
    fault = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))"
    command = [sys.executable, "-c", WRITER.format(fault=fault), path]
    assert b"TtsselectError: cannot write" in subprocess.run(command, capture_output=True).stderr
    assert path.read_bytes() == LOSSLESS.read_bytes()
    assert list(path.parent.iterdir()) == [path]


def test_a_second_build_leaves_the_first_ones_file_alone(path):
    with replacing(path) as partial:
        write_voice(path, FACTS, {})
        assert partial.exists()
        partial.write_bytes(LOSSLESS.read_bytes())
    assert VoiceFile(path).facts["name"] == "synthetic"


def test_another_database_is_neither_opened_nor_overwritten(tmp_path):
    alter(tmp_path / "other.db", "CREATE TABLE mine (x)")
    with pytest.raises(TtsselectError, match="not a ttsselect voice"):
        Voice.open(tmp_path / "other.db")
    with pytest.raises(TtsselectError, match="not a voice"):
        write_voice(tmp_path / "other.db", FACTS, {})


@pytest.mark.parametrize("kept", [0, 50, 5000, -4096, -1])
def test_truncated(path, kept):
    path.write_bytes(path.read_bytes()[:kept])
    with pytest.raises(TtsselectError, match="cut short"):
        Voice.open(path)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("PRAGMA user_version = 99", "newer format 99"),
        ("PRAGMA user_version = 0", "no format 0"),
        ("DROP TABLE words", "no such table"),
        ("DROP TABLE facts; CREATE VIEW facts AS SELECT 'a' name, 'b' value", "not a plain table"),
        ("ALTER TABLE audio ADD x AS (zeroblob(9))", "not a plain table"),
        ("DELETE FROM facts WHERE name = 'name'", "its name"),
        ("UPDATE facts SET value = '1000000000' WHERE name = 'sample_rate'", "sample rate"),
        ("UPDATE arrays SET shape = '[1000000, 1000000]'", "does not fit its bytes"),
        ("UPDATE arrays SET dtype = '|O'", "does not fit its bytes"),
        ("UPDATE arrays SET data = 10000000000", "does not fit its bytes"),
        ("DELETE FROM arrays WHERE model = 'units'", "neither"),
        ("UPDATE audio SET pcm = x'00'", "wrong size"),
        ("UPDATE audio SET marks = x'ffff'", "pitch marks"),
        ("UPDATE audio SET page = page + 100000", "audio is missing"),
        ("UPDATE words SET occurrences = 'text'", "word index"),
        ("UPDATE words SET occurrences = x'00'", "word index"),
        ("UPDATE recordings SET unit_count = 1000000000", "units are not there"),
    ],
)
def test_nothing_stored_is_trusted(path, script, message):
    alter(path, script)
    with pytest.raises(TtsselectError, match=message):
        speech_of(path)


@pytest.mark.parametrize(
    ("field", "value"),
    [("final", 200), ("tone", 0), ("cuts", 5), ("tail", 2**31), ("pitch", np.nan)],
)
def test_impossible_units(path, field, value):
    units = VoiceFile(path).arrays("units")["records"].copy().view(UNIT)
    units[field][-1] = value
    alter(path, "UPDATE arrays SET data = ? WHERE name = 'records'", units.tobytes())
    with pytest.raises(TtsselectError, match="damaged"):
        speech_of(path)


@pytest.mark.parametrize("far", [-(2**31), 2**31 - 1])
def test_words_that_lead_nowhere_are_passed_over(path, far):
    with closing(sqlite3.connect(path)) as database:
        ids = [word_id for (word_id,) in database.execute("SELECT id FROM words")]
    links = np.array([(far, word_id, far) for word_id in ids], layout.OCCURRENCE)
    alter(path, "UPDATE words SET occurrences = ?", links.tobytes())
    assert 0.02 < speech_of(path).std() < 0.2


def test_pools_of_units_that_cannot_fill_their_slots(path):
    units = VoiceFile(path).arrays("units")["records"].copy().view(UNIT)
    units["initial"] = 0
    units["cuts"][:, :2] = units["cuts"][:, 2:3]
    alter(path, "UPDATE arrays SET data = ? WHERE name = 'records'", units.tobytes())
    with pytest.raises(TtsselectError, match="lead to no unit"):
        speech_of(path)


@pytest.mark.parametrize("kept", KEPT_VOICES, ids=lambda path: path.stem)
def test_verify_notices_one_changed_sample(kept, path, capsys):
    shutil.copy(kept, path)
    with closing(sqlite3.connect(path)) as database:
        (pcm,) = database.execute("SELECT pcm FROM audio WHERE page = 1").fetchone()
    alter(path, "UPDATE audio SET pcm = ? WHERE page = 1", bytes([pcm[0] ^ 1]) + pcm[1:])
    assert main(["info", str(path)]) == 0
    assert main(["info", str(path), "--verify"]) == 1
    assert "damaged" in capsys.readouterr().err


@pytest.mark.parametrize("kept", KEPT_VOICES[1:], ids=lambda path: path.stem)
def test_random_damage_gives_speech_or_a_message(kept, path):
    shutil.copy(kept, path)
    whole, expected, chance = path.read_bytes(), speech_of(path), random.Random(0)
    refused = 0
    for _ in range(60):
        data = bytearray(whole)
        for _ in range(3):
            # The starts and ends of pages are where SQLite keeps its structure and small rows.
            page_start = chance.randrange(0, len(data), layout.SQLITE_PAGE_BYTES)
            data[page_start + chance.randrange(-200, 40)] = chance.randrange(256)
        path.write_bytes(data)
        with warnings.catch_warnings(), suppress(TtsselectError):
            warnings.simplefilter("ignore")
            speech_of(path)
        try:
            with closing(VoiceFile(path)) as file:
                verify_voice(file)
        except TtsselectError:
            refused += 1
        else:
            assert np.array_equal(speech_of(path), expected)
    assert refused > 30
