"""The words for each kind of number that the rules find."""

import math
import re
from functools import partial

from ttsselect.frontend.normalise.context import Match, follows, precedes
from ttsselect.frontend.normalise.measures import CURRENCIES, DOUBTFUL_UNITS, UNITS
from ttsselect.frontend.normalise.numerals import NUMBER, RANGE_SIGN, amount, digit_by_digit, number

_ADDRESS_SIGNS = {
    ".": "点", "/": "斜杠", ":": "冒号", "@": "艾特", "-": "杠", "_": "下划线", "?": "问号",
    "=": "等于", "&": "和", "#": "井号", "%": "百分号", "+": "加", "~": "波浪号",
}  # fmt: skip
_SPELLED = ("edu", "exe", "apk", "ini", "avi", "iso", "ipa", "aac", "ico", "api")
_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV")


def in_groups(written: str, *, yao: bool = False) -> str:
    """Digit by digit, in groups that can be taken down."""
    names = digit_by_digit(written, yao=yao)
    if len(names) <= 5:
        return names
    sizes = {6: (3, 3), 7: (3, 4), 9: (3, 3, 3), 10: (3, 3, 4), 11: (3, 4, 4), 18: (3, 3, 4, 4, 4)}
    groups = []
    for size in sizes.get(len(names), [4] * math.ceil(len(names) / 4)):
        groups.append(names[:size])
        names = names[size:]
    return " , ".join(groups)


def joined(match: Match, word: str) -> str:
    """Each number of the match, with a word between them."""
    return f" {word} ".join(map(number, re.findall(NUMBER, match[0])))


score = partial(joined, word="比")
difference = partial(joined, word="减")
listed = partial(joined, word=";")  # with a pause between them


def dialled(match: Match) -> str:
    """A telephone or identity number, digit by digit with 幺 for 1."""
    groups = re.findall(r"\d+|(?<=\d)X$", match[0].upper())
    return " , ".join(in_groups(group, yao=True) or group for group in groups)


def digits(match: Match) -> str:
    """Digits one by one, in groups."""
    return in_groups(match[0])


def cardinal(match: Match) -> str:
    """The match as a number in which 2 is 二."""
    return number(match[0])


def roman(match: Match) -> str | None:
    """A Roman numeral in Latin letters."""
    return number(str(_ROMAN.index(match[0]) + 1)) if match[0] in _ROMAN else None


def dashed(match: Match) -> str:
    """3-2-1 is 三杠二杠一."""
    return " 杠 ".join(map(label, re.findall(r"[\d.]+", match[0])))


def label(written: str) -> str:
    """One part of a room's or a part's number, which goes digit by digit if it is long."""
    is_short = len(written) <= 2 or written[1:] == "00"
    if "." in written or (is_short and not written.startswith("0")):
        return number(written)
    return in_groups(written, yao=True)


def years(match: Match) -> str:
    """A range of years, each digit by digit."""
    return " 到 ".join(map(digit_by_digit, re.findall(r"\d+", match[0])))


def date(match: Match) -> str:
    """Whichever of the groups year, era, month and day the pattern has."""
    parts = match.groupdict()
    words = [digit_by_digit(parts["year"]), "年"] if "year" in parts else []
    for name, unit in (("era", "年"), ("month", "月"), ("day", "号" if "号" in match[0] else "日")):
        if name in parts:
            words += [number(parts[name]), unit]
    return " ".join(words)


def _sixtieths(written: str, unit: str) -> str:
    lead = "零" if written.startswith("0") and float(written) >= 1 else ""
    return f" {lead}{number(written)} {unit}"


def clock(match: Match) -> str:
    """A time of day."""
    parts = match.groupdict("")
    hour = int(parts["hour"])
    minute, second = parts.get("minute") or "00", parts.get("second") or "00"
    words = amount(parts["hour"]) + " 点"
    if int(minute) or int(second):
        words += _sixtieths(minute, "分")
    if int(second):
        words += _sixtieths(second, "秒")
    half = parts.get("half", "").lower()
    if not half or follows(match, "[上下中]午|[早晚]上|凌晨"):
        return words
    if half == "a":
        return f"{'凌晨' if hour % 12 == 0 else '上午'} {words}"
    return f"{'中午' if hour == 12 else '晚上' if hour % 12 >= 7 else '下午'} {words}"


def duration(match: Match) -> str:
    """A length of time: 02:30 is 两分三十秒."""
    words = ""
    for name, unit in (("hours", "小时"), ("minutes", "分"), ("seconds", "秒")):
        if float(match[name] or 0):
            words += _sixtieths(match[name], unit) if words else f"{amount(match[name])} {unit}"
    return f"{words}钟" if words.endswith("分") else words or "零 秒"


