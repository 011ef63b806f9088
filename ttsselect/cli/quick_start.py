"""Load what speaking needs in less time and memory than a plain import takes."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module

_BLAS = "scipy.linalg.cython_blas"


@contextmanager
def quick_start() -> Iterator[None]:
    """Around a command's imports. It changes the whole process, so the library never does this."""
    # Modules live until exit, so collecting garbage among them is all cost.
    gc.disable()
    try:
        yield
        if "numba" in sys.modules and _BLAS not in sys.modules:
            # To learn whether BLAS exists, numba loads all of scipy.linalg: 0.2 s and 30 MB.
            # Told no, it merely uses a plain loop in np.convolve; np.dot asks again when used.
            sys.modules[_BLAS] = None  # type: ignore[assignment]
            with suppress(ImportError):
                import_module("numba.np.arraymath")
            del sys.modules[_BLAS]
    finally:
        gc.freeze()
        gc.enable()
