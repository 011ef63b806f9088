"""The text of a web page or a chapter of an EPUB. Nothing that it links to is opened."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ttsselect.frontend.files.documents.equations import equation_latex
from ttsselect.frontend.files.documents.html_omissions import find_omitted
from ttsselect.frontend.files.documents.html_tree import (
    BLOCKS,
    HEADINGS,
    anchors_of,
    parse_tree,
    text_of,
)
from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.documents.superscripts import superscript
from ttsselect.frontend.files.omissions import Omission, Reason, count_words
from ttsselect.frontend.files.unwrapping import gap_between

# The headings that go when what is under them goes, less their spaces and signs.
_LABELS = {
    Reason.NOTES: re.compile(
        r"(?i)(?:本章)?[脚腳尾附译譯原]?[注註][释釋解]?|[参參]考(?:文[献獻]|[资資]料)?"
        r"|(?:foot|end)?notes?|references"
    ),
    Reason.CONTENTS: re.compile(r"(?i)(?:[总總]?目[录錄次]|(?:tableof)?contents?)+"),
}
_LEAST_CONTENTS_ENTRIES = 4


class PlaceInBook(NamedTuple):
    """What a book's package says of one of its pages."""

    chapters: Mapping[str, str]  # the title that starts at each anchor, or at "" for the top
    is_contents: bool
    book_titles: frozenset[str]  # of all the book's chapters, without their spaces


@dataclass
class _Paragraph:
    line: Line
    reason: Reason | None = None  # why it is left out
    is_link: bool = False  # all of it leads to another place in the document


def parse_html(source: str) -> Document:
    """A page by itself."""
    page = parse_tree(source)
    titles = [page.find(path) for path in ("title", "html/title", ".//head/title")]
    title = next((text_of(element) for element in titles if element is not None), "")
    meta = page.find(".//meta[@name='author']")
    author = "" if meta is None else meta.get("content", "")
    return read_page(page, find_omitted({"": page}))._replace(title=title, author=author)


def read_page(
    page: Element, omitted: Mapping[Element, Reason], place: PlaceInBook | None = None
) -> Document:
    """Its lines, less these elements and, in a book, any list of the contents."""
    reader = _PageReader(omitted, place.chapters if place else {})
    reader.read(page)
    reader.end_line()
    paragraphs = reader.paragraphs
    if place:
        _omit_contents(paragraphs, place)
    _omit_labels(paragraphs)
    omissions = [Omission(item.reason, item.line.text) for item in paragraphs if item.reason]
    lines = [item.line for item in paragraphs if not item.reason]
    return Document(lines, omissions=omissions + reader.inline_omissions)


