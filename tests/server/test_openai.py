import base64
import io
import subprocess
import wave

import numpy as np
import openai
import pytest
import soundfile

from ttsselect.dsp.pcm import to_pcm16

TEXT = "今天天气很好，增长了37.5%。"


@pytest.fixture(scope="module")
def client(server):
    direct = openai.DefaultHttpxClient(trust_env=False)
    base_url = f"{server.url}/v1"
    with openai.OpenAI(base_url=base_url, api_key="-", max_retries=0, http_client=direct) as client:
        yield client


def speak(client, **fields):
    return client.audio.speech.create(
        **{"model": "tts-1", "voice": "alloy", "input": TEXT} | fields
    )


def samples_of(wav):
    """Read by the standard library, which trusts the length in the header."""
    with wave.open(io.BytesIO(wav)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
        assert len(samples) == file.getnframes()
        return samples


@pytest.mark.parametrize(
    ("response_format", "codec", "media_type"),
    [
        (openai.omit, "mp3", "audio/mpeg"),
        ("opus", "opus", "audio/ogg"),
        ("flac", "flac", "audio/flac"),
        ("wav", "pcm_s16le", "audio/wav"),
    ],
)
def test_ffprobe_accepts_each_format(
    client, small_voice, response_format, codec, media_type, tmp_path
):
    answer = speak(client, response_format=response_format)
    answer.write_to_file(tmp_path / "speech")
    entries = ["-show_entries", "stream=codec_name:format=duration", "-of", "csv=p=0"]
    command = ["ffprobe", "-v", "error", *entries, tmp_path / "speech"]
    found_codec, duration_s = subprocess.check_output(command, text=True).split()
    assert (found_codec, answer.response.headers["content-type"]) == (codec, media_type)
    assert float(duration_s) == pytest.approx(small_voice.say(TEXT).duration_s, abs=0.15)


def test_pcm_is_24_khz_with_no_header(client, small_voice, tmp_path):
    small_voice.say(TEXT).save(tmp_path / "a.wav", sample_rate=24_000)
    expected, _ = soundfile.read(tmp_path / "a.wav", dtype="int16")
    heard = np.frombuffer(speak(client, response_format="pcm").content, "<i2")
    np.testing.assert_allclose(heard, expected, atol=1)


@pytest.mark.parametrize("speed", [0.25, 1, 4.0])
def test_the_audio_is_what_the_library_gives(client, small_voice, speed):
    answer = speak(
        client, response_format="wav", speed=speed, input="你好", extra_body={"pitch": 2}
    )
    expected = small_voice.say("你好", speed=speed, pitch=2).samples
    assert np.array_equal(samples_of(answer.content), to_pcm16(expected))


def test_listed_voices_and_models_can_be_asked_for(client, small_voice):
    (listed,) = client.get("/audio/voices", cast_to=object)["voices"]
    models = [model.id for model in client.models.list()]
    assert sorted(models) == sorted(
        ["ttsselect", *(f"ttsselect-{name}" for name in small_voice.engines)]
    )
    for engine in small_voice.engines:
        fields = {"model": f"ttsselect-{engine}", "voice": {"id": listed["id"]}}
        answer = speak(client, response_format="wav", instructions="cheerful", **fields)
        expected = small_voice.say(TEXT, engine=engine).samples
        assert np.array_equal(samples_of(answer.content), to_pcm16(expected))


def test_the_longest_input_is_heard_while_it_is_still_being_spoken(client, server):
    fields = {"model": "tts-1", "voice": "nova", "input": (TEXT * 300)[:4096], "speed": 0.25}
    with client.audio.speech.with_streaming_response.create(**fields, response_format="wav") as r:
        body = r.iter_bytes()
        assert next(body).startswith(b"RIFF\xff\xff\xff\xff")
        assert client.get(f"{server.url}/health", cast_to=object)["requests"] >= 1


@pytest.mark.parametrize(
    ("fields", "param", "hint"),
    [
        ({"response_format": "aac"}, "response_format", "mp3"),
        ({"stream_format": "sse"}, "stream_format", "audio"),
        ({"speed": 4.1}, "speed", "0.25 to 4"),
        ({"speed": "fast"}, "speed", "0.25 to 4"),
        ({"speed": True}, "speed", "0.25 to 4"),
        ({"input": "好" * 4097}, "input", "4096"),
        ({"input": ""}, "input", "empty"),
        ({"input": None}, "input", "give the text"),
        ({"input": ["好"]}, "input", "string"),
        ({"voice": "nobody"}, "voice", "use one of"),
        ({"extra_body": {"sample_rate": 5}}, "sample_rate", "8000"),
        ({"input": "<speak>好</spoke>", "extra_body": {"ssml": True}}, "input", "SSML"),
    ],
)
def test_errors_have_openais_shape(client, fields, param, hint):
    with pytest.raises(openai.BadRequestError) as caught:
        speak(client, **fields)
    assert (caught.value.type, caught.value.param) == ("invalid_request_error", param)
    assert hint in caught.value.body["message"]


def test_open_webui_finds_the_engines(client):
    listed = client.get("/audio/models", cast_to=object)["models"]
    assert [model["id"] for model in listed] == [model.id for model in client.models.list()]


def test_unknown_models_and_routes_are_not_found(client):
    with pytest.raises(openai.NotFoundError, match="ttsselect-hmm"):
        speak(client, model="ttsselect-hnm")
    with pytest.raises(openai.NotFoundError, match="/v1/audio/speech"):
        client.embeddings.create(model="any", input="好")


def test_text_with_nothing_to_say_still_gives_playable_audio(client):
    # Chat front ends send each sentence alone, and some are only a rule or an emoji.
    samples, _ = soundfile.read(io.BytesIO(speak(client, input="……").content))
    assert len(samples) > 0
    assert np.abs(samples).max() < 0.001


def test_explain_gives_the_same_audio_with_timings_and_pieces(client):
    fields = {"input": TEXT + "ก", "response_format": "wav"}
    answer = client.post("/audio/explain", body=fields, cast_to=object)
    assert base64.b64decode(answer["audio"]) == speak(client, **fields).content
    assert (answer["words"][0]["syllables"][0]["reading"]) == "jin1"
    assert "37.5%" in answer["srt"]
    assert answer["vtt"].startswith("WEBVTT")
    last_piece = answer["explanation"]["pieces"][-1]
    assert last_piece["end_s"] == pytest.approx(answer["words"][-1]["end_s"], abs=0.02)
    assert any("ก" in warning for warning in answer["warnings"])
