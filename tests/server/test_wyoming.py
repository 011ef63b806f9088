import asyncio
import shutil
import socket

import pytest
from wyoming.audio import AudioChunk
from wyoming.client import AsyncClient
from wyoming.event import Event, async_read_event, async_write_event
from wyoming.info import Describe, Info
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeVoice,
)

from tests.server.test_guards import ask
from ttsselect import Voice
from ttsselect.dsp.pcm import to_pcm16
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.workload import Workload
from ttsselect.server.wyoming_session import WyomingSession

TEXT = "客厅的灯已经打开。现在是23.5度，湿度40%。"


def talk(server, conversation):
    async def connected():
        async with asyncio.timeout(60), AsyncClient.from_uri(server.wyoming_uri) as client:
            return await conversation(client)

    return asyncio.run(connected())


async def read_until(client, last_type):
    events = [await client.read_event()]
    while events[-1].type != last_type:
        events.append(await client.read_event())
    return events


def audio_in(events):
    return b"".join(AudioChunk.from_event(one).audio for one in events if one.type == "audio-chunk")


def test_a_described_voice_speaks_on_the_same_connection(server, small_voice):
    async def conversation(client):
        await client.write_event(Event("a-kind-from-the-future"))
        await client.write_event(Describe().event())
        (program,) = Info.from_event(await client.read_event()).tts
        assert program.installed and program.supports_synthesize_streaming
        assert "zh-CN" in program.voices[0].languages
        await client.write_event(Synthesize(TEXT, SynthesizeVoice(program.voices[0].name)).event())
        return await read_until(client, "audio-stop")

    events = talk(server, conversation)
    assert events[0].type == "audio-start"
    shape = [events[0].data[name] for name in ("rate", "width", "channels")]
    assert shape == [small_voice.sample_rate, 2, 1]
    assert audio_in(events) == to_pcm16(small_voice.say(TEXT).samples).tobytes()


def test_streamed_text_is_heard_before_it_ends_and_only_once(server, small_voice):
    async def as_home_assistant_does(client):
        await client.write_event(SynthesizeStart(SynthesizeVoice(language="zh-CN")).event())
        for character in TEXT[:12]:
            await client.write_event(SynthesizeChunk(character).event())
        early = await read_until(client, "audio-chunk")
        for character in TEXT[12:]:
            await client.write_event(SynthesizeChunk(character).event())
        await client.write_event(Synthesize(TEXT).event())
        await client.write_event(SynthesizeStop().event())
        return early + await read_until(client, "synthesize-stopped")

    events = talk(server, as_home_assistant_does)
    kinds = [event.type for event in events if event.type != "audio-chunk"]
    assert kinds == ["audio-start", "audio-stop", "synthesize-stopped"]
    assert audio_in(events) == to_pcm16(small_voice.say(TEXT).samples).tobytes()


def test_ssml_is_read_as_markup(server, small_voice):
    ssml = '<speak>你<break time="1s"/>好</speak>'

    async def conversation(client):
        await client.write_event(Event("synthesize", {"text": ssml, "text_format": "ssml"}))
        return audio_in(await read_until(client, "audio-stop"))

    assert (
        talk(server, conversation) == to_pcm16(small_voice.say(ssml, ssml=True).samples).tobytes()
    )


@pytest.mark.parametrize(
    ("event", "code"),
    [
        (Synthesize("好", SynthesizeVoice("../voice.db")).event(), "voice_not_found"),
        (SynthesizeStart(SynthesizeVoice("nobody")).event(), "voice_not_found"),
        (Event("synthesize", {"text": 5}), "invalid_event"),
        (Event("synthesize", {"text": "好", "voice": "nobody"}), "invalid_event"),
        (Synthesize("好" * 50_000).event(), "request_too_large"),
    ],
)
def test_a_bad_request_gets_an_error_and_the_line_is_closed(server, event, code):
    async def conversation(client):
        await client.write_event(event)
        return await client.read_event(), await client.read_event()

    error, after = talk(server, conversation)
    assert (error.type, error.data["code"], after) == ("error", code, None)


def test_the_servers_readings_reach_the_voice(strict_server, small_voice):
    async def conversation(client):
        await client.write_event(Synthesize("垃圾").event())
        return audio_in(await read_until(client, "audio-stop"))

    mainland, taiwan = (small_voice.say("垃圾", readings=own).samples for own in ("cn", "tw"))
    heard = talk(strict_server, conversation)
    assert heard == to_pcm16(taiwan).tobytes() != to_pcm16(mainland).tobytes()


def test_an_abandoned_stream_gives_up_its_place(strict_server):
    async def first_answer(client):
        await client.write_event(Synthesize("好").event())
        return await client.read_event()

    async def hold_the_only_place(client):
        await client.write_event(SynthesizeStart().event())
        await read_until(client, "audio-start")
        return await asyncio.to_thread(talk, strict_server, first_answer)

    assert talk(strict_server, hold_the_only_place).data["code"] == "server_busy"
    assert any(talk(strict_server, first_answer).type == "audio-start" for _ in range(200))


def test_an_idle_stream_does_not_shut_out_http(strict_server):
    async def hold_a_place(client):
        await client.write_event(SynthesizeStart().event())
        if (await client.read_event()).type == "audio-start":  # else another test still holds it
            return await asyncio.to_thread(ask, strict_server)

    answers = (talk(strict_server, hold_a_place) for _ in range(200))
    assert next(filter(None, answers)).status == 200


@pytest.mark.parametrize(
    "event", [Synthesize("你好"), SynthesizeStart()], ids=["whole", "streamed"]
)
def test_a_damaged_voice_is_the_servers_fault(small_voice_path, tmp_path, caplog, event):
    async def first_answer(catalogue):
        ends = [await asyncio.open_connection(sock=end) for end in socket.socketpair()]
        (reader, writer), session = ends[0], WyomingSession(catalogue, Workload(1), *ends[1])
        running = asyncio.create_task(session.run())
        await async_write_event(event.event(), writer)
        answer = await async_read_event(reader)
        writer.close()
        await running
        return answer

    path = shutil.copy(small_voice_path, tmp_path / "served.db")
    with Voice.open(path) as voice:
        catalogue = Catalogue({"small": voice}, {})
        path.write_bytes(bytes(path.stat().st_size))
        error = asyncio.run(first_answer(catalogue))
    assert (error.type, error.data["code"]) == ("error", "voice_damaged")
    assert "served.db is damaged" in caplog.text
    assert "served.db" not in error.data["text"]
