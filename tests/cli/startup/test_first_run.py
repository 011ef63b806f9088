"""No test here starts `prepare` in the background: its command is recorded instead."""

import os
import shutil
import sys

import pytest
import soundfile
from numba import njit

from ttsselect.catalogue import installed, preparation, starter
from ttsselect.catalogue.locks import holding
from ttsselect.cli import main, say
from ttsselect.cli.startup import first_run
from ttsselect.dsp.cache import cache_folder
from ttsselect.dsp.kernel import kernel
from ttsselect.frontend import read_text

TEXT = "你好"


@pytest.fixture
def started(tmp_path, monkeypatch):
    """On a machine with no voice. `say` notes its voice, and runs one kernel of its own."""
    commands = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("TTSSELECT_NO_BACKGROUND")
    monkeypatch.setattr(starter, "INSTALLED_FOLDER", tmp_path)
    monkeypatch.setattr(first_run, "_detach", lambda command, _: commands.append(command) or 77)
    return commands


@pytest.fixture
def cold_say(started, tmp_path, monkeypatch):
    """Gives the voice that `say` was told to use, and whether it waited for the compiler."""
    list(read_text(TEXT))  # opens the usual dictionary, so that none is built here
    monkeypatch.setenv("TTSSELECT_CACHE", str(tmp_path / "cache"))

    def run(*words):
        halve, voices = kernel()(lambda value: value / 2), []
        monkeypatch.setattr(say, "run", lambda args: voices.append(args.voice) or halve(1))
        assert main(["say", *words]) == 0
        return voices[0], bool(halve.signatures)

    return run


def test_the_first_sentence_does_not_wait_for_the_starter(started, capsys, monkeypatch, tmp_path):
    monkeypatch.setattr(preparation, "lock_path", lambda: tmp_path / "lock")
    assert main(["say", TEXT, "-o", "out.wav"]) == 0
    assert soundfile.info("out.wav").duration > 0.4
    assert started == [[sys.executable, "-P", "-m", "ttsselect", "prepare", "--background"]]
    told = capsys.readouterr().err
    assert "built-in voice" in told and "process 77" in told
    assert not installed.installed_voices()


def test_a_chosen_voice_speaks_itself_and_no_starter_is_fetched(cold_say, started):
    assert cold_say(TEXT, "-v", "mine.db") == ("mine.db", False)
    assert started[0][-2:] == ["--voice=mine.db", "--no-starter"]


def test_one_process_prepares_at_a_time(cold_say, started, capsys):
    with holding(preparation.lock_path(), ""):
        assert cold_say(TEXT) == ("builtin-zh", False)
    assert not started
    assert "still preparing" in capsys.readouterr().err


@pytest.mark.parametrize(
    "words",
    [[TEXT * 60], ["--batch=list.tsv"], [TEXT, "--engine=unit"], [TEXT, "--voice=starter"]],
)
def test_what_needs_the_real_thing_waits_for_it(cold_say, started, words, monkeypatch):
    monkeypatch.setattr(installed, "_built_starter", lambda: "starter.db")
    voice, has_compiled = cold_say(*words)
    assert voice != "builtin-zh" and has_compiled and not started


def test_the_background_can_be_forbidden(cold_say, started, monkeypatch):
    monkeypatch.setenv("TTSSELECT_NO_BACKGROUND", "1")
    assert cold_say(TEXT) == (None, True)
    assert not started


def test_once_prepared_a_rare_kernel_is_just_compiled(cold_say, started, monkeypatch, capsys):
    monkeypatch.setattr(preparation, "is_prepared", lambda: True)
    assert cold_say(TEXT, "-v", "mine.db") == ("mine.db", True)
    assert not started and not capsys.readouterr().err


def test_where_nothing_can_be_kept_it_speaks_and_says_why_it_is_slow(cold_say, started, capsys):
    cache_folder().touch()
    assert cold_say(TEXT, "-v", "mine.db") == ("mine.db", False)
    assert not started
    assert "TTSSELECT_CACHE" in capsys.readouterr().err
    assert main(["prepare"]) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="sessions are POSIX's")
@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_detached_process_has_its_own_session_and_none_of_our_streams(tmp_path):
    program = "import os, sys; print(os.getsid(0) == os.getpid(), len(sys.stdin.read())); 1 / 0"
    with (tmp_path / "log").open("wb") as log:
        os.waitpid(first_run._detach([sys.executable, "-u", "-c", program], log), 0)
    lines = (tmp_path / "log").read_text().splitlines()
    assert lines[0] == "True 0" and "ZeroDivisionError" in lines[-1]


@pytest.mark.parametrize("from_speak", ["", "1"])
def test_only_speak_has_the_background_fetch_the_starter(
    cold_say, started, monkeypatch, tmp_path, from_speak
):
    monkeypatch.setattr(starter, "INSTALLED_FOLDER", tmp_path / "absent")
    monkeypatch.setattr(shutil, "which", lambda name: name)
    monkeypatch.setenv("TTSSELECT_DOWNLOAD_STARTER", from_speak)
    cold_say(TEXT)
    assert ("--no-starter" not in started[0]) == bool(from_speak)


@pytest.mark.parametrize("at_terminal", [True, False])
def test_compiling_is_announced_once_and_only_at_a_terminal(
    started, at_terminal, capsys, monkeypatch
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: at_terminal)
    double = njit(lambda value: 2 * value)
    monkeypatch.setattr(say, "run", lambda args: double(1) + double(1.0))
    for expected in (at_terminal, 0):
        assert main(["say", TEXT, "-v", "mine.db"]) == 0
        assert capsys.readouterr().err.count("compiling") == expected
