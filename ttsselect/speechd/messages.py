"""From what the daemon sends to a text that a voice can speak, with the places of its marks."""

import html
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ttsselect.speechd.names import character_name, key_name, named_marks

_TAG = re.compile(r"(<[/?!]?[A-Za-z-][^<>]*>)")
_MARK = re.compile(r"""<mark\s+name\s*=\s*(["'])(.*?)\1""", re.DOTALL)
_FRAME = re.compile(r"</?(?:speak|mark)\b|<[?!]")
_SPACE_KEY = "<speak>space</speak>"  # what the daemon makes of CHAR space
_CAPITAL_SEMITONES = 3.0


@dataclass(frozen=True, slots=True)
class Script:
    """A text to speak. Each mark is its place in `text` and its name."""

    text: str
    marks: tuple[tuple[int, str], ...] = ()
    is_ssml: bool = False


@dataclass(frozen=True, slots=True)
class Message:
    """One SPEAK, CHAR, KEY or SOUND_ICON, with the daemon's settings at that moment."""

    kind: str
    content: str
    settings: Mapping[str, str]

    def style(self) -> dict[str, Any]:
        """Voice.stream's keywords. The daemon's settings run from -100 to 100."""
        is_capital = self.kind != "SPEAK" and len(self.content) == 1 and self.content.isupper()
        is_raised = is_capital and self.settings.get("cap_let_recogn") == "icon"
        return {
            "speed": 3 ** self._share("rate", 0),
            "pitch": 8 * self._share("pitch", 0) + is_raised * _CAPITAL_SEMITONES,
            "volume": 15 * (self._share("volume", 1) - 1),
        }

    def script(self, language: str, *, keeps_markup: bool = True) -> Script:
        """`language` is the voice's. Without `keeps_markup` all tags but the marks are dropped."""
        says_capitals = self.settings.get("cap_let_recogn") == "spell"
        if self.kind != "SPEAK":
            return Script(key_name(self.content, language, says_capitals=says_capitals))
        if self.content == _SPACE_KEY:
            return Script(key_name("space", language, says_capitals=False))
        text, tags = _split(self.content)
        names = dict(named_marks(text, self.settings.get("punctuation_mode", ""), language))
        if self.settings.get("spelling_mode") == "on" or len(text.strip() or text) == 1:
            is_lone = len(text.strip()) == 1
            names = {
                place: f"{character_name(one, language, says_capitals=says_capitals)}, "
                for place, one in enumerate(text)
                if not (is_lone and one.isspace())
            }
        characters = [names.get(place, one) for place, one in enumerate(text)]
        return _assemble(characters, tags, keeps_markup)

    def _share(self, name: str, default: float) -> float:
        with suppress(KeyError, ValueError):
            return min(max(int(self.settings[name]) / 100, -1), 1)
        return default


def _split(content: str) -> tuple[str, list[tuple[int, str]]]:
    """The text, and each tag with its place in it. Clients' SSML is often not well formed."""
    text, tags = "", []
    for index, part in enumerate(_TAG.split(content)):
        if index % 2:
            tags.append((len(text), part))
        else:
            text += html.unescape(part)
    return text, tags


def _assemble(characters: list[str], tags: list[tuple[int, str]], keeps_markup: bool) -> Script:
    """Marks are taken out, so that one between 银 and 行 does not split the word."""
    is_ssml = keeps_markup and any(not _FRAME.match(tag) for _, tag in tags)
    if is_ssml:
        characters = [html.escape(one, quote=False) for one in characters]
    spoken, marks, done = "", [], 0
    for place, tag in tags:
        spoken += "".join(characters[done:place])
        done = place
        if mark := _MARK.match(tag):
            marks.append((len(spoken), html.unescape(mark[2])))
        elif is_ssml and not _FRAME.match(tag):
            spoken += tag
    return Script(spoken + "".join(characters[done:]), tuple(marks), is_ssml)
