"""The text of a web page or a chapter of an EPUB. Nothing that it links to is opened."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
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


@dataclass
class Paragraph:
    """A line of a page, whether it is spoken or not."""

    line: Line
    reason: Reason | None = None  # why it is left out
    is_link: bool = False  # all of it leads to another place in the document


def parse_html(source: str) -> Document:
    """A page by itself."""
    tree = parse_tree(source)
    titles = [tree.find(path) for path in ("title", "html/title", ".//head/title")]
    title = next((text_of(element) for element in titles if element is not None), "")
    meta = tree.find(".//meta[@name='author']")
    author = "" if meta is None else meta.get("content", "")
    return Page(tree, find_omitted({"": tree}), {}).document()._replace(title=title, author=author)


class Page:
    """A tree as paragraphs. ``chapters`` has the title that starts at each anchor, or at ""."""

    def __init__(
        self, tree: Element, omitted: Mapping[Element, Reason], chapters: Mapping[str, str]
    ) -> None:
        self.paragraphs: list[Paragraph] = []
        self._inline_omissions: list[Omission] = []
        self._omitted = omitted
        self._chapters = dict(chapters)
        # The rest describe the line that is being gathered.
        self._chapter = chapters.get("")
        self._parts: list[str] = []
        self._item_label = ""
        self._linked_words = 0
        self._heading_level = 0
        self._is_preformatted = False
        self._read(tree)
        self._end_line()

    def document(self) -> Document:
        """The lines that are spoken, and what is left out."""
        _omit_labels(self.paragraphs)
        lines = [one.line for one in self.paragraphs if not one.reason]
        omissions = [Omission(one.reason, one.line.text) for one in self.paragraphs if one.reason]
        return Document(lines, omissions=omissions + self._inline_omissions)

    def _read(self, element: Element) -> None:
        for anchor in anchors_of(element):
            if anchor in self._chapters:
                self._end_line()
                self._chapter = self._chapters.pop(anchor)
        tag = element.tag
        if element in self._omitted:
            self._omit(element)
        elif tag in BLOCKS:
            self._read_block(element)
        elif tag == "br" and self._heading_level:
            self._parts.append("\u3000")
        elif tag == "br":
            self._end_line()
        elif tag == "math":
            self._parts.append(equation_latex(element))
        elif tag == "sup":
            self._read_superscript(element)
        elif tag != "title":
            if tag in ("td", "th") and self._text_before()[-1:].isalnum():
                self._parts.append("，")
            if tag == "text" or (tag == "tspan" and "y" in element.attrib):
                self._parts.append("\n")  # SVG places each line of a paragraph
            if tag == "a" and re.fullmatch("[^:]+", element.get("href", "")):  # it has no scheme
                self._linked_words += count_words(text_of(element))
            self._read_content(element)

    def _end_line(self) -> None:
        """Finish the paragraph, in which a line end of the source is only layout."""
        source = "".join(self._parts).strip()

        def space(gap: re.Match[str]) -> str:
            before, after = source[max(gap.start() - 2, 0) : gap.start()], source[gap.end()]
            return gap_between(before, after) if "\n" in gap[0] and "\u3000" not in gap[0] else " "

        if text := re.sub(r"\s+", space, source):
            line = Line(self._item_label + text, self._heading_level, self._chapter)
            is_link = self._linked_words > 0 and self._linked_words >= count_words(text)
            self.paragraphs.append(Paragraph(line, is_link=is_link))
            self._chapter, self._item_label, self._linked_words = None, "", 0
        self._parts = []

    def _omit(self, element: Element) -> None:
        reason, text = self._omitted[element], text_of(element)
        if element.tag in BLOCKS and (text or element.tag == "nav"):
            self._end_line()
            self.paragraphs.append(Paragraph(Line(text), reason))
        else:
            self._inline_omissions.append(Omission(reason, text))

    def _read_block(self, block: Element) -> None:
        self._end_line()
        outer_level, was_preformatted = self._heading_level, self._is_preformatted
        if block.tag in HEADINGS:
            self._heading_level = int(block.tag[1])
        self._is_preformatted |= block.tag == "pre"
        self._read_content(block)
        self._end_line()
        self._heading_level, self._is_preformatted = outer_level, was_preformatted

    def _read_content(self, element: Element) -> None:
        start = element.get("start", "")
        item_number = int(start) if re.fullmatch(r"\d{1,6}", start) else 1
        self._add_text(element.text or "")
        for child in element:
            if element.tag == "ol" and child.tag == "li" and child not in self._omitted:
                self._end_line()
                self._item_label = f"{item_number}. "
                item_number += 1
                self._read(child)
                self._item_label = ""
            else:
                self._read(child)
            self._add_text(child.tail or "")

    def _read_superscript(self, element: Element) -> None:
        before, parts, first = self._text_before(), self._parts, len(self._parts)
        self._read_content(element)
        is_on_one_line = self._parts is parts  # a new line starts a new list
        if is_on_one_line:
            raised = "".join(parts[first:]).strip()
            parts[first:] = [superscript(before, raised)]
            if not parts[-1]:
                self._inline_omissions.append(Omission(Reason.NOTES, raised))

    def _add_text(self, text: str) -> None:
        if self._is_preformatted:
            *whole_lines, text = text.split("\n")
            for line in whole_lines:
                self._parts.append(line)
                self._end_line()
        if text:
            self._parts.append(text)

    def _text_before(self) -> str:
        return next((part.strip() for part in reversed(self._parts) if part.strip()), "")


def _omit_labels(paragraphs: list[Paragraph]) -> None:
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
