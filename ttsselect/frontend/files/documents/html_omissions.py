"""Finds the elements of a page or a book that are not read aloud: notes, navigation and so on."""

import posixpath
import re
from collections.abc import Mapping
from itertools import pairwise
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from ttsselect.frontend.files.documents.html_tree import BLOCKS, HEADINGS, anchors_of, tags, text_of
from ttsselect.frontend.files.documents.superscripts import is_note_mark
from ttsselect.frontend.files.omissions import Reason

_REASONS_BY_TAG = {
    "nav": Reason.CONTENTS,
    **dict.fromkeys(tags("rp rt rtc"), Reason.RUBY),
    **dict.fromkeys(tags("del dialog noembed noframes noscript template"), Reason.HIDDEN),
    **dict.fromkeys(tags("think thinking"), Reason.HIDDEN),  # a chat model's
    **dict.fromkeys(tags("button datalist select textarea"), Reason.CONTROLS),
    **dict.fromkeys(tags("audio canvas desc iframe object video"), Reason.CONTROLS),
}
# Classes, roles and EPUB types.
_NOTE_KIND = re.compile(
    r"(?:doc-|duokan-|sd|mso)?(?:noteref|backlink|(?:foot|end|rear)notes?"
    r"(?:[-_]?(?:ref|reference|backref|back|item|content|text|anc|sep|list))?)"
    r"|mw-references-wrap|reflist"
)
_NAVIGATION_KIND = re.compile(r"(?:doc-|mso)?(?:pagebreak|pagenum|toc|navigation)|mw-editsection")
_WECHAT_ARTICLE_ID = "js_content"
_BEFORE_CROSS_REFERENCE = re.compile(r"(?:[第式图圖表见見]|步[骤驟])\s*$")
_NOTE_BLOCKS = tags("aside dd div li p")


def resolve_link(page_name: str, link: str) -> tuple[str, str]:
    """The page and the anchor that a link on this page points to."""
    path, _, anchor = link.partition("#")
    if not path:
        return page_name, unquote(anchor)
    name = posixpath.join(posixpath.dirname(page_name), unquote(path))
    return posixpath.normpath(name).lstrip("/"), unquote(anchor)


def find_omitted(pages: Mapping[str, Element]) -> dict[Element, Reason]:
    """The elements that are left out, and why. The pages come by name, in reading order."""
    omitted = dict.fromkeys(_NoteFinder(pages).marks_and_notes(), Reason.NOTES)
    for page in pages.values():
        page_length = len(text_of(page))
        for element in page.iter():
            if reason := _declared_reason(element, page_length):
                omitted[element] = reason
    return omitted


def _declared_reason(element: Element, page_length: int) -> Reason | None:
    if element.tag == "svg":  # the labels of a figure, unless the page itself is drawn
        return Reason.CONTROLS if len(text_of(element)) <= page_length / 2 else None
    if element.tag in _REASONS_BY_TAG:
        return _REASONS_BY_TAG[element.tag]
    is_whole_page = element.tag in ("html", "body")
    names = ("epub:type",) if is_whole_page else ("epub:type", "class", "role")
    kinds = " ".join(element.get(name, "") for name in names).lower().split()
    if any(map(_NOTE_KIND.fullmatch, kinds)) or element.get("id") in ("footnotes", "endnotes"):
        return Reason.NOTES
    if element.tag == "ol" and kinds == ["references"]:  # Wikipedia's
        return Reason.NOTES
    if any(map(_NAVIGATION_KIND.fullmatch, kinds)):
        return Reason.CONTENTS
    return Reason.HIDDEN if not is_whole_page and _is_hidden(element, page_length) else None


def _is_hidden(element: Element, page_length: int) -> bool:
    """An article that is invisible only until the page's scripts have run is not hidden."""
    if element.get("id") == _WECHAT_ARTICLE_ID:
        return False
    style = "".join(element.get("style", "").lower().split())
    return (
        element.get("hidden") not in (None, "until-found")
        or "display:none" in style
        or ("visibility:hidden" in style and len(text_of(element)) <= page_length / 2)
        # Icons and the drawn twins of formulas. A whole page is marked so while a dialog is open.
        or (element.get("aria-hidden") == "true" and element.tag in ("a", "i", "span"))
    )


