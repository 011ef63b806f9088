"""The one decorator for compiled loops.

Kernels use plain loops where numpy has a function, since numba takes seconds to compile those.
A loop over samples counts from 0 through a slice: an index that might be negative keeps it from
being vectorised.

Every kernel also runs as plain Python: under NUMBA_DISABLE_JIT=1, and inside `interpreting`.
"""

import pickle
import shutil
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, update_wrapper
from typing import Any, ClassVar, TypeVar, cast

import numba
from numba.core import event
from numba.extending import typeof_impl

from ttsselect.dsp.interpreter import interpret
from ttsselect.dsp.kernel_cache import cached_dispatcher, kernels_folder
from ttsselect.interrupts import handle_held_interrupts, interrupts_held

Function = TypeVar("Function", bound=Callable[..., Any])

_config: Any = numba.config


def kernel(
    *, plain: Callable[..., Any] | None = None, **options: Any
) -> Callable[[Function], Function]:
    """Compile on first use, without the GIL, and keep the result. `options` go to numba.njit.

    `plain` does the same job with numpy, for a kernel that is too slow to run as Python.
    """

    def compile_later(function: Function) -> Function:
        return cast(Function, _Kernel(function, plain or function, options))

    return compile_later


class _NotCompiledError(Exception):
    pass


class Interpretation(event.Listener):
    """Stops numba each time that it finds a kernel missing from the cache, while patience lasts."""

    def __init__(
        self, patience_s: float, unless: Callable[[], bool], announce: Callable[[], object]
    ) -> None:
        self.patience_s = patience_s
        self.missing: set[Callable[..., Any]] = set()
        self._unless, self._announce = unless, announce

    def covers(self, function: Callable[..., Any]) -> bool:
        """Whether this kernel is known to be missing, and is still to run as Python."""
        return self.patience_s > 0 and function in self.missing

    def on_start(self, event: event.Event) -> None:
        """numba calls this before it compiles anything, for us or for another library."""
        function = event.data["dispatcher"].py_func
        is_ours = function in _Kernel.functions
        if is_ours and self.patience_s > 0 and (self.missing or not self._unless()):
            self.missing.add(function)
            raise _NotCompiledError
        self._announce()

    def on_end(self, event: event.Event) -> None:
        """Nothing is left to do."""


@contextmanager
def interpreting(
    patience_s: float, unless: Callable[[], bool], announce: Callable[[], object] = lambda: None
) -> Iterator[Interpretation]:
    """Run as Python the kernels that would have to be compiled, until that has taken `patience_s`.

    `unless` is asked only when a kernel is missing, and `announce` is called whenever something
    is compiled after all. This holds for every thread of the process.
    """
    interpretation = Interpretation(patience_s, unless, announce)
    _Kernel.interpretation = interpretation
    try:
        with event.install_listener("numba:compile", interpretation):
            yield interpretation
    finally:
        _Kernel.interpretation = None


class _BetweenPasses(event.Listener):
    """Compiling takes too long for Ctrl-C to wait until the kernel has run."""

    def on_start(self, event: event.Event) -> None:
        handle_held_interrupts()

    def on_end(self, event: event.Event) -> None:
        pass


event.register("numba:run_pass", _BetweenPasses())


class _Thread(threading.local):
    is_interpreting = False


class _Kernel:
    """Stands for numba's dispatcher, which is made only when it is needed."""

    functions: ClassVar[set[Callable[..., Any]]] = set()
    interpretation: ClassVar[Interpretation | None] = None
    _has_cache_failed = False
    _thread = _Thread()

    def __init__(
        self, function: Callable[..., Any], plain: Callable[..., Any], options: dict[str, Any]
    ) -> None:
        update_wrapper(self, function)
        self.functions.add(function)
        self.py_func = function
        self._plain = plain
        self._options = {"nogil": True, **options}

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        if self._thread.is_interpreting:
            return self._plain(*args, **keywords)
        if _config.DISABLE_JIT or (
            self.interpretation and self.interpretation.covers(self.py_func)
        ):
            return self._interpret(args, keywords)
        try:
            with interrupts_held():
                return self._run_compiled(args, keywords)
        except _NotCompiledError:
            return self._interpret(args, keywords)

    def _run_compiled(self, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        try:
            return self._dispatcher(*args, **keywords)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            # A kernel touches no file, so this is the cache's, and the kernel has not yet run.
            if self._dispatcher is self._uncached and self._has_cache_failed:
                raise
            if not isinstance(error, OSError):
                # A file is damaged, as a power cut can leave it, and numba does not say which.
                shutil.rmtree(kernels_folder(), ignore_errors=True)
        _Kernel._has_cache_failed = True
        self._dispatcher = self._uncached
        return self._dispatcher(*args, **keywords)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._dispatcher, name)

    def as_callee(self) -> Any:
        """The dispatcher that another kernel is compiled with."""
        return self._uncached if self._has_cache_failed else self._dispatcher

    @cached_property
    def _dispatcher(self) -> Any:
        return cached_dispatcher(self.py_func, self._options) or self._uncached

    @cached_property
    def _uncached(self) -> Any:
        return numba.njit(**self._options)(self.py_func)

    def _interpret(self, args: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        started_s = time.perf_counter()
        self._thread.is_interpreting = True
        try:
            return interpret(self._plain, args, keywords)
        finally:
            self._thread.is_interpreting = False
            if self.interpretation:
                self.interpretation.patience_s -= time.perf_counter() - started_s


@typeof_impl.register(_Kernel)
def _type_of_kernel(value: _Kernel, context: Any) -> Any:
    return typeof_impl(value.as_callee(), context)
