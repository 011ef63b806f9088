"""The players of Windows and macOS, as stand-ins that keep the files that they are given."""

import sys
import time
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from ttsselect import TtsselectError
from ttsselect.dsp.pcm import to_pcm16
from ttsselect.output import playing

PIECES = list(np.random.default_rng(0).uniform(-0.5, 0.5, (40, 800)).astype(np.float32))
KEEP = "import shutil, time; shutil.copy(path, f'{time.time_ns()}.heard')"


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Chooses a platform, and what its player does with `path`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    *python, program = playing._FILE_PLAYERS["win32"]
    with_stand_in = f"import sys; sys.path.insert(0, '.'); {program}"
    monkeypatch.setitem(playing._FILE_PLAYERS, "win32", [*python, with_stand_in])

    def choose(platform, action):
        monkeypatch.setattr(playing, "sys", SimpleNamespace(platform=platform))
        afplay = tmp_path / "afplay"
        afplay.write_text(f"#!{sys.executable}\nimport sys; path = sys.argv[1]; {action}\n")
        afplay.chmod(0o755)
        (tmp_path / "winsound.py").write_text(
            f"SND_FILENAME, SND_NODEFAULT = 0x20000, 2\ndef PlaySound(path, flags): {action}\n"
        )

    return choose


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_every_sample_is_played_once_and_in_order(system, platform, tmp_path):
    system(platform, KEEP)
    playing.play(PIECES, playing.find_player(16_000))
    _trial, *files = (soundfile.read(p, dtype="int16") for p in sorted(tmp_path.glob("*.heard")))
    assert {rate for _, rate in files} == {16_000}
    assert np.array_equal(np.concatenate([s for s, _ in files]), to_pcm16(np.concatenate(PIECES)))


def test_a_player_that_fails_is_passed_over_or_named(system):
    system("darwin", KEEP)
    player = playing.find_player(16_000)
    system("darwin", "sys.exit(1)")
    assert playing.find_player(16_000) is None
    with pytest.raises(TtsselectError, match="afplay stopped"):
        playing.play(PIECES, player)


def test_an_interruption_silences_the_player(system, tmp_path):
    def interrupted():
        yield PIECES[0]
        while not (tmp_path / "began").exists():
            time.sleep(0.01)
        raise KeyboardInterrupt

    system("darwin", "import time; open('began', 'w'); time.sleep(20); open('ended', 'w')")
    with pytest.raises(KeyboardInterrupt):
        playing.play(interrupted(), playing.Player(["afplay"], 16_000, needs_file=True))
    assert not (tmp_path / "ended").exists()
