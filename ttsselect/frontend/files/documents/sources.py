"""A text to be spoken, with what its file says of when to speak it."""

import os
from collections.abc import Iterable, Sequence
from itertools import accumulate
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import iter_text_file
from ttsselect.frontend.files.documents.kinds import file_kind
from ttsselect.frontend.files.documents.reading import iter_document, open_cues, open_document
from ttsselect.frontend.files.documents.records import Line

if TYPE_CHECKING:
    from ttsselect.frontend.files.cues import Cue


class Source(NamedTuple):
    """The pieces are consecutive parts of one text."""

    pieces: Iterable[str]
    length: int = 0  # in characters, where that can be known
    pause_offsets: Sequence[int] = ()  # in order: where each heading starts and ends
    cues: "Sequence[Cue]" = ()  # of subtitles: one for each line


def source_of_lines(lines: Sequence[Line]) -> Source:
    """A line of text for each, with pauses around the headings."""
    pieces = [line.text + "\n" for line in lines]
    starts = [0, *accumulate(map(len, pieces))]
    edges = {starts[i + j] for i, line in enumerate(lines) if line.heading_level for j in (0, 1)}
    return Source(pieces, starts[-1], sorted(edges - {0}))


def open_source(
    path: str | os.PathLike[str], encoding: str | None, *, ssml: bool, language: str = "zh"
) -> Source:
    """The text of any file that ``-f`` takes. SSML is left as it is written.

    Of bilingual subtitles, it is the lines in ``language``.
    """
    kind = file_kind(Path(path))
    if kind == "zip" and ssml:
        raise TtsselectError(f"{path} is an archive or a book, not SSML; leave out --ssml")
    if kind == "plain" or ssml:
        # Reading it through first finds a bad byte now, not after an hour of speech.
        length = sum(map(len, iter_text_file(path, encoding))) if Path(path).is_file() else 0
        if ssml:
            return Source(iter_text_file(path, encoding), length)
        return Source(iter_document(path, encoding, keep_offsets=True), length)
    if kind != "cues":
        return source_of_lines(open_document(path, encoding).lines)
    cues = open_cues(path, encoding, language)
    return source_of_lines([Line(cue.text) for cue in cues])._replace(cues=cues)
