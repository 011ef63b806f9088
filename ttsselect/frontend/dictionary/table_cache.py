"""Keeps the word table in a folder between runs, and clears out those of other versions."""

import os
import warnings
import weakref
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from ttsselect.dsp.cache import remove_stale
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.files import remove_partial_files, whole_file
from ttsselect.frontend.dictionary.word_table import WordTable, pack_table

_OUR_FILE = r"words-[0-9a-f]{8}\.(?:table|[0-9a-f]{12}\.part)"


def cached_table(
    folder: Path, fingerprint: str, make: Callable[[], Mapping[str, str]]
) -> WordTable:
    """Open the table with this fingerprint, making it first if it is missing or damaged."""
    path = folder / f"words-{fingerprint}.table"
    try:
        table = _open(path)
    except (OSError, ValueError):
        data = pack_table(make())
        _keep(data, path)
        table = WordTable.in_memory(data)
    with suppress(OSError):
        os.utime(path)  # marks it as in use, since many disks record no time of access
        remove_stale(folder, _OUR_FILE)  # a process that has one open can go on reading it
    return table


def _open(path: Path) -> WordTable:
    if not hasattr(os, "pread"):  # Windows
        return WordTable.in_memory(path.read_bytes())
    # Not mapped, since a sentence's few look-ups would bring most of the file into the process.
    descriptor = os.open(path, os.O_RDONLY)
    read = partial(os.pread, descriptor)
    weakref.finalize(read, os.close, descriptor).atexit = False
    return WordTable(read, os.fstat(descriptor).st_size)


def _keep(data: bytes, path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        remove_partial_files(path.parent)
        with whole_file(path) as file:  # of processes that race, any may win
            file.write(data)
    except (OSError, TtsselectError) as error:
        warnings.warn(
            f"cannot keep the dictionary ({error}), so every start takes some seconds; "
            "set TTSSELECT_CACHE to a folder that can be written",
            TtsselectWarning,
            stacklevel=2,
        )
