"""Which installed voice a build replaces. Two people read one script into the same file names."""

import shutil
from pathlib import Path

import pytest
import soundfile
import soxr

import ttsselect
from tests import gcin
from ttsselect.catalogue import installed
from ttsselect.cli import main

OLD_VOICES = sorted(Path(__file__).parents[1].glob("unitdb/voices/*.db"))


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))


def record(folder, numbers, speed=1.0):
    folder.mkdir(parents=True, exist_ok=True)
    for number in numbers:
        samples = soxr.resample(gcin.splice(gcin.SENTENCES[number]).samples, speed, 1)
        soundfile.write(folder / f"{number}.wav", samples, gcin.SAMPLE_RATE)
        (folder / f"{number}.txt").write_text(gcin.SENTENCES[number], "utf-8")
    return folder


def build(folder, *options):
    """The name and size of each installed voice, after the build."""
    assert main(["build-index", str(folder), *(options or ["--no-hmm"])]) == 0
    sizes = {}
    for name, path in installed.installed_voices().items():
        with ttsselect.Voice.open(path) as voice:
            sizes[name] = voice.info()["recordings"]
    return sizes


def test_a_second_folder_of_one_name_is_a_second_voice(tmp_path, capsys):
    mum = record(tmp_path / "mum/recordings", range(8, 12), speed=1.1)
    dad = record(tmp_path / "dad/recordings", range(8, 11))
    build(mum)
    mums = installed.path_for("recordings").read_bytes()

    assert build(dad) == {"recordings": 4, "recordings-2": 3}

    printed = capsys.readouterr()
    assert "this one is recordings-2" in printed.err
    assert printed.out.splitlines()[-1] == str(installed.path_for("recordings-2"))
    assert installed.path_for("recordings").read_bytes() == mums
    with ttsselect.Voice.open() as voice:
        assert voice.name == "recordings-2"
    installed.remove_voice("recordings")
    assert build(record(dad, [11, 12])) == {"recordings-2": 5}


def test_a_corpus_replaces_its_voice_when_changed_moved_or_renamed(tmp_path, capsys):
    folder = record(tmp_path / "recordings", range(8, 12))
    build(folder)
    assert build(record(folder, range(12, 22))) == {"recordings": 14}
    moved = tmp_path / "elsewhere/recordings"
    moved.mkdir(parents=True)
    for path in folder.glob("[89].*"):
        path.rename(moved / f"take {path.name}")
    assert build(moved) == {"recordings": 2}
    assert "warning" not in capsys.readouterr().err


def test_other_recordings_in_the_same_place_are_another_voice_despite_a_stray(tmp_path):
    folder = record(tmp_path / "recordings", range(8, 12))
    build(folder)
    assert build(record(folder, range(9, 13), speed=1.02)) == {"recordings": 4, "recordings-2": 5}


def test_a_given_name_goes_to_the_new_voice_and_the_old_one_is_kept(tmp_path, capsys):
    options = ("--no-hmm", "--name", "me")
    build(record(tmp_path / "a", [8, 9]), *options)
    assert build(record(tmp_path / "b", [10]), *options) == {"me": 1, "me-2": 2}
    assert "is kept as me-2" in capsys.readouterr().err
    assert build(record(tmp_path / "b", [11, 12]), *options) == {"me": 3, "me-2": 2}


@pytest.mark.parametrize("old", OLD_VOICES, ids=lambda path: path.name)
def test_a_voice_of_an_earlier_release_is_kept(tmp_path, old):
    installed.path_for("recordings").parent.mkdir(parents=True)
    shutil.copy(old, installed.path_for("recordings"))
    assert build(record(tmp_path / "recordings", [8]))["recordings-2"] == 1
    assert installed.path_for("recordings").read_bytes() == old.read_bytes()


def test_a_voice_that_was_built_elsewhere_is_known_by_its_sound(tmp_path):
    folder = record(tmp_path / "recordings", [8, 9])
    ttsselect.build_voice(folder, tmp_path / "whole.db", hmm=False).close()
    compact = tmp_path / "recordings.db"
    assert main(["export", str(tmp_path / "whole.db"), "--compact", "-o", str(compact)]) == 0
    installed.install_file(compact)
    assert build(record(folder, [10])) == {"recordings": 3}


def test_english_voices_are_told_apart_by_their_files(tmp_path):
    def english(folder, numbers, speed):
        for path in record(folder, numbers, speed).glob("*.txt"):
            path.write_text("Many people know a very long story about the sea.")
        return build(folder, "--language", "en")

    english(tmp_path / "mum/recordings", [8], 1.1)
    assert english(tmp_path / "dad/recordings", [8], 1.0) == {"recordings": 1, "recordings-2": 1}
    assert english(tmp_path / "mum/recordings", [9], 1.1) == {"recordings": 2, "recordings-2": 1}
