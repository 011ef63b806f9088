"""Hold BLAS to one thread. Its sums, and so our samples, otherwise depend on the thread count."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController

_lock = threading.Lock()
_holders = 0
_counts_before: dict[str, tuple[Any, int]] = {}  # by path: a library and its thread count


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The count belongs to the whole process, so the last thread to leave is the one to restore it.

    With threadpoolctl's own limit, the first to leave would restore it under the others.
    """
    global _holders
    try:
        with _lock:
            _holders += 1
            for library in _blas_libraries(len(sys.modules)):
                if library.filepath not in _counts_before and (count := library.num_threads) != 1:
                    _counts_before[library.filepath] = library, count
                    library.set_num_threads(1)
        yield
    finally:
        with _lock:
            _holders -= 1
            if not _holders:
                for library, count in _counts_before.values():
                    library.set_num_threads(count)
                _counts_before.clear()


@lru_cache(maxsize=1)
def _blas_libraries(module_count: int) -> list[Any]:
    """The search is slow, so it is repeated only after an import, which may have loaded another."""
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)
