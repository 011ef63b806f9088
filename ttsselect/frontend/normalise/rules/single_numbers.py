"""A number by itself. It is a quantity, unless the words around it make it a year or a name."""

import re

from ttsselect.frontend.dictionary.lookup import tag_of
from ttsselect.frontend.normalise import verbalisers as say
from ttsselect.frontend.normalise.context import (
    Match,
    follows,
    is_near,
    is_proper_noun,
    precedes,
    word_at,
    word_before,
)
from ttsselect.frontend.normalise.measures import MEASURE, PLACE, RANK, UNIT_PER_UNIT
from ttsselect.frontend.normalise.numerals import LONGEST_CARDINAL, amount, digit_by_digit, number
from ttsselect.frontend.normalise.numerals import NUMBER as N
from ttsselect.frontend.normalise.numerals import RANGE_SIGN as TO
from ttsselect.frontend.normalise.rules.rule import Rule

HALF_DAY = r" ?(?P<half>[AaPp])\.?[Mm](?![A-Za-z])\.?"
QUANTITY_CUE = (
    "(?:[价费耗薪资租额量数分共达约有剩花卖要才仅收付给赚亏省降涨跌贵惠满值跑考售报破守加减乘除=+×÷*/¥]"
    "|[等大小高低少多]于|价格|便宜|超过|不到|将近|人口|海拔|里程|落地|预算|每[晚月天人])"
    "[是为了到至以在于我你]?[: ]?"
)
_PRICE_CUE = "(?:[价费租薪售共花卖降]|价格|便宜|优惠|卡路里|[=+×¥])[是为了到]?[: ]?"
_MONEY = "[价元块钱费贵租]|便宜|优惠|公里|[考总满得]分|分数"
_CODE_CUE = (
    "(?:电话|热线|座机|传真|分机|致电|拨打?|呼叫|专线|客服|(?<![0-9LMS尺])[号码]|邮编|[账帐]户|航班|车次|车牌"
    r'|(?<![中上深保])证|QQ|qq|ID|Tel|TEL|微信)(?:是|为|改为|改成)?[: “"「]*(?:\d+[或、和])?'
)
_NAME_CUE = (
    "(?:报错|错误|[Ee]rror|HTTP|返回了?|端口|显卡|芯片|型号|这款|[国省]道|波音|空客|骁龙|麒麟|酷睿"
    "|奔驰|标致|使用|用过|住在|乘?坐|搭乘)[是为: ]*|(?<![a-z])[A-Z/]+ "
)
_NAMED_THING = (
    "型|系列|芯片?|处理器|显卡|独显|主板|客机|浏览器|邮箱|医院|工程|计划|部队|端口|不锈钢|阵型|高校"
    "|大学|院校|号段|厂|支持|内置|的(?:外[型观形]|按键|屏幕|电池|信号)"
    "|错误|报错|页面|状态码| ?(?i:error|not found)"
)
_NUMBERED_PLACE = (
    "室|号?房(?![价费租源屋])|[病客]房|教室|会议室|包[厢间]|宿舍|次(?:列车|[动火]车|高铁)|次?航班"
    "|[路线](?![上下程])|[国省]道|公交|公共汽车|专线|巴士"
)
_NAMES = ("618", "315", "911", "360", "985", "211", "996", "404", "502", "503", "666", "233")
_EMERGENCY = "[警拨]|急救|救护|消防|电话|查号|事件|纪念|恐怖|[打叫]了?(?:11|12|91)|^11.$"
_ERA = "民国|昭和|平成|令和|明治|大正|康熙|乾隆|光绪"
_DURATION_CUE = (
    "(?:[长高]达|历[时经]|距今|相距|为期|持续|[活等过用花开干做]了|超过|已经?|过去|未来|时隔|整整"
    r"|[有约近达逾满第每]|\d[-~至到])"
)
_DURATION_SEQUEL = (
    r"(?:\D\d+)?年(?:的?(?:历史|文明|时间|产权|寿命)|之[久间]|[之以]?[前后来内]|以上|左右|延长"
    "|[多间里中代缩增减])"
)
_CALENDAR_SEQUEL = (
    r"年(?:出?生(?![活产涯命])|年?[初底末]|[份款春夏秋冬]|[上下]半年|那[年会]|的(?:时候|$|[\W车人])"
    "|[^期陈制长半余]的|[买购提]|入手|上[牌市]|出厂|毕业|开始|至今|到现在)"
)
_MODEL_YEAR_SEQUEL = r"(?:[、-]\d\d)?年(?:的(?!时间)|[新老]款|[以之][前后]的)"
_CARS = r"[车款胎]|公里|机油|油耗|发动机|变速|[自手]动|[高中低顶]配|4[sS]|[1-3]\.\d"
_COUNT_CUE = "[第条共等近约达超这][有计过]?|推出了?|发布了?|[就还]有"
_NO_PRODUCT = "(?!.{0,4}(?:[产商新]品|游戏|[手相新]机|电脑|笔记本|新车|机型|应用|软件|(?i:app)))"
_ELECTRICITY = (
    "功[率耗放]|[快慢闪]充|[充耗]电|电[源机器磁]|灯[泡管珠]|[台卤]灯|加热|微波|[高中低]火|输出|额定"
    "|喇叭|音[响箱]|TDP"
)
_COMPUTING = "[内运显闪]存|存储|硬盘|固态|流量|网|宽带|信号|手机|系统|基站|套餐|[0-9][+/][0-9]+g"


