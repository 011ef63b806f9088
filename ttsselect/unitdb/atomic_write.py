"""Where a voice may be written: over another voice, and never over any other file."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ttsselect.errors import TtsselectError, warn
from ttsselect.files import is_held_open, remove_partial_files, whole_file
from ttsselect.unitdb.header import is_voice


def check_target(path: Path) -> None:
    """Before a long build, tell of whatever would keep its voice from taking this place."""
    _refuse_bad_target(path)
    if is_held_open(path):
        warn(
            f"another program has {path} open, such as `ttsselect serve`; close it before the "
            "build ends, or the new voice will be kept under another name"
        )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """An empty file to fill, which takes the place of `path` only if the block succeeds."""
    _refuse_bad_target(path)
    remove_partial_files(Path(os.path.realpath(path)).parent)
    with whole_file(path, durable=True) as file:
        yield Path(file.name)
        _refuse_bad_target(path)


def _refuse_bad_target(path: Path) -> None:
    folder = Path(os.path.realpath(path)).parent
    try:
        if path.is_dir():
            raise TtsselectError(f"{path} is a folder; give the name of a file, such as voice.db")
        if path.exists() and not (path.is_file() and (not path.stat().st_size or is_voice(path))):
            raise TtsselectError(
                f"{path} exists and is not a voice, so it is left alone; choose another name"
            )
    except OSError as error:
        raise TtsselectError(
            f"cannot write {path}: {error.strerror}; choose another place"
        ) from error
    if not folder.is_dir():
        raise TtsselectError(f"cannot write {path}: there is no folder {folder}; create it first")
    if not os.access(folder, os.W_OK):
        raise TtsselectError(f"cannot write {path}: the folder is read-only; choose another place")
