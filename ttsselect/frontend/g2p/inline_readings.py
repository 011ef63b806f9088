"""Readings that the user gives: 行[[hang2]], 银[[hang2]] and [[垃圾|le4 se4]]."""

import re
from collections.abc import Sequence
from typing import TypeAlias

from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.dictionary.lookup import known_readings
from ttsselect.frontend.g2p.pinyin import parse_readings
from ttsselect.frontend.normalise.cleaning import fold
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import ERHUA, Character, is_hanzi
from ttsselect.records.phones import split_pinyin

# Stands in a text for syllables that have no Hanzi of their own there.
PLACEHOLDER = "\ufdd8"
# By offset in the input: the reading of a Hanzi, or all that a placeholder says.
Given: TypeAlias = dict[int, list[Character]]

_INLINE = re.compile(r"\[\[(?:([^\[\]|]+)\|)?([^\[\]|]+)\]\]")


def pair_readings(text: str, readings: Sequence[str]) -> list[str] | None:
    """One reading for each Hanzi, with 儿 taking the r of wanr2; None if they do not pair up."""
    paired: list[str] = []
    for reading in readings:
        if split_pinyin(reading).erhua and text[len(paired) + 1 : len(paired) + 2] in ("儿", "兒"):
            paired += [reading[:-2] + reading[-1], ERHUA]
        else:
            paired.append(reading)
    return paired if len(paired) == len(text) and all(map(is_hanzi, text)) else None


def given_characters(text: Traced, readings: Sequence[str]) -> list[Character]:
    """The characters of a text whose readings the user has given."""
    paired = pair_readings(text.text, readings)
    if paired:
        return [
            Character(hanzi, start, end, lexical=reading, given=True)
            for hanzi, start, end, reading in zip(
                text.text, text.starts, text.ends, paired, strict=True
            )
        ]
    characters = [
        Character("", text.starts[0], text.ends[-1], lexical=r, given=True) for r in readings
    ]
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


def give_syllables(readings: Sequence[str], offset: int, end_offset: int, given: Given) -> Traced:
    """Note syllables that stand for no Hanzi, and return their placeholder."""
    given[offset] = [Character(r, offset, end_offset, lexical=r, given=True) for r in readings]
    return Traced.standing_for(PLACEHOLDER, offset, end_offset)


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
        elif length := annotated_length(before.text, readings):
            start = len(before.text) - length
            parts += [before.slice(0, start), give(before.slice(start), readings, given)]
        else:
            span = traced.starts[match.start()], traced.ends[done - 1]
            parts += [before, give_syllables(readings, *span, given)]
    return Traced.join([*parts, traced.slice(done)]) if parts else traced


def _parse(written: str) -> list[str]:
    try:
        return parse_readings(written)
    except TtsselectError as error:
        if re.search("[A-Za-z][1-9]|[ㄅ-ㄩ\u00e0-\u01dc]", written):
            message = f"[[{written}]] is read as text: {error}"
            warn(message, code="bad_reading", subject=written)
        return []


def annotated_length(before: str, readings: list[str]) -> int:
    """How many Hanzi just before the brackets can, tones aside, be read like this."""
    for length in range(len(readings), min(2 * len(readings), len(before)) + 1):
        text = before[-length:]
        paired = pair_readings(text, readings)
        if paired and all(
            reading == ERHUA
            or any(split_pinyin(r)[:2] == split_pinyin(reading)[:2] for r in known_readings(hanzi))
            for hanzi, reading in zip(simplify(fold(Traced.at(text)).text), paired, strict=True)
        ):
            return length
    return 0
