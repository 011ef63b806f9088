"""Digits as Hanzi."""

DIGITS = "零一二三四五六七八九"
LONGEST_CARDINAL = 16  # digits: up to 9999 万亿
NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?"
RANGE_SIGN = r"(?: ?(?:[~–]|[-—]{1,2}) ?)"
_TO_HANZI = str.maketrans("0123456789", DIGITS)


def digit_by_digit(written: str, *, yao: bool = False) -> str:
    """Each digit's name, and nothing else. With ``yao``, 1 is 幺 as on the telephone."""
    names = "".join(filter(str.isdigit, written)).translate(_TO_HANZI)
    return names.replace("一", "幺") if yao else names


def cardinal(value: int) -> str:
    """A whole number in Hanzi: 15 is 十五, and 200 is 两百."""
    if value == 0:
        return "零"
    words = _positive(value)
    if words.startswith("一十"):
        return words[1:]
    return "两" + words[1:] if words[:2] == "二百" else words


def _positive(value: int) -> str:
    for size, name in ((10**8, "亿"), (10**4, "万"), (1000, "千"), (100, "百"), (10, "十")):
        if value >= size:
            high, low = divmod(value, size)
            words = ("两" if high == 2 and size >= 1000 else _positive(high)) + name
            if low:
                words += ("零" if low * 10 < size else "") + _positive(low)
            return words
    return DIGITS[value]


def number(written: str, *, trim_zeros: bool = False) -> str:
    """A number with any thousands separators and decimals: 1,234.5."""
    whole, _, decimals = written.replace(",", "").partition(".")
    if trim_zeros:
        decimals = decimals.rstrip("0")
    words = digit_by_digit(whole) if len(whole) > LONGEST_CARDINAL else cardinal(int(whole or 0))
    return f"{words}点{digit_by_digit(decimals)}" if decimals else words


def amount(written: str, *, trim_zeros: bool = False) -> str:
    """A number that counts something, so that 2 is 两."""
    words = number(written, trim_zeros=trim_zeros)
    return "两" if words == "二" else words
