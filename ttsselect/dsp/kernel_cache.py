"""Where numba keeps compiled kernels.

numba's own cache notices a change only in the file of the function that it compiled, and so would
keep an old constant or callee from another. It also refuses a folder that it can only read. Here
each module's kernels are kept in a folder named for the digest of all that it imports.
"""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import numba
from llvmlite.binding import get_host_cpu_features, get_host_cpu_name

from ttsselect.dsp.cache import cache_folder, can_write, remove_stale, source_digest

_OUR_NAMES = r"[0-9a-f]{16}(?:\.prepared)?"
_config: Any = numba.config
_configuring = threading.Lock()


def kernels_folder() -> Path:
    """It holds a folder for each digest."""
    return cache_folder() / "kernels"


def cached_dispatcher(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """numba.njit with our cache, or None if nothing is kept there and nothing can be."""
    folder = _folder_for(function)
    if not os.path.isdir(folder) and not can_write(folder):
        return None
    with _configuring:
        usual = _config.CACHE_LOCATOR_CLASSES
        _config.CACHE_LOCATOR_CLASSES = f"{__name__}.Locator"
        try:
            return numba.njit(cache=True, **options)(function)
        finally:
            _config.CACHE_LOCATOR_CLASSES = usual


def prepared_mark(source_path: str) -> Path:
    """The file that says that all the kernels which a module reaches suit this machine."""
    processor = _config.CPU_NAME or get_host_cpu_name()
    with suppress(RuntimeError):  # LLVM cannot list the features of every processor
        processor += "" if _config.CPU_NAME else get_host_cpu_features().flatten()
    key = repr((source_digest(source_path), numba.__version__, sys.version_info[:2], processor))
    return kernels_folder() / f"{hashlib.sha256(key.encode()).hexdigest()[:16]}.prepared"


def direct_library_kernels() -> None:
    """Give librosa's compiled code a folder, in this process and in those that it starts.

    numba would write into site-packages or HOME, and ends the import where it can do neither.
    """
    folder = cache_folder().absolute() / "numba"
    if os.environ.get("NUMBA_CACHE_DIR"):
        return
    if not can_write(folder):
        try:
            folder = Path(tempfile.gettempdir(), f"ttsselect-{os.urandom(12).hex()}")
        except OSError:
            return
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["NUMBA_CACHE_DIR"] = str(folder)
    _config.reload_config()


class Locator:
    """What numba asks of a class that is named in its setting NUMBA_CACHE_LOCATOR_CLASSES."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._folder = _folder_for(function)
        self._line = function.__code__.co_firstlineno
        self._py_file = function.__code__.co_filename  # for numba's warnings

    @classmethod
    def from_function(cls, function: Callable[..., Any], _source_path: str) -> Self:
        """The locator of one kernel."""
        return cls(function)

    def get_cache_path(self) -> str:
        """The folder to read from and write to."""
        return str(self._folder)

    def ensure_cache_path(self) -> None:
        """Called before writing. A new folder means new code, so older ones may be out of use."""
        if not self._folder.is_dir():
            self._folder.mkdir(parents=True, exist_ok=True)
            remove_stale(self._folder.parent, _OUR_NAMES)

    def get_source_stamp(self) -> str:
        """Not a file's time or place, which copying an installation would change."""
        return self._folder.name

    def get_disambiguator(self) -> str:
        """Tells apart two functions of one name."""
        return str(self._line)


def _folder_for(function: Callable[..., Any]) -> Path:
    folder = kernels_folder() / source_digest(function.__code__.co_filename)
    with suppress(OSError):
        os.utime(folder)  # marks it as in use
    return folder
