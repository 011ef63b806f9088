"""Divides a document into chapters: by its contents, its headings, or lines such as 第三章."""

from collections import Counter
from typing import NamedTuple

from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.unwrapping import is_chapter_line

_PLAIN_LINE_LEVEL = 9  # of 第三章 with no markup: below every real heading
_LONGEST_TITLE_CHARACTERS = 30  # of a line that no markup calls a heading


class Chapter(NamedTuple):
    """A chapter, whose title may be in the contents only and not among its lines."""

    title: str
    lines: list[Line]


def split_chapters(document: Document) -> list[Chapter]:
    """Every line is in one chapter. A title with no text of its own opens the next chapter."""
    lines = list(document.lines)
    for index, line in enumerate(lines):
        if not line.heading_level and is_chapter_line(line.text):
            lines[index] = line._replace(heading_level=_PLAIN_LINE_LEVEL)
    titles = _titles(lines)
    chapters: list[Chapter] = []
    for index, line in enumerate(lines):
        if not chapters:
            chapters.append(Chapter(titles.get(index) or document.title or line.text, []))
        elif index in titles:
            follows_titles = len(chapters) == 1 or lines[index - 1].heading_level > 0
            is_empty = _has_only_titles(chapters[-1].lines, is_opening=0 not in titles)
            carried_lines = chapters.pop().lines if follows_titles and is_empty else []
            chapters.append(Chapter(titles[index], carried_lines))
        chapters[-1].lines.append(line)
    return chapters


def _has_only_titles(lines: list[Line], *, is_opening: bool) -> bool:
    """Before the first chapter, the book's name and its author's are often plain lines."""
    return all(
        line.heading_level
        or (is_opening and len(line.text) <= _LONGEST_TITLE_CHARACTERS and line.text[-1] != "。")
        for line in lines
    )


def _titles(lines: list[Line]) -> dict[int, str]:
    """The title of the chapter that starts at each of these lines."""
    listed = {
        i: line.chapter or line.text for i, line in enumerate(lines) if line.chapter is not None
    }
    if len(listed) > 1:
        return listed
    headings = {i: line for i, line in enumerate(lines) if line.heading_level}
    counts = Counter(line.heading_level for line in headings.values())
    numbered = Counter(h.heading_level for h in headings.values() if is_chapter_line(h.text))
    repeated = [level for level in sorted(counts) if counts[level] > 1]
    # Chapters lie under their volumes, and a list of them in plain lines is only the contents.
    marked = [level for level in repeated if numbered[level] > 1 and level < _PLAIN_LINE_LEVEL]
    # Failing those, the highest level that recurs, and failing that every heading.
    deepest = max(marked) if marked else min(repeated, default=_PLAIN_LINE_LEVEL)
    return {i: line.text for i, line in headings.items() if line.heading_level <= deepest}
