"""Folds the many ways to type a character into one, and takes out what is only decoration."""

import re
import unicodedata
from functools import lru_cache

from ttsselect.frontend.dictionary.segmentation import likelihood
from ttsselect.frontend.normalise.context import Match, follows, is_counted
from ttsselect.frontend.normalise.footnotes import drop_footnote_marks
from ttsselect.frontend.normalise.formulas import rewrite_formulas
from ttsselect.frontend.normalise.numerals import cardinal
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import BREAK_MARKS, HANZI, HANZI_RUN
from ttsselect.records.utterance import Break

_KEPT = "，；！？（）…²³′″"  # NFKC would lose what these tell
_FOLDED = {
    "−": "-", "‐": "-", "‑": "-", "〜": "~", "∼": "~", "⁄": "/", "∕": "/", "∶": ":", "º": "°",
    "˚": "°", "・": "·", "•": "·", "‧": "·", "㎡": "m²", "㎥": "m³", "㎠": "cm²", "㎢": "km²",
    "‖": "∥",
    "№": "No.", "™": "", "®": "", "\u200b": "", "\u200c": "", "\u200d": "", "\u2060": "",
    "\ufeff": "", "\u00ad": "", "\u20e3": "", "µ": "μ",
}  # fmt: skip
# Latin letters that are not a plain one with an accent.
_UNDECOMPOSED = {
    "ß": "ss", "æ": "ae", "œ": "oe", "ø": "o", "ł": "l", "đ": "d", "ð": "th", "þ": "th", "ı": "i",
}  # fmt: skip
# Text copied from a PDF often has these radicals for the characters, and NFKC leaves them.
_FOLDED |= zip(
    "⺠⻓⻔⻋⻢⻅⻄⻘⻩⻝⻰⻛⻜⻚⻥⻦⻉⻆⻣⻤⻨⻬⻮⻳⻁⻙",
    "民长门车马见西青黄食龙风飞页鱼鸟贝角骨鬼麦齐齿龟虎韦",
    strict=True,
)
_PLAIN_SIGNS = "，。！？、"
_UNUSUAL = f"[^ -~\u4e00-\u9fff{_PLAIN_SIGNS}]"
_WIDE_THOUSANDS = "(?<=[０-９])，(?=[０-９]{3}(?![０-９]))"
_COMMA_GROUPS = r"(?<![\w.:，](?<![一-鿿]))\d{1,3}(?:，\d{3})+(?:\.\d+)?(?!\d)"
_RAISED_POINT = r"(?<![\d·])\d+·\d+(?![\d·])"
_CIRCLED_RANK = "[①-⑳❶-❿](?=[号號楼樓])|(?<=第)[①-⑳❶-❿]"
_MIXED_FRACTION = "(?<=[0-9０-９])[¼-¾⅐-⅞]"
_CONTROL = "[\x00-\x1f\x7f-\x9f\u200e\u200f\u202a-\u202e\u2061-\u2069]"
_TERMINAL_COLOUR = r"\x1b\[[0-9;]*m"
_FACE_PARTS = "皿益口艸灬罒丶乛"
_BRACKETED = (
    rf"(?:(?<![A-Za-z])[oOdbmwvΣ]|[ψφε])?[(（]((?:[^()（）{HANZI}]|[{_FACE_PARTS}]){{2,16}})[)）]"
    r"(?:[oOdbmwvyψφσ](?![A-Za-z]))?"
)
_FACE_SIGN = r"[_^*;@＾ω▽∀∇Д°´`≧≦◕╥╯⊙￣¯]|·.*·|[\u0250-\u036f\u0e00-\u1dff]"
_NOT_IN_A_FACE = r"(?![TOoQqUuWwVvDd])[A-Za-z1-9](?<!3)|[A-Za-z]{2}|\d\d|\d[*^°]"
_EMOTICON = (
    r"(?<![A-Za-z0-9])(?:[:;]-?[()]+(?![A-Za-z0-9])|[:;]-[DPp]|:[DP]$|XD+|Q[AwW]Q|T[AT_.]T|[oO]rz"
    r"|[\^>=@oO0-]_+[\^<=@oO0-]|\^[.oω-]?\^|>[.w/]*<|= ?=(?=$|[，。！？])"
    r"|(?<![值|)])<3$)(?![A-Za-z0-9])"
)
_LINK_TARGET = r"\]\((?:https?://[^() ]*|[!-'*-~]*[./#][!-'*-~]*)\)"
_ENTITY = r"&(?:#\d{2,6}|#[xX][0-9A-Fa-f]{2,5}|[A-Za-z]{2,8});"
_TAG = (
    r"</[A-Za-z]\w*>|<(?i:br|hr|p|b|i|u|em|strong|span|div|a|img|font|li|[ou]l|t[dhr]|h[1-6]|su[bp]"
    r"|ref|nowiki)(?: [a-z-]+=[ -;=?-~]*)? ?/?>(?! ?(?:标签|標籤|元素))|<!--|(?<= )-->$"
)
_MARKDOWN = (
    r"^ *(?:(?:#{1,6}|>+|[-*+·](?: \[[ xX]\])?) +)+"  # headings, quotations and bullets
    r"|^ *```\w*|`+|~~(?=[^~]+~~)|(?<=[^~])~~(?=[^~0-9])|(?<!\w)__|__(?!\w)"
    r"|(?<![\d*])\*{2,}(?=\d)|(?<!\*)\*{2,3}(?![\d*])"  # bold, but not the mask in 138****8000
    rf"|!?\[(?=[^\[\]]*{_LINK_TARGET})|{_LINK_TARGET}"  # links keep their text
    r"|\[\^\w{1,12}\]|^ *(?:\$\$|\\[\[\]])\s*$|\\(?=\*)"  # footnotes, a formula's fences, escapes
)
_RAISED_METRE = "([千分厘毫]?米)([²³])"
_HANZI_GAP = f"(?<=[{HANZI}]) +(?=[{HANZI}])"
_GAP_BEFORE_NUMBER = f"(?<=[{HANZI}]) +(?=[0-9])"
_GAP_AFTER_NUMBER = f"(?<=[0-9%]) +(?=[{HANZI}])"
_STRAY_SPACE_GAIN = 1.5  # log odds
_SPACED_OUT_CHARACTERS = 2.5  # with fewer between spaces, they part words and not phrases


