"""HTML or XHTML, however badly formed, as a tree of elements."""

import re
from html.parser import HTMLParser
from xml.etree.ElementTree import Element, TreeBuilder


def tags(names: str) -> frozenset[str]:
    """A set of tags, from their names with spaces between."""
    return frozenset(names.split())


HEADINGS = tags("h1 h2 h3 h4 h5 h6")
BLOCKS = HEADINGS | tags(
    "address article aside blockquote body caption center dd details div dl dt fieldset "
    "figcaption figure footer form header hgroup hr legend li main nav ol p pre section summary "
    "table tr ul"
)
_VOID = tags("area base br col embed hr img input link meta param source track wbr")
_CODE = tags("annotation annotation-xml script style")  # its text is not put into the tree
# Which open elements a start tag closes, since HTML lets their end tags be left out.
_CLOSES = {
    **dict.fromkeys(BLOCKS, tags("p")),
    **dict.fromkeys(HEADINGS, HEADINGS | tags("p")),
    **dict.fromkeys(("dd", "dt"), tags("dd dt p")),
    **dict.fromkeys(("td", "th"), tags("td th p")),
    **dict.fromkeys(("rb", "rp", "rt"), tags("rb rp rt")),
    "li": tags("li p"),
    "tr": tags("tr td th p"),
    "a": tags("a"),
}
_ROOT = "#page"  # no tag can have this name, so none closes it
_MOST_DEPTH = 150  # unclosed tags nest without end, and the tree is read by recursion
_DOCTYPE_WITH_SUBSET = re.compile(r"(?is)<!DOCTYPE[^\[>]*\[.*?\]\s*>")


class _TreeParser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self._builder = TreeBuilder()
        self._builder.start(_ROOT, {})
        self._open = [_ROOT]

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = _without_math_prefix(tag)
        closed = _CLOSES.get(tag, ())
        while self._open[-1] in closed or len(self._open) > _MOST_DEPTH:
            self._builder.end(self._open.pop())
        self._builder.start(tag, {name: value or "" for name, value in attrs})
        self._open.append(tag)
        if tag in _VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        tag = _without_math_prefix(tag)
        if tag in self._open:
            while self._open[-1] != tag:
                self._builder.end(self._open.pop())
            self._builder.end(self._open.pop())

    def handle_data(self, data: str) -> None:
        if _CODE.isdisjoint(self._open):
            self._builder.data(data)

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        # Word writes <![if ...]>, and html.parser raises on sections that it does not know.
        is_text = self.rawdata.startswith("<![CDATA[", i)
        closing = "]]>" if is_text else ">"
        end = self.rawdata.find(closing, i)
        if end < 0:
            return -1
        if is_text:
            self.handle_data(self.rawdata[i + len("<![CDATA[") : end])
        return end + len(closing)

    def parse(self, source: str) -> Element:
        self.feed(source)
        self.close()
        self.handle_endtag(_ROOT)
        return self._builder.close()


def _without_math_prefix(tag: str) -> str:
    return re.sub("^(?:m|mml):", "", tag)


def parse_tree(source: str) -> Element:
    """The page's elements under one root. No entity that the page declares is expanded."""
    return _TreeParser().parse(_DOCTYPE_WITH_SUBSET.sub("", source, count=1))


def text_of(element: Element) -> str:
    """All the text inside, on one line."""
    return " ".join("".join(element.itertext()).split())


def anchors_of(element: Element) -> list[str]:
    """The names by which a link can point to it."""
    return [element.attrib[key] for key in ("id", "name") if element.get(key)]
