"""The HTTP routes."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from ttsselect.errors import TtsselectError
from ttsselect.server.bodies import audio_body, explained_body
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.forms import say_fields
from ttsselect.server.guards import Access, read_body, read_query
from ttsselect.server.requests import ENGINE_OF_MODEL, parse_json, read_request
from ttsselect.server.responses import SpokenResponse, error_response
from ttsselect.server.workload import Workload

HANDLED_ERRORS = (TtsselectError, HTTPException, ClientDisconnect, Exception)
_PAGE_TYPES = {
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
    routes = [
        Route("/v1/audio/speech", api.speech, methods=["POST"]),
        Route("/v1/audio/explain", api.explain, methods=["POST"]),
        Route("/say", api.say, methods=["GET", "POST"]),
        Route("/v1/audio/voices", api.voices),
        Route("/v1/models", api.models),
        Route("/v1/audio/models", api.models),
        Route("/health", api.health),
        *page_routes(),
    ]
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(HANDLED_ERRORS, error_response))
    if access.origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=access.origins,
            allow_methods=["GET", "POST"],
            allow_headers=["*"],
        )
    return app


def page_routes(*more_folders: Path) -> list[Route]:
    """The web page's files. One in a later folder replaces an earlier one of its name."""
    folders = [Path(__file__).with_name("static"), *more_folders]
    paths = {path.name: path for folder in folders for path in folder.iterdir()}

    def page_file(request: Request) -> Response:
        path = paths.get(request.path_params.get("name", "index.html"))
        if path is None or path.suffix not in _PAGE_TYPES:
            raise HTTPException(404)
        return Response(
            path.read_bytes(), headers=_PAGE_HEADERS, media_type=_PAGE_TYPES[path.suffix]
        )

    return [Route("/", page_file), Route("/static/{name}", page_file)]


@dataclass
class _Api:
    catalogue: Catalogue
    workload: Workload
    access: Access

    async def speech(self, request: Request) -> Response:
        return self._audio(parse_json(await self._body(request)))

    async def say(self, request: Request) -> Response:
        if request.method == "POST":
            body = await self._body(request)
        else:
            self.access.check_link(request)
            body = b""
        content_type = request.headers.get("content-type", "")
        return self._audio(say_fields(request.method, read_query(request), body, content_type))

    async def explain(self, request: Request) -> Response:
        order = read_request(parse_json(await self._body(request)), self.catalogue)
        return SpokenResponse(explained_body(order), "application/json", self.workload)

    async def voices(self, request: Request) -> Response:
        self.access.check(request, is_list=True)
        return JSONResponse({"voices": self.catalogue.descriptions})

    async def models(self, request: Request) -> Response:
        self.access.check(request, is_list=True)
        engines = {engine for voice in self.catalogue.descriptions for engine in voice["engines"]}
        models = [
            {"id": model, "object": "model", "created": 0, "owned_by": "ttsselect"}
            for model, engine in ENGINE_OF_MODEL.items()
            if engine is None or engine in engines
        ]
        if request.url.path.endswith("/audio/models"):  # Open WebUI's shape
            return JSONResponse({"models": [{**model, "name": model["id"]} for model in models]})
        return JSONResponse({"object": "list", "data": models})

    async def health(self, request: Request) -> Response:
        load = {"requests": self.workload.admitted, "max_requests": self.workload.capacity}
        return JSONResponse({"status": "ok", **load})

    async def _body(self, request: Request) -> bytes:
        self.access.check(request)
        return await read_body(request)

    def _audio(self, fields: dict[str, Any]) -> Response:
        order = read_request(fields, self.catalogue)
        return SpokenResponse(audio_body(order), order.audio_format.media_type, self.workload)
