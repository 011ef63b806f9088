"""Files that appear whole or not at all, so that an old one is intact until it is replaced."""

import errno
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ttsselect.errors import DISK_FULL, SHARING_VIOLATION, TtsselectError, as_file_error

_ATTEMPT_DELAYS_S = (0, 0.02, 0.1, 0.5)  # a virus scanner holds a new file for a moment


@contextmanager
def whole_file(path: Path, *, durable: bool = False) -> Iterator[BinaryIO]:
    """Write under a temporary name, and take the real one only if the block succeeds.

    A `durable` file would also survive a power cut once the block has ended.
    """
    if path.is_dir():
        raise TtsselectError(f"{path} is a folder; give the name of a file")
    if path.exists() and not path.is_file():
        # A device or a named pipe must be written to, not replaced.
        with path.open("wb") as device:
            yield device
        return
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise TtsselectError(
            f"cannot write {path}: there is no folder {path.parent}; create it first"
        )
    partial = target.with_name(f".ttsselect-{os.urandom(6).hex()}.part")
    try:
        with partial.open("xb") as file:
            with suppress(OSError):  # some network file systems have no locks
                _lock(file)
            yield file
            if durable:
                file.flush()
                os.fsync(file.fileno())
        _replace(partial, target)
        if durable:
            _sync_folder(target.parent)
    except OSError as error:
        # The system names no file for a failed write, and the temporary one for other failures.
        is_failed_write = error.errno in (*DISK_FULL, errno.EFBIG) and not error.filename
        if is_failed_write or str(partial) in (error.filename, error.filename2):
            error.filename = str(path)
            raise as_file_error(error) from None
        raise
    finally:
        with suppress(OSError):
            partial.unlink()


def remove_partial_files(folder: Path) -> None:
    """Remove what a run that was killed outright left behind."""
    for partial in folder.glob(".ttsselect-*.part*"):  # an earlier release also wrote .partial
        with suppress(OSError):  # another process is still writing it
            with partial.open("rb") as file:
                _lock(file)
            partial.unlink()


def is_held_open(path: Path) -> bool:
    """Whether the file cannot be replaced until a program closes it, as happens on Windows."""
    if sys.platform != "win32":
        return False
    try:
        os.rename(path, path)
    except OSError as error:
        return error.winerror == SHARING_VIOLATION
    return False


def _lock(file: BinaryIO) -> None:
    """Held until the process ends, however it ends. Windows guards an open file by itself."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _replace(partial: Path, target: Path) -> None:
    """If the old file may not be replaced, the new one is kept beside it."""
    with suppress(OSError):  # there is no old file, or a share has no modes
        shutil.copymode(target, partial)
    for delay_s in _ATTEMPT_DELAYS_S:
        time.sleep(delay_s)
        with suppress(PermissionError):
            os.replace(partial, target)
            return
    kept, number = target.with_stem(f"{target.stem}.new"), 1
    while os.path.lexists(kept):
        number += 1
        kept = target.with_stem(f"{target.stem}.new{number}")
    os.rename(partial, kept)
    if is_held_open(target):
        cause = "another program has it open, such as `ttsselect serve` or a player"
        cure = "close that program, then rename it"
    else:
        cause, cure = "it is protected from being replaced", "delete the old one, then rename it"
    message = f"{cause}. The new file is kept as {kept.name}; {cure}"
    raise as_file_error(PermissionError(errno.EBUSY, message, str(target)))


def _sync_folder(folder: Path) -> None:
    with suppress(OSError):  # Windows cannot open a folder
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
