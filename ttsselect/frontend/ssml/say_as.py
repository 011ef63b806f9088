"""SSML's say-as: the text, rewritten so that the usual rules can read it in only one way."""

import re
import unicodedata

from ttsselect.errors import warn
from ttsselect.frontend.normalise.numerals import amount, digit_by_digit, number
from ttsselect.frontend.normalise.punctuation_names import NAMES, mark_name
from ttsselect.frontend.normalise.rules.expansion import apply_rules
from ttsselect.frontend.normalise.verbalisers import NUMBER, in_groups
from ttsselect.frontend.records import BREAK_MARKS
from ttsselect.frontend.ssml.values import Dialect
from ttsselect.records.utterance import Break

_WORD, _PHRASE = BREAK_MARKS[Break.WORD], BREAK_MARKS[Break.PHRASE]
_SPELLED = ("characters", "character", "spell-out", "letters", "verbatim", "id", "punctuation")
_DIGITS = ("digits", "number_digit")
_READ_BY_THE_USUAL_RULES = ("name", "nick", "net")
_ZERO_DECIMALS = r"(?<=[0-9])\.0+(?![0-9])"
_CLOCK = r"(?i)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]\.?m\b\.?)?"
_DATE_FIELDS = {"y": r"\d\d|\d{4}", "m": "0?[1-9]|1[0-2]", "d": r"0?[1-9]|[12]\d|3[01]"}
# An extension follows a whole local number, or Polly's x.
_BEFORE_EXTENSION = r"(\d{7}|\d{4}[- ]\d{4}(?=-\d{1,3}$))-(?=\d{1,4}$)|(?<=\d) ?x(?=\d)"
# Numbers that open with a part of their own: a country code, an area code or a carrier's prefix.
_TELEPHONE_PARTS = re.compile(
    r"(86)(1[3-9]\d{9})|(010|02\d|0[3-9]\d\d)(\d{7,8})|(1\d{4})(1[3-9]\d{9})"
)


def say_as(written: str, kind: str, order: str, dialect: Dialect, language: str) -> str:
    """``kind`` and ``order`` are the attributes interpret-as and format."""
    text = "…".join(unicodedata.normalize("NFKC", part) for part in re.split("…+", written))
    if kind in _SPELLED:
        return "".join(_spelled(character, language) for character in text)
    if kind in _DIGITS or (kind == "telephone" and language == "en"):
        pointed = re.sub(r"(?<=[0-9])\.(?=[0-9])", " point " if language == "en" else "点", text)
        ungrouped = re.sub("(?<=[0-9])[- ](?=[0-9])", _PHRASE, pointed)
        return re.sub("[0-9]", rf"\g<0>{_WORD}", ungrouped)
    if kind in ("expletive", "bleep"):
        return "beep" if language == "en" else "哔"
    if language == "en":  # the English rules read the rest well enough
        return written
    if kind == "telephone":
        return _telephone(text) or written
    if kind == "address":
        return _address(text)
    if kind in ("cardinal", "number"):
        return _cardinal(text)
    if kind in ("currency", "unit", "measure"):
        return re.sub(_ZERO_DECIMALS, "", written)
    if kind == "ordinal":
        return "第" + _cardinal(text).removeprefix("第")
    if kind == "fraction":
        mixed = re.sub(r"(?<=[0-9])[+ ](?=[0-9]+/)", "又", text.replace("⁄", "/"))
        return re.sub("([0-9]+)/([0-9]+)", lambda m: f"{number(m[2])}分之{number(m[1])}", mixed)
    if kind == "date":
        return _dates(text, order, dialect)
    if kind in ("time", "duration"):
        if minutes := re.fullmatch(r"""([0-9]+)'([0-9]+)(?:"|'')?""", text):  # Polly's 1'21"
            return _duration(f"{minutes[1]}:{minutes[2]}", "ms")
        return _duration(text, order) if kind == "duration" else _time(text)
    if kind not in _READ_BY_THE_USUAL_RULES:
        warn(f'SSML say-as interpret-as="{kind}" is not supported; the text is read as usual')
    return written


def _spelled(character: str, language: str) -> str:
    if character in NAMES:
        is_in_code = (character, language) == ("-", "zh")
        return _WORD + ("杠" if is_in_code else mark_name(character, language)) + _WORD
    if character.isascii() and character.isalnum():
        return character.upper() + _WORD
    return f" {character} " if "α" <= character <= "ω" else character  # alone, it is named


def _cardinal(text: str) -> str:
    bare = re.sub(rf"(?i)(?<=[0-9])(?:st|nd|rd|th)\b|{_ZERO_DECIMALS}", "", text)
    signed = re.sub("(?<=[0-9])[-~]", "到", bare).replace("-", "负")
    return re.sub(NUMBER, lambda match: number(match[0]), signed, flags=re.ASCII)


