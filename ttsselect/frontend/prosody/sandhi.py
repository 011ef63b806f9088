"""From dictionary readings to tones as spoken: erhua, 一, 不, third tones and neutral tones."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from ttsselect.frontend.dictionary.lookup import count_of, look_up, tag_of
from ttsselect.frontend.dictionary.segmentation import inner_words
from ttsselect.frontend.dictionary.tokenisation import NUMERALS, is_numeral
from ttsselect.frontend.normalise.measures import CLASSIFIERS, MEASURE, PLACE, RANK
from ttsselect.frontend.records import ERHUA, Character, Kind, Word, split_at_breaks
from ttsselect.records.utterance import Break

# Before these, 一 means "first".
_ORDINAL_NOUN = (
    "月(?!之|一次|有余)|号|楼|年级|级|等(?!再|就|到)|线(?!希望|生机|之)|审|季[度报]|单元|中(?!午)"
    "|把手|战(?:期间|结束|爆发|以?[前后时])|环路|班(?:的|同学|班长)|期(?:工程|项目)|汽|品(?!种)"
    "|模(?!一)|本(?:院校|线|大学|率|批)|郎"
)
# After these it counts all the same: 这一级, 大一号.
_POINTING = "这那哪每另某同"
_COMPARED = "[上下高低大小次矮了]一(?:[级号等]|季度)"
_SUM_FOLLOWS = "(?:[加减乘比]|除以|乘以)[零一二两三四五六七八九十]|等于|[对送]一(?![起样直般])"
_OPERATOR = "(?:[一二两三四五六七八九十][加减乘比对选缺送]|[乘除]以)$"
_IN_AN_ADDRESS = f"[{NUMERALS}](?:{PLACE}|号?楼|单元)$"
_AFTER_WHAT_IT_NUMBERS = "(?:(?:分之|星期|礼拜)一[^世]|[月级年初]一[日班]|(?:地[下上]|负)一层)$"
_COMPLEMENTS = "了起到见动完懂住下开出来去着掉清上过及得惯通透定成够走进好准"
_NO_COMPLEMENT = "是说想要会能有在让叫就也还都并绝决从毫倒可敢"
# A neutral tone that was a third still raises the third before it (哪里), unlike 椅子 and 姐姐.
_STILL_THIRD = frozenset("里起手法点")
_NEUTRAL_BY_NATURE = frozenset("的地得了着过们子头边么吗呢吧罢啊呵啦嘛呀哇哦喔哟耶咯喽呐咧哩哪卜")
# Of a polyphone's tones, the one that weakens: 困难, 妥当, 作坊, 裁缝, 扁担, 好处, 部分, 迷糊.
_WEAKENED = {
    "难": "nan2", "当": "dang4", "坊": "fang2", "缝": "feng2", "担": "dan4", "处": "chu4",
    "分": "fen4", "糊": "hu2", "系": "xi4", "铺": "pu4", "相": "xiang4", "少": "shao3",
}  # fmt: skip
_DOUBLED = re.compile(r"(.)\1")
_NO_DOUBLED_VERB = r"(.)\1(?:(.)\2|[地的])"
_TIGHT_PREFIXES = "很好挺也只老小每哪"
# Junctions between words rank after all of those inside one.
_TIGHT, _LOOSE, _BROKEN = 100, 101, 102


class _Place(NamedTuple):
    """A character of a phrase, with its word and the phrase's text on each side of it."""

    word: Word
    character: Character
    before: str
    after: str


def merge_erhua(words: list[Word]) -> list[Word]:
    """Make 玩儿 one syllable, and one word."""
    merged: list[Word] = []
    for word in words:
        if word.kind is Kind.HANZI and ERHUA in [c.lexical for c in word.characters]:
            if word.characters[0].lexical == ERHUA and merged and merged[-1].kind is Kind.HANZI:
                host = merged.pop()
                characters = host.characters + word.characters
                word = Word(Kind.HANZI, host.text + word.text, characters, host.tag)
            word.characters = _with_r(word.characters)
        merged.append(word)
    return merged


def _with_r(characters: list[Character]) -> list[Character]:
    kept: list[Character] = []
    for character in characters:
        if character.lexical == ERHUA and kept and _takes_r(kept[-1].lexical):
            host = kept[-1]
            host.text += character.text
            host.end_offset = character.end_offset
            host.lexical = _add_r(host.lexical)
            host.other_readings = tuple(map(_add_r, filter(_takes_r, host.other_readings)))
            continue
        if character.lexical == ERHUA:
            character.lexical = "er2"
        kept.append(character)
    return kept