class _NoteFinder:
    """Notes that no markup names are known by the links between them and their marks."""

    def __init__(self, pages: Mapping[str, Element]) -> None:
        elements = [(name, element) for name, page in pages.items() for element in page.iter()]
        self._places = {element: place for place, (_, element) in enumerate(elements)}
        self._parents = {child: parent for _, parent in elements for child in parent}
        self._elder_siblings = {
            younger: elder for _, parent in elements for elder, younger in pairwise(parent)
        }
        anchors = {
            (name, key): element for name, element in elements for key in anchors_of(element)
        }
        self._targets = {
            link: anchors.get(resolve_link(name, link.attrib["href"]))
            for name, link in elements
            if link.tag == "a" and "#" in link.get("href", "")
        }

    def marks_and_notes(self) -> set[Element]:
        found: set[Element] = set()
        for link, target in self._targets.items():
            mark = text_of(link)
            if mark and not is_note_mark(mark, may_be_bare=True):
                continue
            note = None if target is None else self._note_at(target, link)
            is_raised = self._parents[link].tag == "sup" or link.find(".//sup") is not None
            if note is not None and self._links_back(note, link):
                found |= {link, note}
            elif mark and (is_raised or self._looks_like_a_mark(link, mark)):
                found.add(link)
                block = self._block_around(link)
                if note is not None and _may_be_note_of(note, mark, is_raised):
                    found.add(note)
                elif text_of(block).startswith(mark) and self._paragraph_before(block) in found:
                    found.add(block)  # the next of a list of notes, to which no link leads
        return found

    def _paragraph_before(self, block: Element) -> Element | None:
        """The nearest elder sibling that is not empty."""
        elder = self._elder_siblings.get(block)
        while elder is not None and not text_of(elder):
            elder = self._elder_siblings.get(elder)
        return elder

    def _looks_like_a_mark(self, link: Element, mark: str) -> bool:
        """[1] and ① are marks, unless the sentence refers to them. (1) is more often a step."""
        elder = self._elder_siblings.get(link)
        before = self._parents[link].text if elder is None else elder.tail
        return (
            is_note_mark(mark, may_be_bare=False)
            and not re.fullmatch(r"[(（][^注註]*", mark)
            and not _BEFORE_CROSS_REFERENCE.search(before or "")
        )

    def _note_at(self, target: Element, link: Element) -> Element | None:
        """The paragraph that a link points to, if it comes later and opens no section."""
        block = self._block_around(target)
        is_later = self._places[block] > self._places[link]
        has_heading = any(element.tag in HEADINGS for element in block.iter())
        return block if block.tag in _NOTE_BLOCKS and is_later and not has_heading else None

    def _links_back(self, note: Element, link: Element) -> bool:
        """Whether the note opens or closes with a mark that leads back to the link's paragraph."""
        text = text_of(note)
        for back in note.iter("a"):
            target, mark = self._targets.get(back), text_of(back)
            is_at_edge = mark in text[: len(mark) + 1] or text.endswith(mark)
            is_mark = not mark or is_note_mark(mark, may_be_bare=True)
            if target is not None and is_at_edge and is_mark:
                return self._block_around(target) is self._block_around(link)
        return False

    def _block_around(self, element: Element) -> Element:
        while element.tag not in BLOCKS and element in self._parents:
            element = self._parents[element]
        return element


def _may_be_note_of(note: Element, mark: str, is_raised: bool) -> bool:
    """A note with no link back is one paragraph, and opens with its mark unless that is raised."""
    paragraphs = sum(element.tag in BLOCKS for element in note.iterfind(".//*"))
    return paragraphs <= 1 and (is_raised or text_of(note).startswith(mark))
