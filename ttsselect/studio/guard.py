"""The studio writes files and holds a person's voice, so only its own page may reach it."""

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ttsselect.server.guards import is_loopback
from ttsselect.server.refusal import Refusal
from ttsselect.server.responses import error_response

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; media-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",  # another site's <audio> sends no Origin
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class OwnPageOnly:
    """ASGI middleware that refuses other origins and host names, on every route."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        request, answer = Request(scope), self._app
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        is_same_origin = origin is None or origin.partition("://")[2] == host
        # A site that points its own name at 127.0.0.1 shows only in the Host header.
        if not is_same_origin or not is_loopback(host.partition(":")[0]):
            message = "only the studio's own page may call it; open the address that it printed"
            answer = await error_response(request, Refusal(message, "not_allowed", status=403))
        await answer(scope, receive, send_with_headers)
