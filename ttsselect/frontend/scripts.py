"""Traditional script to Simplified, character for character."""

import re
from functools import cache, lru_cache
from typing import Any

from ttsselect.frontend.dictionary import known_readings, look_up
from ttsselect.frontend.records import HANZI, is_hanzi
from ttsselect.frontend.segmenting import likelihood

_RUN = re.compile(f"[{HANZI}]+")
# OpenCC leaves these, and the dictionaries hardly know them.
_VARIANTS = str.maketrans("妳祂牠𠮷", "你他它吉")
_ZHU_CONTEXT = 3
_AFTER_VERB_LEAD = 3.0  # log odds: 带着名片 and not 带著名片


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("tw2s")


@lru_cache(maxsize=8192)
def _is_only_simplified(character: str) -> bool:
    return is_hanzi(character) and _is_in(character, "gb2312") and not _is_in(character, "big5")


def _is_in(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, "ignore"))


def simplify(text: str) -> str:
    """The same number of characters, in Simplified script."""
    already_simplified = any(map(_is_only_simplified, text))

    def convert(match: re.Match[str]) -> str:
        written = match[0]
        converted = _converter().convert(written).translate(_VARIANTS)
        if len(converted) != len(written):
            return written
        characters = list(converted)
        for index, (old, new) in enumerate(zip(written, converted, strict=True)):
            if old == new != "著":
                continue
            # 么, 著 and 乾 are characters of Simplified script too, where they must stay.
            if old == "么" or (already_simplified and _is_in(old, "gb2312")):
                characters[index] = old
            elif old == "著":
                characters[index] = _zhe_or_zhu(converted, index)
            elif not known_readings(new):
                characters[index] = old
        return "".join(characters)

    return _RUN.sub(convert, text)


def _zhe_or_zhu(text: str, index: int) -> str:
    """Taiwan writes both 看着 and 显著 with 著: take the one that makes the likelier words."""
    before = text[max(index - _ZHU_CONTEXT, 0) : index]
    after = text[index + 1 : index + 1 + _ZHU_CONTEXT]
    if not before and not after:
        return "著"
    entry = look_up(before[-1:]) if before else None
    follows_verb = entry is not None and entry.tag == "v" and before[-1] not in "显是有编名卓昭论"
    if text[index] == "著" and not follows_verb:  # OpenCC found it in one of its phrases
        return "著"
    lead = likelihood(before + "着" + after) - likelihood(before + "著" + after)
    return "着" if lead + _AFTER_VERB_LEAD * follows_verb > 0 else "著"
