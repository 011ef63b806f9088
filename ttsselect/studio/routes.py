"""The studio's HTTP routes. They serve its own page, and are not a public interface."""

import asyncio
import json
import tempfile
import threading
from collections.abc import Callable, Iterator
from dataclasses import asdict
from pathlib import Path
from socket import socket
from typing import Any
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route

from ttsselect.catalogue.export import export_voice
from ttsselect.catalogue.installed import path_for
from ttsselect.errors import DISK_FULL, describe_os_error
from ttsselect.server.bodies import explained_body
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.guards import read_body
from ttsselect.server.refusal import Refusal
from ttsselect.server.requests import parse_json, read_request
from ttsselect.server.responses import SpokenResponse, error_response
from ttsselect.server.routes import HANDLED_ERRORS, page_routes
from ttsselect.server.service import http_server
from ttsselect.server.workload import Workload, warnings_routed
from ttsselect.studio.checks import Verdict, check_take
from ttsselect.studio.guard import OwnPageOnly
from ttsselect.studio.session import Session
from ttsselect.studio.uploads import document_text, read_samples, read_upload
from ttsselect.voice import Voice

_VOICE_TYPE = "application/vnd.sqlite3"
_LARGEST_DOCUMENT_BYTES = 16 * 2**20
_MOST_SPEAKING = 4


def serve(session: Session, listener: socket) -> None:
    """Answer until interrupted."""
    server = http_server(make_app(session))
    with warnings_routed():
        threading.Thread(target=session.warm_up, daemon=True).start()
        asyncio.run(server.serve([listener]))


def make_app(session: Session) -> Starlette:
    """The page and its calls."""
    api = _Api(session)
    posted = {
        "settings": api.set_up,
        "document": api.document,
        "sound-check": api.sound_check,
        "sentences/{name}/take": api.submit,
        "sentences/{name}/skip": _calling(session.skip),
        "build": _calling(session.build),
        "say": api.say,
        "default": _calling(session.make_default),
    }
    routes = [
        *page_routes(Path(__file__).with_name("static")),
        Route("/api/state", _calling(session.state)),
        Route("/api/sentences/{name}", _calling(lambda name: session.prompt(name).cells())),
        Route("/api/sentences/{name}/take", api.take),
        Route("/api/build", _calling(lambda: session.builder.status)),
        Route("/api/voice", api.voice),
        Route("/api/voice/compact", api.compact_voice),
        Route("/api/suggestions", _calling(session.suggestions)),
        *(Route(f"/api/{path}", call, methods=["POST"]) for path, call in posted.items()),
    ]
    handled = (*HANDLED_ERRORS, OSError)
    app = Starlette(routes=routes, exception_handlers=dict.fromkeys(handled, _error_response))
    app.add_middleware(OwnPageOnly)
    return app


def _calling(method: Callable[..., object]) -> Callable[[Request], Response]:
    """An endpoint that gives a method the name in its path, if any, and answers with the result."""
    return lambda request: _json(method(**request.path_params))


class _Api:
    """The endpoints that take or give more than JSON. Starlette runs the plain ones in threads."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._workload = Workload(_MOST_SPEAKING)

    async def set_up(self, request: Request) -> Response:
        fields = parse_json(await read_body(request))
        return _json(await run_in_threadpool(self._session.set_up, fields))

    async def document(self, request: Request) -> Response:
        content = await read_upload(request, _LARGEST_DOCUMENT_BYTES, "the file is too large")
        name = request.query_params.get("name", "")
        return _json({"text": await run_in_threadpool(document_text, content, name)})

    async def sound_check(self, request: Request) -> Response:
        samples, rate = await read_samples(request)
        return _json(_described(await run_in_threadpool(check_take, samples, rate, None, None)))

    async def submit(self, request: Request) -> Response:
        samples, rate = await read_samples(request)
        name, keep = request.path_params["name"], request.query_params.get("keep") == "true"
        arguments = (name, samples, rate, keep, request.query_params.get("replaces"))
        verdict, saved = await run_in_threadpool(self._session.submit, *arguments)
        take = await run_in_threadpool(self._session.take, name)
        version = take.version if take else ""
        return _json({**_described(verdict), "saved": saved, "version": version})

    def take(self, request: Request) -> Response:
        if take := self._session.take(request.path_params["name"]):
            return FileResponse(take.path, media_type="audio/wav")
        raise Refusal("that sentence has not been recorded", "unknown_sentence", status=404)

    def voice(self, request: Request) -> Response:
        path, name = self._session.voice_path(), path_for(self._session.settings.name).name
        return FileResponse(path, media_type=_VOICE_TYPE, filename=name)

    def compact_voice(self, request: Request) -> Response:
        with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
            path = Path(scratch, "compact.db")
            export_voice(self._session.voice_path(), path, compact=True)
            content = path.read_bytes()
        name = quote(f"{path_for(self._session.settings.name).stem}-compact.db")
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{name}"}
        return Response(content, headers=headers, media_type=_VOICE_TYPE)

    async def say(self, request: Request) -> Response:
        text = parse_json(await read_body(request)).get("input")
        fields = {"input": text, "response_format": "wav"}
        return SpokenResponse(self._spoken(fields), "application/json", self._workload)

    def _spoken(self, fields: dict[str, Any]) -> Iterator[bytes]:
        # The voice is open only while it speaks, so that a build can replace it on any system.
        with Voice.open(self._session.voice_path()) as voice:
            yield from explained_body(read_request(fields, Catalogue({"": voice}, {})))


def _described(verdict: Verdict) -> dict[str, Any]:
    return {"faults": verdict.faults, **(asdict(verdict.endpoints) if verdict.endpoints else {})}


def _json(content: object) -> Response:
    """In ASCII, since a folder's name need not be valid Unicode."""
    body = json.dumps({} if content is None else content, default=asdict)
    return Response(body, media_type="application/json")


async def _error_response(request: Request, error: Exception) -> Response:
    cause = error if isinstance(error, OSError) else error.__context__
    if isinstance(cause, OSError) and not isinstance(error, Refusal):
        code = "disk_full" if cause.errno in DISK_FULL else "file_error"
        error = Refusal(describe_os_error(cause), code, status=507)
    elif isinstance(error, HTTPException):
        error = Refusal("the studio has no such page", "unknown_url", status=error.status_code)
    return await error_response(request, error)