def _year(match: Match) -> str | None:
    """A calendar year goes digit by digit; a length of time is left to later rules."""
    written, value = match[0], int(match[0])
    if follows(match, _ERA) or (len(written) == 2 and follows(match, "公元前?|^前")):
        return number(written)
    if written.startswith("0") or follows(match, "[公西]元前?|生于"):
        return digit_by_digit(written)
    is_cued = follows(match, _DURATION_CUE)
    lasts = is_cued or precedes(match, _DURATION_SEQUEL)
    if len(written) == 4:
        is_dated = follows(match, "[在于到至自从]") or precedes(match, "年[代以]")
        is_duration = value % 100 == 0 and (is_cued or (lasts and not is_dated) or value < 1400)
        is_calendar = value < 2200 and not is_duration and not follows(match, "长达|历时|距今")
    elif 100 <= value <= 130:  # a year of Taiwan's calendar is said as a number too
        is_calendar = False
    else:
        is_calendar = precedes(match, r"年\d\d?月") or (not is_cued and _is_short_year(match))
    return digit_by_digit(written) if is_calendar else None


def _is_short_year(match: Match) -> bool:
    value = int(match[0])
    if value < 30 and precedes(match, _MODEL_YEAR_SEQUEL) and is_near(match, _CARS):
        return True
    if precedes(match, _DURATION_SEQUEL):
        return False
    is_odd_span = (
        value > 70 and value % (10 if value < 100 else 50) != 0
    )  # few things last 94 years
    is_of_a_name = precedes(match, "年的") and is_proper_noun(
        word_at(match.string, match.end() + 2)
    )
    is_dated = follows(match, "[从自在]") and precedes(match, "年(?!的)")
    return is_odd_span or is_of_a_name or is_dated or precedes(match, _CALENDAR_SEQUEL)


def _bare(match: Match) -> str | None:
    """Three or more digits with nothing to count. None leaves them a quantity."""
    written = match[0]
    if precedes(match, " ?[+*/×÷=x] ?[0-9]|[加减乘除][0-9]|大洋|(?i:[kmgt]b?)(?![A-Za-z])"):
        return None
    if 2000 < int(written) < 2050:
        return None if follows(match, _PRICE_CUE) else digit_by_digit(written)
    if follows(match, QUANTITY_CUE):
        return None
    if 1940 <= int(written) < 1999:
        return None if is_near(match, f"[买卖]|{_MONEY}") else digit_by_digit(written)
    if follows(match, rf"\d(?:{TO}|[到至])|第") or precedes(match, f"(?:{TO}|[到至])[0-9]|左右"):
        return None
    return say.in_groups(written) if written in _NAMES or _is_name(match) else None


def _is_name(match: Match) -> bool:
    """Prices are round, or end in 8 or 9. The number of a model, a room or a share need not."""
    written = match[0]
    if len(written) >= 7:
        return 2 * written.count("0") < len(written) and not re.match(r"1\d{6}$|.*000$", written)
    if len(written) >= 5:
        return bool(re.fullmatch(r"(?:60[0135]|30[01]|688)\d{3}(?<!00)", written))
    before = word_before(match)
    if is_proper_noun(before):
        return not re.search("(?:00|50|88|9[89])$", written)
    is_attribute = tag_of(before) in ("n", "vn") and before[-1] not in "房间机"  # 轴距2671
    if is_attribute or before == "了" or written == match.string or is_near(match, _MONEY):
        return False
    return bool(re.fullmatch(r"[3-9]\d[1-7]|\d{3}[1-467]|[5-9]\d[1-9]0(?<![58]0)", written))


def _ten_thousands(match: Match) -> str | None:
    """5w is 五万, unless it is watts."""
    is_oven_sized = bool(re.fullmatch("[4-9]00W", match[0])) and not follows(match, QUANTITY_CUE)
    is_watts = is_oven_sized or is_near(match, _ELECTRICITY)
    is_counting = precedes(match, r"[\d多+]|公里|(?i:km)|[像象粉块元人]")
    return None if is_watts and not is_counting else f"{amount(match[1])} 万"