def fold(traced: Traced) -> Traced:
    """Half-width letters and digits, unified Hanzi, plain spaces and nothing invisible."""
    if _is_plain(traced.text):
        return traced
    traced = traced.sub(_WIDE_THOUSANDS, ",").sub(_MIXED_FRACTION, lambda match: "又" + match[0])
    traced = traced.sub(_CIRCLED_RANK, lambda match: str(int(unicodedata.numeric(match[0]))))
    return traced.sub(_UNUSUAL, lambda match: _fold_character(match[0]))


def clean(traced: Traced, skipped: list[str], *, keep_marks: bool = False) -> Traced:
    """Fold a text, and remove control characters, emoticons, footnote marks, HTML and Markdown.

    All but the last are added to ``skipped``. With ``keep_marks`` only control characters go.
    """
    if _is_plain(traced.text):
        return traced

    def skip(match: Match) -> str:
        skipped.append(match[0])
        return "，" if re.match("(?i)<br|</(?:p|div|li|t[dh]|h.)>", match[0]) else ""

    def skip_face(match: Match) -> str:
        skipped.append(match[0])
        return BREAK_MARKS[Break.PHRASE]

    def skip_if_face(match: Match) -> str:
        is_face = re.search(_FACE_SIGN, match[1]) and not re.search(_NOT_IN_A_FACE, match[1])
        return skip_face(match) if is_face else match[0]

    # The tests for a sign spare compiling a pattern that cannot match.
    if not keep_marks:
        if "<" in traced.text or "&" in traced.text:
            import html

            traced = traced.sub(_TAG, skip).sub(_ENTITY, lambda m: html.unescape(m[0]))
        traced = drop_footnote_marks(traced, skipped)
    traced = fold(traced).sub(_TERMINAL_COLOUR, "").sub(_CONTROL, skip)
    traced = traced.sub(_COMMA_GROUPS, _thousands).sub(_RAISED_POINT, _decimal)
    traced = traced.sub(_RAISED_METRE, lambda m: ("平方" if m[2] == "²" else "立方") + m[1])
    if not keep_marks:
        traced = rewrite_formulas(traced)
        if "(" in traced.text or "（" in traced.text:
            traced = traced.sub(_BRACKETED, skip_if_face)
        traced = traced.sub(_EMOTICON, skip_face).sub(_MARKDOWN, "")
    return _settle_spaces(traced) if " " in traced.text else traced


