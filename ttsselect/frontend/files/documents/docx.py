"""The text of a Word document's body, as it stands with its tracked changes accepted."""

import re
from collections.abc import Iterator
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
_CONTENTS = -1  # in place of a heading level, for a line of the contents
# Word's older form of ruby is a field: EQ \* jc2 ... \o\ad(\s\up 9(yín),银)
_RUBY_FIELD = re.compile(r"\s*EQ\b.*\\s\\up ?\d+\(.*?\)[,;](.*)\)\s*")


def docx_body(archive: Archive) -> str | None:
    """The name of the main part, if this is a Word document."""
    return next((n for n in archive.files if re.fullmatch(r"word/document\d*\.xml", n)), None)


def read_docx(archive: Archive, body_name: str) -> Document:
    """Paragraphs and table rows. Notes, comments, headers and footers are in other parts."""
    body = archive.read_xml(body_name)
    hidden = (run for run in body.iter("r") if _is_on(run.find("rPr/vanish")))
    omissions = [Omission(Reason.HIDDEN, _text([run])) for run in hidden]
    levels = _style_levels(archive)
    lines = []
    for group in _blocks(body, {"p", "tr"}):
        is_row = group[0].tag == "tr"
        text = _row_text(group[0]) if is_row else _text(group)
        style = _value(group[-1], "pPr/pStyle")
        level = _outline_level(group[-1]) or levels.get(style, _named_level(style))
        if level == _CONTENTS:
            omissions.append(Omission(Reason.CONTENTS, text))
        else:
            parts = [text] if level else text.split("\n")
            lines += [Line(" ".join(part.split()), level) for part in parts if part.strip()]
    for pattern, reason in _UNSPOKEN_PARTS.items():
        for name in filter(re.compile(pattern).fullmatch, archive.files):
            omissions.append(Omission(reason, _plain_text(archive.read_xml(name))))
    properties = archive.read_xml(_PROPERTIES) if _PROPERTIES in archive.files else Element("none")
    title, author = (properties.findtext(key, "") for key in ("title", "creator"))
    return Document(lines, title, author, omissions)


def _row_text(row: Element) -> str:
    cells = (_plain_text(cell).strip() for cell in _find(row, {"tc"}))
    text = "".join(cell + "，" if cell[-1].isalnum() else cell for cell in cells if cell)
    return text.removesuffix("，")


def _plain_text(parent: Element) -> str:
    return "\n".join(map(_text, _blocks(parent, {"p"})))


def _blocks(parent: Element, tags: set[str]) -> list[list[Element]]:
    """The paragraphs or rows, in groups that a reader sees as one."""
    groups: list[list[Element]] = []
    for block in _find(parent, tags):
        if groups and block.tag == "p" and _runs_on(groups[-1][-1]):
            groups[-1].append(block)
        else:
            groups.append([block])
    return groups


def _runs_on(paragraph: Element) -> bool:
    """Whether it is a drop cap, or its paragraph mark is deleted, moved away or hidden."""
    is_drop_cap = _value(paragraph, "pPr/framePr", "dropCap") in ("drop", "margin")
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


def _value(parent: Element, path: str, attribute: str = "val") -> str:
    element = parent.find(path)
    return "" if element is None else element.get(attribute, "")


def _text(group: list[Element]) -> str:
    paragraph = Element("group")
    for block in group:
        paragraph.extend(block)
    runs = (run for run in paragraph.iter("r") if _value(run, "rPr/vertAlign") == "superscript")
    raised = {text for run in runs for text in run.iter("t")}
    box_openings = {box.find(".//t") for box in paragraph.iterfind(".//p")}  # of text boxes
    text, field = "", ""
    for element in _find(paragraph, {"t", "instrText", "fldChar", "oMath", *_SIGNS}):
        written = element.text or ""
        if element.tag == "instrText":
            field += written
        elif element.tag == "fldChar":
            if ruby := _RUBY_FIELD.fullmatch(field):
                text += ruby[1]
            field = ""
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
    if "word/styles.xml" not in archive.files:
        return {}
    tree = archive.read_xml("word/styles.xml")
    styles = {style.get("styleId", ""): style for style in tree.iter("style")}
    levels = {}
    for key, style in styles.items():
        levels[key] = _outline_level(style) or _named_level(_value(style, "name"))
    for key, style in styles.items():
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
