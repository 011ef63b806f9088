"""What the model of polyphones is told about the words around a character."""

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ttsselect.frontend.dictionary.lookup import look_up
from ttsselect.frontend.dictionary.word_table import UNKNOWN
from ttsselect.frontend.records import data_rows

DATA_FOLDER = Path(__file__).parent / "data"
REACH = 9  # words on each side
WEI_REACH = 18  # the verb that makes 为 a preposition may come after a long object
_TOPIC_REACH = 4  # within which a word counts wherever it stands
_TOPIC_CHARACTERS = 12  # on each side


class Neighbour(NamedTuple):
    """A word of the clause. Any number is # and any Latin word A, in ``name``."""

    text: str
    name: str
    tag: str
    kinds: tuple[str, ...]
    senses: str = ""  # the parts of speech that the dictionary's glosses show


_EDGE = Neighbour("", "|", "|", ("|",))


@cache
def _kinds() -> dict[str, tuple[str, ...]]:
    kinds: dict[str, tuple[str, ...]] = {}
    for kind, words in data_rows(DATA_FOLDER / "word_classes.tsv"):
        for word in words.split():
            kinds[word] = (*kinds.get(word, ()), kind)
    return kinds


@cache
def roles() -> dict[str, str]:
    """The part that a reading plays, by the character and its reading: 背bei1 is a verb."""
    rows = data_rows(DATA_FOLDER / "roles.tsv")
    return {reading: role for role, readings in rows for reading in readings.split()}


@lru_cache(maxsize=4096)
def neighbour(text: str, tag: str = "") -> Neighbour:
    """A word with its kinds, from data/word_classes.tsv. The default tag is its listed one."""
    entry = look_up(text)
    tag = tag or entry.tag or "n"
    kinds = _kinds().get(text, ())
    if text.isascii():
        return Neighbour(text, "A", "x", ())
    if tag == "m" and not kinds:
        if not text.strip("零一二两三四五六七八九十百千万亿幺点"):
            return Neighbour(text, "一" if text == "一" else "#", "m", ("number",))
        kinds = ("number",)
    if text not in _kinds() and tag.startswith(("n", "m", "q")) and not tag.startswith("nr"):
        kinds += _kinds().get(text[-1], ())
    return Neighbour(text, text, tag[:2], kinds, "?" if entry is UNKNOWN else entry.senses)


