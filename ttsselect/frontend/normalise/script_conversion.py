"""Traditional script to Simplified, character for character."""

from functools import cache
from typing import Any

from ttsselect.frontend.dictionary.lookup import known_readings, tag_of
from ttsselect.frontend.dictionary.segmentation import likelihood
from ttsselect.frontend.records import HANZI_RUN

# OpenCC leaves these, and the dictionaries hardly know them.
_VARIANTS = str.maketrans("妳祂牠𠮷", "你他它吉")
_ZHU_CONTEXT = 3
_AFTER_VERB_LEAD = 3.0  # log odds: 带着名片 and not 带著名片


@cache
def _converter() -> Any:
    import opencc

    return opencc.OpenCC("tw2s")


def _is_in(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeError:
        return False
    return True


def simplify(text: str) -> str:
    """The same number of characters, in Simplified script."""
    # One character that only Simplified script has shows that the text is in it.
    in_gb2312 = "".join(HANZI_RUN.findall(text)).encode("gb2312", "ignore").decode("gb2312")
    is_simplified = not _is_in(in_gb2312, "big5")
    return HANZI_RUN.sub(lambda run: _convert(run[0], is_simplified), text)


def _convert(written: str, is_simplified: bool) -> str:
    if is_simplified and _is_in(written, "gb2312"):
        return written
    converted = _converter().convert(written).translate(_VARIANTS)
    if len(converted) != len(written):
        return written
    characters = list(written)
    for index, (old, new) in enumerate(zip(written, converted, strict=True)):
        # 么, 著 and 乾 are characters of Simplified script too, where they must stay.
        if old == "么" or (is_simplified and _is_in(old, "gb2312")):
            continue
        if old == "著":
            characters[index] = _zhe_or_zhu(converted, index)
        elif new != old and known_readings(new):
            characters[index] = new
    return "".join(characters)


def _zhe_or_zhu(text: str, index: int) -> str:
    """Taiwan writes both 看着 and 显著 with 著: take the one that makes the likelier words."""
    before = text[max(index - _ZHU_CONTEXT, 0) : index]
    after = text[index + 1 : index + 1 + _ZHU_CONTEXT]
    if not before and not after:
        return "著"
    follows_verb = before[-1:] not in "显是有编名卓昭论" and tag_of(before[-1]) == "v"
    if text[index] == "著" and not follows_verb:  # OpenCC found it in one of its phrases
        return "著"
    lead = likelihood(before + "着" + after) - likelihood(before + "著" + after)
    return "着" if lead + _AFTER_VERB_LEAD * follows_verb > 0 else "著"
