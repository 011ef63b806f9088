"""Tells the mark of a footnote from an exponent."""

import re

_SIGNS = r"[*†‡§¶↩↑^\ufe0e①-⒛]+"
_LABEL = (
    r"(?:[注註]\s*)?(?:\d{1,4}|[a-z]|[一二三四五六七八九十]{1,3})(?:\s*[-,，–]\s*\d{1,4})*|[注註]"
)
_BRACKETED = rf"(?:[\[(（【〔［〖](?:{_LABEL})[\])）】〕］〗])+"
_RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")


def is_note_mark(text: str, may_be_bare: bool) -> bool:
    """Whether it is like [1], ① or *, or with ``may_be_bare`` like 1."""
    if may_be_bare and re.fullmatch(_LABEL, text):
        return True
    return bool(re.fullmatch(f"{_SIGNS}|{_BRACKETED}", text))


def superscript(before: str, text: str) -> str:
    """What to read for raised text: an exponent after a number or a unit, and no note's mark."""
    if re.fullmatch(r"-?\d{1,3}", text) and re.search(
        r"(?:[0-9)]|(?<![A-Za-z])[A-Za-z]{1,2})$", before[-3:]
    ):
        return text.translate(_RAISED) if text in ("2", "3") else f"^{text}"
    if text in ("2", "3") and before.endswith("米"):
        return text.translate(_RAISED)
    is_variable = text.isascii() and text.isalpha() and before[-1:].isascii()
    return "" if is_note_mark(text, may_be_bare=not is_variable) else text
