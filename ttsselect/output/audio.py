"""Audio into files and pipes, as it is made."""

import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from ttsselect.files import whole_file
from ttsselect.output.encoder import Encoder
from ttsselect.output.formats import AudioFormat
from ttsselect.output.tags import Tags
from ttsselect.records.utterance import Samples


def write_audio(
    pieces: Iterable[Samples],
    voice_rate: int,
    destination: Path | BinaryIO,
    audio_format: AudioFormat,
    sample_rate: int | None = None,
    tags: Tags | None = None,
) -> None:
    """Encode and hand on each piece before asking for the next."""
    if isinstance(destination, Path):
        with whole_file(destination) as file:
            write_audio(pieces, voice_rate, file, audio_format, sample_rate, tags)
        return
    if tags and audio_format.container == "MP3":
        destination.write(tags.as_id3())
    start = destination.tell() if _can_rewrite_header(destination) else None
    with Encoder(audio_format, voice_rate, sample_rate, tags) as encoder:
        for samples in pieces:
            destination.write(encoder.encode(samples))
            destination.flush()
        destination.write(encoder.finish())
    if start is not None:
        end = destination.tell()
        destination.seek(start)
        destination.write(encoder.final_header())
        destination.seek(end)
    destination.flush()


def _can_rewrite_header(file: BinaryIO) -> bool:
    if not file.seekable():
        return False
    if sys.platform == "win32":
        # Its pipes claim that they can seek, and it cannot tell us of a shell's >>.
        is_stdout = file is getattr(sys.stdout, "buffer", None)
        return not is_stdout and "a" not in getattr(file, "mode", "")
    import fcntl

    try:
        # After the shell's >> every write lands at the end, wherever we seek.
        return not fcntl.fcntl(file, fcntl.F_GETFL) & os.O_APPEND
    except OSError:
        return True  # held in memory
