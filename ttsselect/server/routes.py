"""The HTTP routes."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.server.bodies import audio_body, explained_body
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.forms import decoded_again, parse_form, parse_query
from ttsselect.server.guards import Access, read_body, read_query
from ttsselect.server.refusal import Refusal
from ttsselect.server.requests import ENGINE_OF_MODEL, parse_json, parse_plain, read_request
from ttsselect.server.responses import SpokenResponse, error_response
from ttsselect.server.workload import Workload

_STATIC = Path(__file__).with_name("static")
PAGE_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def make_app(catalogue: Catalogue, workload: Workload, access: Access) -> Starlette:
    """The API and the web page."""
    api = _Api(catalogue, workload, access)
    page_files = [path for path in _STATIC.iterdir() if path.suffix in PAGE_TYPES]
    routes = [
        Route("/v1/audio/speech", api.speech, methods=["POST"]),
        Route("/v1/audio/explain", api.explain, methods=["POST"]),
        Route("/say", api.say, methods=["GET", "POST"]),
        Route("/v1/audio/voices", api.voices),
        Route("/v1/models", api.models),
        Route("/v1/audio/models", api.models),
        Route("/health", api.health),
        Route("/", _page_file(_STATIC / "index.html")),
        *(Route(f"/static/{path.name}", _page_file(path)) for path in page_files),
    ]
    cors = Middleware(
        CORSMiddleware,
        allow_origins=access.origins,
        allow_methods=["GET", "POST"],
        allow_headers=["*"],
    )
    handled = (TtsselectError, HTTPException, ClientDisconnect, Exception)
    return Starlette(
        routes=routes,
        middleware=[cors] if access.origins else [],
        exception_handlers=dict.fromkeys(handled, error_response),
    )


def _page_file(path: Path) -> Callable[[Request], Awaitable[Response]]:
    content = path.read_bytes()

    async def endpoint(request: Request) -> Response:
        return Response(content, headers=_PAGE_HEADERS, media_type=PAGE_TYPES[path.suffix])

    return endpoint


class _Api:
    def __init__(self, catalogue: Catalogue, workload: Workload, access: Access) -> None:
        self._catalogue = catalogue
        self._workload = workload
        self._access = access

    async def speech(self, request: Request) -> Response:
        return self._audio(parse_json(await self._body(request)))

    async def say(self, request: Request) -> Response:
        text, fields = await self._say_fields(request)
        others = {name: value.decode(errors="replace") for name, value in fields.items()}
        return self._audio(parse_plain(text, others))

    async def _say_fields(self, request: Request) -> tuple[bytes, dict[str, bytes]]:
        if request.method == "POST":
            body = await self._body(request)
        else:
            self._access.check_link(request)
            body = b""
        query = parse_query(read_query(request))
        form = parse_form(body, request.headers.get("content-type", ""))
        if "text" in form:
            return decoded_again(form["text"]), query | form
        if body:  # curl calls plain text a form too
            return body, query
        if "text" not in query and request.method != "POST":
            raise Refusal("give the text, as in /say?text=你好", "missing_required_parameter")
        return decoded_again(query.get("text", b"")), query

    async def explain(self, request: Request) -> Response:
        order = read_request(parse_json(await self._body(request)), self._catalogue)
        warned: list[TtsselectWarning] = []
        steps = explained_body(order, warned)
        return SpokenResponse(steps, "application/json", self._workload, warned)

    async def voices(self, request: Request) -> Response:
        self._access.check_list(request)
        return JSONResponse({"voices": self._catalogue.descriptions})

    async def models(self, request: Request) -> Response:
        self._access.check_list(request)
        engines = {engine for voice in self._catalogue.descriptions for engine in voice["engines"]}
        models = [
            {"id": model, "object": "model", "created": 0, "owned_by": "ttsselect"}
            for model, engine in ENGINE_OF_MODEL.items()
            if engine is None or engine in engines
        ]
        if request.url.path.endswith("/audio/models"):  # Open WebUI's shape
            return JSONResponse({"models": [{**model, "name": model["id"]} for model in models]})
        return JSONResponse({"object": "list", "data": models})

    async def health(self, request: Request) -> Response:
        load = {"requests": self._workload.admitted, "max_requests": self._workload.capacity}
        return JSONResponse({"status": "ok", **load})

    async def _body(self, request: Request) -> bytes:
        self._access.check(request)
        return await read_body(request)

    def _audio(self, fields: dict[str, Any]) -> Response:
        order = read_request(fields, self._catalogue)
        return SpokenResponse(audio_body(order), order.audio_format.media_type, self._workload)
