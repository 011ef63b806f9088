import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests import gcin
from ttsselect import TtsselectError, TtsselectWarning, Voice
from ttsselect.catalogue import installed as voices
from ttsselect.catalogue import starter
from ttsselect.cli import main

needs_dpkg = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="needs dpkg-deb")


@pytest.fixture(autouse=True)
def no_voices_and_no_network(tmp_path, monkeypatch):
    """The only apt-get on the path is one that fails, and counts its calls."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setattr(starter, "INSTALLED_FOLDER", tmp_path / "not installed")
    Path("bin").mkdir()
    fake_apt(f'echo >> "{tmp_path}/calls"; echo "E: no network" >&2; exit 100')


def fake_apt(script):
    Path("bin/apt-get").write_text(f"#!/bin/sh\n{script}\n")
    Path("bin/apt-get").chmod(0o755)


def install(name):
    voices.path_for(name).parent.mkdir(parents=True, exist_ok=True)
    voices.path_for(name).touch()
    return voices.path_for(name)


@pytest.fixture
def package_folder(tmp_path):
    for path in list(gcin.recordings().values())[::60]:
        shutil.copytree(path.parent, tmp_path / "package/usr/share/ogg" / path.parent.name)
    return tmp_path / "package"


@pytest.fixture
def package(package_folder, tmp_path):
    (package_folder / "DEBIAN").mkdir(0o755)
    fields = "Package: gcin-voice\nVersion: 1\nArchitecture: all\nMaintainer: x\nDescription: x\n"
    (package_folder / "DEBIAN/control").write_text(fields)
    subprocess.run(["dpkg-deb", "-Znone", "-b", package_folder, "gcin.deb"], check=True)
    return tmp_path / "gcin.deb"


def test_argument_then_variable_then_default(monkeypatch):
    first, second, third = map(install, ("a", "小美", "c"))
    voices.set_default("c")
    assert voices.find_voice() == third
    monkeypatch.setenv("TTSSELECT_VOICE", "小美")
    assert voices.find_voice() == second
    assert voices.find_voice("a") == voices.find_voice(first) == first


def test_a_corpus_folder_does_not_hide_the_voice_named_after_it():
    Path("mei").mkdir()
    with pytest.raises(TtsselectError, match="is a folder"):
        voices.find_voice("mei")
    assert install("mei") == voices.find_voice("mei")


@pytest.mark.parametrize(
    ("wanted", "message"),
    [("li", "no voice is named 'li'.*mei"), ("li.db", "does not exist"), ("x" * 300, "no voice")],
)
def test_unknown_voices(wanted, message):
    install("mei")
    with pytest.raises(TtsselectError, match=message):
        voices.find_voice(wanted)


def test_a_name_stays_in_the_voices_folder():
    assert voices.path_for("../../x").parent == voices.path_for("x").parent


def test_list_choose_and_remove(capsys):
    install("a"), install("b")
    assert main(["voices", "default", "b"]) == 0
    assert "* b " in capsys.readouterr().out
    assert main(["voices", "remove", "b"]) == 0
    assert "* a " in capsys.readouterr().out
    assert main(["voices", "remove", "builtin-zh"]) == 1
    assert voices.BUILT_IN["builtin-zh"].exists()


def test_choosing_a_starter_that_is_not_built_says_how_to_build_it(capsys):
    assert main(["voices", "default", "starter"]) == 1
    assert "voices add starter" in capsys.readouterr().err


def test_install_a_file_from_someone_else():
    shutil.copy(voices.BUILT_IN["builtin-zh"], "小美.db")
    assert main(["voices", "add", "小美.db"]) == 0
    assert voices.find_voice("小美").read_bytes() == Path("小美.db").read_bytes()
    assert main(["voices", "add", "小美.db"]) == main(["voices", "add", "bin/apt-get"]) == 1
    assert list(voices.installed_voices()) == ["小美"]


def test_with_no_voice_the_starter_is_built_once(package_folder, monkeypatch):
    monkeypatch.setattr(starter, "INSTALLED_FOLDER", package_folder)
    with pytest.warns(TtsselectWarning, match="building the starter"):
        facts = Voice.open().info()
    assert (facts["name"], facts["credit"]) == ("starter", "Edward Der-Hua Liu, gcin-voice")
    shutil.rmtree(package_folder)
    assert voices.find_voice() == voices.path_for("starter")


@needs_dpkg
def test_starter_from_a_deb(package):
    assert main(["voices", "add", "starter", "--from", str(package)]) == 0
    assert Voice.open("starter").info()["recordings"] >= 18


@needs_dpkg
def test_download_on_a_machine_with_no_package_lists(package):
    fake_apt(
        f'case "$*" in *update) touch lists/x;; *Lists*) cp "{package}" .;; *) exit 100;; esac'
    )
    with starter.recordings() as folder:
        assert len(list(folder.glob("*/3.ogg"))) == 20
    assert not folder.exists()


@pytest.mark.parametrize(
    "words", [["say", "你好", "-o", "out.wav"], ["say", "你好" * 60, "-o", "out.wav"], ["info"]]
)
def test_a_plain_command_downloads_nothing_and_names_one_command(words, capsys):
    assert main(words) == 0
    told = capsys.readouterr().err
    assert told.count("`ttsselect") == told.count("`ttsselect voices add starter`") == 1
    assert not Path("calls").exists() and not Path("home").exists()


def test_opening_the_default_voice_downloads_nothing(monkeypatch):
    with pytest.warns(TtsselectWarning, match="voices add starter"):
        assert Voice.open().name == "builtin-zh"
    assert not Path("calls").exists()
    monkeypatch.setenv("PATH", "")
    with pytest.warns(TtsselectWarning, match="voices add hsk-words"):
        Voice.open()


def test_choosing_the_built_in_voice_ends_the_advice(capsys):
    voices.set_default("builtin-zh")
    assert main(["say", "你好", "-o", "out.wav"]) == 0
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [
        ["say", "你好", "-v", "starter"],
        ["say", "你好", "--engine", "unit"],
        ["explain", "你好"],
        ["voices", "add", "starter"],
    ],
)
def test_what_names_the_starter_or_needs_units_may_download(words, capsys):
    main(words)
    assert Path("calls").exists() and "no network" in capsys.readouterr().err


def test_offline_speak_uses_the_built_in_voice_and_tries_apt_once(monkeypatch):
    monkeypatch.setenv("TTSSELECT_DOWNLOAD_STARTER", "1")
    with pytest.warns(TtsselectWarning, match="no network.*voices add starter"):
        assert voices.find_voice() == voices.BUILT_IN["builtin-zh"]
    calls = Path("calls").read_text()
    with pytest.warns(TtsselectWarning, match="built-in"):
        voices.find_voice()
    assert Path("calls").read_text() == calls
    with pytest.raises(TtsselectError, match="--from"):
        voices.find_voice("starter")


@pytest.mark.parametrize("source", ["absent", "bin", "bin/apt-get"])
def test_from_something_else(source, capsys):
    assert main(["voices", "add", "starter", "--from", source]) == 1
    assert str(Path(source)) in capsys.readouterr().err
