"""Numbers, money, times, dates and measures as American English words."""

import re
from collections.abc import Callable
from itertools import pairwise

from ttsselect.frontend.english.dictionary import DATA
from ttsselect.frontend.records import data_rows

_SMALL = (  # noqa: SIM905
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
).split()
_TENS = ("twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety")
_SCALES = {10**12: "trillion", 10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ODD_ORDINALS = {
    "one": "first", "two": "second", "three": "third", "five": "fifth", "eight": "eighth",
    "nine": "ninth", "twelve": "twelfth",
}  # fmt: skip
_MONTHS = (  # noqa: SIM905
    "january february march april may june july august september october november december"
).split()
_CURRENCIES = {
    "$": ("dollar", "dollars", "cent", "cents"),
    "€": ("euro", "euros", "cent", "cents"),
    "£": ("pound", "pounds", "penny", "pence"),
    "¥": ("yuan", "yuan", "", ""),
}
_MONEY_SCALES = {"k": "thousand", "m": "million", "b": "billion", "bn": "billion"}
_UNITS = {symbol: (one, several) for symbol, one, several in data_rows(DATA / "units.tsv")}
_LONGEST_QUANTITY = 7  # more digits than this with no commas are a code

_AMOUNT = r"(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|(?<![\w.])\.\d+"
_UNIT = "|".join(map(re.escape, sorted(_UNITS, key=len, reverse=True)))


def cardinal(number: int) -> str:
    """21 is twenty one."""
    if number < 20:
        return _SMALL[number]
    if number < 100:
        head, rest = _TENS[number // 10 - 2], number % 10
    else:
        scale = next(scale for scale in _SCALES if scale <= number)
        head, rest = f"{cardinal(number // scale)} {_SCALES[scale]}", number % scale
    return f"{head} {cardinal(rest)}" if rest else head


def ordinal(number: int) -> str:
    """21 is twenty first."""
    head, space, last = cardinal(number).rpartition(" ")
    return head + space + _ODD_ORDINALS.get(last, re.sub("y$", "ie", last) + "th")


def read_number(text: str, position: int) -> tuple[str, int] | None:
    """The words for the numeric expression that starts at `position`, and where it ends."""
    for pattern, spoken in _RULES:
        if match := pattern.match(text, position):
            return spoken(*match.groups()), match.end()
    return None


def _digits(written: str) -> str:
    return " ".join(_SMALL[int(digit)] for digit in written if digit.isdigit())


def _amount(written: str) -> str:
    whole, _, decimals = written.partition(".")
    digits = whole.replace(",", "")
    longest = 15 if "," in whole else _LONGEST_QUANTITY
    is_code = not digits or digits[0] == "0" or len(digits) > longest
    spoken = _digits(digits) if is_code else cardinal(int(digits))
    return f"{spoken} point {_digits(decimals)}" if decimals else spoken


def _in_pairs(written: str) -> str:
    """As years and model numbers are said: nineteen oh five, three sixty."""
    head, tail = divmod(int(written), 100)
    if head % 10 == 0 and tail < 10:
        return cardinal(int(written))
    return f"{cardinal(head)} {_two_digits(tail) or 'hundred'}"


def _two_digits(number: int) -> str:
    return "" if number == 0 else f"oh {cardinal(number)}" if number < 10 else cardinal(number)


def _money(symbol: str, written: str, scale: str | None) -> str:
    one, several, one_part, parts = _CURRENCIES[symbol]
    if scale:
        scale = scale.strip().lower()
        return f"{_amount(written)} {_MONEY_SCALES.get(scale, scale)} {several}"
    whole, _, decimals = written.partition(".")
    if len(decimals) != 2 or not parts:
        return f"{_amount(written)} {one if written == '1' else several}"
    cents = f"{cardinal(int(decimals))} {one_part if decimals == '01' else parts}"
    if decimals == "00":
        return _money(symbol, whole or "0", None)
    return f"{_money(symbol, whole, None)} and {cents}" if whole.strip("0") else cents


def _time(hour: str, minute: str | None, second: str | None, half: str | None) -> str:
    on_the_hour = "" if half else "o'clock" if 0 < int(hour) <= 12 else "hundred"
    spoken = f"{cardinal(int(hour))} {_two_digits(int(minute or 0)) or on_the_hour}"
    if second and int(second):
        spoken += f" and {cardinal(int(second))} second{'' if second == '01' else 's'}"
    return f"{spoken} {half.upper()} M" if half else spoken


def _date(year: str, month: str, day: str) -> str:
    return f"{_MONTHS[int(month) - 1]} {ordinal(int(day))} {_in_pairs(year)}"


def _fraction(above: str, below: str) -> str:
    if int(above) >= int(below):
        return f"{cardinal(int(above))} {cardinal(int(below))}"
    part = {"2": "half", "4": "quarter"}.get(below, ordinal(int(below)))
    return f"{cardinal(int(above))} {part}{'' if above == '1' else 's'}"


def _decade(written: str) -> str:
    spoken = _in_pairs(written) if len(written) == 4 else cardinal(int(written))
    return re.sub("y$", "ie", spoken) + "s"


def _roman(written: str) -> int:
    values = [{"I": 1, "V": 5, "X": 10}[letter] for letter in written]
    return sum(-value if value < after else value for value, after in pairwise([*values, 0]))


def _after(words: str) -> str:
    return "(?:" + "|".join(rf"(?<=\b{word} )" for word in words.split()) + ")"


_AFTER_MONTH = _after(" ".join(rf"{m} {m[:3]} {m[:3]}\." for m in map(str.title, _MONTHS)))
_AFTER_HEADING = _after("Act Book Chapter Class Level Part Phase Section Stage Type Volume War")
_AFTER_RULER = _after("Charles Edward Elizabeth George Henry James Louis Paul Richard William")
_ROMAN = r"(?=[IVX])(X{0,3}(?:I[XV]|V?I{0,3}))(?![\w'])"
_MONTH, _DAY = r"(0?[1-9]|1[0-2])", r"(0?[1-9]|[12]\d|3[01])"
_HALF_DAY = r" ?([AaPp])(?:\.[Mm]\b(?:\.(?! [A-Z]|$))?|[Mm]\b)"
# The first rule that matches wins. Its function takes the pattern's groups.
_PATTERNS: list[tuple[str, Callable[..., str]]] = [
    (rf"([$€£¥]) ?({_AMOUNT})( (?:thousand|[mb]illion|trillion)\b|(?i:bn|[kmb])\b)?", _money),
    (rf"([12]\d{{3}})[-/]{_MONTH}[-/]{_DAY}(?!\d)", _date),
    (rf"{_MONTH}/{_DAY}/([12]\d{{3}})\b", lambda month, day, year: _date(year, month, day)),
    (rf"([01]?\d|2[0-4]):([0-5]\d)(?::([0-5]\d))?(?!\d)(?:{_HALF_DAY})?", _time),
    (rf"(1[0-2]|[1-9]){_HALF_DAY}", lambda hour, half: _time(hour, None, None, half)),
    (r"((?:\d{1,3}-)?(?:\(\d{3}\) ?|\d{3}-)\d{3,4}-\d{4}|\d{3}-(?!\d\d00)\d{4})\b", _digits),
    (r"(\d+(?:\.\d+){2,})", lambda dotted: " dot ".join(map(_amount, dotted.split(".")))),
    (r"(\d{1,9})(?i:st|nd|rd|th)\b", lambda number: ordinal(int(number))),
    (r"'?((?:1\d|20)\d0|[2-9]0)'?s\b", _decade),
    (rf"{_AFTER_MONTH}{_DAY}\b(?![.,:]\d)", lambda day: ordinal(int(day))),
    (r"(?<=\d )([1-9])/([1-9]\d?)\b", lambda above, below: f"and {_fraction(above, below)}"),
    (r"([1-9]\d?)/([1-9]\d?|100)\b(?!/)", _fraction),
    (rf"({_AMOUNT}) ?({_UNIT})(?![\w'])", lambda n, unit: f"{_amount(n)} {_UNITS[unit][n != '1']}"),
    (r"(?<=[A-Za-z])([1-9]\d{2,3})(?![.,]?\d)", _in_pairs),
    (r"(1[1-9]\d\d|20\d\d)(?![.,]?\d)", _in_pairs),
    (rf"({_AMOUNT})", _amount),
    (_AFTER_HEADING + _ROMAN, lambda numeral: cardinal(_roman(numeral))),
    (rf"{_AFTER_RULER}(?!I [a-z]){_ROMAN}", lambda numeral: f"the {ordinal(_roman(numeral))}"),
    (r"(?<![^\s(=])[-−](?=[$€£¥]?\.?\d)(?<!\d -)", lambda: "minus"),
    (r"(?<=[\d%])(?:[-–~]| [–~] )(?=[$€£¥]?\d)", lambda: "to"),
    (r"(?<=\d) ?[x×*] ?(?=\d)", lambda: "times"),
    (r"(?<=\d):(?=\d)", lambda: "to"),
    (r"(?:#|[Nn]o\. ?)(?=\d)", lambda: "number"),
]
_RULES = [(re.compile(pattern), spoken) for pattern, spoken in _PATTERNS]
