"""Tells the encoding of bytes from how likely the words of each decoding are.

Detectors that count characters need dozens of them, and a transcript may have two.
"""

import codecs
import math
import re

from ttsselect.errors import TtsselectError
from ttsselect.frontend.dictionary.segmentation import likelihood
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.records import is_hanzi

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
    ("\ufeff".encode("gb18030"), "gb18030"),
)  # fmt: skip
_CANDIDATES = ("utf-8", "gb18030", "cp950", "big5hkscs", "utf-16-le", "utf-16-be", "cp1252")
_COMMON_NAMES = {"cp950": "big5", "big5hkscs": "big5", "gb18030": "gbk"}
_COMMON_SIGNS = (
    "，。、！？：；“”‘’（）《》「」『』—–…·～％\u3000éüāáǎàēěèīíǐìōóǒòūúǔùǖǘǚǜˊˇˋ˙°£€©®×±"
)
_SAMPLE_BYTES = 400
_MOST_BYTES_AWAITED = 1 << 16
_MOST_DAMAGED_SHARE = 0.02
# All in natural logarithms of probability.
_CLEAR_LEAD = math.log(20)  # of the likeliest decoding over the next
_UTF8_PRIOR = 3.0
_ASCII_COST, _COMMON_SIGN_COST, _RARE_SIGN_COST, _UNPRINTABLE_COST = 3.5, 7.0, 16.0, 27.0
_NOISE_COST_PER_BYTE = 7.5
_UTF16_NOISE_COST_PER_BYTE = 5.5  # almost any bytes are valid UTF-16, and a third of it is Hanzi


def detect_encoding(
    data: bytes, source_name: str, asked: str | None, if_in_doubt: str | None, *, is_whole: bool
) -> str | None:
    """The encoding, or None to wait for more bytes. A byte-order mark wins even over ``asked``."""
    can_wait = not is_whole and len(data) < _MOST_BYTES_AWAITED
    if can_wait and any(mark.startswith(data) for mark, _ in _MARKS):
        return None
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked or asked or _is_surely_utf8(data):
        return marked or asked or "utf-8"
    if can_wait and len(data) < _SAMPLE_BYTES and not data.rstrip(b"\0").endswith(b"\n"):
        return None
    sample = _sample(data)
    likeliest = _likeliest(sample, _valid_encodings(data, is_whole))
    if len(likeliest) == 1:
        return likeliest[0]
    if can_wait:
        return None
    if if_in_doubt in likeliest and "utf-8" not in likeliest:  # most programs write UTF-8
        return if_in_doubt
    if not likeliest:
        raise TtsselectError(
            f"{source_name} is not text in UTF-8, UTF-16, GBK, GB18030 or Big5; "
            "save it as UTF-8, or name its encoding with --encoding"
        )
    choices = " or ".join(
        f"{_COMMON_NAMES.get(name, name)} ({sample.decode(name, 'ignore')[:12]!r})"
        for name in likeliest
    )
    raise TtsselectError(f"{source_name} could be {choices}; say which with --encoding")


def encodings_despite_damage(data: bytes, named: str | None) -> list[str]:
    """The likeliest encodings of bytes of which a few may be bad."""
    if marked := [name for mark, name in _MARKS if data.startswith(mark)]:
        return marked[:1]
    if _is_surely_utf8(data):
        return ["utf-8"]
    if named and _is_nearly_valid(data, named):
        return [named]
    names = [name for name in ("utf-8", "gb18030", "cp950") if _is_nearly_valid(data, name)]
    return _likeliest(_sample(data), names)


def _is_nearly_valid(data: bytes, encoding: str) -> bool:
    """Whether its faults are few enough to be damage, and not a wrong encoding."""
    text = data.decode(encoding, "replace")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return text.count("\ufffd") <= 2 + _MOST_DAMAGED_SHARE * beyond_ascii


def _sample(data: bytes) -> bytes:
    """Every decoding is scored on the same bytes, from just before the first that is not ASCII."""
    first = next((i for i, byte in enumerate(data) if byte >= 0x80), 0)
    first -= first % 2  # so as not to cut a character of UTF-16
    return data[max(first - 8, 0) : first + _SAMPLE_BYTES]


def _is_surely_utf8(data: bytes) -> bool:
    """Longer sequences seldom arise by chance. A few short ones do: 目录 in GBK is valid UTF-8."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    faults = text.count("\ufffd") - data.count("\ufffd".encode())
    short = len(re.findall("[\x80-\u07ff]", text))
    long = len(re.findall("[^\0-\u07ff]", text)) - faults
    return long >= 2 + 8 * faults or (short >= 6 and not faults)


def _valid_encodings(data: bytes, is_whole: bool) -> list[str]:
    """One name for each different text that the bytes can be."""
    names: dict[str, str] = {}
    for name in _CANDIDATES:
        if name == "big5hkscs" and "cp950" in names.values():
            continue
        try:
            names.setdefault(codecs.getincrementaldecoder(name)().decode(data, is_whole), name)
        except UnicodeError:
            continue
    return list(names.values())


def _likeliest(sample: bytes, names: list[str]) -> list[str]:
    """The best of the decodings that look like text, and any that come close to it."""
    costs = {}
    for name in names:
        cost = _cost(sample.decode(name, "ignore")) - (_UTF8_PRIOR if name == "utf-8" else 0)
        is_bare_utf16 = name.startswith("utf-16") and b"\0" not in sample
        noise_cost = _UTF16_NOISE_COST_PER_BYTE if is_bare_utf16 else _NOISE_COST_PER_BYTE
        if cost < noise_cost * (len(sample) + 1):
            costs[name] = cost
    ranked = sorted(costs, key=costs.__getitem__)
    lead = _CLEAR_LEAD * (2 if len(sample.strip()) <= 2 else 1)  # one character proves little
    return [name for name in ranked if costs[name] - costs[ranked[0]] < lead]


def _cost(text: str) -> float:
    """How unlike Chinese or English a text is: its words by their counts, the rest by kind."""
    hanzi = "".join(filter(is_hanzi, text))
    cost = -likelihood(simplify(hanzi)) if hanzi else 0.0
    for character in text:
        if " " <= character <= "~" or character in "\t\n\r\xa0":
            cost += _ASCII_COST
        elif character in _COMMON_SIGNS or "ㄅ" <= character <= "ㄩ" or "！" <= character <= "～":
            cost += _COMMON_SIGN_COST
        elif not is_hanzi(character):
            cost += _RARE_SIGN_COST if character.isprintable() else _UNPRINTABLE_COST
    return cost