def _takes_r(reading: str) -> bool:
    return reading[-2] != "r" and reading[:-1] != "e"


def _add_r(reading: str) -> str:
    return f"{reading[:-1]}r{reading[-1]}"


def apply_sandhi(words: list[Word], *, keep_full_tones: bool = False) -> None:
    """Set the spoken readings. The words have their breaks, and no punctuation.

    ``keep_full_tones`` is for Taiwan, where 看一看, 是不是 and 想想 have no neutral tone.
    """
    characters = [character for word in words for character in word.characters]
    for character in characters:
        character.pinyin = character.lexical
    for phrase in split_at_breaks(words, Break.PHRASE):
        text = "".join([word.text for word in phrase])
        if "一" in text or "不" in text:
            _change_yi_and_bu(phrase, keep_full_tones)
        may_double = not keep_full_tones and _DOUBLED.search(text)
        doubled = list(_doubled_verbs(phrase, text)) if may_double else []
        _raise_third_tones(phrase, doubled)
        for character in doubled:
            character.pinyin = character.pinyin[:-1] + "5"
    for character in characters:
        is_neutral = character.lexical.endswith("5")
        if is_neutral and not character.given and character.text not in _NEUTRAL_BY_NATURE:
            character.lexical = _with_full_tone(character)


def _with_full_tone(character: Character) -> str:
    """The reading from which a neutral tone comes, if there is no doubt: fu2 for 衣服."""
    reading = character.lexical
    if not reading.endswith("5"):
        return reading
    full = [r for r in look_up(character.text).readings if r[:-1] == reading[:-1]]
    if len(full) == 1:
        return full[0]
    known = _WEAKENED.get(character.text, "")
    return known if known[:-1] == reading[:-1] else reading


def _change_yi_and_bu(phrase: list[Word], keep_full_tones: bool) -> None:
    """Each takes the second tone before a fourth, and else the fourth, unless a rule says more."""
    pairs = [(word, character) for word in phrase for character in word.characters]
    text = "".join([character.text[:1] or "?" for _, character in pairs])
    for index, (word, character) in enumerate(pairs[:-1]):
        is_yi = character.text == "一"
        is_bu = character.text == "不" and character.lexical == "bu4"
        if not (is_yi or is_bu) or character.given or word.kind is Kind.LATIN:
            continue
        place = _Place(word, character, text[:index], text[index + 1 :])
        previous_word, previous = pairs[max(index - 1, 0)]
        next_word, following = pairs[index + 1]
        if is_yi:
            is_weak = _is_between_repeats(place)
        else:
            opens = previous is previous_word.characters[0] and previous_word.tag != "i"
            closes = following is next_word.characters[-1] or next_word is previous_word
            is_weak = _is_in_a_question(place) or (opens and closes and _is_in_a_verb(place))
        if is_weak and not keep_full_tones:
            tone = "5"
        elif is_yi and not is_weak and _keeps_first_tone(place, previous_word, next_word):
            tone = "1"
        else:
            tone = "2" if _with_full_tone(following).endswith("4") else "4"
        character.pinyin = ("yi" if is_yi else "bu") + tone


def _is_between_repeats(yi: _Place) -> bool:
    """As in 看一看, but not 一天一天."""
    is_counted = any(character in NUMERALS + "第每" for character in yi.before[-2:])
    return yi.before.endswith(yi.after[0]) and not is_counted and yi.word.kind is Kind.HANZI


def _is_in_a_question(bu: _Place) -> bool:
    """As in 是不是 and 喜欢不喜欢."""
    verbs = {bu.after[:1], bu.after[:2]} - {"不"}
    return any(bu.before.endswith(verb) and not bu.before.endswith("不" + verb) for verb in verbs)


def _is_in_a_verb(bu: _Place) -> bool:
    """Between a verb and its complement, as in 搬不动."""
    verb = bu.before[-1:]
    return bu.after[0] in _COMPLEMENTS and verb not in _NO_COMPLEMENT and _is_verb(verb)