def _telephone(text: str) -> str:
    text = re.sub(r"^\(?00(?=86)", "", text)
    text = re.sub(_BEFORE_EXTENSION, r"\1转", text)
    groups: list[str] = []
    for part in re.findall(r"[0-9]+|[^\W\d_]+", text):
        prefixed = _TELEPHONE_PARTS.fullmatch(part)
        for digits in filter(None, prefixed.groups()) if prefixed else [part]:
            groups += (in_groups(digits, yao=True) or digits).split(" , ")
    return _PHRASE.join(groups)


def _address(text: str) -> str:
    """Long numbers are named digit by digit, and a hyphen is 杠."""

    def spoken(digits: re.Match[str]) -> str:
        is_code = len(digits[0]) > 2 or digits[0].startswith("0")
        return digit_by_digit(digits[0], yao=True) if is_code else number(digits[0])

    if text.isascii():
        return text
    return re.sub("[0-9]+", spoken, re.sub("(?<=[0-9A-Za-z])-(?=[0-9])", "杠", text))


def _dates(text: str, order: str, dialect: Dialect) -> str:
    """A date or a range. A hyphen makes a range only where it does not part the fields."""
    if re.search("[年月日号號]", text):
        text = re.sub("[0-9]+(?=年)", lambda year: digit_by_digit(year[0]), text)
        text = re.sub("[0-9]+(?=[-~月日号號])", lambda field: number(field[0]), text)
        return re.sub(" ?[-~] ?", "至", text)
    ends = re.split("[-~]" if re.search("[/.].*-.*[/.]", text) else "~", text)
    return "至".join(_date(end.strip(), order, dialect) for end in ends)


def _date(text: str, order: str, dialect: Dialect) -> str:
    """One date, with its fields in the order given or else the first that makes it a real one."""
    # Polly writes ? for the parts to leave out.
    if compact := re.fullmatch(r"([0-9]{4}|\?{4})([0-9]{2}|\?\?)([0-9]{2}|\?\?)", text):
        parts = zip("ymd", compact.groups(), strict=True)
        known = {field: digits for field, digits in parts if "?" not in digits}
        if not order or order[0] in "yY":
            text, order = "-".join(known.values()), "".join(known)
        else:
            text = f"{text[:2]}-{text[2:4]}-{text[4:]}"
    values = re.findall("[0-9]+", text)
    if not values or re.search(r"[^-/. 0-9]", text):
        return text
    given = "".join(dict.fromkeys(filter(str.isalpha, order.lower())))
    usual = ("mdy", "ymd") if dialect is Dialect.AZURE else ("ymd", "mdy")
    for fields in (given, *usual, "dmy", "md", "ym", "my", "dm", "m", "d", "y"):
        pattern = "-".join(f"(?:{_DATE_FIELDS.get(field, '')})" for field in fields)
        if re.fullmatch(pattern, "-".join(values)):
            if given and fields != given:
                warn(f'SSML say-as: {text} is no date in format="{order}"; it is read as {fields}')
            date = dict(zip(fields, values, strict=True))
            year = digit_by_digit(date["y"]) + "年" if "y" in date else ""
            month = number(date["m"]) + "月" if "m" in date else ""
            return year + month + (number(date["d"]) + "日" if "d" in date else "")
    warn(f"SSML say-as: {text} is no date; it is read as usual")
    return text


def _duration(text: str, order: str) -> str:
    values = text.split(":")
    units = ["分", "秒"] if order == "ms" else ["小时", "分", "秒"]
    if not 1 < len(values) <= len(units) or not re.fullmatch(r"[0-9]{1,9}(:[0-9]{1,2})+", text):
        return text
    fields = zip(values, units, strict=False)
    return "".join(amount(value) + unit for value, unit in fields if int(value)) or "零秒"


def _time(text: str) -> str:
    """Each clock time by the usual rule, but alone, so that no word near it makes it a score."""
    text = re.sub(r"^([01][0-9]|2[0-3])([0-5][0-9])$", r"\1:\2", text)
    text = re.sub("(?<=:[0-9]{2})[点分]", "", text)
    text = re.sub(" ?[-~] ?(?=[^0-9]{0,2}[0-9]{1,2}:)", "到", text)

    def spoken(clock: re.Match[str]) -> str:
        found = apply_rules(text, *clock.span())
        return found[0].replace(" ", "") + text[found[1] : clock.end()] if found else clock[0]

    return re.sub(_CLOCK, spoken, text)
