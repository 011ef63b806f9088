"""What every format is reduced to."""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ttsselect.frontend.files.cues import Cue
    from ttsselect.frontend.files.omissions import Omission


class Line(NamedTuple):
    """A paragraph, heading, item of a list, row of a table or line of verse."""

    text: str
    heading_level: int = 0  # 1 is the highest, and 0 is no heading
    chapter: str | None = None  # the title in the book's contents of a chapter that starts here


class Document(NamedTuple):
    """What is to be spoken, the title and author where the file names them, and what is not."""

    lines: list[Line]
    title: str = ""
    author: str = ""
    omissions: "Sequence[Omission]" = ()


class Source(NamedTuple):
    """A text to be spoken, in consecutive pieces, with what its file says of when to speak it."""

    pieces: Iterable[str]
    length: int = 0  # in characters, where that can be known
    pause_offsets: Sequence[int] = ()  # in order: where each heading starts and ends
    cues: "Sequence[Cue]" = ()  # of subtitles: one for each line


def source_of_lines(lines: Sequence[Line]) -> Source:
    """A line of text for each, with pauses around the headings."""
    pieces = [line.text + "\n" for line in lines]
    starts = [0, *accumulate(map(len, pieces))]
    headings = [index for index, line in enumerate(lines) if line.heading_level]
    edges = {starts[index] for index in headings} | {starts[index + 1] for index in headings}
    return Source(pieces, starts[-1], sorted(edges - {0}))
