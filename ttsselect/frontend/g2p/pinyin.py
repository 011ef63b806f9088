"""The ways to write a Mandarin syllable: tone digits, tone marks and zhuyin."""

import re
import unicodedata
from functools import cache
from itertools import product

from ttsselect.errors import TtsselectError
from ttsselect.records.phones import INITIALS, NEUTRAL_TONE, split_pinyin

_FINALS_BY_INITIALS = {
    "": "a o e ai ei ao ou an en ang eng er",
    "y": "i a e ao ou an in ang ing ong u ue uan un",
    "w": "u a o ai ei an en ang eng",
    "b": "a o ai ei ao an en ang eng i ie iao ian in ing u",
    "p": "a o ai ei ao ou an en ang eng i ie iao ian in ing u",
    "m": "a o e ai ei ao ou an en ang eng i ie iao iu ian in ing u",
    "f": "a o ei ou an en ang eng u",
    "d": "a e ai ei ao ou an en ang eng ong i ia ie iao iu ian ing u uo ui uan un",
    "t": "a e ai ei ao ou an ang eng ong i ie iao ian ing u uo ui uan un",
    "n": "a e ai ei ao ou an en ang eng ong i ie iao iu ian in iang ing u uo uan v ve",
    "l": "a e ai ei ao ou an ang eng ong i ia ie iao iu ian in iang ing u uo uan un v ve",
    "g,k,h": "a e ai ei ao ou an en ang eng ong u ua uo uai ui uan un uang",
    "j,q,x": "i ia ie iao iu ian in iang ing iong u ue uan un",
    "zh": "a e i ai ei ao ou an en ang eng ong u ua uo uai ui uan un uang",
    "ch": "a e i ai ao ou an en ang eng ong u ua uo uai ui uan un uang",
    "sh": "a e i ai ei ao ou an en ang eng u ua uo uai ui uan un uang",
    "r": "e i ao ou an en ang eng ong u uo ui uan un",
    "z": "a e i ai ei ao ou an en ang eng ong u uo ui uan un",
    "c,s": "a e i ai ao ou an en ang eng ong u uo ui uan un",
}
_OTHER_SPELLINGS = {"u\u0308": "v", "u:": "v", "e\u0302": "ê", "ɑ": "a", "ɡ": "g"}
_TONE_MARKS = {"\u0304": 1, "\u0301": 2, "\u030c": 3, "\u0306": 3, "\u0300": 4}
_ZHUYIN_TONES = {"ˉ": 1, "ˊ": 2, "ˇ": 3, "ˋ": 4, "˙": 5}
_ZHUYIN_SYLLABLE = (
    "˙?(?=[ㄅ-ㄩ一])[ㄅ-ㄙ]?[ㄧㄨㄩ一]?[ㄚ-ㄦ]?(?:[ˉˊˇˋ]|˙(?![ㄅ-ㄩ]))?(?:ㄦ(?![ˊˇˋ]))?|."
)
_LONGEST_SYLLABLE_LETTERS = 7  # zhuangr
_LONGEST_WORD_LETTERS = 40
_ZHUYIN_INITIALS = dict(zip(map(chr, range(ord("ㄅ"), ord("ㄙ") + 1)), INITIALS[1:], strict=True))
# Each final as it is spelled after an initial, and with none.
_ZHUYIN_FINALS = {
    "": ("i", ""), "ㄚ": ("a", "a"), "ㄛ": ("o", "o"), "ㄜ": ("e", "e"), "ㄝ": ("ei", "ê"),
    "ㄞ": ("ai", "ai"), "ㄟ": ("ei", "ei"), "ㄠ": ("ao", "ao"), "ㄡ": ("ou", "ou"),
    "ㄢ": ("an", "an"), "ㄣ": ("en", "en"), "ㄤ": ("ang", "ang"), "ㄥ": ("eng", "eng"),
    "ㄦ": ("er", "er"), "ㄧ": ("i", "yi"), "ㄧㄚ": ("ia", "ya"), "ㄧㄛ": ("io", "yo"),
    "ㄧㄝ": ("ie", "ye"), "ㄧㄞ": ("iai", "yai"), "ㄧㄠ": ("iao", "yao"), "ㄧㄡ": ("iu", "you"),
    "ㄧㄢ": ("ian", "yan"), "ㄧㄣ": ("in", "yin"), "ㄧㄤ": ("iang", "yang"),
    "ㄧㄥ": ("ing", "ying"), "ㄨ": ("u", "wu"), "ㄨㄚ": ("ua", "wa"), "ㄨㄛ": ("uo", "wo"),
    "ㄨㄞ": ("uai", "wai"), "ㄨㄟ": ("ui", "wei"), "ㄨㄢ": ("uan", "wan"), "ㄨㄣ": ("un", "wen"),
    "ㄨㄤ": ("uang", "wang"), "ㄨㄥ": ("ong", "weng"), "ㄩ": ("v", "yu"), "ㄩㄝ": ("ve", "yue"),
    "ㄩㄢ": ("van", "yuan"), "ㄩㄣ": ("vn", "yun"), "ㄩㄥ": ("iong", "yong"),
}  # fmt: skip


