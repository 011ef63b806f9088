"""Where work is kept between runs, and the digests that tie it to the code that did it."""

import hashlib
import os
import re
import shutil
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).parents[1]
# `prepare` leaves a copy here, inside the installation, for users who have no cache of their own.
SHARED_FOLDER = _PACKAGE / "__pycache__" / "prepared"
# Two installed versions may share the cache, and must not take turns to remove each other's work.
_STALE_AFTER_S = 30 * 24 * 3600
_OUR_IMPORT = re.compile(rb"from ttsselect([\w.]*) import (\([^)]*|.*)")


def cache_folder() -> Path:
    """Anything in it can be made again."""
    if chosen := os.environ.get("TTSSELECT_CACHE"):
        return Path(os.path.expanduser(chosen))
    personal = Path(platformdirs.user_cache_dir("ttsselect"))
    return personal if can_write(personal) or not os.path.isdir(SHARED_FOLDER) else SHARED_FOLDER


def can_write(folder: Path) -> bool:
    """Whether files can be made in a folder, once it has been made itself if need be."""
    nearest = next((one for one in (folder, *folder.parents) if os.path.exists(one)), folder)
    return os.path.isdir(nearest) and os.access(nearest, os.W_OK | os.X_OK)


def remove_stale(folder: Path, name_pattern: str) -> None:
    """Delete the files and folders with such names that have not been touched for a month."""
    stale_before_s = time.time() - _STALE_AFTER_S
    with suppress(OSError):
        for path in folder.iterdir():
            if re.fullmatch(name_pattern, path.name):
                _remove_if_unused(path, stale_before_s)


def _remove_if_unused(path: Path, since_s: float) -> None:
    with suppress(OSError):
        status = path.stat()
        # A backup that merely lists a folder sets its time of access.
        if path.is_dir() and status.st_mtime < since_s:
            shutil.rmtree(path)
        elif max(status.st_atime, status.st_mtime) < since_s:
            path.unlink()


@cache
def source_digest(path: str) -> str:
    """Of a source file and every module of ours that it imports, directly or not."""
    digests: dict[str, bytes] = {}
    waiting = [path]
    while waiting:
        module = waiting.pop()
        if module not in digests:
            digests[module], imported = _digest_and_imports(module)
            waiting += imported
    return hashlib.sha256(b"".join(sorted(digests.values()))).hexdigest()[:16]


@cache
def _digest_and_imports(path: str) -> tuple[bytes, list[str]]:
    source = Path(path).read_bytes()
    imported = []
    for module, names in _OUR_IMPORT.findall(source):
        stem = os.path.join(_PACKAGE, *module.decode().split("."))
        if os.path.isdir(stem):
            members = ["__init__", *re.findall(r"\w+", names.decode())]
            imported += [os.path.join(stem, f"{member}.py") for member in members]
        else:
            imported.append(f"{stem}.py")
    return hashlib.sha256(source).digest(), list(filter(os.path.isfile, imported))