def _quantity(match: Match) -> str:
    written = match[0]
    if len(written) > LONGEST_CARDINAL and written.isdigit():
        return say.in_groups(written)
    if follows(match, "第"):
        return re.sub("^两", "二", number(written))
    if precedes(match, "[元块]|[美欧日港]元"):
        return amount(written, trim_zeros=True)
    return "两" if written == "2" and _two_counts(match) else number(written)


def _two_counts(match: Match) -> bool:
    """Whether a 2 is 两, and not the 二 of a rank or a sum."""
    if follows(match, r"第\d*[-~到至、和]|周|星期|礼拜|初|\d比|[乘除]以|等于"):
        return False
    if precedes(match, "层(?!楼)"):
        return not (follows(match, "[在于到住至负]|楼的?|地下") or precedes(match, "层的"))
    if precedes(match, f"{PLACE}|口") and _names_a_place(match):
        return False
    range_end = rf"(?:(?:{TO}|[到至或]){N}|、3)?"
    return precedes(
        match, rf"{range_end}(?:(?!{RANK})[多小]?{MEASURE}|[wW国省市县车败]|[Gg]B?的?内存)"
    )


def _names_a_place(match: Match) -> bool:
    """2排 is the second row after another part of an address, or where someone is sent or sits."""
    if follows(match, rf"[\dA-Z一二三四五六七八九十东西南北](?:{PLACE}|号厅?|号?楼|单元|车厢) ?"):
        return not precedes(match, ".(?:[楼房椅桌人]|座位)")
    is_sent = follows(match, "[到在去往至坐从请]|座位[是为]?|位于")
    return is_sent and precedes(match, r".(?:$|[\W的靠左右就等候检入出进]|同学)")


