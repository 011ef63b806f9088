"""The module in contrib/, under a private speech-dispatcher whose player writes to a file."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from ttsselect.output.encoder import to_pcm16

MODULE = Path(__file__).parents[2] / "contrib/speech-dispatcher/ttsselect-generic.conf"
pytestmark = pytest.mark.skipif(
    not all(map(shutil.which, ["spd-say", "speech-dispatcher", "curl"])),
    reason="speech-dispatcher or curl is not installed",
)


def write_script(path, command):
    path.write_text(f"#!/bin/sh\n{command}\n")
    path.chmod(0o755)


@contextmanager
def dispatcher(folder, voice_path, server_url=""):
    """Gives a function that calls spd-say and returns the samples that reached the player."""
    (folder / "modules").mkdir()
    module = MODULE.read_text().replace('"server=;', f'"server={server_url};')
    (folder / "modules" / MODULE.name).write_text(module)
    (folder / "speechd.conf").write_text(
        'AudioOutputMethod "libao"\n'
        "DefaultVolume 100\n"
        f'AddModule "ttsselect" "sd_generic" "{folder}/modules/{MODULE.name}"\n'
        "DefaultModule ttsselect\n"
    )
    (folder / ".libao").write_text("default_driver=null\n")
    write_script(folder / "play", f"cat >> '{folder}/played'")
    write_script(folder / "ttsselect", f"exec '{sys.executable}' -m ttsselect \"$@\"")
    socket_path = folder / "socket"
    environment = os.environ | {
        "HOME": str(folder),
        "XDG_RUNTIME_DIR": str(folder),
        "PATH": f"{folder}:{os.environ['PATH']}",
        "LC_ALL": "C.UTF-8",
        "TTSSELECT_VOICE": str(voice_path),
        "SPEECHD_ADDRESS": f"unix_socket:{socket_path}",
    }

    def say(text, *options):
        (folder / "played").write_bytes(b"")
        command = ["spd-say", "--wait", "-o", "ttsselect", *options, text]
        subprocess.run(command, env=environment, cwd=folder, check=True, timeout=60)
        return np.frombuffer((folder / "played").read_bytes()[44:], "<i2")

    places = ["-C", folder, "-L", folder, "-P", folder / "pid", "-S", socket_path]
    command = ["speech-dispatcher", "--run-single", "--timeout", "60", *places]
    with subprocess.Popen(command, env=environment, cwd=folder) as daemon:
        try:
            while not socket_path.exists():
                assert daemon.poll() is None
                time.sleep(0.05)
            yield say
        finally:
            daemon.terminate()


@pytest.fixture
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("spd")  # short, since it holds a socket


def test_spd_say_speaks_chinese_even_after_a_failure(folder, small_voice_path, small_voice):
    with dispatcher(folder, folder / "voice.db") as say:
        assert len(say("你好", "-l", "zh")) == 0  # the voice file is missing
        (folder / "voice.db").symlink_to(small_voice_path)
        text = "你好，增长了37.5%。" * 12  # longer than the default chunk of 300 bytes
        assert np.array_equal(say(text, "-l", "zh-CN"), to_pcm16(small_voice.say(text).samples))


@pytest.mark.filterwarnings("ignore::ttsselect.errors.TtsselectWarning")
def test_through_the_server_settings_arrive_and_text_stays_text(folder, server, small_voice):
    with dispatcher(folder, folder / "no-such-voice.db", server.url) as say:
        heard = say("你好", "-r", "100", "-p", "-50", "-i", "0")
        expected = small_voice.say("你好", speed=3, pitch=-4, volume=-15)
        assert np.array_equal(heard, to_pcm16(expected.samples))
        text = "他说'好'，\"$HOME\"和`date`"
        assert np.array_equal(say(text, "-l", "en"), to_pcm16(small_voice.say(text).samples))
