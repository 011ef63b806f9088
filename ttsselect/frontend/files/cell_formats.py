"""The text of a spreadsheet's number or date, as its format shows it."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import takewhile

# Quoted text, an escaped character, [a currency or a colour], padding, General, or one character.
_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|(?i:general|g/通用格式)|.')
_DIGIT_PLACES = ("0", "#", "?")
_SIGNIFICANT_DIGITS = 15  # as many as Excel keeps
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def show_number(value: float, number_format: str) -> str:
    """With its padding, rounding, percent sign, currency and unit: 001, 35%, ¥1,200.50."""
    number = Decimal(f"{value:.{_SIGNIFICANT_DIGITS}g}" if isinstance(value, float) else value)
    # A negative number's own section may mark it only by a colour or brackets, so it is not used.
    tokens = list(takewhile(lambda token: token != ";", _TOKEN.findall(number_format)))
    sign = "-" if number < 0 else ""
    is_fraction_or_exponent = not {"/", "E", "e"}.isdisjoint(tokens)
    if is_fraction_or_exponent or re.search(r"\[[<>=]", number_format) or not number.is_finite():
        return f"{number:f}"
    number = abs(number) * 100 ** tokens.count("%")
    if any(token in _DIGIT_PLACES for token in tokens):
        return sign + _filled(tokens, number)
    parts = [f"{number:f}" if _is_general(token) else _literal(token) for token in tokens]
    return sign + ("".join(parts).strip() or f"{number:f}")


def show_moment(value: date | time | timedelta, number_format: str) -> str:
    """The fields that the format shows, year first, since 3/5/24 could be read in three ways."""
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    codes = re.sub(r'"[^"]*"|\\.|\[[^\]]*\]|am/pm', "", number_format.lower().split(";")[0])
    parts = []
    if isinstance(value, date):
        parts.append(_day(value, codes, is_chinese=bool(re.search("[年月日]", number_format))))
    if isinstance(value, datetime | time) and re.search("[hs]", codes):
        parts.append(f"{value.hour}:{value:%M:%S}" if "s" in codes else f"{value.hour}:{value:%M}")
    return " ".join(filter(None, parts)) or str(value)


def _day(value: date, codes: str, *, is_chinese: bool) -> str:
    codes = re.sub(r"h+[^ymd]*m+|m+[^ymd]*s+", "", codes)  # such an m is minutes
    fields = {"y": f"{value.year}年", "m": f"{value.month}月", "d": f"{value.day}日"}
    shown = [text for code, text in fields.items() if code in codes]
    return f"{value:%Y-%m-%d}" if len(shown) == 3 and not is_chinese else "".join(shown)


def _filled(tokens: list[str], number: Decimal) -> str:
    """The format with digits in its places. The first place takes all that have no other."""
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = [i for i, token in enumerate(tokens) if token in _DIGIT_PLACES]
    whole_places = [i for i in places if i < point]
    decimal_places = [i for i in places if i > point]
    commas = [i for i, token in enumerate(tokens) if token == "," and i > places[0]]
    scale = 1000 ** sum(i > places[-1] for i in commas)  # a comma after the digits means thousands
    step = Decimal(1).scaleb(-len(decimal_places))
    whole, _, decimals = f"{(number / scale).quantize(step, context=_ROUNDING):f}".partition(".")

    shown = list(map(_literal, tokens))
    decimals = decimals.rstrip("0").ljust(tokens[point:].count("0"), "0")
    for index, digit in zip(decimal_places, decimals, strict=False):
        shown[index] = digit
    whole = whole.zfill(tokens[:point].count("0"))
    if any(i < places[-1] for i in commas):
        whole = f"{int(whole):,}"
    else:
        for index in reversed(whole_places[1:]):
            shown[index] = whole[-1:]
            whole = whole[:-1]
    if decimals:
        shown[point] = "."
    shown.insert(min(places[0], point), whole)
    return "".join(shown).strip()


def _is_general(token: str) -> bool:
    return token.lower() in ("general", "g/通用格式", "@")


def _literal(token: str) -> str:
    """What a token shows of itself."""
    if token[0] in '"\\':
        return token[1:].removesuffix('"')
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    return "" if token[0] in "[_*0#?.," else token
