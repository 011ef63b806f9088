"""Sockets, processes and the event loop."""

import asyncio
import errno
import multiprocessing
import socket
import threading
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import uvicorn
from starlette.types import ASGIApp

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend import Lexicon
from ttsselect.server.catalogue import Catalogue, open_voices
from ttsselect.server.guards import LARGEST_REQUEST_BYTES, Access
from ttsselect.server.routes import make_app
from ttsselect.server.workload import Workload, warnings_routed
from ttsselect.server.wyoming_session import WyomingSession

_SHUTDOWN_GRACE_S = 5
# Speaking these loads the tables and compiled code that the first request would wait for.
_WARM_UP_TEXTS = {"zh": "你好，还有3天。", "en": "Hello."}


@dataclass(frozen=True, slots=True)
class Service:
    """All that a worker process needs, in a form that can be sent to it."""

    http: socket.socket
    wyoming: socket.socket | None
    voices: list[str]
    lexicon: Path | None
    settings: dict[str, str | None]  # the other keywords of Voice.stream that all requests share
    access: Access
    max_requests: int


def listen(host: str, port: int, flag: str) -> socket.socket:
    """A listening socket. An error names `flag` as the way to choose another port."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise TtsselectError(f"port {port} is in use; choose another with {flag}") from None
        raise TtsselectError(
            f"cannot listen on {host} port {port}: {error.strerror}; check --host and {flag}"
        ) from None
    # Connections inherit this. Without it the end of each answer waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def http_server(app: ASGIApp) -> uvicorn.Server:
    """A server that logs only faults, and gives answers a few seconds to end when it is stopped."""
    config = uvicorn.Config(
        app,
        log_level="warning",
        access_log=False,  # an address can hold the text
        h11_max_incomplete_event_size=2 * LARGEST_REQUEST_BYTES,  # so that our own limit answers
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=_SHUTDOWN_GRACE_S,
    )
    return uvicorn.Server(config)


def _open_catalogue(service: Service) -> Catalogue:
    lexicon = Lexicon.load(service.lexicon) if service.lexicon else None
    catalogue = Catalogue(open_voices(service.voices), {"lexicon": lexicon, **service.settings})
    warm_up_text = _WARM_UP_TEXTS[catalogue.descriptions[0]["language"]]
    with warnings.catch_warnings(action="ignore", category=TtsselectWarning):  # nobody asked for it
        catalogue.default.say(warm_up_text, **catalogue.shared_settings)
    return catalogue


def start_workers(service: Service, count: int) -> Catalogue:
    """Open the voices for this process, which is the first worker, and start the others."""
    catalogue = _open_catalogue(service)
    context = multiprocessing.get_context("spawn")
    for _ in range(count - 1):
        context.Process(target=_run_extra_worker, args=(service,), daemon=True).start()
    return catalogue


def _run_extra_worker(service: Service) -> None:
    with suppress(KeyboardInterrupt):
        run_worker(service, _open_catalogue(service), is_alone=False)


def run_worker(service: Service, catalogue: Catalogue, *, is_alone: bool) -> None:
    """Answer until interrupted, or until the first worker has ended."""
    server = http_server(make_app(catalogue, Workload(service.max_requests), service.access))
    # Wyoming's clients need no key, so they must not be able to take the places of those who do.
    wyoming_workload = Workload(service.max_requests)

    def stop_with(process: multiprocessing.process.BaseProcess) -> None:
        process.join()
        server.should_exit = True

    async def greet(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(asyncio.CancelledError):  # at shutdown; asyncio would log it as a fault
            await WyomingSession(catalogue, wyoming_workload, reader, writer).run()

    async def answer() -> None:
        if service.wyoming is not None:
            await asyncio.start_server(greet, sock=service.wyoming)
        await server.serve([service.http])

    if first_worker := multiprocessing.parent_process():
        threading.Thread(target=stop_with, args=(first_worker,), daemon=True).start()
    # Windows' usual event loop cannot share a listening socket with another process.
    loop_factory = None if is_alone else asyncio.SelectorEventLoop
    with warnings_routed(), asyncio.Runner(loop_factory=loop_factory) as runner:
        runner.run(answer())
