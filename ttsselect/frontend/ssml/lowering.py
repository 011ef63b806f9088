"""SSML, lowered piece by piece to plain text with break marks, readings, styles and pauses."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from xml.parsers import expat

from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.dictionary.name_statistics import DOUBLE_SURNAMES
from ttsselect.frontend.files.documents.equations import element_latex
from ttsselect.frontend.g2p.context import roles
from ttsselect.frontend.g2p.inline_readings import Given, give
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import BREAK_MARKS
from ttsselect.frontend.ssml import values
from ttsselect.frontend.ssml.say_as import say_as
from ttsselect.records.utterance import Break, Seconds, Style

_ROOT = b"<root>"
_NOT_XML = re.compile(
    r"\ufeff|<\?xml\s[^>]*\?>|[\x00-\x08\x0b\x0c\x0e-\x1f\r\ud800-\udfff\ufffe\uffff]"
)
_UNFINISHED = re.compile(r"<[^<>]*\Z|&[#\w]{0,10}\Z")
_SENTENCES = ("p", "s", "paragraph", "sentence")
_WORDS = ("w", "token")
_REWRITING = {"sub": "alias", "say-as": "interpret-as", "phoneme": "ph"}  # and what each needs
_UNSPOKEN = ("desc", "metadata", "meta", "annotation", "annotation-xml")
_WITHOUT_EFFECT = ("root", "mark", "bookmark", "lang", "mstts:viseme", "vhml")


@dataclass
class _Element:
    name: str
    attributes: dict[str, str]
    offset: int
    first_part: int
    style: Style
    is_math: bool = False
    is_rewritten: bool = False  # its text, or that of an element around it, waits for the end tag
    pause_after_s: Seconds = 0.0


class Lowering:
    """``lower`` gives the text. The rest is listed by offset in the source, to be taken."""

    def __init__(self, language: str) -> None:
        self.given: Given = {}
        self.styles = deque([(0, Style())])  # each holds from its offset on
        self.pauses: deque[tuple[int, Seconds]] = deque()
        self.words: deque[range] = deque()  # each is spoken with no break inside
        self.speak_ends: deque[int] = deque()
        self._language = language
        self._dialect = values.Dialect.W3C
        self._parts: list[Traced] = []
        self._last_character = ""  # that was given out
        self._open = [_Element("", {}, 0, 0, Style())]
        self._unspoken_depth = 0
        self._unsupported: list[str] = []  # the tags that no warning has named yet
        self._quiet_tags = {*_REWRITING, *_WITHOUT_EFFECT}  # and later those that one has
        # The source from the latest event on, and where that is in bytes and in characters.
        self._source = bytearray()
        self._byte_index, self._offset = len(_ROOT), 0
        self._expat = expat.ParserCreate("utf-8")
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._characters
        # Inside a root element a bare fragment is well formed, and a DTD cannot be.
        self._expat.Parse(_ROOT)

    def lower(self, pieces: Iterable[str]) -> Iterator[Traced]:
        """The plain text that each piece makes certain."""
        unfinished = ""  # a tag or a reference that the last piece cut
        for piece in pieces:
            source = unfinished + piece
            cut = _UNFINISHED.search(source)
            unfinished = cut[0] if cut else ""
            yield self._feed(source.removesuffix(unfinished), is_last=False)
        yield self._feed(unfinished, is_last=True)

    def _feed(self, source: str, *, is_last: bool) -> Traced:
        if re.search(r"(?i)<!\s*(?:DOCTYPE|ENTITY)", source):
            raise TtsselectError(
                "SSML with a DTD or an entity declaration is refused; remove the <!DOCTYPE ...>"
            )
        data = _NOT_XML.sub(lambda match: " " * len(match[0]), source).encode()
        if is_last:
            data += b"</root>"
        self._source += data
        try:
            self._expat.Parse(data, is_last)
        except expat.ExpatError as error:
            raise TtsselectError(
                f"the SSML is not well formed at line {error.lineno}: "
                f"{expat.ErrorString(error.code)}; close every tag, "
                "and write & as &amp; and < as &lt;"
            ) from None
        if names := ", ".join(self._unsupported):
            warn(f"SSML {names} is not supported; the text inside is read as usual")
            self._unsupported = []
        return Traced.at("") if self._open[-1].is_rewritten else self._take_text(is_last)

    def _take_text(self, is_last: bool) -> Traced:
        traced = Traced.join(self._parts)
        end = len(traced.text if is_last else traced.text.rstrip())
        self._parts = [traced.slice(end)]
        text = self._last_character + traced.text

        def space(match: re.Match[str]) -> str:
            # A line end in XML is layout: nothing between Hanzi, a space elsewhere.
            start, after = (place + len(self._last_character) for place in match.span())
            neighbours = text[max(start - 1, 0) : start] + text[after : after + 1]
            return "" if "\n" in match[0] and not any(map(str.isascii, neighbours)) else " "

        taken = traced.slice(0, end).sub(r"\s+", space)
        self._last_character = taken.text[-1:] or self._last_character
        return taken

    def _advance(self) -> None:
        """Move the offset to the current event, whose place expat gives in bytes."""
        count = max(self._expat.CurrentByteIndex - self._byte_index, 0)
        self._offset += len(self._source[:count].decode())
        self._byte_index += count
        del self._source[:count]

    def _add_break(self, strength: Break, seconds: Seconds | None = None) -> None:
        mark = Traced.standing_for(BREAK_MARKS[strength], self._offset, self._offset + 1)
        self._parts.append(mark)
        if seconds is not None:
            self.pauses.append((self._offset, seconds))

    def _characters(self, text: str) -> None:
        self._advance()
        if self._unspoken_depth:
            return
        reference = re.match(rb"&#?\w{1,10};", self._source)
        if reference and len(text) == 1:
            end = self._offset + reference.end()
            self._parts.append(Traced.standing_for(text, self._offset, end))
        else:
            self._parts.append(Traced.at(text, self._offset))

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        self._advance()
        if self._unspoken_depth or name in _UNSPOKEN:
            self._unspoken_depth += 1
            return
        self._dialect = values.dialect_of(name, attributes) or self._dialect
        outer = self._open[-1]
        element = _Element(name, attributes, self._offset, len(self._parts), outer.style)
        element.is_math = outer.is_math or name == "math"
        element.is_rewritten = outer.is_rewritten or element.is_math or name in _REWRITING
        if not element.is_math:
            self._begin(element)
        if element.style != outer.style:
            self.styles.append((self._offset, element.style))
        self._open.append(element)

    def _begin(self, element: _Element) -> None:
        name, attributes = element.name, element.attributes
        if name in _WORDS:
            self._add_break(Break.WORD)
        elif name == "prosody":
            element.style = values.change_style(element.style, attributes, self._dialect)
        elif name == "speak":
            element.style = values.speak_style(element.style, attributes)
        elif name in _SENTENCES:
            self._add_break(Break.SENTENCE)
        elif name == "break":
            self._add_break(*values.read_break(attributes, self._dialect))
        elif name == "mstts:silence":
            self._add_silence(attributes)
        elif name not in self._quiet_tags:
            self._quiet_tags.add(name)
            self._unsupported.append(f"<{name}>")

    def _add_silence(self, attributes: dict[str, str]) -> None:
        kind = attributes.get("type", "")
        seconds = values.read_seconds("value", attributes.get("value", "0"))
        if kind.lower().startswith("leading"):
            self._add_break(Break.SENTENCE, seconds)
        elif kind.lower().startswith("tailing"):
            self._open[-1].pause_after_s = seconds
        else:
            warn(f'SSML <mstts:silence type="{kind}"> is not supported; use <break>')

    def _end(self, name: str) -> None:
        self._advance()
        if self._unspoken_depth:
            self._unspoken_depth -= 1
            return
        element = self._open.pop()
        if element.style != self._open[-1].style:
            self.styles.append((self._offset, self._open[-1].style))
        if name in (*_SENTENCES, "speak", "root") or element.pause_after_s:
            self._add_break(Break.SENTENCE, element.pause_after_s or None)
        if element.is_math:
            latex = element_latex(name, [part.text for part in self._parts[element.first_part :]])
            formula = Traced.standing_for(latex, element.offset, self._offset)
            self._parts[element.first_part :] = [formula]
        elif name in _WORDS:
            self.words.append(range(element.offset, self._offset))
            self._add_break(Break.WORD)
        elif name == "speak":
            self.speak_ends.append(self._offset)
        elif name in _REWRITING:
            content = Traced.join(self._parts[element.first_part :]).sub(r"^\s+|\s+$", "")
            self._parts[element.first_part :] = [self._rewrite(element, content)]

    def _rewrite(self, element: _Element, content: Traced) -> Traced:
        attributes = element.attributes
        value = attributes.get(_REWRITING[element.name])
        if value is None:
            raise TtsselectError(f'SSML <{element.name}> needs {_REWRITING[element.name]}="..."')
        span = (element.offset, self._offset)
        if content.text:
            span = (content.starts[0], content.ends[-1])
        if element.name == "sub":
            return Traced.standing_for(value, *span)
        if element.name == "say-as" and value == "name":
            return self._with_surname(content)
        if element.name == "say-as":
            order = attributes.get("format", "")
            spoken = say_as(content.text, value, order, self._dialect, self._language)
            return content if spoken == content.text else Traced.standing_for(spoken, *span)
        readings = values.read_phonemes(value, attributes.get("alphabet", ""), content.text)
        if not readings:
            return content
        written = content if content.text else Traced.standing_for(value, *span)
        return give(written, readings, self.given)

    def _with_surname(self, name: Traced) -> Traced:
        """A person's name, whose first character has the reading that it has as a surname."""
        simplified = simplify(name.text)
        start = 1 if re.match("[老小阿].", simplified) else 0
        reading = _surname_readings().get(simplified[start : start + 1])
        if reading and simplified[start : start + 2] not in DOUBLE_SURNAMES:
            give(name.slice(start, start + 1), [reading], self.given)
        return name


@cache
def _surname_readings() -> dict[str, str]:
    return {key[0]: key[1:] for key, role in roles().items() if role == "surname"}
