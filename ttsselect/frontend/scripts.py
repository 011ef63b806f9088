"""Traditional script to Simplified, character for character."""

import re
from functools import cache, lru_cache
from typing import Any

from ttsselect.frontend.dictionary import known_readings
from ttsselect.frontend.records import HANZI
from ttsselect.frontend.segmenting import likelihood

_RUN = re.compile(f"[{HANZI}]+")
# OpenCC leaves these, and the dictionaries hardly know them.
_VARIANTS = str.maketrans("妳祂牠", "你他它")
_ZHU_CONTEXT = 3


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("tw2s")


@lru_cache(maxsize=8192)
def _is_in(character: str, encoding: str) -> bool:
    return bool(character.encode(encoding, "ignore"))


def simplify(text: str) -> str:
    """The same number of characters, in Simplified script."""
    shared = [character for character in text if _is_in(character, "gb2312")]
    already_simplified = any(c >= "一" and c <= "龥" and not _is_in(c, "big5") for c in shared)

    def convert(match: re.Match[str]) -> str:
        written = match[0]
        converted = _converter().convert(written).translate(_VARIANTS)
        if converted == written or len(converted) != len(written):
            return written
        characters = list(converted)
        for index, (old, new) in enumerate(zip(written, converted, strict=True)):
            if old == new:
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
    return max("着著", key=lambda character: likelihood(before + character + after))
