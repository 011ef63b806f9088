"""Cuts Hanzi into words as jieba does, with its counts, and finds the names that it lacks."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

from ttsselect.frontend.dictionary.lookup import TOTAL_COUNT, count_of, look_up, tag_of
from ttsselect.frontend.dictionary.name_statistics import DOUBLE_SURNAMES, SURNAME_SHARES

_SUFFIXES = "馆厂所场者法品组表奖党长省市县区镇村岛港史语体感点水纸笔板酒展性化率员家处"
_PREFIXES = "小老总副很好"
_LOG_TOTAL = math.log(TOTAL_COUNT)

_OPENS_A_NAME = frozenset(SURNAME_SHARES) | {surname[0] for surname in DOUBLE_SURNAMES}
# The share of all words that are unlisted names, by the length of the given name.
_NAME_RATES = {1: 0.002, 2: 0.006}
_DOUBLE_SURNAME_SHARE = 0.001
_CUE_GAINS = {1: 6, 2: 30}  # how much likelier a name is for each cue word beside it
_CUES_BEFORE = (
    "请", "叫", "是", "和", "跟", "与", "给", "找", "让", "患者", "旅客", "乘客", "同学", "同事",
    "记者", "编辑", "老师", "医生", "经理", "主任", "教授", "朋友", "用户", "客户", "选手", "学生",
    "联系", "联系人", "收件人", "感谢", "恭喜", "欢迎", "呼叫", "通知", "队长", "演员", "歌手",
)  # fmt: skip
_CUES_AFTER = (
    "先生", "女士", "小姐", "同学", "同志", "老师", "医生", "教授", "小朋友", "说", "表示", "到",
)  # fmt: skip
_SELDOM_BEFORE_A_NAME = "一二两三四五六七八九十几这那每某半我你他她它们"  # 一张, 这段, 他曾, 你向
_AFTER_YI = tuple("见问闻听看说想笑早人面声愣惊个直起时路眼把口边")  # 王平一见


def _best_cut(
    text: str, hidden: Callable[[str], bool] | None = None, *, find_names: bool = False
) -> tuple[list[str], float]:
    """The likeliest words and their log probability, as if the ``hidden`` ones were not listed."""
    # Building the graph that jieba's own search wants takes longer than searching here.
    length = len(text)
    scores = [0.0] * (length + 1)  # the log probability of the text from each place on
    ends = list(range(1, length + 1))  # of the first word in that cut
    for start in reversed(range(length)):
        best = -math.inf
        for end in range(start + 1, length + 1):
            entry = look_up(text[start:end])
            if entry.count_in_corpus and not (hidden and hidden(text[start:end])):
                score = math.log(entry.count_in_corpus) - _LOG_TOTAL + scores[end]
                if score >= best:
                    best, ends[start] = score, end
            if end == length or text[end] not in entry.followers:
                break
        if find_names and text[start] in _OPENS_A_NAME:
            for end, count in _names_at(text, start):
                score = math.log(count) - _LOG_TOTAL + scores[end]
                if score > best and not count_of(text[start:end]):
                    best, ends[start] = score, end
        # A character that begins no word stands alone, as if it had been counted once.
        scores[start] = best if best > -math.inf else scores[start + 1] - _LOG_TOTAL
    words, start = [], 0
    while start < length:
        words.append(text[start : ends[start]])
        start = ends[start]
    return words, scores[0]


def _names_at(text: str, start: int) -> Iterator[tuple[int, float]]:
    """The end of each name that may begin here, and the count that a dictionary would give it."""
    if text[start : start + 2] in DOUBLE_SURNAMES:
        first, share = start + 2, _DOUBLE_SURNAME_SHARE
    else:
        first, share = start + 1, SURNAME_SHARES.get(text[start], 0)
    if start and text[start - 1] in _SELDOM_BEFORE_A_NAME:
        share /= 40
    for end in range(first + 1, min(first + 2, len(text)) + 1):
        share *= look_up(text[end - 1]).given_name_share
        if not share or (text[end - 1] == "一" and text.startswith(_AFTER_YI, end)):
            return
        cues = text.endswith(_CUES_BEFORE, 0, start) + text.startswith(_CUES_AFTER, end)
        if end - start == len(text) == 3:  # as in a list of names
            cues = 1
        yield end, TOTAL_COUNT * _NAME_RATES[end - first] * share * _CUE_GAINS[end - first] ** cues


def cut(text: str) -> list[str]:
    """The likeliest words. One of several characters that is not listed is a person's name."""
    return _best_cut(text, find_names=True)[0]


def likelihood(text: str) -> float:
    """The log probability of the text's best cut."""
    return _best_cut(text)[1]


def is_personal_name(word: str) -> bool:
    """Whether a word of the cut is a surname with a given name."""
    has_surname = word[0] in SURNAME_SHARES or word[:2] in DOUBLE_SURNAMES
    if not has_surname or not 2 <= len(word) <= 4:
        return False
    return not count_of(word) or (len(word) == 3 and tag_of(word) in ("nr", "nrfg"))


@lru_cache(maxsize=4096)
def inner_words(word: str) -> tuple[str, ...]:
    """What a word is made of: 展览 馆, 纸 老虎."""
    if len(word) <= 2:
        return tuple(word)
    if len(word) == 3:
        if is_personal_name(word):
            return word[0], word[1:]
        front, back = count_of(word[:2]), count_of(word[1:])
        if word[2] in _SUFFIXES and front:
            return word[:2], word[2]
        if back > front or (back and word[0] in _PREFIXES):
            return word[0], word[1:]
        return word[:2], word[2]
    parts = _best_cut(word, hidden=lambda part: part == word)[0]
    if len(word) == 4 and sorted(map(len, parts)) != [1, 3]:
        return word[:2], word[2:]
    return tuple(parts)


@lru_cache(maxsize=4096)
def readable_parts(word: str) -> tuple[str, ...]:
    """A word that has no reading of its own, cut into words that have."""
    if not count_of(word) and is_personal_name(word) and word[:2] not in DOUBLE_SURNAMES:
        return (word[0], *readable_parts(word[1:])) if len(word) > 2 else tuple(word)
    return tuple(_best_cut(word, hidden=lambda part: not look_up(part).readings)[0])
