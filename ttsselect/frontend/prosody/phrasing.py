"""Groups words into prosodic words, phrases and clauses.

A logistic model, from scripts/train_phrasing.py, gives the odds that a prosodic word ends in each
gap, and that a phrase does. A search then takes the best cut into pieces of easy length.
"""

import math
import re
from collections.abc import Sequence
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path

from ttsselect.frontend.dictionary.tokenisation import NUMERALS
from ttsselect.frontend.linear_model import LinearModel
from ttsselect.frontend.normalise.measures import CLASSIFIERS, LONGER_MEASURES
from ttsselect.frontend.prosody.break_features import gap_features
from ttsselect.frontend.records import Kind, Word, split_at_breaks
from ttsselect.records.utterance import Break

MODEL_PATH = Path(__file__).parent / "data" / "breaks.bin"
_LONGEST_CLAUSE = 26  # syllables on one breath
_LONGEST_PHRASE = 16
# In log odds, by length in syllables; beyond the table each syllable costs as the last did.
_WORD_COSTS = (0.0, 0.5, 0.0, 0.0, 0.0, 0.8, 3.0, 7.0)
_PHRASE_COSTS = (0.0, 2.5, 0.6, 0.1, 0.0, 0.0, 0.1, 0.5, 1.1, 1.9, 2.9)
_WORD_BONUS = 0.6
_NAME_BONUS = 2.0  # a name is heard best as a word of its own
_PHRASE_BONUS = 0.75
_NEVER, _ALWAYS = -1000.0, 1000.0
_LAST_RESORT = -12.0
_CLITICS = frozenset("的地得了着过们吗呢吧罢啊呀啦嘛哦哇呗么") | {"似的", "的话"}
_NEGATIONS = ("不", "决不", "绝不", "并不", "从不", "毫不", "永不")
_MONTH_AND_DAY = "[一二三四五六七八九十]*月 [一二三四五六七八九十]+[日号]"
_MEASURES = (*CLASSIFIERS, *LONGER_MEASURES)
_AFTER_A_NUMBER = frozenset(CLASSIFIERS + "月日号多余楼")


@cache
def _model() -> LinearModel:
    return LinearModel(MODEL_PATH.read_bytes(), outputs=2)


def mark_breaks(words: list[Word], model: LinearModel | None = None) -> list[Word]:
    """Give each word the break after it, and leave out the punctuation."""
    spoken: list[Word] = []
    for word in words:
        if word.kind is not Kind.PUNCTUATION:
            if word.syllable_count:
                spoken.append(word)
        elif spoken:
            spoken[-1].break_after = max(spoken[-1].break_after, word.break_after)
            if word.break_is_fixed and word.break_after <= Break.WORD:
                spoken[-1].break_is_fixed = True
    for clause in split_at_breaks(spoken, Break.CLAUSE):
        odds: list[float] = []
        for stretch in split_at_breaks(clause, Break.PHRASE):
            odds += [*_mark_stretch(stretch, model or _model()), 0.0]
        _mark_breaths(clause, odds)
    return spoken


def _mark_stretch(words: list[Word], model: LinearModel) -> list[float]:
    """Mark the breaks between two marks of punctuation, and return each gap's odds of a phrase."""
    word_odds = [_word_bias(left, right) for left, right in pairwise(words)]
    gaps = [gap for gap, odds in enumerate(word_odds) if odds != _NEVER]
    for word in words[:-1]:
        word.break_after = Break.NONE
    if not gaps:
        return word_odds
    scores = dict(zip(gaps, model.score(gap_features(words, gaps)).tolist(), strict=True))
    for gap in gaps:
        word_odds[gap] += scores[gap][0]
    edges = [0, *accumulate([word.syllable_count for word in words])]
    phrase_odds = [_NEVER] * len(word_odds)
    for end in _best_cut(edges, word_odds, _WORD_COSTS):
        left, right = words[end - 1], words[end]
        left.break_after = Break.WORD
        if not left.break_is_fixed:
            is_inside = left.runs_on or _is_in_one_expression(left, right)
            phrase_odds[end - 1] = _LAST_RESORT if is_inside else scores[end - 1][1] + _PHRASE_BONUS
    for end in _best_cut(edges, phrase_odds, _PHRASE_COSTS):
        words[end - 1].break_after = Break.PHRASE
    return phrase_odds