SINGLE_RULES = (
    Rule("0x8007000E", r"0[xX][0-9A-Fa-f]{2,}(?![A-Za-z])", say.spelled),
    # Years, dates and times
    Rule("1998年", rf"\d{{2,4}}(?=年|[财学]年|(?:[、和与或到至]|{TO})\d{{2,4}}年)", _year),
    Rule(
        "2024届",
        r"(?:19|20)\d\d(?=[届级款版]|[春秋赛]季|世界|奥运|中级|下半|首[次届个]|港姐)",
        say.digits,
    ),
    Rule(
        "17款", rf"[12]\d(?=(?:[-~、和到至/]\d\d)?款{_NO_PRODUCT})", say.digits, unless=_COUNT_CUE
    ),
    Rule("19级", r"\d\d(?=赛季|世界杯|奥运|[届级](?:[新学]生|毕业))", say.digits, unless="[第U]"),
    Rule("90后", r"[05-9][05](?=后)", say.digits, unless=r"[\d到过于]"),
    Rule("03月", r"0\d(?=[月日点时])|(?<=月)0[1-9](?=号)", _quantity),
    Rule("8 pm", rf"(?P<hour>1[0-2]|[1-9]){HALF_DAY}", say.clock),
    Rule("5′30″", r"(?P<hours>)(?P<minutes>\d\d?)['′](?P<seconds>\d\d)(?:[\"″]|'')", say.duration),
    # Numbers that name and do not count
    Rule("identity card", r"\d{17}[\dXx](?!\d)|\d{3,6}[*xX]{3,}\d{2,4}", say.dialled),
    Rule("mobile", r"1[3-9]\d ?\d{4} ?\d{4}(?!\d)", say.dialled, bare=True),
    Rule("landline", r"(?:0\d{1,3}|[48]00) \d{3,4}[- ]?\d{3,4}(?!\d)", say.dialled, bare=True),
    Rule("card", r"\d{4}(?: \d{4}){2,4}(?: \d{1,3})?(?!\d)", say.dialled),
    Rule("(600519)", r"\d{5,6}(?<!000)(?=[)）,，])", say.digits, r"(?:^|[^\d=])[(（]|行情"),
    Rule("2880.HK, 1660s", r"\d{4,6}(?=\.(?:S[HZS]|HK|BJ))|\d{4}(?<!00)(?=s\b)", say.digits),
    Rule("尾号1702", r"\d{3,}(?: \d{3,})*", say.dialled, _CODE_CUE, bare=True),
    Rule("转801", r"\d{3,8}(?=[转分][机接0-9])|(?<=\d{4}[转#)])\d{3,5}", say.dialled),
    Rule("打110", "11[049]|12[02]|911", say.dialled, near=_EMERGENCY, bare=True),
    Rule("400电话", "[48]00(?=.{0,2}(?:电话|热线|客服))|(?<=打)400", say.dialled, bare=True),
    Rule("12306", r"(?:123\d\d|100(?:86|10)|955\d\d)", say.dialled, bare=True),
    Rule("302室", rf"\d{{3,4}}(?<!000)(?={_NUMBERED_PLACE})|\d{{4,}}(?=[”」]?号)", say.dialled),
    Rule("2单元302", r"\d{3,4}(?<!00)", say.dialled, r"\d(?:单元|[栋幢]|号?楼)", bare=True),
    Rule("737客机", rf"\d{{3,4}}(?<!00)(?={_NAMED_THING})", say.digits),
    Rule("618", "(?:618|315|520|512)(?=大促|活动|期间|节|晚会|地震)|58(?=同城)", say.digits),
    Rule("“863”", r"\d{3,4}(?<!00)(?=[”」》])", say.digits, "[“「《]"),
    Rule("(1899)", r"1[6-9]\d\d(?<!00)(?=[)）])", say.digits, "[(（]"),
    Rule("波音737", r"\d{3,6}(?<!00)(?![GMT])", say.digits, _NAME_CUE, bare=True),
    Rule("接口报500", "[2-5]00", say.digits, "(?:接口|请求)(?:报|返回)了?", bare=True),
    Rule("007", r"0\d+(?!\.\d)", say.digits),
    Rule("1米82", r"\d\d", say.digits, r"(?<!\d)[12]块|\d[米秒]", bare=True),
    Rule("1万2", r"2(?![\d.千百])", say.cardinal, r"\d[万千百wWkK]"),
    Rule("中山路2段", r"\d(?=段)", say.cardinal, "[路街道]"),
    Rule("1. in a list", r"(\d{1,2})(?:\.(?!\d)|\)) ?(?=\S)", lambda m: f"{number(m[1])} ,", "^ *"),
    Rule("3#楼", r"(\d+)#", lambda m: f"{number(m[1])} 号"),
    # A letter after a number
    Rule("5w-30", r"(0|5|1[05])[wW]-?([2-6]0)(?![\dwW万])", lambda m: say.joined(m, "W")),
    Rule("5w公里", rf"({N})[wW](?:(?=(?i:km))|(?!/?[A-Za-z]))", _ten_thousands, unless="[A-Za-z]"),
    Rule("5k公里, 1k3", rf"({N})[kK](?=公里|[块元多转]|\d(?!\d))", lambda m: f"{amount(m[1])} 千"),
    Rule("4s店", r"4(?=s\b)", say.cardinal, unless="[-~.时迟待隔续炒煮按每]"),
    Rule("A4L", r"\d+(?=[hlLstwW]\b)", say.dashed, "[A-Za-wyz]|[A-Z]-|(?i:phone) |苹果"),
    Rule("2.0t", r"[1-4]\.\d(?=t(?![A-Za-z/]))", say.cardinal, unless="[重量载].?"),
    Rule("8g内存", r"(?:[1-68]|1[26]|32|64|128|256|512)(?=[gt]\b)", _quantity, near=_COMPUTING),
    Rule("100m宽带", r"\d+(?=m的?(?:[宽内显]|流量))", _quantity, near=_COMPUTING),
    Rule("1m75", r"1m([4-9]\d?)\b", lambda m: f"一 米 {digit_by_digit(m[1])}"),
    Rule("5X变焦", rf"({N})[xX](?=光[变学]|变焦|速)", lambda m: f"{amount(m[1])} 倍"),
    Rule("8L/100km", rf"({N}) ?([Ll升]|(?i:kwh)|度|个)/100 ?(?i:km|公里)", say.consumption),
    Rule("100MB/s", rf"({N}) ?([KMGT]B?|[KG]b)/[sS]\b", lambda m: f"{number(m[1])} {m[2]} 每 秒"),
    Rule("2A", rf"({N}) ?([A-Za-z]{{1,2}})\b(?![级店])", say.doubtful_measurement),
    Rule("30°15′", r"(\d+) ?°(\d+) ?[′'](?:(\d+) ?(?:[″\"]|′′))?", say.angle),
    Rule("25kg", rf"(?P<value>{N})(?P<scale>[万亿]?) ?{UNIT_PER_UNIT}", say.measurement),
    Rule("1080p", r"\d{3,4}(?<!00)(?=[A-Za-z]{1,2}\b)(?!(?i:[gmkt]b?|ps|x)\b)", say.digits),
    # Quantities
    Rule("20%", rf"(?P<low>{N})(?:(?:{TO}|[到至])(?P<high>{N}))? ?(?P<sign>[%‰‱])", say.percentage),
    Rule("B737", r"\d{3,}(?<!00)(?!\.?\d)", say.digits, "[A-Za-z]-?", unless=r"[a-z]{2}|\d[xX]"),
    Rule("Xbox360", r"\d{3,}(?<!00)(?![GMT])", say.digits, "[a-z]{2} ?", bare=True),
    Rule("MP3", r"\d+(?![.,]?\d)", say.cardinal, "[A-Za-z]"),
    Rule("2008北京", r"\d{3,}", _bare, bare=True),
    Rule("any other number", N, _quantity),
)
