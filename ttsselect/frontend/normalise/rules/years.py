"""A number before 年. A calendar year goes digit by digit, and a length of time does not."""

from ttsselect.frontend.normalise import verbalisers as say
from ttsselect.frontend.normalise.context import Match, follows, is_proper_noun, precedes, word_at
from ttsselect.frontend.normalise.numerals import RANGE_SIGN as TO
from ttsselect.frontend.normalise.rules.rule import Rule

# The first year of a pair shares the 年 of the second.
YEAR = rf"(?:(?:[、和与或到至]|{TO})\d{{2,4}})?[财学]?年"
_CARS = (
    r"机油|油耗|[\d新老改换]款|换代|车[型主]|[提新老]车|变速箱|[高中低顶]配|4[sS]|[1-3]\.\d[TtLl的]"
)
_VEHICLES = f"车|公里|{_CARS}"
_SHORT = r"(?:[1-9]\d|1[3-9]\d|[2-9]\d\d)"  # Taiwan's years, from 100 on, are said as numbers
_ERA = "民国|昭和|平成|令和|明治|大正|康熙|乾隆|光绪|公元前?|^前"
_DURATION_CUE = (
    "(?:[长高]达|历[时经]|距今|相距|为期|持续|[活等过用花开干做]了|超过|已经?|过去|未来|时隔|整整"
    r"|[有约近达逾满第每判刑]|[车驾工]龄|[开修玩]车|质保|寿命)(?:\d+[-~至到、])?|(?<!\d)\d0?年?[-~至到]|00[-~至到]"
)
_DURATION_SEQUEL = (
    "的?(?:历史|文明|时间|产权|寿命|[车驾工]龄|老司机|质保|经验)|之[久间]|[之以]?[前后来内]|以上|左右"
    "|延长|[多间里代缩增减]|中(?!旬)"
)
_CALENDAR_SEQUEL = (
    r"出?生(?![活产涯命])|年?[初底末]|[份春夏秋冬]|[新老]?款|[上下]半年|那[年会]|的(?:时候|$|[^一-鿿]|[车人])"
    "|[^期陈制长半余]的|[买购提]|入手|上[牌市]|出厂|毕业|开始|至今|到现在|中旬"
)
_MODEL_YEAR_SEQUEL = r"的(?!时间|.龄|老司机|质保|经验)|[以之][前后]的"
_OPENING = r"(?:^|[，,；(（我]|本人|[我车的个]是|记得|[要等]到|0\d年?[-到])(?:\d\d年?[-至到、])?"
_TIME_PASSING = (
    "[的了没不未如期陈制半零]|过去|义务|寒窗|报废|交(?![房付车])|有期|贷款|工作|.龄|一[个次换]"
)
_RECENT = rf"(?:1[1-9]|2[1-4])(?={YEAR}(?!{_TIME_PASSING}))"


def _full_year(match: Match) -> str | None:
    """Only a round number is likely to be a length of time."""
    value = int(match[0])
    is_dated = follows(match, "[在于到至自从]") or precedes(match, "年[代以]")
    is_span = precedes(match, f"{YEAR}(?:{_DURATION_SEQUEL})") and not is_dated
    if value % 100 == 0 and (is_span or follows(match, _DURATION_CUE) or value < 1400):
        return None
    return say.digits(match)


def _year_of_a_name(match: Match) -> str | None:
    name = word_at(match.string, match.end() + len("年的"))
    return say.digits(match) if is_proper_noun(name) else None


YEAR_RULES = (
    Rule("公元636年", rf"\d{{3,4}}(?={YEAR})", say.digits, "[公西]元前?|生于"),
    Rule("1998年", rf"(?:1\d|2[01])\d\d(?={YEAR})", _full_year, unless="长达|历时|距今"),
    Rule("民国36年", rf"\d{{2,3}}(?={YEAR})", say.cardinal, _ERA),
    Rule("15年3月", rf"{_SHORT}(?=年(?:\d\d?|[一二三四五六七八九十几]+)月)", say.digits),
    Rule("长达15年", rf"{_SHORT}(?={YEAR})", say.cardinal, _DURATION_CUE),
    Rule("14年的车", rf"[12]\d(?={YEAR}(?:{_MODEL_YEAR_SEQUEL}))", say.digits, near=_VEHICLES),
    Rule("15年来", rf"{_SHORT}(?={YEAR}(?:{_DURATION_SEQUEL}))", say.cardinal),
    # Few things last 94 years, or 979.
    Rule("94年", rf"(?:[7-9][1-9]|(?=\d{{3}}){_SHORT}(?<![05]0))(?={YEAR})", say.digits),
    Rule("15年提的", rf"{_SHORT}(?={YEAR}(?:{_CALENDAR_SEQUEL}))", say.digits),
    Rule("从14年", rf"{_SHORT}(?=年(?!的))", say.digits, "[从自在]|[生买购]于"),
    Rule("我14年", _RECENT, say.digits, _OPENING),
    Rule("他14年改款", _RECENT, say.digits, near=_CARS),
    Rule("12年的奥迪", rf"{_SHORT}(?=年的)", _year_of_a_name),
)