def time_zone(match: Match) -> str:
    """The offset that follows a time of day."""
    if int(match["minutes"]):
        return f", 时区 {offset_from_utc(match)}"
    side = "东" if match["sign"] == "+" else "西"
    return f", {side} {number(match['hours'])} 区" if int(match["hours"]) else ", 零时区"


def offset_from_utc(match: Match) -> str:
    """The +8 or -05:30 after UTC."""
    words = f"{'加' if match['sign'] == '+' else '减'} {number(match['hours'])}"
    return f"{words} 小时 {number(match['minutes'])} 分" if int(match["minutes"] or 0) else words


def version(match: Match) -> str:
    """A version or an IP address: 2.10.3 is 二点十点三."""
    parts, _, port = match[0].partition(":")
    words = " 点 ".join(
        number(part) if len(part) <= 2 and part[0] != "0" else in_groups(part)
        for part in parts.split(".")
    )
    return f"{words} , 冒号 {digit_by_digit(port)}" if port else words


def percentage(match: Match) -> str:
    """A share or a range of shares: 5% is 百分之五."""
    whole = {"%": "百分之", "‰": "千分之", "‱": "万分之"}[match["sign"]]
    ends = filter(None, (match["low"], match["high"]))
    return " 到 ".join(f"{whole} {number(end, trim_zeros=True)}" for end in ends)


def fraction(match: Match) -> str:
    """1/2 is 二分之一, or a division where it is the whole left side of a sum."""
    if precedes(match, r" ?=") and not follows(match, "[-+×÷*] ?"):
        return joined(match, "除以")
    return f"{number(match['bottom'])} 分之 {number(match['top'])}"


def angle(match: Match) -> str:
    """Degrees, minutes and seconds."""
    parts = zip(match.groups(), "度分秒", strict=True)
    return " ".join(f"{number(value)} {unit}" for value, unit in parts if value)


def power(match: Match) -> str:
    """An exponent, after ^ or e or raised."""
    exponent = match[0].lstrip("^eE+")
    if exponent in ("2", "²", "3", "³"):
        return "的 平方" if exponent in "2²" else "的 立方"
    sign, size = "负 " if exponent.startswith("-") else "", exponent.lstrip("-")
    return f"的 {sign}{size if size.isalpha() else number(size)} 次方"


def unit(match: Match) -> str:
    """The group ``unit``, and the group ``per`` if it matched."""
    return UNITS[match["unit"]] + (f" 每 {UNITS[match['per']]}" if match["per"] else "")


def measurement(match: Match) -> str:
    """A number and its unit. A speed leads with its time, unless it ends a range or has a sign."""
    value = amount(match["value"]) + match["scale"]
    if match["per"] in ("h", "s") and not follows(match, rf"{RANGE_SIGN}|[到至每]|时速"):
        return f"每 {UNITS[match['per']]} {value} {UNITS[match['unit']]}"
    return f"{value} {unit(match)}"


def doubtful_measurement(match: Match) -> str | None:
    """2A is a current, unless nothing in the sentence speaks of one."""
    name, cue = DOUBTFUL_UNITS.get(match[2], ("", ""))
    return f"{amount(match[1])} {name}" if name and re.search(cue, match.string) else None


def consumption(match: Match) -> str:
    """What a car uses in 100 km."""
    words = f"{amount(match[1])} {UNITS.get(match[2], match[2])}"
    return f"{words} 每 百公里" if follows(match, RANGE_SIGN) else f"每 百公里 {words}"


def money(match: Match) -> str:
    """An amount or a range of amounts, and the currency's name."""
    ends = filter(None, (match["value"], match["high"]))
    words = " 到 ".join(amount(end, trim_zeros=True) for end in ends)
    words, name = words + match["scale"], CURRENCIES[match["currency"]]
    return f"{name} {words} 元" if name == "新台币" else f"{words} {name}"


def address(match: Match) -> str:
    """A URL or e-mail address, without the scheme that nobody says."""
    words = []
    for part in re.findall(r"[A-Za-z]+|\d+|.", re.sub(r"(?i)^https?://|/$", "", match[0])):
        if part.isdigit():
            words.append(in_groups(part, yao=True))
        elif part.isalpha():
            is_word = len(part) > 2 and re.search("(?i)[aeiouy]", part) and part not in _SPELLED
            words.append(part if is_word else part.upper())
        else:
            words.append(("" if part in ".-_" else ", ") + _ADDRESS_SIGNS.get(part, ""))
    return " ".join(words)