class _PageReader:
    def __init__(self, omitted: Mapping[Element, Reason], chapters: Mapping[str, str]) -> None:
        self.paragraphs: list[_Paragraph] = []
        self.inline_omissions: list[Omission] = []
        self._omitted = omitted
        self._chapters = dict(chapters)
        # Of the line that is being gathered.
        self._chapter = self._chapters.get("")
        self._parts: list[str] = []
        self._item_label = ""
        self._linked_words = 0
        self._heading_level = 0
        self._is_preformatted = False

    def read(self, element: Element) -> None:
        """Add an element's text to the lines."""
        for anchor in anchors_of(element):
            if anchor in self._chapters:
                self.end_line()
                self._chapter = self._chapters.pop(anchor)
        tag = element.tag
        if element in self._omitted:
            self._omit(element)
        elif tag in BLOCKS:
            self._read_block(element)
        elif tag == "br" and self._heading_level:
            self._parts.append("\u3000")
        elif tag == "br":
            self.end_line()
        elif tag == "math":
            self._parts.append(equation_latex(element))
        elif tag == "sup":
            self._read_superscript(element)
        elif tag != "title":
            if tag in ("td", "th") and self._text_before()[-1:].isalnum():
                self._parts.append("，")
            if tag == "text" or (tag == "tspan" and "y" in element.attrib):
                self._parts.append("\n")  # SVG places each line of a paragraph
            if tag == "a" and re.fullmatch("[^:]+", element.get("href", "")):
                self._linked_words += count_words(text_of(element))
            self._read_content(element)

    def end_line(self) -> None:
        """Finish the paragraph, in which a line end of the source is only layout."""
        source = "".join(self._parts).strip()

        def space(gap: re.Match[str]) -> str:
            sides = source[max(gap.start() - 2, 0) : gap.start()], source[gap.end()]
            return gap_between(*sides) if "\n" in gap[0] and "\u3000" not in gap[0] else " "

        if text := re.sub(r"\s+", space, source):
            line = Line(self._item_label + text, self._heading_level, self._chapter)
            is_link = self._linked_words > 0 and self._linked_words >= count_words(text)
            self.paragraphs.append(_Paragraph(line, is_link=is_link))
            self._chapter, self._item_label, self._linked_words = None, "", 0
        self._parts = []

    def _omit(self, element: Element) -> None:
        reason, text = self._omitted[element], text_of(element)
        if element.tag in BLOCKS and (text or element.tag == "nav"):
            self.end_line()
            self.paragraphs.append(_Paragraph(Line(text), reason))
        else:
            self.inline_omissions.append(Omission(reason, text))

    def _read_block(self, block: Element) -> None:
        self.end_line()
        outer_level, was_preformatted = self._heading_level, self._is_preformatted
        if block.tag in HEADINGS:
            self._heading_level = int(block.tag[1])
        self._is_preformatted |= block.tag == "pre"
        self._read_content(block)
        self.end_line()
        self._heading_level, self._is_preformatted = outer_level, was_preformatted

    def _read_content(self, element: Element) -> None:
        start = element.get("start", "")
        item_number = int(start) if re.fullmatch(r"\d{1,6}", start) else 1
        self._add_text(element.text)
        for child in element:
            if element.tag == "ol" and child.tag == "li" and child not in self._omitted:
                self.end_line()
                self._item_label = f"{item_number}. "
                item_number += 1
                self.read(child)
                self._item_label = ""
            else:
                self.read(child)
            self._add_text(child.tail)

    def _read_superscript(self, element: Element) -> None:
        before, parts, first = self._text_before(), self._parts, len(self._parts)
        self._read_content(element)
        if self._parts is parts:  # no line ended inside it
            raised = "".join(parts[first:]).strip()
            parts[first:] = [superscript(before, raised)]
            if not parts[-1]:
                self.inline_omissions.append(Omission(Reason.NOTES, raised))

    def _add_text(self, text: str | None) -> None:
        if not text:
            return
        *whole_lines, rest = text.split("\n") if self._is_preformatted else [text]
        for line in whole_lines:
            self._parts.append(line)
            self.end_line()
        self._parts.append(rest)

    def _text_before(self) -> str:
        return next(filter(None, map(str.strip, reversed(self._parts))), "")


def _omit_contents(paragraphs: list[_Paragraph], place: PlaceInBook) -> None:
    """Those are runs of lines that lead elsewhere in the book, or repeat its chapters' titles."""

    def is_entry(paragraph: _Paragraph) -> bool:
        text, heading_level, chapter = paragraph.line
        is_title = "".join(text.split()) in place.book_titles
        return paragraph.is_link or (is_title and not heading_level and chapter is None)

    for are_entries, group in groupby(paragraphs, is_entry):
        run = list(group)
        has_link = any(paragraph.is_link for paragraph in run)
        if are_entries and (
            len(run) >= _LEAST_CONTENTS_ENTRIES or (place.is_contents and has_link)
        ):
            for paragraph in run:
                paragraph.reason = Reason.CONTENTS


def _omit_labels(paragraphs: list[_Paragraph]) -> None:
    """Leave out 注释 above notes that are left out, with any subheadings among them."""
    for index, label in reversed(list(enumerate(paragraphs))):  # one may stand above another
        name = re.sub(r"[\W_]", "", label.line.text[:40])
        reason = next((reason for reason in _LABELS if _LABELS[reason].fullmatch(name)), None)
        if reason is None or label.reason:
            continue
        level = label.line.heading_level
        waiting = [label]
        for paragraph in paragraphs[index + 1 :]:
            if paragraph.reason is reason:
                for heading in waiting:
                    heading.reason = reason
                waiting = []
            elif 0 < level < paragraph.line.heading_level:
                waiting.append(paragraph)
            else:
                break
