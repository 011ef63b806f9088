"""Pinyin and zhuyin that a book prints in its text: 饕餮（tāo tiè）, and 读作 qiú."""

import unicodedata

from ttsselect.errors import TtsselectError
from ttsselect.frontend.dictionary.lookup import known_readings
from ttsselect.frontend.g2p.inline_readings import Given, annotated_length, give, give_syllables
from ttsselect.frontend.g2p.pinyin import parse_readings
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import HANZI_RUN, compiled

_LEVEL_OR_DIPPING = "āēīōūǖǎěǐǒǔǚăĕĭŏŭǘǜ"  # marks that western European words do not have
_MARKED = f"{_LEVEL_OR_DIPPING}áéíóúàèìòùĀĒŌǍĚǑÁÉÓÀÈÒ\u0300\u0301\u0304\u030c"
_LETTER = f"[A-Za-züɑɡ{_MARKED}]"
_GLOSS = (
    r" ?[(（\[【〔] ?(?:(?:拼音|[读讀注]?音|[读讀念]作?)[:： ]?)?"
    rf"(?P<gloss>{_LETTER}(?:{_LETTER}|[1-5 '’-]){{0,60}}|[ㄅ-ㄩˊˇˋ˙ ]{{1,60}})[)）\]】〕]"
)
_BARE = f"(?<!{_LETTER})(?P<bare>{_LETTER}{{1,40}})(?!{_LETTER})"
_SIGNS_OF_PINYIN = frozenset(_MARKED + "(（[【〔")
_CLOSERS = "”’」』》\"'"
_LOOK_BACK = 4  # characters, for a gloss on one character that follows the whole word


def take_glosses(traced: Traced, given: Given) -> Traced:
    """A gloss gives its characters their reading and is not spoken. Other pinyin is spoken."""
    text = traced.text
    if _SIGNS_OF_PINYIN.isdisjoint(text) or not HANZI_RUN.search(text):
        return traced
    parts, done = [], 0
    for match in compiled(f"{_GLOSS}|{_BARE}").finditer(text):
        written = match["gloss"] or match["bare"]
        has_marks = any(letter in _MARKED for letter in written)
        readings = _parse(written) if has_marks or match["gloss"] else []
        if not readings:
            continue
        before = traced.slice(done, match.start())
        if match["gloss"] and (glossed := _glossed(before, written, readings, given)):
            parts.append(glossed)
        elif has_marks and _is_surely_pinyin(written, readings):
            span = traced.slice(*match.span())
            parts += [before, give_syllables(readings, span.starts[0], span.ends[-1], given)]
        else:
            continue
        done = match.end()
    return Traced.join([*parts, traced.slice(done)]) if parts else traced


def _parse(written: str) -> list[str]:
    try:
        return [] if written.isupper() else parse_readings(written)
    except TtsselectError:
        return []


def _is_surely_pinyin(written: str, readings: list[str]) -> bool:
    """résumé would parse too."""
    has_own_mark = any(c in _LEVEL_OR_DIPPING for c in unicodedata.normalize("NFC", written))
    return has_own_mark or not any(reading.endswith("5") for reading in readings)


def _glossed(before: Traced, written: str, readings: list[str], given: Given) -> Traced | None:
    """The text before a gloss, with its readings noted; None if the gloss fits none of it."""
    stem = before.text.rstrip(_CLOSERS)
    is_toned = not written.replace(" ", "").isalpha() or not written.isascii()
    for end in range(len(stem), max(len(stem) - (_LOOK_BACK if is_toned else 1), 0), -1):
        if length := annotated_length(stem[:end], readings):
            text = before.slice(end - length, end)
            if not is_toned:
                readings = _with_tones(simplify(text.text), readings)
            give(text, readings, given)
            return before
    return None


def _with_tones(text: str, readings: list[str]) -> list[str]:
    """A gloss without tones takes those of the commonest reading that is spelled so."""
    return [
        next((known for known in known_readings(hanzi) if known[:-1] == reading[:-1]), reading)
        for hanzi, reading in zip(text, readings, strict=False)
    ]
