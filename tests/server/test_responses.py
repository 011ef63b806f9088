import asyncio

import pytest

from ttsselect.server.responses import SpokenResponse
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
        await SpokenResponse(steps(), "audio/pcm", workload)({}, receive, send)
        await asyncio.sleep(0.05)

    asyncio.run(answer())
    assert 3 <= len(steps_made) < 10
    assert workload.admitted == 0
