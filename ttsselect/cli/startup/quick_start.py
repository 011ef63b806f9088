"""Load what speaking needs in less time and memory than a plain import takes."""

import atexit
import gc
import os
import sys
from contextlib import suppress
from importlib import import_module
from types import ModuleType

# numba loads these if it can, for features that we do not use: a file of settings, calls to C,
# and BLAS in np.convolve. That takes 0.25 s and 30 MB. For np.dot it asks for scipy again.
_OPTIONAL_FOR_NUMBA = ("yaml", "cffi", "scipy")
_NUMBA_MODULES_THAT_ASK = ("numba.core.typing.cffi_utils", "numba.np.arraymath")
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # numba makes fewer as it loads our kernels


def import_quickly(name: str, *, with_numba: bool) -> ModuleType:
    """A command's module. This changes the whole process, so the library never does it."""
    # Our matrices are small: more threads only spin, and commands share out the cores themselves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Modules live until exit, so collecting garbage among them is all cost, now and at exit.
    gc.disable()
    if with_numba:
        _import_numba()
    module = import_module(name)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()
    atexit.register(gc.freeze)
    return module


def _import_numba() -> None:
    hidden = [library for library in _OPTIONAL_FOR_NUMBA if library not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None fails an import
    for name in _NUMBA_MODULES_THAT_ASK:
        with suppress(ImportError):  # a later numba may move it, and then we only start slower
            import_module(name)
    for library in hidden:
        del sys.modules[library]
