"""From dictionary readings to tones as spoken: erhua, 一, 不, third tones and neutral tones."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ttsselect.frontend.dictionary.lookup import count_of, tag_of, usual_readings
from ttsselect.frontend.dictionary.segmentation import inner_words
from ttsselect.frontend.dictionary.tokenisation import NUMERALS, is_numeral
from ttsselect.frontend.normalise.measures import CLASSIFIERS, MEASURE, PLACE, RANK
from ttsselect.frontend.records import ERHUA, Character, Kind, Word
from ttsselect.records.utterance import Break

# Before these, 一 means "first".
_ORDINAL_NOUN = re.compile(
    "月(?!之|一次|有余)|号|楼|年级|级|等(?!再|就|到)|线(?!希望|生机|之)|审|季[度报]|单元|中(?!午)"
    "|把手|战(?:期间|结束|爆发|以?[前后时])|环路|班(?:的|同学|班长)|期(?:工程|项目)|汽|品(?!种)"
    "|模(?!一)|本(?:院校|线|大学|率|批)|郎"
)
# After these it counts all the same: 这一级, 大一号.
_POINTING = "这那哪每另某同"
_COMPARED = re.compile("[上下高低大小次矮了]一(?:[级号等]|季度)")
_SUM_FOLLOWS = re.compile(
    "(?:[加减乘比]|除以|乘以)[零一二两三四五六七八九十]|等于|[对送]一(?![起样直般])"
)
_OPERATOR = re.compile("(?:[一二两三四五六七八九十][加减乘比对选缺送]|[乘除]以)$")
_COMPLEMENTS = "了起到见动完懂住下开出来去着掉清上过及得惯通透定成够走进好准"
_NO_COMPLEMENT = "是说想要会能有在让叫就也还都并绝决从毫倒可敢"
# A neutral tone that was a third still raises the third before it (哪里), unlike 椅子 and 姐姐.
_STILL_THIRD = "里起手法点"
_NEUTRAL_BY_NATURE = frozenset("的地得了着过们子头边么吗呢吧罢啊呵啦嘛呀哇哦喔哟耶咯喽呐咧哩哪卜")
# Of a polyphone's tones, the one that weakens: 困难, 妥当, 作坊, 裁缝, 扁担, 好处, 部分, 迷糊.
_WEAKENED = {
    "难": "nan2", "当": "dang4", "坊": "fang2", "缝": "feng2", "担": "dan4", "处": "chu4",
    "分": "fen4", "糊": "hu2", "系": "xi4", "铺": "pu4", "相": "xiang4", "少": "shao3",
}  # fmt: skip
_NO_DOUBLED_VERB = re.compile(r"(.)\1(?:(.)\2|[地的])")
_TIGHT_PREFIXES = "很好挺也只老小每哪"


def merge_erhua(words: list[Word]) -> list[Word]:
    """Make 玩儿 one syllable, and one word."""
    if ERHUA not in [c.lexical for word in words for c in word.characters]:
        return words
    merged: list[Word] = []
    for word in words:
        if ERHUA not in [c.lexical for c in word.characters] or word.kind is not Kind.HANZI:
            merged.append(word)
            continue
        if word.characters[0].lexical == ERHUA and merged and merged[-1].kind is Kind.HANZI:
            host = merged.pop()
            word = Word(
                Kind.HANZI, host.text + word.text, host.characters + word.characters, host.tag
            )
        kept: list[Character] = []
        for character in word.characters:
            if character.lexical != ERHUA:
                kept.append(character)
            elif kept and _takes_r(kept[-1].lexical):
                _add_r(kept[-1], character)
            else:
                character.lexical = "er2"
                kept.append(character)
        word.characters = kept
        merged.append(word)
    return merged


def _takes_r(reading: str) -> bool:
    return reading[-2] != "r" and reading[:-1] != "e"


def _add_r(host: Character, suffix: Character) -> None:
    host.text += suffix.text
    host.end_offset = suffix.end_offset
    host.lexical = f"{host.lexical[:-1]}r{host.lexical[-1]}"
    host.other_readings = tuple(f"{r[:-1]}r{r[-1]}" for r in host.other_readings if _takes_r(r))


def apply_sandhi(words: list[Word], *, keep_full_tones: bool = False) -> None:
    """Set the spoken readings. The words have their breaks, and no punctuation.

    ``keep_full_tones`` is for Taiwan, where 看一看, 是不是 and 想想 have no neutral tone.
    """
    for phrase in _phrases(words):
        places = [(word, character) for word in phrase for character in word.characters]
        text = "".join([character.text[:1] or "?" for _, character in places])
        for index, (word, character) in enumerate(places):
            character.pinyin = character.lexical
            if (
                character.text in ("一", "不")
                and not character.given
                and word.kind is not Kind.LATIN
            ):
                if character.text == "一":
                    character.pinyin = _yi(places, text, index)
                elif character.lexical == "bu4":
                    character.pinyin = _bu(places, text, index)
                if keep_full_tones and character.pinyin.endswith("5"):
                    tone = "2" if _is_fourth_tone(places[min(index + 1, len(text) - 1)][1]) else "4"
                    character.pinyin = character.pinyin[:-1] + tone
        doubled = [] if keep_full_tones else list(_doubled_verbs(phrase))
        _raise_third_tones(phrase, doubled)
        for character in doubled:
            character.pinyin = character.pinyin[:-1] + "5"
        for _, character in places:
            is_neutral = character.lexical.endswith("5")
            if is_neutral and not character.given and character.text not in _NEUTRAL_BY_NATURE:
                character.lexical = _with_full_tone(character)


def _phrases(words: list[Word]) -> Iterator[list[Word]]:
    start = 0
    for end, word in enumerate(words, 1):
        if word.break_after >= Break.PHRASE or end == len(words):
            yield words[start:end]
            start = end


def _with_full_tone(character: Character) -> str:
    """The reading from which a neutral tone comes, if there is no doubt: fu2 for 衣服."""
    reading = character.lexical
    if not reading.endswith("5"):
        return reading
    full = [r for r in usual_readings(character.text) if r[:-1] == reading[:-1]]
    if len(full) == 1:
        return full[0]
    known = _WEAKENED.get(character.text, "")
    return known if known[:-1] == reading[:-1] else reading


def _is_fourth_tone(character: Character) -> bool:
    return _with_full_tone(character).endswith("4")


def _yi(places: list[tuple[Word, Character]], text: str, index: int) -> str:
    if index + 1 == len(places):
        return "yi1"
    before = text[index - 1 : index]
    is_counted = any(
        character in NUMERALS + "第每" for character in text[max(index - 2, 0) : index]
    )
    if before == text[index + 1] and not is_counted and places[index][0].kind is Kind.HANZI:
        return "yi5"  # 看一看, but not 一天一天
    if _yi_keeps_its_tone(places, text, index):
        return "yi1"
    return "yi2" if _is_fourth_tone(places[index + 1][1]) else "yi4"


def _yi_keeps_its_tone(places: list[tuple[Word, Character]], text: str, index: int) -> bool:
    word, character = places[index]
    before, after = text[index - 1 : index], text[index + 1 :]
    opens_word = character is word.characters[0]
    in_number = bool(before) and before in NUMERALS
    if opens_word and index:
        previous = places[index - 1][0]
        is_price = previous.kind is Kind.EXPANDED and word.kind is Kind.HANZI  # 20一份
        goes_on = word.tag == "m" or before in "十零"
        in_number = is_numeral(previous.text) and goes_on and not is_price
    if _SUM_FOLLOWS.match(after):
        return True
    if (
        _OPERATOR.search(text, 0, index)
        and word.characters[-1] is character
        and after[0] not in CLASSIFIERS
    ):
        return True  # 三加一是四, 二选一
    if before == "第" or places[index + 1][0].kind is Kind.LATIN:
        return True
    if after[0] in "百千" or (after[0] in "万亿" and not in_number and before != "点"):
        return False
    if in_number or re.match("[零一二三四五六七八九十]|点[零二三四五六七八九十]|分之", after):
        return True
    if word.kind is Kind.EXPANDED:
        counts = re.match(rf"(?!{RANK}|点一|比)[大小]?{MEASURE}", after)
        is_place = re.search(f"[{NUMERALS}](?:{PLACE}|号?楼|单元)$", text[:index])
        if is_place and re.match(PLACE, after):
            return True
        return word.text != "一" or before in ("之", "比") or not counts
    if before and (before in _POINTING or _COMPARED.match(text, index - 1)):
        return False
    if _follows_what_it_numbers(places, text, index):
        return True
    if not opens_word and character is word.characters[-1]:  # 统一, but 上一 counts what follows
        return not (before in "上下前后有是任如" and after[0] in CLASSIFIERS)
    if not opens_word and before in "统唯惟单专万之逐划初":
        return True
    return bool(_ORDINAL_NOUN.match(after))


def _follows_what_it_numbers(places: list[tuple[Word, Character]], text: str, index: int) -> bool:
    """As in 星期一, 五月一日, 地下一层 and 查理一世."""
    before, following = text[:index], text[index + 1]
    if following == "世" and index:
        return places[index - 1][0].tag.startswith("nr")
    return (
        before.endswith(("分之", "星期", "礼拜"))
        or (following in "日班" and before.endswith(("月", "级", "年", "初")))
        or (following == "层" and before.endswith(("地下", "地上", "负")))
    )


def _bu(places: list[tuple[Word, Character]], text: str, index: int) -> str:
    if index + 1 == len(places):
        return "bu4"
    before, after = text[index - 1 : index], text[index + 1]
    if before == after != "不" and text[index - 2 : index - 1] != "不":
        return "bu5"  # 是不是
    if (
        index >= 2
        and text[index - 2 : index] == text[index + 1 : index + 3]
        and text[index - 3 : index - 2] != "不"
    ):
        return "bu5"  # 喜欢不喜欢
    if before and after in _COMPLEMENTS and before not in _NO_COMPLEMENT and _is_verb(before):
        host, last = places[index - 1][0], places[index + 1][0]
        closes = last.characters[-1] is places[index + 1][1] or last is host
        if closes and host.characters[0] is places[index - 1][1] and host.tag != "i":
            return "bu5"  # 搬不动
    return "bu2" if _is_fourth_tone(places[index + 1][1]) else "bu4"


def _is_verb(word: str) -> bool:
    return tag_of(word).startswith("v")


def _doubled_verbs(phrase: list[Word]) -> Iterator[Character]:
    """The second halves of 想想 and 聊聊天, but not of 断断续续 or 恨恨地."""
    text = "".join(word.text for word in phrase)
    echoes = {c for match in _NO_DOUBLED_VERB.finditer(text) for c in match[0]}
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
                rank = 102 if word.break_after else 100 if is_tight else 101
                junctions.append((rank, left, following.characters[0]))
    for _, left, right in sorted(junctions, key=lambda junction: junction[0]):
        if (
            right.pinyin.endswith("3")
            or (right.pinyin.endswith("5") and right.text in _STILL_THIRD and right.text)
            or any(right is character for character in doubled)
        ):
            left.pinyin = left.pinyin[:-1] + "2"


def _inner_ranks(word: str) -> list[int]:
    """For each junction in a word, the length of the smallest part that holds both its sides."""
    if len(word) <= 2 or is_numeral(word):
        return [2] * (len(word) - 1)
    ranks: list[int] = []
    for part in inner_words(word):
        ranks += [*_inner_ranks(part), min(len(word), 99)]
    return ranks[:-1]