def context_features(
    before: Sequence[Neighbour], after: Sequence[Neighbour]
) -> tuple[list[str], list[str]]:
    """Features of grammar, which readings of one role share, and those of vocabulary.

    Both sides are in order from the nearest word outwards. In the names, l and r are left and
    right, c is a character, t a tag, k a tag's first letter, K a kind and s a sense.
    """
    l1, l2 = [*before, _EDGE, _EDGE][:2]
    r1, r2, r3 = [*after, _EDGE, _EDGE, _EDGE][:3]
    lt, rt = l1.tag[0], r1.tag[0]
    left = l2.name[-1] + l1.name[-2:]
    right = r1.name[:2] + r2.name[0]
    has_later_verb = any(word.tag in ("v", "i", "l") for word in after[1:])
    has_earlier_verb = any(word.tag == "v" for word in before)
    grammar = [
        f"l {l1.name}", f"r {r1.name}", f"lc {left[-1]}", f"rc {right[0]}",
        f"lt {l1.tag}{min(len(l1.text), 3)}", f"rt {r1.tag}{min(len(r1.text), 3)}",
        f"lk {lt}", f"rk {rt}", f"tt {lt}{rt}", f"rtt {rt}{r2.tag[0]}", f"ltt {l2.tag[0]}{lt}",
        *[f"lK {kind}" for kind in l1.kinds], *[f"rK {kind}" for kind in r1.kinds],
        *[f"ls {sense}" for sense in l1.senses], *[f"rs {sense}" for sense in r1.senses],
    ]  # fmt: skip
    vocabulary = [
        "bias", f"l2 {l2.name}", f"r2 {r2.name}", f"lcc {left[-2:]}", f"rcc {right[:2]}",
        f"cc {left[-1]}{right[0]}", f"rend {r1.name[-1]}", f"l.t {l1.name} {rt}",
        f"t.r {lt} {r1.name}", f"r.t {r1.name} {r2.tag[0]}", f"rttt {rt}{r2.tag[0]}{r3.tag[0]}",
        f"verbs {has_earlier_verb} {has_later_verb}", f"verb {has_later_verb} {rt}",
        f"left {min(len(before), 3)}", f"right {min(len(after), 4)}",
        f"last {after[-1].tag[0] if after else ''}",
        f"lsn {l1.senses[:1]}{min(len(l1.text), 3)}{l2.tag[0]}",
        f"ss {l1.senses[:1]} {r1.senses[:1]}", f"ll {l2.name} {l1.name}", f"rr {r1.name} {r2.name}",
        f"first {before[-1].name if before else ''}", f"end {after[-1].name[-1] if after else ''}",
        *{f"later {word.name}" for word in after[2:] if word.tag[0] in "ucpdv"},
        *[f"l2K {kind}" for kind in l2.kinds], *[f"r2K {kind}" for kind in r2.kinds],
        *[f"KK {a} {b}" for a in l1.kinds or (lt,) for b in r1.kinds or (rt,)],
        *{f"<K {kind}" for word in before for kind in word.kinds},
        *{f">K {kind}" for word in after for kind in word.kinds},
        *{f"near {word.name}" for word in (*before[:_TOPIC_REACH], *after[:_TOPIC_REACH])},
    ]  # fmt: skip
    if l1.text and (l1.text[-2:-1] == l1.text[-1] or l1.text == l2.text):
        vocabulary.append("doubled")
    if r1.text in ("了", "着", "得", "不") or "classifier" in r1.kinds or "number" in r1.kinds:
        # The object says most about a verb, and these only stand between the two.
        head = next((w for w in after[1:4] if w.tag[0] in "nsa" or w is after[-1]), _EDGE)
        vocabulary += [f"rc {head.name[-1]}", *[f"rK {kind}" for kind in head.kinds]]
    if any(word.text == "以" for word in before):
        vocabulary.append("以")
    return grammar, vocabulary


def wei_features(before: Sequence[Neighbour], after: Sequence[Neighbour]) -> list[str]:
    """The outline of the clause, which tells 为 the preposition from 为 the verb."""
    left, right = _outline(before), _outline(after)
    last = after[-1] if after else _EDGE
    return [
        f"outline before {left[:3]}", f"outline after {right[:3]}", f"outline all {right[:6]}",
        f"outline end {right[-3:]}", f"outline both {left[:1]} {right[:2]} {right[-1:]}",
        f"closing {last.name}", *[f"closing kind {kind}" for kind in last.kinds],
    ]  # fmt: skip


def _outline(words: Sequence[Neighbour]) -> str:
    """A sign for each run of verbs or of other words, with the particles between: nv了n."""
    signs = (w.text if w.text in "的了所而" else "v" if w.tag == "v" else "n" for w in words)
    return "".join(sign for sign, _ in groupby(signs))


def overlapping_readings(
    character: str, before: Sequence[Neighbour], after: Sequence[Neighbour]
) -> Iterator[tuple[str, str]]:
    """How the character is read in the words that it would make with each neighbouring one."""
    if before and (entry := look_up(before[0].text[-1] + character)).count_in_corpus:
        for reading in entry.readings[:1]:
            yield f"left {min(len(before[0].text), 2)}", reading.split()[1]
    if after and (entry := look_up(character + after[0].text[0])).count_in_corpus:
        for reading in entry.readings[:1]:
            yield f"right {min(len(after[0].text), 2)}", reading.split()[0]


def setting_features(sentence: str, start: int, end: int) -> list[str]:
    """The marks beside a word, and the characters near it, which tell a recipe from a report."""
    # A sentence reads the same with its full stop and without.
    nearby = set(sentence[max(start - _TOPIC_CHARACTERS, 0) : end + _TOPIC_CHARACTERS]) - {"。"}
    sides = {"before": sentence[start - 1 : start], "after": sentence[end : end + 1] or "。"}
    marks = [f"mark {side} {mark}" for side, mark in sides.items() if not mark.isalpha()]
    return marks + [f"topic {character}" for character in nearby]
