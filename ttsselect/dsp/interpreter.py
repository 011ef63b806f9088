"""Runs a kernel as plain Python, on arguments that behave as they do under numba.

There a record's fields are attributes, small integers widen to 64 bits before any arithmetic, and
no floating-point fault gives a warning.
"""

from collections.abc import Callable
from typing import Any

import numpy as np


def interpret(function: Callable[..., Any], args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Arrays are shared, not copied, so what the kernel writes reaches the caller."""
    given = {name: _as_in_numba(value) for name, value in keywords.items()}
    with np.errstate(all="ignore"):
        return _as_in_numpy(function(*map(_as_in_numba, args), **given))


class _Array(np.ndarray):
    """Of records or of small integers."""

    def __getitem__(self, index: Any) -> Any:
        return _as_in_numba(super().__getitem__(index))

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]


class _Record:
    _record: np.void

    def __init__(self, record: np.void) -> None:
        self.__dict__["_record"] = record

    def __getitem__(self, name: str) -> Any:
        value = _as_in_numba(self._record[name])
        if isinstance(value, np.ndarray):
            self.__dict__[name] = value  # a view, so it stays true, and is found at once next time
        return value

    def __setitem__(self, name: str, value: Any) -> None:
        self._record[name] = value

    __getattr__ = __getitem__
    __setattr__ = __setitem__


def _as_in_numba(value: Any) -> Any:
    if isinstance(value, np.integer):
        return np.int64(value)
    if isinstance(value, np.ndarray):
        is_small_integer = value.dtype.kind in "iu" and value.itemsize < 8
        return value.view(_Array if is_small_integer or value.dtype.names else np.ndarray)
    if isinstance(value, np.void):
        return _Record(value)
    if isinstance(value, float):
        return np.float64(value)  # which may be divided by zero
    return _each(_as_in_numba, value) if isinstance(value, tuple) else value


def _as_in_numpy(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.view(np.ndarray)
    if isinstance(value, np.number | np.bool_):
        return value.item()
    if isinstance(value, _Record):
        return value._record
    return _each(_as_in_numpy, value) if isinstance(value, tuple) else value


def _each(convert: Callable[[Any], Any], values: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(values, "_make", tuple)(map(convert, values))
