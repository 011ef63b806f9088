"""HTTP answers: speech as it is made, and errors in OpenAI's shape."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import suppress

from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.types import Receive, Scope, Send

from ttsselect.errors import TtsselectError
from ttsselect.server.refusal import Refusal, as_refusal
from ttsselect.server.workload import STALLED_CLIENT_S, Workload

_HEADERS_OF_STATUS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "1"},
}
_log = logging.getLogger(__name__)


class SpokenResponse(Response):
    """Takes a place in the workload, and runs its steps for only as long as the client stays.

    The status line waits for the first bytes, so that bad text still gets an error answer.
    """

    def __init__(self, steps: Iterator[bytes], media_type: str, workload: Workload) -> None:
        self.raw_headers = [(b"content-type", media_type.encode()), (b"cache-control", b"no-store")]
        self._body = workload.run(steps)
        self._workload = workload
        self._started = False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        client = Request(scope, receive)
        try:
            # A server that is shutting down cancels its answers, and would log that as a fault.
            with self._workload.place(), suppress(asyncio.CancelledError):
                async for data in self._body:
                    if await client.is_disconnected():
                        return
                    if data:
                        await self._send(send, data)
                await self._send(send, b"")
        except (TtsselectError, TimeoutError) as error:
            if not self._started:
                raise
            # Leaving the body unfinished is the only way left to tell the client.
            cause = "timeout" if isinstance(error, TimeoutError) else as_refusal(error).code
            _log.warning("an answer was cut short: %s", cause)  # a message could quote the text

    async def _send(self, send: Send, data: bytes) -> None:
        async with asyncio.timeout(STALLED_CLIENT_S):
            if not self._started:
                self._started = True
                start = {"type": "http.response.start", "status": 200, "headers": self.raw_headers}
                await send(start)
            await send({"type": "http.response.body", "body": data, "more_body": bool(data)})


async def error_response(request: Request, error: Exception) -> Response:
    """Any error, as OpenAI's error object."""
    refusal = as_refusal(error)
    headers = _HEADERS_OF_STATUS.get(refusal.status)
    if isinstance(error, ClientDisconnect):
        refusal = Refusal("the body ended early", "incomplete_body")
    elif isinstance(error, HTTPException):
        message = f"nothing answers {request.method} here; for speech, POST to /v1/audio/speech"
        refusal = Refusal(message, "unknown_url", status=error.status_code)
        headers = dict(error.headers or {})
    body = {
        "message": str(refusal),
        "type": "server_error" if refusal.status >= 500 else "invalid_request_error",
        "param": refusal.param,
        "code": refusal.code,
    }
    return JSONResponse({"error": body}, refusal.status, headers)
