"""The real daemon, set up by the real command from the stock configuration."""

import os
import shutil

import numpy as np
import pytest

from tests.speechd import daemon
from ttsselect import Voice
from ttsselect.catalogue import preparation
from ttsselect.cli import main
from ttsselect.dsp.pcm import to_pcm16

pytestmark = [
    pytest.mark.skipif(not daemon.IS_INSTALLED, reason="speech-dispatcher is not installed"),
    pytest.mark.filterwarnings("ignore::ttsselect.errors.TtsselectWarning"),
]


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("spd")  # short, since it holds a socket


@pytest.fixture(scope="module")
def connected(home, small_voice_path):
    (home / "my data/voices").mkdir(parents=True)
    shutil.copy(small_voice_path, home / "my data/voices/小美.db")
    (home / "my data/voices/broken.db").write_text("not a voice")
    (home / "my data/default-voice").write_text("小美", "utf-8")
    environment = daemon.environment_in(home)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "environ", environment | {"TTSSELECT_HOME": str(home / "my data")})
        patch.setattr(preparation, "prepare", lambda *_, **__: None)
        assert main(["speech-dispatcher"]) == 0
    with daemon.running(home, environment) as client:
        yield client
    assert "Traceback" not in (home / "speech-dispatcher/log/ttsselect.log").read_text()


@pytest.fixture
def client(connected):
    for setting in (
        *("LANGUAGE zh-CN", "RATE 0", "PITCH 0", "VOLUME 100", "PUNCTUATION none"),
        *("SSML_MODE off", "SYNTHESIS_VOICE 小美"),
    ):
        connected.ask(f"SET self {setting}")
    return connected


@pytest.fixture
def hear(client, home):
    def hear(text=None, command=None):
        before = (home / "played").stat().st_size if (home / "played").exists() else 0
        client.ask(command) if command else client.speak(text)
        assert client.events()[-1] == "END"
        return (home / "played").read_bytes()[before:]

    return hear


def is_speech_of(heard, speech):
    """The daemon may scale the level and pad the end, and the module drops the lead-in."""
    heard = np.trim_zeros(np.frombuffer(heard, "<i2")).astype(float)
    whole = to_pcm16(speech.samples).astype(float)
    size = len(heard) + len(whole)
    products = np.fft.irfft(np.fft.rfft(whole, size) * np.fft.rfft(heard, size).conj(), size)
    return products.max() > 0.99 * np.linalg.norm(heard) * np.linalg.norm(whole)


def test_it_is_found_and_chosen_for_chinese(client):
    assert "ttsselect" in client.ask("LIST OUTPUT_MODULES")
    assert client.ask("GET OUTPUT_MODULE") == ["ttsselect"]
    voices = {tuple(line.split("\t")[:2]) for line in client.ask("LIST SYNTHESIS_VOICES")}
    assert voices == {("小美", "zh-CN"), ("builtin-zh", "zh-CN"), ("builtin-en", "en-US")}


@pytest.mark.parametrize("text", ["气温-5℃", "增长了37.5%。", '3<5，他说"好"，$20 & `date`'])
def test_symbols_arrive(hear, small_voice, text):
    heard = hear(text)
    assert is_speech_of(heard, small_voice.say(text))
    assert not is_speech_of(heard, small_voice.say(text.replace("-", "").replace("5", "6")))


def test_settings_and_voices(client, hear, small_voice):
    for setting in ("RATE 100", "PITCH -50"):
        client.ask(f"SET self {setting}")
    assert is_speech_of(hear("你好"), small_voice.say("你好", speed=3, pitch=-4))
    loud = np.abs(np.frombuffer(hear("你好"), "<i2")).max()
    client.ask("SET self VOLUME 20")
    assert np.abs(np.frombuffer(hear("你好"), "<i2")).max() / loud == pytest.approx(0.25, rel=0.2)
    client.ask("SET self SYNTHESIS_VOICE builtin-zh")
    with Voice.open("builtin-zh") as other:
        assert is_speech_of(hear("你好"), other.say("你好", speed=3, pitch=-4))


@pytest.mark.parametrize(
    ("command", "said"),
    [("CHAR ，", "逗号"), ("CHAR space", "空格"), ("CHAR a", "A"), ("KEY enter", "回车")],
)
def test_characters_and_keys(hear, small_voice, command, said):
    assert is_speech_of(hear(command=command), small_voice.say(said))


def test_punctuation_is_named_when_asked(client, hear):
    lengths = []
    for level in ("none", "some", "most", "all"):
        client.ask(f"SET self PUNCTUATION {level}")
        lengths.append(len(hear("你好|我们（学生），再见。")))
    assert lengths == sorted(set(lengths))


def test_index_marks(client):
    client.ask("SET self SSML_MODE on")
    client.speak('<speak><mark name="0:2"/>你好<mark name="2:4"/>我们<mark name="end"/></speak>')
    assert client.events() == ["BEGIN", "0:2", "2:4", "end", "END"]


def test_a_stop_drops_the_rest_and_the_next_message_is_heard(client, hear, home, small_voice):
    sentence = "今天天气很好，我们去学校。"
    one = len(hear(sentence))
    before = (home / "played").stat().st_size
    client.speak(sentence * 2_000)
    assert client.event() == "BEGIN"
    client.ask("CANCEL self")
    assert client.events()[-1] == "CANCELED"
    assert (home / "played").stat().st_size - before < 500 * one
    assert is_speech_of(hear("你好"), small_voice.say("你好"))


def test_a_pause_is_quiet_at_once_and_can_be_resumed(client):
    client.speak("今天天气很好，我们去学校。" * 2_000)
    assert client.event() == "BEGIN"
    client.ask("PAUSE self")
    assert client.events()[-1] == "CANCELED"
    client.ask("RESUME self")
    assert client.event() in ("BEGIN", "RESUMED")
    client.ask("CANCEL self")
    assert client.events()[-1] == "CANCELED"


@pytest.mark.parametrize("voice", ["builtin-en", "broken", "../../x"])
def test_a_voice_that_cannot_say_it_gives_way_to_the_default(client, hear, small_voice, voice):
    client.ask(f"SET self SYNTHESIS_VOICE {voice}")
    assert is_speech_of(hear("你好"), small_voice.say("你好"))
