"""Ctrl-C and its like, put off while compiled code calls back into Python.

A signal's handler runs in whatever Python comes next. An exception from it is printed and lost in a
callback of libsndfile or LLVM, and crashes numba as it wraps a kernel's results.
"""

import _signal  # type: ignore[import-not-found]  # `signal` wraps it, and is 14 times as slow
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGALRM", "SIGBREAK")  # whose handlers often raise
_SIGNALS = [getattr(_signal, name) for name in _NAMES if hasattr(_signal, name)]

_held: list[Callable[[], object]] = []


@contextmanager
def interrupts_held() -> Iterator[None]:
    """A signal that comes inside the block is handled at its end."""
    if not _handles_signals():
        yield
        return
    current = {number: _signal.getsignal(number) for number in _SIGNALS}
    handlers = {number: handler for number, handler in current.items() if callable(handler)}

    def hold(number: int, frame: FrameType | None) -> None:
        _held.append(partial(handlers[number], number, frame))

    try:
        for number in handlers:
            _signal.signal(number, hold)
        yield
    finally:
        for number in reversed(handlers):
            _signal.signal(number, handlers[number])
        handle_held_interrupts()


def handle_held_interrupts() -> None:
    """For a place in a long block where an exception does no harm."""
    if _held and _handles_signals():
        calls = _held.copy()
        _held.clear()
        for call in calls:
            call()


@contextmanager
def kill_as_ctrl_c() -> Iterator[None]:
    """So that `kill` too lets the block clean up."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def _handles_signals() -> bool:
    return threading.current_thread() is threading.main_thread()
