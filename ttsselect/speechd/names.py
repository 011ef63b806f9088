"""What keys, characters and punctuation are called."""

import re
import unicodedata
from collections.abc import Iterator

from ttsselect.frontend.normalise.punctuation_names import NAMES, mark_name

BETWEEN_KEYS = ", "  # the first of a combination is heard while the next is made
_KEYS = {
    "space": "空格", "enter": "回车", "return": "回车", "tab": "制表键", "backspace": "退格",
    "delete": "删除", "insert": "插入", "escape": "退出键", "home": "行首", "end": "行尾",
    "prior": "上一页", "next": "下一页", "up": "上箭头", "down": "下箭头", "left": "左箭头",
    "right": "右箭头", "menu": "菜单键", "print": "截屏键", "pause": "暂停键", "break": "中断键",
    "caps-lock": "大写锁定", "num-lock": "数字锁定", "scroll-lock": "滚动锁定",
}  # fmt: skip
_KEYS_OF_CHARACTERS = {"underscore": "_", "double-quote": '"'}
_BLANKS = {" ": "space", "\t": "tab", "\n": "enter", "\r": "enter"}
_CAPITAL = {"zh": "大写", "en": "capital"}
_KEYPAD = {"zh": "小键盘", "en": "keypad"}
_PAUSING = ",;:!?。、"
# Each level names these and those of the levels before it.
_SOME = "#$%&*+/<=>@\\^_|~"
_MOST = _SOME + "\"'`()[]{}:;-—–·“”‘’「」『』《》〈〉【】"
_NAMED_AT = {"some": _SOME, "most": _MOST}
# A mark that is part of a number or a word, and is read with it: -5, 37.5%, 3:30, don't.
_READ_WITH_NEIGHBOURS = (
    r"(?<=\d)[.,:/](?=\d)|(?<=\d)[%°]|(?<![\dA-Za-z])[-+$¥€£](?=\d)|(?<=[A-Za-z])['’](?=[a-z])"
)
_MARKS = re.compile(rf"({_READ_WITH_NEIGHBOURS})|[^\w\s]|_")


def key_name(key: str, language: str, *, says_capitals: bool) -> str:
    """The name of a key as SSIP writes it: a, control_alt_delete, kp-enter, f5."""
    parts = re.split("(?<=.)_(?=.)", key)
    return BETWEEN_KEYS.join(_one_key_name(part, language, says_capitals) for part in parts)


def _one_key_name(key: str, language: str, says_capitals: bool) -> str:
    if key.startswith("kp-"):
        return f"{_KEYPAD[language]} {_one_key_name(key[3:], language, says_capitals)}"
    key = _KEYS_OF_CHARACTERS.get(key, key)
    if len(key) == 1:
        return character_name(key, language, says_capitals=says_capitals)
    if language == "zh" and key.lower() in _KEYS:
        return _KEYS[key.lower()]
    return key.upper() if re.fullmatch(r"f\d+", key) else key.replace("-", " ")


def character_name(character: str, language: str, *, says_capitals: bool) -> str:
    """Something that can be heard, whatever the character."""
    if character in _BLANKS:
        return key_name(_BLANKS[character], language, says_capitals=False)
    if not character.isalnum():
        return mark_name(character, language) if character in NAMES else unicode_name(character)
    is_told = says_capitals and character.isupper()
    letter = character.upper() if character.isascii() else character  # or "a" would be a word
    return f"{_CAPITAL[language]} {letter}" if is_told else letter


def unicode_name(character: str) -> str:
    """The English name of a character that has none of ours."""
    return unicodedata.name(character, "").lower() or " ".join(f"U{ord(character):04X}")


def named_marks(text: str, level: str, language: str) -> Iterator[tuple[int, str]]:
    """The places of the punctuation that a level names, each with what is to stand there."""
    for match in _MARKS.finditer(text):
        mark = match[0]
        is_named = level == "all" or mark in _NAMED_AT.get(level, "")
        if is_named and not match[1] and mark in NAMES:
            kept = mark if mark in _PAUSING else " "
            yield match.start(), f" {mark_name(mark, language)}{kept} "
