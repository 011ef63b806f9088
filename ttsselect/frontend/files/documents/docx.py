"""The text of a Word document's body, as it stands with its tracked changes accepted."""

import re
from collections.abc import Iterable, Iterator
from xml.etree.ElementTree import Element

from ttsselect.frontend.files.archives import Archive
from ttsselect.frontend.files.documents.equations import equation_latex
from ttsselect.frontend.files.documents.records import Document, Line
from ttsselect.frontend.files.documents.superscripts import superscript
from ttsselect.frontend.files.omissions import Omission, Reason

# Fallback repeats a text box for older programs, and rt is the pinyin above a character.
_SILENT = {"del", "moveFrom", "rt", "Fallback", "pPr", "rPr"}
_SIGNS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_UNSPOKEN_PARTS = {
    r"word/(?:foot|end)notes\d*\.xml": Reason.NOTES,
    r"word/(?:header|footer)\d*\.xml": Reason.MARGINS,
    r"word/diagrams/data\d*\.xml": Reason.CONTROLS,
}
_PROPERTIES = "docProps/core.xml"
_OFF = ("0", "false", "off")
_BODY_TEXT_LEVEL = 9
_CONTENTS = -1
# Word's older form of ruby is a field: EQ \* jc2 ... \o\ad(\s\up 9(yín),银)
_RUBY_FIELD = re.compile(r"\s*EQ\b.*\\s\\up ?\d+\(.*?\)[,;](.*)\)\s*")


def docx_body(archive: Archive) -> str | None:
    """The name of the main part, if this is a Word document."""
    return next((n for n in archive.names if re.fullmatch(r"word/document\d*\.xml", n)), None)


def read_docx(archive: Archive) -> Document:
    """Paragraphs and table rows. Notes, comments, headers and footers are in other parts."""
    body = archive.read_xml(docx_body(archive) or "")
    hidden = (run for run in body.iter("r") if _is_on(run.find("rPr/vanish")))
    omissions = [Omission(Reason.HIDDEN, _text([run])) for run in hidden]
    lines = []
    for text, level in _blocks(body, _style_levels(archive)):
        if level == _CONTENTS:
            omissions.append(Omission(Reason.CONTENTS, text))
        else:
            parts = [text] if level else text.split("\n")
            lines += [Line(" ".join(part.split()), level) for part in parts if part.strip()]
    for pattern, reason in _UNSPOKEN_PARTS.items():
        for name in filter(re.compile(pattern).fullmatch, archive.names):
            omissions.append(Omission(reason, _plain_text(archive.read_xml(name))))
    if _PROPERTIES not in archive:
        return Document(lines, omissions=omissions)
    properties = archive.read_xml(_PROPERTIES)
    title, author = (properties.findtext(key, "") for key in ("title", "creator"))
    return Document(lines, title, author, omissions)


def _blocks(body: Element, levels: dict[str, int]) -> Iterator[tuple[str, int]]:
    """The text and heading level of each paragraph and table row."""
    for group in _joined(_find(body, {"p", "tr"})):
        if group[0].tag == "p":
            yield _text(group), _heading_level(group[-1], levels)
        else:
            cells = (_plain_text(cell).strip() for cell in _find(group[0], {"tc"}))
            row = "".join(cell + "，" if cell[-1].isalnum() else cell for cell in cells if cell)
            yield row.removesuffix("，"), 0


def _plain_text(parent: Element) -> str:
    return "\n".join(map(_text, _joined(_find(parent, {"p"}))))


def _joined(blocks: Iterable[Element]) -> Iterator[list[Element]]:
    """The blocks in groups that are each one paragraph or row to a reader."""
    group: list[Element] = []
    for block in blocks:
        if group and not (block.tag == "p" and _runs_on(group[-1])):
            yield group
            group = []
        group.append(block)
    if group:
        yield group


def _runs_on(paragraph: Element) -> bool:
    """Whether it is a drop cap, or its paragraph mark is deleted, moved away or hidden."""
    frame = paragraph.find("pPr/framePr")
    is_drop_cap = frame is not None and frame.get("dropCap") in ("drop", "margin")
    marks = (paragraph.find(f"pPr/rPr/{name}") for name in ("del", "moveFrom", "vanish"))
    return is_drop_cap or any(map(_is_on, marks))


def _find(parent: Element, tags: set[str]) -> Iterator[Element]:
    """The outermost elements of these kinds that are shown, however deep they lie."""
    waiting = list(reversed(parent))
    while waiting:
        element = waiting.pop()
        if element.tag in tags:
            yield element
        elif element.tag not in _SILENT and not _is_on(element.find("rPr/vanish")):
            waiting.extend(reversed(element))


def _is_on(switch: Element | None) -> bool:
    return switch is not None and switch.get("val") not in _OFF


def _value(parent: Element, path: str) -> str:
    element = parent.find(path)
    return "" if element is None else element.get("val", "")


def _text(group: list[Element]) -> str:
    paragraph = Element("group")
    for block in group:
        paragraph.extend(block)
    raised = {
        text
        for run in paragraph.iter("r")
        if _value(run, "rPr/vertAlign") == "superscript"
        for text in run.iter("t")
    }
    box_openings = {box.find(".//t") for box in paragraph.iterfind(".//p")}
    text = field = ""
    for element in _find(paragraph, {"t", "instrText", "fldChar", "oMath", *_SIGNS}):
        written = element.text or ""
        if element.tag == "instrText":
            field += written
        elif element.tag == "fldChar":
            ruby = _RUBY_FIELD.fullmatch(field)
            text, field = text + (ruby[1] if ruby else ""), ""
        elif element.tag == "oMath":
            text += equation_latex(element)
        elif element.tag == "t":
            if element in box_openings:
                text += "\n"
            text += superscript(text, written.strip()) if element in raised else written
        else:
            text += _SIGNS[element.tag]
    return text


def _style_levels(archive: Archive) -> dict[str, int]:
    """The heading level of each style. Chinese Word gives them ids such as "1" and "a3"."""
    if "word/styles.xml" not in archive:
        return {}
    styles = list(archive.read_xml("word/styles.xml").iter("style"))
    levels = {}
    for style in styles:
        level = _outline_level(style) or _named_level(_value(style, "name"))
        levels[style.get("styleId", "")] = level
    for style in styles:
        key = style.get("styleId", "")
        if not levels[key] and style.find("pPr/outlineLvl") is None:
            levels[key] = levels.get(_value(style, "basedOn"), 0)
    return levels


def _named_level(name: str) -> int:
    if re.fullmatch(r"(?i)toc ?(?:\d|heading)", name):
        return _CONTENTS
    heading = re.fullmatch(r"(?i)(?:heading|标题|標題) ?([1-9])|title", name)
    return int(heading[1] or 1) if heading else 0


def _outline_level(element: Element) -> int:
    value = _value(element, "pPr/outlineLvl")
    return int(value) + 1 if value in map(str, range(_BODY_TEXT_LEVEL)) else 0


def _heading_level(paragraph: Element, levels: dict[str, int]) -> int:
    style = _value(paragraph, "pPr/pStyle")
    return _outline_level(paragraph) or levels.get(style, _named_level(style))
