"""The studio's HTTP routes. They serve its own page, and are not a public interface."""

import asyncio
import base64
import errno
import io
import json
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from socket import socket
from typing import Any
from urllib.parse import quote

import soundfile
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Route

from ttsselect.catalogue.export import export_voice
from ttsselect.catalogue.installed import path_for
from ttsselect.errors import TtsselectError, TtsselectWarning, describe_os_error
from ttsselect.server.bodies import described_warnings
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.guards import read_body
from ttsselect.server.refusal import Refusal
from ttsselect.server.requests import parse_json, read_request
from ttsselect.server.responses import SpokenResponse, error_response
from ttsselect.server.routes import PAGE_TYPES
from ttsselect.server.service import http_server
from ttsselect.server.workload import Workload, warnings_routed
from ttsselect.studio.checks import Verdict, check_take
from ttsselect.studio.guard import OwnPageOnly
from ttsselect.studio.session import Session
from ttsselect.studio.uploads import (
    LARGEST_DOCUMENT_BYTES,
    document_text,
    read_samples,
    read_upload,
)
from ttsselect.voice import Voice

# The page shares its style and some modules with that of `serve`.
_STATIC_FOLDERS = [Path(__file__).parents[1] / part / "static" for part in ("server", "studio")]
_VOICE_TYPE = "application/vnd.sqlite3"
_MOST_SPEAKING = 4
_SHUTDOWN_GRACE_S = 3


def serve(session: Session, listener: socket) -> None:
    """Answer until interrupted."""
    server = http_server(make_app(session), _SHUTDOWN_GRACE_S)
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
        "sentences/{name}/skip": api.skip,
        "build": api.build,
        "say": api.say,
        "default": api.make_default,
    }
    routes = [
        Route("/", api.page_file),
        Route("/static/{name}", api.page_file),
        Route("/api/state", api.state),
        Route("/api/sentences/{name}", api.prompt),
        Route("/api/sentences/{name}/take", api.take),
        Route("/api/build", api.build_status),
        Route("/api/voice", api.voice),
        Route("/api/voice/compact", api.compact_voice),
        Route("/api/suggestions", api.suggestions),
        *(Route(f"/api/{path}", call, methods=["POST"]) for path, call in posted.items()),
    ]
    handled = (TtsselectError, OSError, HTTPException, ClientDisconnect, Exception)
    return Starlette(
        routes=routes,
        middleware=[Middleware(OwnPageOnly)],
        exception_handlers=dict.fromkeys(handled, _error_response),
    )


class _Api:
    """Starlette runs the plain methods in threads."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._workload = Workload(_MOST_SPEAKING)
        paths = (path for folder in _STATIC_FOLDERS for path in folder.iterdir())
        self._page_files = {path.name: path for path in paths if path.suffix in PAGE_TYPES}

    def page_file(self, request: Request) -> Response:
        if path := self._page_files.get(request.path_params.get("name", "index.html")):
            return Response(path.read_bytes(), media_type=PAGE_TYPES[path.suffix])
        raise HTTPException(404)

    def state(self, request: Request) -> Response:
        return _json(self._session.state())

    async def set_up(self, request: Request) -> Response:
        await run_in_threadpool(self._session.set_up, parse_json(await read_body(request)))
        return await run_in_threadpool(self.state, request)

    async def document(self, request: Request) -> Response:
        content = await read_upload(request, LARGEST_DOCUMENT_BYTES, "the file is too large")
        name = request.query_params.get("name", "")
        return _json({"text": await run_in_threadpool(document_text, content, name)})

    async def sound_check(self, request: Request) -> Response:
        samples, rate = await read_samples(request)
        return _json(_described(await run_in_threadpool(check_take, samples, rate, None, None)))

    def prompt(self, request: Request) -> Response:
        return _json({"cells": self._session.prompt(request.path_params["name"]).cells()})

    async def submit(self, request: Request) -> Response:
        samples, rate = await read_samples(request)
        name, keep = request.path_params["name"], request.query_params.get("keep") == "true"
        arguments = (name, samples, rate, keep, request.query_params.get("replaces"))
        verdict, saved = await run_in_threadpool(self._session.submit, *arguments)
        version = await run_in_threadpool(self._session.take_version, name)
        return _json({**_described(verdict), "saved": saved, "version": version})

    def take(self, request: Request) -> Response:
        path = self._session.take_path(request.path_params["name"])
        return FileResponse(path, media_type="audio/wav")

    def skip(self, request: Request) -> Response:
        self._session.skip(request.path_params["name"])
        return _json({})

    def build(self, request: Request) -> Response:
        self._session.build()
        return self.build_status(request)

    def build_status(self, request: Request) -> Response:
        return _json(asdict(self._session.builder.status))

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

    def suggestions(self, request: Request) -> Response:
        return _json({"sentences": self._session.suggestions()})

    def make_default(self, request: Request) -> Response:
        return _json({"name": self._session.make_default()})

    async def say(self, request: Request) -> Response:
        text = parse_json(await read_body(request)).get("input")
        warned: list[TtsselectWarning] = []
        return SpokenResponse(
            self._spoken(text, warned), "application/json", self._workload, warned
        )

    def _spoken(self, text: object, warned: list[TtsselectWarning]) -> Iterator[bytes]:
        # The voice is open only while it speaks, so that a build can replace it on any system.
        with Voice.open(self._session.voice_path()) as voice:
            order = read_request({"input": text}, Catalogue({"": voice}, {}))
            speech, audio = voice.say(order.text), io.BytesIO()
        soundfile.write(audio, speech.samples, speech.sample_rate, "PCM_16", format="WAV")
        encoded = base64.b64encode(audio.getvalue()).decode()
        yield json.dumps({"audio": encoded, **described_warnings(warned)}).encode()


def _described(verdict: Verdict) -> dict[str, Any]:
    return {"faults": verdict.faults, **(asdict(verdict.endpoints) if verdict.endpoints else {})}


def _json(content: dict[str, Any]) -> Response:
    """In ASCII, since a folder's name need not be valid Unicode."""
    return Response(json.dumps(content), media_type=JSONResponse.media_type)


async def _error_response(request: Request, error: Exception) -> Response:
    cause = error if isinstance(error, OSError) else error.__context__
    if isinstance(cause, OSError) and not isinstance(error, Refusal):
        code = "disk_full" if cause.errno in (errno.ENOSPC, errno.EDQUOT) else "file_error"
        error = Refusal(describe_os_error(cause), code, status=507)
    elif isinstance(error, HTTPException):
        error = Refusal("the studio has no such page", "unknown_url", status=error.status_code)
    return await error_response(request, error)
