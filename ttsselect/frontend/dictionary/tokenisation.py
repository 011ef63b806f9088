"""Cuts runs of Hanzi and spelled-out numbers into words, each with a part of speech."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import groupby

from ttsselect.frontend.dictionary.lookup import count_of, is_rare, look_up
from ttsselect.frontend.dictionary.segmentation import cut, inner_words, is_personal_name
from ttsselect.frontend.dictionary.unknown_words import join_unknown_words
from ttsselect.frontend.normalise.measures import CLASSIFIERS
from ttsselect.frontend.records import Kind, Word

NUMERALS = "零一二两三四五六七八九十百千万亿幺"
_NUMERAL_SET = frozenset(NUMERALS)
_IDIOMS = ("万一", "一五一十", "三三两两", "七七八八", "千千万万")  # of numerals, yet no numbers
# 三万 零五百 零六, 三十七 点五, 一九 九八
_NUMBER_WORD = (
    "点?(?:零?[一二两三四五六七八九]?(?:[百千]|十[一二三四五六七八九]?)[万亿]*|零?[一二两三四五六七八九][万亿]+"
    "|[零一二三四五六七八九幺]{3}(?![零一二三四五六七八九幺])|[零一二三四五六七八九幺]{2}(?![十百千万亿])|.)"
)
_LONGEST_WORD = 4


def split_words(stretches: Iterable[Word]) -> list[Word]:
    """Cut the stretches of a sentence into words."""
    words: list[Word] = []
    for stretch in stretches:
        if stretch.kind is Kind.EXPANDED:
            is_number = not stretch.text.strip(NUMERALS + "点多余")
            texts = re.findall(_NUMBER_WORD, stretch.text) if is_number else [stretch.text]
            words += _divide(stretch, texts)
        elif stretch.kind is Kind.HANZI and not stretch.tag:
            texts = _free_adverbial_de(_cut_at_repeated_verbs(stretch.text))
            if words and words[-1].tag == "m" and _hides_a_measure_word(texts[0]):
                texts = [stretch.text[0], *cut(stretch.text[1:])]
            joined = join_unknown_words(texts)
            has_numeral = not _NUMERAL_SET.isdisjoint(stretch.text)
            words += _divide(stretch, _regroup_numbers(joined) if has_numeral else joined)
        else:
            words.append(stretch)
    return words


def _cut_at_repeated_verbs(text: str) -> list[str]:
    """The second verb of 挑了挑眉 is a word, unless it begins a common one (种了种子)."""
    words = cut(text)
    for index in range(2, len(words)):
        word = words[index]
        is_repeated = words[index - 1] in ("了", "一") and word[0] == words[index - 2]
        if is_repeated and len(word) > 1 and word[1] not in "子儿" and is_rare(word):
            return [*words[:index], word[0], *_cut_at_repeated_verbs("".join(words[index:])[1:])]
    return words


def _free_adverbial_de(words: list[str]) -> list[str]:
    """After 一针一线 or 高高兴兴, 地 ends the adverb in 地缝好 and 地下了水."""
    for index, word in enumerate(words):
        if word[0] != "地" or len(word) == 1:
            continue
        is_doubtful = is_rare(word) or words[index + 1 : index + 2] in (["了"], ["着"])
        if is_doubtful and re.search(r"(?:一.一.|(.)\1(.)\2)$", "".join(words[:index])):
            return [*words[:index], "地", *_free_adverbial_de(cut("".join(words[index:])[1:]))]
    return words


def _hides_a_measure_word(word: str) -> bool:
    """After a number, 次列车 is 次 and 列车, and 张小床 is nobody's name."""
    if len(word) == 1 or word[0] not in CLASSIFIERS + "号":
        return False
    if not count_of(word) or word == "个人":
        return True
    return len(word) > 2 and count_of(word[1:]) > 20 * count_of(word)


def is_numeral(text: str) -> bool:
    """Whether the text is all Chinese numerals."""
    return bool(text) and not text.strip(NUMERALS)


def _regroup_numbers(texts: Iterable[str]) -> Iterator[str]:
    """So that a number is the same words whether it was written in digits or in Hanzi."""
    for numeric, group in groupby(_part_decimals(texts), is_numeral):
        words = list(group)
        is_idiom = len(words) == 1 and words[0] in _IDIOMS
        yield from re.findall(_NUMBER_WORD, "".join(words)) if numeric and not is_idiom else words


def _part_decimals(texts: Iterable[str]) -> Iterator[str]:
    """The dictionary has 十三点 and 五点三, which in a longer number hide its last digits."""
    before = ""
    for text in texts:
        whole, point, decimals = text.partition("点")
        if point and is_numeral(before) and is_numeral(whole) and not decimals.strip(NUMERALS):
            yield from (whole, point + decimals)
        else:
            yield text
        before = text


@lru_cache(maxsize=4096)
def _tag(text: str) -> str:
    if is_numeral(text.removeprefix("点")):
        return "m"
    entry = look_up(text)
    if len(text) > 1 and not entry.count_in_corpus:
        return "nr" if is_personal_name(text) else "nz"
    return entry.tag or "n"


def _divide(stretch: Word, texts: Iterable[str]) -> Iterator[Word]:
    start = 0
    for text in texts:
        characters = stretch.characters[start : start + len(text)]
        yield Word(stretch.kind, text, characters, _tag(text))
        start += len(text)


def split_compounds(words: Iterable[Word]) -> Iterator[Word]:
    """Once it has its readings, 中华人民共和国 is better spoken, and found in a voice, in parts."""
    for word in words:
        parts = _compound_parts(word) if len(word.text) >= _LONGEST_WORD else ()
        if parts:
            pieces = list(_divide(word, parts))
            for piece in pieces:
                piece.runs_on = word.runs_on or piece is not pieces[-1]
            yield from split_compounds(pieces)
        else:
            yield word


def _compound_parts(word: Word) -> tuple[str, ...]:
    is_name = word.tag in ("nr", "nrfg", "nrt", "nz")
    if word.kind is not Kind.HANZI or is_name or len(word.text) != len(word.characters):
        return ()
    parts = inner_words(word.text)
    if any(part.startswith("儿") for part in parts[1:]):
        return ()
    are_words = all(map(count_of, parts))
    return parts if len(word.text) > _LONGEST_WORD or (are_words and word.tag != "i") else ()