def _word_bias(left: Word, right: Word) -> float:
    """What markup and grammar add to the odds that a prosodic word ends between these."""
    if left.break_after and (left.break_is_fixed or right.text not in _CLITICS):
        return _ALWAYS
    if left.break_is_fixed or _is_enclitic(right) or _is_measured(left, right):
        return _NEVER
    return _WORD_BONUS + _NAME_BONUS * (_is_full_name(left) or _is_full_name(right))


def _is_enclitic(word: Word) -> bool:
    """得 is none where it means "must", nor 地 where it means "ground"."""
    if word.text not in _CLITICS or word.kind is not Kind.HANZI:
        return False
    return len(word.text) > 1 or word.characters[0].lexical.endswith("5")


def _is_full_name(word: Word) -> bool:
    return word.tag in ("nr", "nrfg") and len(word.text) >= 3


def _is_measured(left: Word, right: Word) -> bool:
    """A number and a measure word of one syllable, which are said as one word."""
    if left.text == "第":
        return True
    if left.tag != "m" or left.text[-1] not in NUMERALS + "几半多" or len(right.text) > 1:
        return False
    return left.text == "一" or right.text in _AFTER_A_NUMBER  # 一看, 一蹦一跳


def _is_in_one_expression(left: Word, right: Word) -> bool:
    """Inside a number, date, code or name, after 不, or before a measure word or a title."""
    if left.text.endswith(("第", "分之")) or left.text in _NEGATIONS:
        return True
    if "月" in left.text and re.match(_MONTH_AND_DAY, f"{left.text} {right.text}"):
        return True
    if right.tag == "m" and (left.kind is Kind.LATIN or left.text in ("除以", "乘以")):
        return True
    if left.tag == "m" and left.text[-1] in NUMERALS + "几半多余点":
        goes_on = right.text[0] in NUMERALS + "点多余" or right.tag == "q"
        return goes_on or right.kind is Kind.EXPANDED or right.text.startswith(_MEASURES)
    if left.text in ("每", "另", "这", "那", "哪", "某") and right.tag in ("m", "q"):
        return True
    is_first_half = (len(left.text) == 1 and left.tag == "v") or left.text[:-1] == "一"
    if is_first_half and "一" in (right.text, right.text[:-1]):  # 一蹦一跳, 看一看
        return True
    is_title = right.text in ("先生", "女士", "小姐", "同学", "老师")
    return left.tag.startswith("nr") and (len(left.text) == 1 or is_title)


def _best_cut(edges: list[int], odds: list[float], costs: Sequence[float]) -> list[int]:
    """How many words stand before each boundary, in the cut with the best odds less costs."""
    longest, slope = len(costs) - 1, costs[-1] - costs[-2]
    reached = [(0, 0.0)]  # each edge that may be a boundary, with the score of its best cut
    previous = {}
    for end, gain in enumerate([*odds, 0.0], 1):
        if gain == _NEVER:
            continue
        best = -math.inf
        for start, score in reversed(reached):
            size = edges[end] - edges[start]
            if size > _LONGEST_PHRASE and end in previous:
                break
            score -= costs[size] if size <= longest else costs[-1] + slope * (size - longest)
            if score > best:
                best, previous[end] = score, start
        reached.append((end, best + gain))
    ends, end = [], len(odds) + 1
    while end := previous[end]:
        ends.append(end)
    return ends[::-1]


def _mark_breaths(clause: list[Word], odds: list[float]) -> None:
    """Split a clause that is too long for one breath at a good phrase boundary near its middle."""
    edges = list(accumulate([word.syllable_count for word in clause]))
    if edges[-1] <= _LONGEST_CLAUSE:
        return
    ends = [i for i, word in enumerate(clause[:-1]) if word.break_after == Break.PHRASE]
    if not ends:
        return
    last = max(ends, key=lambda i: odds[i] - 12 * abs(edges[i] / edges[-1] - 0.5))
    clause[last].break_after = Break.CLAUSE
    _mark_breaths(clause[: last + 1], odds[: last + 1])
    _mark_breaths(clause[last + 1 :], odds[last + 1 :])
