import asyncio
import json
import shutil

import pytest

from ttsselect import TtsselectError, Voice
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.guards import Access
from ttsselect.server.responses import SpokenResponse
from ttsselect.server.routes import make_app
from ttsselect.server.workload import Workload


@pytest.mark.parametrize("data", [b"audio", b""], ids=["while sending", "before the first byte"])
def test_work_stops_when_the_client_has_gone(data):
    steps_made = []
    workload = Workload(1)

    def steps():
        for number in range(100_000):
            steps_made.append(number)
            yield data

    async def receive():
        while len(steps_made) < 3:
            await asyncio.sleep(0)
        return {"type": "http.disconnect"}

    async def send(message):
        pass  # as a server does for a closed connection

    async def answer():
        await SpokenResponse(steps(), "audio/pcm", workload)({"type": "http"}, receive, send)
        await asyncio.sleep(0.05)

    asyncio.run(answer())
    assert 3 <= len(steps_made) < 10
    assert workload.admitted == 0


def test_an_error_after_the_first_audio_is_logged_without_the_text(caplog):
    sent = []

    def steps():
        yield b"audio"
        raise TtsselectError("cannot say 秘密")

    async def send(message):
        sent.append(message)

    answer = SpokenResponse(steps(), "audio/pcm", Workload(1))
    asyncio.run(answer({"type": "http"}, asyncio.Event().wait, send))
    assert sent[-1]["more_body"]
    assert "cut short" in caplog.text and "秘密" not in caplog.text


def error_of(voice, route, **fields):
    app = make_app(Catalogue({"small": voice}, {}), Workload(1), Access())
    scope = {"type": "http", "method": "POST", "path": route, "headers": [], "query_string": b""}
    arriving = [{"type": "http.request", "body": json.dumps(fields).encode()}]
    sent = []

    async def receive():
        return arriving.pop() if arriving else await asyncio.Future()

    async def send(message):
        sent.append(message)

    asyncio.run(app(scope, receive, send))
    return sent[0]["status"], json.loads(sent[1]["body"])["error"]


@pytest.mark.parametrize("route", ["/v1/audio/speech", "/v1/audio/explain"])
def test_a_damaged_voice_is_the_servers_fault(small_voice_path, tmp_path, caplog, route):
    path = shutil.copy(small_voice_path, tmp_path / "served.db")
    with Voice.open(path) as voice:
        status, _ = error_of(voice, route, input='<break time="damaged"/>', ssml=True)
        assert (status, caplog.text) == (400, "")
        path.write_bytes(bytes(path.stat().st_size))
        status, error = error_of(voice, route, input="你好")
    assert (status, error["type"], error["code"]) == (500, "server_error", "voice_damaged")
    assert "served.db is damaged" in caplog.text
    assert "served.db" not in error["message"]
