"""What every format is reduced to."""

from collections.abc import Sequence
from typing import NamedTuple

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
    omissions: Sequence[Omission] = ()
