"""Locks that keep two processes from doing the same long job. They end with their process."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from ttsselect.errors import TtsselectError, warn


@contextmanager
def holding(path: Path, whose: str, *, waits: bool = True) -> Iterator[None]:
    """Take the lock. If another process has it, say `whose` it is, and wait or else raise that."""
    path.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(path)
    with suppress(NotImplementedError):  # some network file systems have no locks
        try:
            lock.acquire(timeout=0)
        except Timeout:
            if not waits:
                raise TtsselectError(whose) from None
            warn(f"{whose}; waiting for it")
            lock.acquire()
    try:
        yield
    finally:
        lock.release()


def is_held(path: Path) -> bool:
    """Whether some process has the lock at this moment."""
    try:
        with holding(path, "", waits=False):
            return False
    except TtsselectError:
        return True
