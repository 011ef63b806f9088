"""The text of an EPUB 2 or 3 book in reading order, with the chapters of its contents."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.archives import Archive
from ttsselect.frontend.files.decoding import decode_markup
from ttsselect.frontend.files.documents.html import PlaceInBook, read_page
from ttsselect.frontend.files.documents.html_omissions import find_omitted, resolve_link
from ttsselect.frontend.files.documents.html_tree import parse_tree, text_of
from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.omissions import Omission, Reason
from ttsselect.frontend.files.unwrapping import is_chapter_line

CONTAINER = "META-INF/container.xml"
_ENCRYPTION = "META-INF/encryption.xml"
_DEEPEST_LEVEL = 4


class _Entry(NamedTuple):
    title: str
    link: str
    children: list["_Entry"]


def read_epub(archive: Archive) -> Document:
    """The pages of the spine, less the contents and those marked as out of the reading order."""
    root = archive.read_xml(CONTAINER).find(".//rootfile")
    package_name = "" if root is None else root.get("full-path", "")
    package = archive.read_xml(package_name)

    def page_name(element: Element) -> str:
        return resolve_link(package_name, element.get("href", ""))[0]

    items = {item.get("id"): item for item in package.iterfind("manifest/item")}
    navigation = [item for item in items.values() if "nav" in item.get("properties", "").split()]
    navigation += [item for item in items.values() if "dtbncx" in item.get("media-type", "")]
    chapters = _chapters(archive, list(map(page_name, navigation)))
    guide = package.findall("guide/reference[@type='toc']")
    contents_names = set(map(page_name, navigation + guide))

    pages: dict[str, Element] = {}
    asides = {}
    locked = _locked_names(archive)
    for reference in package.iterfind("spine/itemref"):
        item = items.get(reference.get("idref"))
        if item is None:
            continue
        name, is_aside = page_name(item), reference.get("linear") == "no"
        if is_aside and (name in locked or name not in archive):
            continue
        if name in locked:
            raise TtsselectError(f"{archive.path} is locked with DRM; get a copy without it")
        is_markup = not re.search("^image/(?!svg)|dtbncx", item.get("media-type", ""))
        source = decode_markup(archive.read(name), f"{archive.path}: {name}") if is_markup else ""
        pages[name] = parse_tree(source)
        if is_aside:
            asides[pages[name]] = Reason.OUT_OF_ORDER

    book = _read_pages(pages, find_omitted(pages) | asides, chapters, contents_names)
    title, author = (package.findtext(f"metadata//{key}", "") for key in ("title", "creator"))
    return book._replace(title=title.strip(), author=author.strip())


def _read_pages(
    pages: dict[str, Element],
    omitted: dict[Element, Reason],
    chapters: dict[str, dict[str, str]],
    contents_names: set[str],
) -> Document:
    book_titles = frozenset(
        "".join(title.split()) for titles in chapters.values() for title in titles.values()
    )
    lines: list[Line] = []
    omissions: list[Omission] = []
    waiting_title: dict[str, str] = {}  # a chapter may open with a page that is only a picture
    for name, tree in pages.items():
        titles = waiting_title | chapters.get(name, {})
        page = read_page(tree, omitted, PlaceInBook(titles, name in contents_names, book_titles))
        lines += page.lines
        omissions += page.omissions
        is_picture = not page.lines and not any(text for _, text in page.omissions)
        waiting_title = {"": titles[""]} if is_picture and "" in titles else {}
    return Document(lines, omissions=omissions)


def _locked_names(archive: Archive) -> set[str]:
    if _ENCRYPTION not in archive:
        return set()
    references = archive.read_xml(_ENCRYPTION).iter("CipherReference")
    return {unquote(reference.get("URI", "")) for reference in references}


def _chapters(archive: Archive, navigation: list[str]) -> dict[str, dict[str, str]]:
    """For each page, the title that starts at each anchor."""
    for name in navigation:
        try:
            entries = _entries(archive.read_xml(name))
        except TtsselectError:
            continue  # the headings will serve
        chapters: dict[str, dict[str, str]] = {}
        for entry in _chapter_entries(entries):
            page, anchor = resolve_link(name, entry.link)
            chapters.setdefault(page, {})[anchor] = entry.title
        if chapters:
            return chapters
    return {}


def _entries(tree: Element) -> list[_Entry]:
    def listed(parent: Element, level: int) -> Iterator[_Entry]:
        items = [*parent.iterfind("navPoint"), *parent.iterfind("ol/li"), *parent.iterfind("ul/li")]
        for item in items if level <= _DEEPEST_LEVEL else ():
            children = list(listed(item, level + 1))
            if (content := item.find("content")) is not None:
                title = " ".join(item.findtext("navLabel/text", "").split())
                yield _Entry(title, content.get("src", ""), children)
            elif (link := item.find("a")) is not None:
                yield _Entry(text_of(link), link.get("href", ""), children)
            else:
                yield from children

    lists = [*tree.iter("navMap"), *tree.iter("nav")]
    lists.sort(key=lambda element: "toc" not in element.get("type", "").split())
    return list(listed(lists[0], 1)) if lists else []


def _chapter_entries(entries: list[_Entry]) -> Iterator[_Entry]:
    """A volume or part is divided into its chapters, but a chapter not into its sections."""
    for entry in entries:
        yield entry
        page = entry.link.partition("#")[0]
        has_other_pages = any(child.link.partition("#")[0] != page for child in entry.children)
        has_chapters = any(is_chapter_line(child.title) for child in entry.children)
        if has_other_pages or has_chapters or len(entries) == 1:
            yield from _chapter_entries(entry.children)
