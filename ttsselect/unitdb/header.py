"""Telling a voice file from anything else by SQLite's 100-byte header."""

import os
import struct
from pathlib import Path

from ttsselect.errors import TtsselectError, VoiceFileError
from ttsselect.unitdb import layout

_MAGIC = b"SQLite format 3\0"
# Magic, page size, page count, user_version and application_id.
_HEADER = struct.Struct(">16sH10xI28xi4xI")


def damaged(path: Path, detail: str) -> TtsselectError:
    # SQLite's messages quote the file, whose bytes must not steer a terminal.
    detail = detail.encode("unicode_escape").decode()
    return VoiceFileError(f"{path} is damaged ({detail}); copy or build it again")


def is_voice(path: Path) -> bool:
    """Whether a file was written as a voice, in any format and whether or not it is whole."""
    with path.open("rb") as file:
        magic, *_, application = _HEADER.unpack(file.read(_HEADER.size).ljust(_HEADER.size))
    return bool(magic == _MAGIC and application == layout.APPLICATION_ID)


def check_header(path: Path) -> tuple[int, int]:
    """A voice file's size in bytes, and its format. Raises TtsselectError if it cannot be used."""
    if not path.is_file():
        raise TtsselectError(f"there is no voice file {path}; make one with build-index")
    try:
        with path.open("rb") as file:
            header, size = file.read(_HEADER.size), os.fstat(file.fileno()).st_size
    except OSError as error:
        raise TtsselectError(f"{path} cannot be read: {error.strerror}") from error
    if len(header) < _HEADER.size and _MAGIC.startswith(header[: len(_MAGIC)]):
        raise damaged(path, f"cut short after {size} bytes")
    magic, page_size, pages, file_format, application = _HEADER.unpack(header.ljust(_HEADER.size))
    if magic != _MAGIC or application != layout.APPLICATION_ID:
        raise TtsselectError(f"{path} is not a ttsselect voice; make one with build-index")
    whole_size = pages * (65_536 if page_size == 1 else page_size)
    if size < whole_size:
        raise damaged(path, f"cut short: it has {size:,} of {whole_size:,} bytes")
    if file_format > layout.FORMAT:
        raise TtsselectError(
            f"{path} has the newer format {file_format}, and this ttsselect reads up to "
            f"{layout.FORMAT}; upgrade ttsselect"
        )
    if file_format < 1:
        raise damaged(path, f"there is no format {file_format}")
    return size, file_format
