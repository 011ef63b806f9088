"""How much is spoken at once. Work moves a clause at a time, so that it can be dropped."""

import asyncio
import logging
import warnings
from collections.abc import AsyncIterator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import Context, ContextVar
from functools import partial
from typing import Any, TypeVar

from ttsselect.errors import TtsselectWarning
from ttsselect.server.refusal import Refusal

STALLED_CLIENT_S = 300  # a player that reads at the pace of speech can leave minutes between reads
_THREADS = 2  # more would only compete for the interpreter's lock; --workers uses more cores
_log = logging.getLogger(__name__)
_Step = TypeVar("_Step")
_warned: ContextVar[list[TtsselectWarning] | None] = ContextVar("warned", default=None)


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
            message = f"the server is busy with {self.admitted} requests; try again in a moment"
            raise Refusal(message, "server_busy", status=503)
        self.admitted += 1
        try:
            yield
        finally:
            self.admitted -= 1

    async def run(
        self, steps: Iterator[_Step], threads: Executor | None = None
    ) -> AsyncIterator[_Step]:
        """Each step's result. No step starts until the one before it has been taken."""
        loop = asyncio.get_running_loop()
        context = Context()  # the request's own, whichever thread takes a step
        take_step = partial(context.run, lambda: next(steps, None))
        while (step := await loop.run_in_executor(threads or self._threads, take_step)) is not None:
            yield step


def collect_warnings() -> list[TtsselectWarning]:
    """Called in a step, it gives the list that will receive that request's warnings."""
    warned: list[TtsselectWarning] = []
    _warned.set(warned)
    return warned


@contextmanager
def warnings_routed() -> Iterator[None]:
    """Send each warning to the request that caused it, if that asked for them.

    Otherwise it is logged, but without its words, which quote the client's text.
    """
    print_warning = warnings.showwarning

    def route(message: Warning | str, category: type[Warning], *place: Any) -> None:
        warned = _warned.get()
        if not isinstance(message, TtsselectWarning):
            print_warning(message, category, *place)
        elif warned is not None:
            warned.append(message)
        else:
            _log.warning("part of a text was skipped or approximated; the web page shows which")

    # Any other action remembers every message, and messages quote clients' text.
    with warnings.catch_warnings(action="always", category=TtsselectWarning):
        warnings.showwarning = route  # type: ignore[assignment]
        yield