@cache
def all_syllables() -> tuple[str, ...]:
    """The regular syllables of Mandarin, without tones."""
    syllables: list[str] = []
    for initials, finals in _FINALS_BY_INITIALS.items():
        syllables += map("".join, product(initials.split(","), finals.split()))
    return tuple(sorted(syllables))


def parse_reading(written: str) -> str:
    """Turn one syllable (``ni3``, ``nǐ`` or ``ㄋㄧˇ``) into pinyin with a tone digit.

    Pinyin without a tone is neutral, and zhuyin without one has the first tone.
    """
    text = written.strip()
    is_zhuyin = any("ㄅ" <= character <= "ㄩ" for character in text)
    body, tone = _from_zhuyin(text) if is_zhuyin else _from_pinyin(text)
    if body[:2] in ("jv", "qv", "xv", "yv"):
        body = body.replace("v", "u")
    elif body[:3] in ("lue", "nue"):
        body = body.replace("u", "v")
    reading = f"{body}{tone}"
    try:
        split_pinyin(reading)
    except ValueError:
        raise TtsselectError(
            f"{written!r} is not a Mandarin syllable; write it like hang2, háng or ㄏㄤˊ"
        ) from None
    return reading


def _from_pinyin(text: str) -> tuple[str, int]:
    body = unicodedata.normalize("NFKD", text).lower()
    for spelling, letter in _OTHER_SPELLINGS.items():
        body = body.replace(spelling, letter)
    if body.endswith(tuple("012345")):
        return body[:-1], int(body[-1]) or NEUTRAL_TONE
    for mark, tone in _TONE_MARKS.items():
        if mark in body:
            return body.replace(mark, "", 1), tone
    return body, NEUTRAL_TONE


def _from_zhuyin(text: str) -> tuple[str, int]:
    text = text.replace("一", "ㄧ")
    tone = 1
    for mark, marked_tone in _ZHUYIN_TONES.items():
        if mark in text:
            text, tone = text.replace(mark, "", 1), marked_tone
            break
    erhua = "r" if len(text) > 1 and text.endswith("ㄦ") else ""
    text = text[:-1] if erhua else text
    initial = _ZHUYIN_INITIALS.get(text[0], "")
    spellings = _ZHUYIN_FINALS.get(text[1:] if initial else text)
    if spellings is None or (len(text) == 1 and "ㄅ" <= text <= "ㄒ"):
        return "", tone
    return (initial + spellings[0] if initial else spellings[1]) + erhua, tone


def parse_readings(written: str) -> list[str]:
    """Several syllables, apart or run together: ``yin2 hang2``, ``yínháng``, ``ㄧㄣˊㄏㄤˊ``."""
    readings = []
    for chunk in re.findall(r"[^\s,，、'’/-]+", unicodedata.normalize("NFC", written)):
        pattern = _ZHUYIN_SYLLABLE if re.search("[ㄅ-ㄩ]", chunk) else r"\D+\d?|\d"
        for part in re.findall(pattern, chunk):
            marked = None if part.isascii() else run_together_readings(part)
            readings += marked or [parse_reading(part)]
    return readings


def run_together_readings(word: str) -> list[str] | None:
    """Cut pinyin without digits by its own rule: no later syllable starts with a vowel."""
    if len(word) > _LONGEST_WORD_LETTERS:
        return None
    for end in range(min(len(word), _LONGEST_SYLLABLE_LETTERS), 0, -1):
        head, tail = word[:end], word[end:]
        body = _from_pinyin(head)[0].replace("ue", "ve").removesuffix("r")
        is_regular = body in all_syllables() or body.replace("ve", "ue") in all_syllables()
        if is_regular and not unicodedata.normalize("NFD", tail).startswith(tuple("aeiou")):
            rest = run_together_readings(tail) if tail else []
            if rest is not None:
                return [parse_reading(head), *rest]
    return None
