"""The module in contrib/, under a private speech-dispatcher whose player writes to a file."""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from tests.speechd import daemon
from ttsselect.dsp.pcm import to_pcm16
from ttsselect.speechd.registration import SYSTEM_CONFIGS

MODULE = Path(__file__).parents[2] / "contrib/speech-dispatcher/ttsselect-generic.conf"
KEEP_SYMBOLS = 'SymbolsPreproc "no"'
pytestmark = pytest.mark.skipif(
    not (daemon.IS_INSTALLED and shutil.which("spd-say") and shutil.which("curl")),
    reason="speech-dispatcher or curl is not installed",
)


def write_script(path, command):
    path.write_text(f"#!/bin/sh\n{command}\n")
    path.chmod(0o755)


@contextmanager
def dispatcher(folder, voice_path, server_url="", config_line=""):
    """Gives a function that calls spd-say and returns the samples that reached the player."""
    config = folder / ".config/speech-dispatcher"
    (config / "modules").mkdir(parents=True)
    module = MODULE.read_text().replace('"server=;', f'"server={server_url};')
    (config / "modules" / MODULE.name).write_text(module)
    (config / "speechd.conf").write_text(f'Include "{SYSTEM_CONFIGS[0]}"\n{config_line}\n')
    write_script(folder / "aplay", f"cat >> '{folder}/heard'")
    write_script(folder / "ttsselect", f"exec '{sys.executable}' -m ttsselect \"$@\"")
    environment = daemon.environment_in(folder) | {
        "PATH": f"{folder}:{os.environ['PATH']}",
        "TTSSELECT_VOICE": str(voice_path),
        "SPEECHD_ADDRESS": f"unix_socket:{folder / 'socket'}",
    }

    def say(text, *options):
        (folder / "heard").write_bytes(b"")
        command = ["spd-say", "--wait", "-o", MODULE.stem, *options, text]
        subprocess.run(command, env=environment, cwd=folder, check=True, timeout=120)
        return np.frombuffer((folder / "heard").read_bytes()[44:], "<i2")

    with daemon.running(folder, environment):
        yield say


@pytest.fixture
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("spd")  # short, since it holds a socket


def test_spd_say_speaks_chinese_even_after_a_failure(folder, small_voice_path, small_voice):
    with dispatcher(folder, folder / "voice.db", config_line=KEEP_SYMBOLS) as say:
        assert len(say("你好", "-l", "zh")) == 0  # the voice file is missing
        (folder / "voice.db").symlink_to(small_voice_path)
        text = "你好，增长了37.5%。" * 12  # longer than the default chunk of 300 bytes
        assert np.array_equal(say(text, "-l", "zh-CN"), to_pcm16(small_voice.say(text).samples))


@pytest.mark.filterwarnings("ignore::ttsselect.errors.TtsselectWarning")
def test_through_the_server_settings_arrive_and_text_stays_text(folder, server, small_voice):
    with dispatcher(folder, folder / "no-such-voice.db", server.url, KEEP_SYMBOLS) as say:
        heard = say("你好", "-r", "100", "-p", "-50", "-i", "0")
        expected = small_voice.say("你好", speed=3, pitch=-4, volume=-15)
        assert np.array_equal(heard, to_pcm16(expected.samples))
        text = "他说'好'，\"$HOME\"和`date`"
        assert np.array_equal(say(text, "-l", "en"), to_pcm16(small_voice.say(text).samples))


@pytest.mark.filterwarnings("ignore::ttsselect.errors.TtsselectWarning")
def test_the_stock_configuration_speaks_but_loses_symbols_as_the_page_says(
    folder, server, small_voice
):
    with dispatcher(folder, folder / "no-such-voice.db", server.url) as say:
        assert np.array_equal(say("你好", "-l", "zh"), to_pcm16(small_voice.say("你好").samples))
        assert (
            0 < len(say("增长了37.5%", "-l", "zh")) != len(small_voice.say("增长了37.5%").samples)
        )
