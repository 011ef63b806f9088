"""The text of an EPUB 2 or 3 book in reading order, with the chapters of its contents."""

import re
from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import Archive
from ttsselect.frontend.files.decoding import decode_markup
from ttsselect.frontend.files.documents.html import Page, Paragraph
from ttsselect.frontend.files.documents.html_omissions import find_omitted, resolve_link
from ttsselect.frontend.files.documents.html_tree import parse_tree, text_of
from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.omissions import Omission, Reason
from ttsselect.frontend.files.unwrapping import is_chapter_line

CONTAINER = "META-INF/container.xml"
_ENCRYPTION = "META-INF/encryption.xml"
_DEEPEST_LEVEL = 4
_LEAST_CONTENTS_ENTRIES = 4


class _Entry(NamedTuple):
    title: str
    link: str
    children: list["_Entry"]


def read_epub(archive: Archive) -> Document:
    """The pages of the spine, less the contents and those marked as out of the reading order."""
    root = archive.read_xml(CONTAINER).find(".//rootfile")
    package_name = "" if root is None else root.get("full-path", "")
    package = archive.read_xml(package_name)
    for element in package.iterfind(".//*[@href]"):  # from here on, each is a name in the archive
        element.set("href", resolve_link(package_name, element.attrib["href"])[0])
    items = package.findall("manifest/item[@href]")
    navigation = [item for item in items if "nav" in item.get("properties", "").split()]
    navigation += [item for item in items if "dtbncx" in item.get("media-type", "")]
    guide = package.findall("guide/reference[@type='toc']")
    contents_names = {element.get("href") for element in navigation + guide}
    chapters = _chapters(archive, [item.attrib["href"] for item in navigation])
    book_titles = {_unspaced(title) for titles in chapters.values() for title in titles.values()}
    trees, omitted = _spine(archive, package)

    lines: list[Line] = []
    omissions: list[Omission] = []
    waiting_title: dict[str, str] = {}  # a chapter may open with a page that is only a picture
    for name, tree in trees.items():
        titles = waiting_title | chapters.get(name, {})
        page = Page(tree, omitted, titles)
        _omit_contents(page.paragraphs, book_titles, name in contents_names)
        read = page.document()
        lines += read.lines
        omissions += read.omissions
        is_picture = not read.lines and not any(text for _, text in read.omissions)
        waiting_title = {"": titles[""]} if is_picture and "" in titles else {}
    title, author = (package.findtext(f"metadata//{key}", "") for key in ("title", "creator"))
    return Document(lines, title.strip(), author.strip(), omissions)


def _spine(archive: Archive, package: Element) -> tuple[dict[str, Element], dict[Element, Reason]]:
    """Each page by its name, in reading order, and the elements of them that are left out."""
    items = {item.get("id"): item for item in package.iterfind("manifest/item")}
    locked = set()
    if _ENCRYPTION in archive.files:
        references = archive.read_xml(_ENCRYPTION).iter("CipherReference")
        locked = {unquote(reference.get("URI", "")) for reference in references}
    trees, asides = {}, {}
    for reference in package.iterfind("spine/itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            continue
        name, is_aside = item.get("href", ""), reference.get("linear") == "no"
        if is_aside and (name in locked or name not in archive.files):
            continue
        if name in locked:
            raise TtsselectError(f"{archive.path} is locked with DRM; get a copy without it")
        is_markup = not re.search("^image/(?!svg)|dtbncx", item.get("media-type", ""))
        source = decode_markup(archive.read(name), f"{archive.path}: {name}") if is_markup else ""
        trees[name] = parse_tree(source)
        if is_aside:
            asides[trees[name]] = Reason.OUT_OF_ORDER
    return trees, find_omitted(trees) | asides


def _omit_contents(paragraphs: list[Paragraph], book_titles: set[str], is_contents: bool) -> None:
    """Contents are runs of lines that lead elsewhere in the book or repeat its chapters' titles."""

    def is_entry(paragraph: Paragraph) -> bool:
        text, heading_level, chapter = paragraph.line
        opens_nothing = not heading_level and chapter is None
        return paragraph.is_link or (opens_nothing and _unspaced(text) in book_titles)

    for run in (list(run) for are_entries, run in groupby(paragraphs, is_entry) if are_entries):
        has_link = any(paragraph.is_link for paragraph in run)
        if len(run) >= _LEAST_CONTENTS_ENTRIES or (is_contents and has_link):
            for paragraph in run:
                paragraph.reason = Reason.CONTENTS


def _unspaced(text: str) -> str:
    return "".join(text.split())


def _chapters(archive: Archive, navigation: list[str]) -> dict[str, dict[str, str]]:
    """For each page, the title that starts at each anchor, by the first contents that has any."""
    chapters: dict[str, dict[str, str]] = {}
    for name in navigation:
        try:
            tree = archive.read_xml(name)
        except TtsselectError:
            continue  # the headings will serve
        lists = [*tree.iter("navMap"), *tree.iter("nav")]
        marked = [element for element in lists if "toc" in element.get("type", "").split()]
        entries = list(_entries((marked or lists)[0])) if lists else []
        for entry in _chapter_entries(entries):
            page, anchor = resolve_link(name, entry.link)
            chapters.setdefault(page, {})[anchor] = entry.title
        if chapters:
            break
    return chapters


def _entries(parent: Element, level: int = 1) -> Iterator[_Entry]:
    """EPUB 2 lists them as navPoint elements, and EPUB 3 as the items of an HTML list."""
    for item in parent.findall("navPoint") + parent.findall("ol/li") + parent.findall("ul/li"):
        children = list(_entries(item, level + 1)) if level < _DEEPEST_LEVEL else []
        if (content := item.find("content")) is not None:
            title = " ".join(item.findtext("navLabel/text", "").split())
            yield _Entry(title, content.get("src", ""), children)
        elif (link := item.find("a")) is not None:
            yield _Entry(text_of(link), link.get("href", ""), children)
        else:
            yield from children


def _chapter_entries(entries: list[_Entry]) -> Iterator[_Entry]:
    """A volume or part is divided into its chapters, but a chapter not into its sections."""
    for entry in entries:
        yield entry
        page = entry.link.partition("#")[0]
        has_other_pages = any(child.link.partition("#")[0] != page for child in entry.children)
        has_chapters = any(is_chapter_line(child.title) for child in entry.children)
        if has_other_pages or has_chapters or len(entries) == 1:
            yield from _chapter_entries(entry.children)