def _keeps_first_tone(yi: _Place, previous_word: Word, next_word: Word) -> bool:
    word, character, before, after = yi
    last = before[-1:] or "^"
    opens_word, ends_word = character is word.characters[0], character is word.characters[-1]
    in_number = last in NUMERALS
    if opens_word and before:
        is_price = previous_word.kind is Kind.EXPANDED and word.kind is Kind.HANZI  # 20一份
        goes_on = word.tag == "m" or last in "十零"
        in_number = is_numeral(previous_word.text) and goes_on and not is_price
    if re.match(_SUM_FOLLOWS, after) or last == "第" or next_word.kind is Kind.LATIN:
        return True
    if ends_word and after[0] not in CLASSIFIERS and re.search(_OPERATOR, before):
        return True  # 三加一是四, 二选一
    if after[0] in "百千" or (after[0] in "万亿" and not in_number and last != "点"):
        return False
    if in_number or re.match("[零一二三四五六七八九十]|点[零二三四五六七八九十]|分之", after):
        return True
    if word.kind is Kind.EXPANDED:
        counts = re.match(rf"(?!{RANK}|点一|比)[大小]?{MEASURE}", after)
        is_place = re.search(_IN_AN_ADDRESS, before) and re.match(PLACE, after)
        return bool(is_place) or word.text != "一" or last in "之比" or not counts
    if last in _POINTING or re.match(_COMPARED, f"{last}一{after}"):
        return False
    is_ruler = after[0] == "世" and bool(before) and previous_word.tag.startswith("nr")  # 查理一世
    if is_ruler or re.search(_AFTER_WHAT_IT_NUMBERS, f"{before}一{after[0]}"):
        return True
    if ends_word and not opens_word:  # 统一, but 上一 counts what follows
        return not (last in "上下前后有是任如" and after[0] in CLASSIFIERS)
    is_bound = not opens_word and last in "统唯惟单专万之逐划初"
    return is_bound or bool(re.match(_ORDINAL_NOUN, after))


def _is_verb(word: str) -> bool:
    return tag_of(word).startswith("v")


def _doubled_verbs(phrase: list[Word], text: str) -> Iterator[Character]:
    """The second halves of 想想 and 聊聊天, but not of 断断续续 or 恨恨地."""
    echoes = {c for match in re.finditer(_NO_DOUBLED_VERB, text) for c in match[0]}
    for word in phrase:
        size = len(word.characters)
        if word.text[0] in echoes:
            continue
        if 2 <= size <= 3 and (word.tag == "v" or (size == 3 and count_of(word.text[1:]))):
            first, second = word.characters[:2]
            if first.text == second.text and _is_verb(first.text) and not second.given:
                yield second
    for left, right in pairwise(phrase):
        doubled = left.text == right.text and len(left.text) == 1 and left.tag == "v"
        if doubled and left.text not in {*echoes, *"是有要会能在来去"}:
            yield from (character for character in right.characters if not character.given)


def _raise_third_tones(phrase: list[Word], doubled: list[Character]) -> None:
    """Work outwards from the tightest junction, so that 展览馆 is 2 2 3 and 纸老虎 3 2 3."""
    junctions: list[tuple[int, Character, Character]] = []  # only those after a third tone
    for word, following in zip(phrase, [*phrase[1:], None], strict=True):
        characters = word.characters
        for index, left in enumerate(characters):
            if not left.pinyin.endswith("3"):
                continue
            if index + 1 < len(characters):
                ranks = _inner_ranks("".join([c.text[:1] or "?" for c in characters]))
                junctions.append((ranks[index], left, characters[index + 1]))
            elif following:
                is_tight = word.text in _TIGHT_PREFIXES or word.tag == "m"
                rank = _BROKEN if word.break_after else _TIGHT if is_tight else _LOOSE
                junctions.append((rank, left, following.characters[0]))
    for _, left, right in sorted(junctions, key=lambda junction: junction[0]):
        was_third = right.pinyin.endswith("5") and right.text in _STILL_THIRD
        if right.pinyin.endswith("3") or was_third or any(right is c for c in doubled):
            left.pinyin = left.pinyin[:-1] + "2"


def _inner_ranks(word: str) -> list[int]:
    """For each junction in a word, the length of the smallest part that holds both its sides."""
    if len(word) <= 2 or is_numeral(word):
        return [2] * (len(word) - 1)
    ranks: list[int] = []
    for part in inner_words(word):
        ranks += [*_inner_ranks(part), min(len(word), _TIGHT - 1)]
    return ranks[:-1]