def _settle_spaces(traced: Traced) -> Traced:
    """Keep only those that are pauses."""
    traced = traced.sub(_GAP_AFTER_NUMBER, _close_after_number).sub(_GAP_BEFORE_NUMBER, "")
    gaps = len(re.findall(_HANZI_GAP, traced.text))
    if gaps and (len(traced.text) - gaps) / (gaps + 1) < _SPACED_OUT_CHARACTERS:
        return close_gaps(traced)
    return traced.sub(_HANZI_GAP, _close_inside_word) if gaps else traced


def _thousands(match: Match) -> str:
    """3，500万 is one number, unless 3 numbers an item of a list. 100，200 is two."""
    is_short = match[0].index("，") < 3 or match[0].count("，") > 1
    counts = is_counted(match, simplify(match.string))
    is_one = "，0" in match[0] or (is_short and match.start() > 0 and counts)
    return match[0].replace("，", ",") if is_one else match[0]


def _decimal(match: Match) -> str:
    """The dot of 12·5% is a decimal point, and that of 3·15 part of a day's name."""
    is_day = re.fullmatch(r"(?:1[0-2]|[1-9])·[1-3]?\d", match[0]) and not follows(match, "[比:为]")
    counts = is_counted(match, simplify(match.string))
    return match[0] if is_day and not counts else match[0].replace("·", ".")


def _close_after_number(gap: Match) -> str:
    """A space is a pause only if the number has none before it and counts nothing after it."""
    is_padded = follows(gap, r"(?:^|\W)(?<![.,])[\d.,]+%?")
    return "" if is_padded or is_counted(gap, simplify(gap.string)) else gap[0]


def _close_inside_word(gap: Match) -> str:
    """A space is a stray one if the text is far likelier with a word across it: 银 行."""
    before = simplify(HANZI_RUN.findall(gap.string[max(gap.start() - 4, 0) : gap.start()])[-1])
    after = simplify(HANZI_RUN.findall(gap.string[gap.end() : gap.end() + 4])[0])
    gain = likelihood(before + after) - likelihood(before) - likelihood(after)
    return "" if gain > _STRAY_SPACE_GAIN else gap[0]


def close_gaps(traced: Traced) -> Traced:
    """Remove spaces between Hanzi."""
    return traced.sub(_HANZI_GAP, "")


def _is_plain(text: str) -> bool:
    return all("\u4e00" <= c <= "\u9fff" or c in _PLAIN_SIGNS for c in text)


@lru_cache(maxsize=4096)
def _fold_character(character: str) -> str:
    if character in _KEPT:
        return character
    if character in _FOLDED:
        return _FOLDED[character]
    if letters := _UNDECOMPOSED.get(character.lower()):
        return letters.capitalize() if character.isupper() else letters
    if character.isspace():
        return " "
    name = unicodedata.name(character, "")
    if name.startswith("VARIATION SELECTOR") or "\u0300" <= character <= "\u036f":
        return ""
    if name.startswith(("ROMAN NUMERAL", "SMALL ROMAN NUMERAL")):
        return cardinal(int(unicodedata.numeric(character, 0)))
    if (value := unicodedata.numeric(character, None)) is not None:
        if re.search("CIRCLED|PARENTHESIZED|FULL STOP", name):
            return f"、{int(value)}、"
        if name.startswith("SUPERSCRIPT"):
            return f"^{int(value)}"
    folded = unicodedata.normalize("NFKC", character)
    if name.startswith("LATIN") and (base := unicodedata.normalize("NFD", folded)[0]).isascii():
        return folded if folded.isascii() else base
    # A spacing accent would decompose into a space and vanish unnamed.
    return character if folded.startswith(" ") else folded.replace("⁄", "/")
