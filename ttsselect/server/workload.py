"""How much is spoken at once. Work moves a clause at a time, so that it can be dropped."""

import asyncio
import logging
import threading
import warnings
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from ttsselect.errors import TtsselectWarning, VoiceFileError
from ttsselect.server.refusal import Refusal

STALLED_CLIENT_S = 300  # a player that reads at the pace of speech can leave minutes between reads
_THREADS = 2  # more would only compete for the interpreter's lock; --workers uses more cores
_log = logging.getLogger(__name__)
_Step = TypeVar("_Step")
_this_thread = threading.local()


class Workload:
    """Admitted requests take turns, so a short one never waits for a long one to end."""

    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self.admitted = 0  # touched only by the event loop
        self._threads = ThreadPoolExecutor(_THREADS, "speech")

    @contextmanager
    def place(self) -> Iterator[None]:
        """Hold a place for one request. Raises Refusal if there is none."""
        if self.admitted >= self.capacity:
            raise Refusal(
                f"the server is busy with {self.admitted} requests; try again in a moment",
                "server_busy",
                status=503,
            )
        self.admitted += 1
        try:
            yield
        finally:
            self.admitted -= 1

    async def run(
        self,
        steps: Iterator[_Step],
        *,
        warned: list[TtsselectWarning] | None = None,
        threads: Executor | None = None,
    ) -> AsyncIterator[_Step]:
        """Each step's result. No step starts until the one before it has been taken."""
        loop = asyncio.get_running_loop()
        while done := await loop.run_in_executor(threads or self._threads, _step, steps, warned):
            yield done[0]


def _step(steps: Iterator[_Step], warned: list[TtsselectWarning] | None) -> list[_Step]:
    _this_thread.warned = warned
    with damage_reported():
        return list(islice(steps, 1))


@contextmanager
def damage_reported() -> Iterator[None]:
    """Log an error that the voice file caused, and refuse the request as the server's fault."""
    try:
        yield
    except VoiceFileError as error:
        # The message names a path on this machine, which is not for clients to see.
        _log.error("a voice cannot speak: %s", error)
        message = "the voice file is damaged or cannot be read; the server's log says why"
        raise Refusal(message, "voice_damaged", status=500) from None


@contextmanager
def warnings_routed() -> Iterator[None]:
    """Send each warning to the request that caused it, if that asked for them.

    Otherwise it is logged, but without its words, which quote the client's text.
    """
    print_warning = warnings.showwarning

    def route(message: Warning | str, category: type[Warning], *place: Any) -> None:
        warned = getattr(_this_thread, "warned", None)
        if not isinstance(message, TtsselectWarning):
            print_warning(message, category, *place)
        elif warned is not None:
            warned.append(message)
        else:
            _log.warning("part of a text was skipped or approximated; the web page shows which")

    with warnings.catch_warnings():
        # Any other action remembers every message, and messages quote clients' text.
        warnings.simplefilter("always", TtsselectWarning)
        warnings.showwarning = route  # type: ignore[assignment]
        yield
