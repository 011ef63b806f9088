"""Readings that stand in the text.

A user writes 行[[hang2]] or [[垃圾|le4 se4]], and a book prints 饕餮（tāo tiè） or 读作 qiú.
"""

import re
import unicodedata
from collections.abc import Sequence
from typing import TypeAlias

from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.dictionary.lookup import known_readings
from ttsselect.frontend.g2p.pinyin import parse_readings
from ttsselect.frontend.normalise.cleaning import fold
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import ERHUA, HANZI_RUN, Character, compiled
from ttsselect.records.phones import split_pinyin

# Stands in a text for syllables that have no Hanzi of their own there.
PLACEHOLDER = "\ufdd8"
# By offset in the input: the reading of a Hanzi, or all that a placeholder says.
Given: TypeAlias = dict[int, list[Character]]

_INLINE = re.compile(r"\[\[(?:([^\[\]|]+)\|)?([^\[\]|]+)\]\]")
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


def pair_readings(text: str, readings: Sequence[str]) -> list[str] | None:
    """One reading for each Hanzi, with 儿 taking the r of wanr2; None if they do not pair up."""
    paired: list[str] = []
    for reading in readings:
        if split_pinyin(reading).erhua and text[len(paired) + 1 : len(paired) + 2] in ("儿", "兒"):
            paired += [reading[:-2] + reading[-1], ERHUA]
        else:
            paired.append(reading)
    return paired if len(paired) == len(text) and HANZI_RUN.fullmatch(text) else None


def given_characters(text: Traced, readings: Sequence[str]) -> list[Character]:
    """The characters of a text whose readings the user has given."""
    if paired := pair_readings(text.text, readings):
        columns = zip(text.text, text.starts, text.ends, paired, strict=True)
        return [Character(c, start, end, lexical=r, given=True) for c, start, end, r in columns]
    start, end = text.starts[0], text.ends[-1]
    characters = [Character("", start, end, lexical=reading, given=True) for reading in readings]
    characters[0].text = text.text
    return characters


def give(text: Traced, readings: Sequence[str], given: Given) -> Traced:
    """Note in ``given`` how this text is to be read, and return what stands for it."""
    characters = given_characters(text, readings)
    if pair_readings(text.text, readings):
        given.update((character.offset, [character]) for character in characters)
        return text
    given[text.starts[0]] = characters
    return Traced.standing_for(PLACEHOLDER, text.starts[0], text.ends[-1])


def _give_syllables(text: Traced, readings: Sequence[str], given: Given) -> Traced:
    """Note that this text is only syllables, which stand for no Hanzi, and return a placeholder."""
    start, end = text.starts[0], text.ends[-1]
    given[start] = [Character(r, start, end, lexical=r, given=True) for r in readings]
    return Traced.standing_for(PLACEHOLDER, start, end)


def take_inline_readings(traced: Traced, given: Given) -> Traced:
    """Remove each ``[[reading]]``. Double brackets around anything else are only text."""
    parts, done = [], 0
    for match in _INLINE.finditer(traced.text):
        readings = _parse(match[2])
        if not readings:
            continue
        before = traced.slice(done, match.start())
        done = match.end()
        if match[1]:
            parts += [before, give(traced.slice(*match.span(1)), readings, given)]
        elif length := _annotated_length(before.text, readings):
            start = len(before.text) - length
            parts += [before.slice(0, start), give(before.slice(start), readings, given)]
        else:
            parts += [before, _give_syllables(traced.slice(*match.span()), readings, given)]
    return Traced.join([*parts, traced.slice(done)]) if parts else traced


def _parse(written: str) -> list[str]:
    try:
        return parse_readings(written)
    except TtsselectError as error:
        if re.search("[A-Za-z][1-9]|[ㄅ-ㄩ\u00e0-\u01dc]", written):
            message = f"[[{written}]] is read as text: {error}"
            warn(message, code="bad_reading", subject=written)
        return []


def _annotated_length(before: str, readings: list[str]) -> int:
    """How many Hanzi just before the brackets can, tones aside, be read like this."""
    for length in range(len(readings), min(2 * len(readings), len(before)) + 1):
        text = before[-length:]
        paired = pair_readings(text, readings)
        if paired and all(map(_can_be_read, simplify(fold(Traced.at(text)).text), paired)):
            return length
    return 0


def _can_be_read(hanzi: str, reading: str) -> bool:
    toneless = {split_pinyin(known)[:2] for known in known_readings(hanzi)}
    return reading == ERHUA or split_pinyin(reading)[:2] in toneless


def take_glosses(traced: Traced, given: Given) -> Traced:
    """A gloss gives its characters their reading and is not spoken. Other pinyin is spoken."""
    text = traced.text
    if _SIGNS_OF_PINYIN.isdisjoint(text) or not HANZI_RUN.search(text):
        return traced
    parts, done = [], 0
    for match in compiled(f"{_GLOSS}|{_BARE}").finditer(text):
        written = match["gloss"] or match["bare"]
        has_marks = any(letter in _MARKED for letter in written)
        readings = _parse_gloss(written) if has_marks or match["gloss"] else []
        if not readings:
            continue
        before = traced.slice(done, match.start())
        if match["gloss"] and (glossed := _glossed(before, written, readings, given)):
            parts.append(glossed)
        elif has_marks and _is_surely_pinyin(written, readings):
            parts += [before, _give_syllables(traced.slice(*match.span()), readings, given)]
        else:
            continue
        done = match.end()
    return Traced.join([*parts, traced.slice(done)]) if parts else traced


def _parse_gloss(written: str) -> list[str]:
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
        if length := _annotated_length(stem[:end], readings):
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
