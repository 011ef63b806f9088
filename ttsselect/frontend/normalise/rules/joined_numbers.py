"""Numbers joined by a hyphen, slash, colon or dot.

Each sign has the meaning that is commonest in real text: a range, a fraction, a time of day and a
decimal. Another meaning needs evidence that is nearly always right.
"""

import math
import re

from ttsselect.frontend.normalise import verbalisers as say
from ttsselect.frontend.normalise.context import (
    Match,
    follows,
    is_counted,
    is_near,
    is_proper_noun,
    precedes,
    word_at,
)
from ttsselect.frontend.normalise.numerals import NUMBER as N
from ttsselect.frontend.normalise.numerals import RANGE_SIGN as TO
from ttsselect.frontend.normalise.numerals import number
from ttsselect.frontend.normalise.rules.rule import Rule
from ttsselect.frontend.normalise.rules.single_numbers import HALF_DAY, QUANTITY_CUE

_YEAR = r"(?P<year>[12]\d{3})"
_MONTH = r"(?P<month>1[0-2]|0?[1-9])"
_DAY = r"(?P<day>3[01]|[12]\d|0?[1-9])"
_YEAR_AND_MONTH = rf"(?=19|20){_YEAR}[-/.]{_MONTH}(?!/\d)"
_YEAR_RANGE = rf"(?:1[5-9]|20)\d\d{TO}(?:1[5-9]|20)\d\d"
_UNROUND_YEARS = rf"(?!..[05]0\D+..[05]0){_YEAR_RANGE}"
_TIME = r"(?P<hour>2[0-4]|[01]?\d)[:.](?P<minute>[0-5]\d)"
_CLOCK = (
    rf"(?=\d+:){_TIME}(?::(?P<second>[0-5]\d)(?:\.\d+(?=[-+Z]))?)?(?!\d)"
    rf"(?:{HALF_DAY}|(?<!:00)分(?!钟)|(?<=:00)点)?"
)
_END = r"(?![-.:/]?\d)"
_MONTH_AND_DAY = r"(?:1[0-2]|0?[1-9])[./](?:3[01]|[12]\d|0?[1-9])(?![./]?\d)"
_DAY_RANGE = f"{_MONTH_AND_DAY}(?:{TO}|[到至]){_MONTH_AND_DAY}"
_DAYS = f"(?:{_DAY_RANGE}|{_MONTH_AND_DAY})"
_HOLIDAY = r"(?:5\.1|10\.1|11\.11)(?=[前后去回买]|提车|车展)"
_HYPHENATED = f"{N}(?:[-–—]{N})+"
_FRACTION = r"(?P<top>\d{1,9}) ?/ ?(?P<bottom>\d{1,9})(?!\.?\d)"
_DURATION = r"(?:(?P<hours>\d\d?):)?(?P<minutes>\d{1,3}):(?P<seconds>[0-5]\d(?:\.\d+)?)(?!\d)"
_PAIR = r"\d{1,3} ?[-:] ?\d{1,3}(?![\d%]|\.\d)(?::\d+)*"

_SPORT = (
    "[比联决]赛|比分|[半主客]场|[首次决出开]局|加时|[球主客]队|进球|连[胜败]|[夺欧亚]冠|[英中]超|国足"
    "|[男女][足篮排单双]"
)
_SCORE_CUE = (
    r"(?:比[分数例率值]|[配之]比|[战打]成|爆冷|局分|战绩)[^，。\d]{0,5}"
    r"|(?:[首次末]|第.|决胜)[局盘]|(?<![可所予])以(?:\d+[-:]\d+[、，,和])*"
)
_SCORE_VERB = (
    "的?比[分数例]|[战大险完小力取获]?胜|击败|[惜不告]?[败负敌]|[战逼打扳追暂]平|领先|落后|赢|输(?![出入])"
    "|横扫|淘汰|逆转|力克|绝杀|轻取|稀释|配比|勾?兑"
)
_DURATION_CUE = (
    "(?:[用耗计]时器?|时长|成绩|纪录|配速|跑出|圈速|剩[余下]?|剩余时间|暂停在|快[进退]|播放到"
    r"|(?:[歌曲片]|[视音]频|录音|播客)[长共]|\d:\d\d ?/)[是为到至了约: ]*"
)
_SUM_CUE = r"(?:(?:^|[计口先再心笔])算|算一下|[-+*/×÷^=] ?[(（]?)[: (（]*"
_SUM_SEQUEL = r"[)）]? ?(?:[+*×÷^] ?[\d(（a-z]|[=²³]|等于|[是得为](?:多少|几)|的[差值]|的一半)"
_ADDRESS_CUE = (
    "(?:[栋幢苑弄巷]|[A-Z]座|号楼|小区|花园|单元|地址|住在?|房间|门牌|车位|[房编型序单]号|[件货]码)"
    "[是为在: ]*"
)
_DATE_CUE = (
    "(?:日期|截[止至]|生日|月经|定档|[将拟]于|(?:持续|延[长期]|推迟|有效期)[到至]|(?:周|星期).[(（])"
    "[是为到至: ]*"
)
_DATE_SEQUEL = (
    "[日号](?![元均游线楼门窗口电])|上映|开[售播学业幕抢]|[发收到]货|发车|出发|返程|入住|截止|放假|假期|长假|黄金周"
    "|期间|[当那这][天晚日]|生效|到期|起[施实执]|[上下中]午|[早晚]上|凌晨|[国劳妇儿教情圣].节"
    r"|国庆|元旦| ?[(（]?(?:周|星期)[一二三四五六日天]|[(（][一二三四五六日][)）]| \d\d?:\d\d"
)
_FIGURE_CUE = "(?<![地试列仪码油模方])[图表例式]|附[件录]"
_PART_CUE = "[的占约有近足剩掉加入]了?|%[(（]"
_EVENT = "晚会|事[件变故]|消费者|(?:汶川)?大?地震|[特重]大|专?案|遇难|曝光|大促|活动|[”」]"


def _hyphenated(match: Match) -> str | None:
    """None leaves a range to the rules for each of its ends."""
    first, second = (float(part.replace(",", "")) for part in match.groups())
    return _rising(match, first, second) if first < second else _falling(match, first, second)


def _rising(match: Match, low: float, high: float) -> str | None:
    if is_counted(match) or precedes(match, "[kKwW]") or "." in match[0]:
        return None
    is_round = low % 10 == 0 and high % 10 == 0
    could_be_a_score = high < 160 and not is_round and not follows(match, QUANTITY_CUE)
    opponent = word_at(match.string, match.end())
    if could_be_a_score and (is_near(match, _SPORT) or is_proper_noun(opponent)):
        return say.score(match)
    return None if high < max(100, 10 * low) or high % 10 == 0 else say.dashed(match)


def _falling(match: Match, high: float, low: float) -> str | None:
    if follows(match, "满") or precedes(match, "元?的?.?(?:[券劵]|优惠|活动)"):
        return say.difference(match)
    if follows(match, "血压[是为在: ]*"):
        return say.listed(match)
    if precedes(match, "[型号室]"):
        return say.dashed(match)
    if "." in match[0] or (is_counted(match) and precedes(match, "[万亿年月日点时%°度个升块]")):
        return None  # years ago, a loss, and hours or months that wrap round
    if high < 160:
        is_round = high > 0 and high % 20 == 0 and low % 20 == 0  # slowing from 100 to 0
        return None if is_round and not is_near(match, _SPORT) else say.score(match)
    is_discount = high % 10 in (0, 8, 9) and low % 5 == 0
    return say.difference(match) if is_discount else say.dashed(match)


def _slashed(match: Match) -> str:
    top, bottom = int(match["top"]), int(match["bottom"])
    is_part = follows(match, _PART_CUE) or precedes(match, "以[上下]")
    # People reduce their fractions, and seldom have ten or more parts of anything.
    is_odd = top >= 10 or (math.gcd(top, bottom) > 1 and bottom > 10)
    could_be_a_day = re.fullmatch(_MONTH_AND_DAY, match[0]) and top != bottom
    if could_be_a_day and is_odd and not (is_part or is_counted(match)):
        return _days(match)
    if precedes(match, "[号路码楼层月岁]|[GT]B?(?![a-z])") or follows(match, "[A-Za-z]"):
        return say.listed(match)
    if top > 1 and bottom == top + 1 and precedes(match, "[万百次]|千(?![克米瓦])|个[油月]"):
        return say.listed(match)  # 5/6千 is five or six thousand
    if 0 < top < bottom and (is_part or top < 10 or bottom <= 16 or bottom in (32, 100, 1000)):
        return say.fraction(match)
    is_arithmetic = precedes(match, "的人") or is_near(match, "分[数子母]|倒数|化简|倍")
    return say.fraction(match) if is_arithmetic else say.listed(match)


def _days(match: Match) -> str:
    days = re.findall(r"(\d+)[./](\d+)", match[0])
    words = " 日 到 ".join(f"{number(month)} 月 {number(day)}" for month, day in days)
    return words if precedes(match, "[日号]") else f"{words} 日"


def _season(match: Match) -> str | None:
    """Two years in a row: 2007-08年, 15/16赛季."""
    first, last = (int(year) for year in match.groups())
    if (first + 1) % 100 != last % 100:
        return None
    is_season = precedes(match, "年?[赛球马]季|[学财]年|年度")
    is_no_month = first > 1800 and (last > 12 or precedes(match, "年"))
    return say.years(match) if is_season or is_no_month else None


JOINED_RULES = (
    Rule("取件码3-2-1056", r"\d{1,4}(?:-\d{1,4}){2,}(?!\d)", say.dashed, _ADDRESS_CUE),
    Rule("图3-2", r"\d+(?:-\d+)+", say.dashed, _FIGURE_CUE, bare=True),
    # Dates
    Rule("2031-03-07", rf"{_YEAR}([-/.]){_MONTH}\2{_DAY}(?!\.?\d)(?:[日号]|T(?=\d))?", say.date),
    Rule("03-07-2031", rf"{_MONTH}([-/.]){_DAY}\2{_YEAR}{_END}", say.date),
    Rule("25/12/2031", rf"{_DAY}([-/.]){_MONTH}\2{_YEAR}{_END}", say.date),
    Rule("民国112/03/07", rf"(?P<era>1[01]\d)([/.]){_MONTH}\2{_DAY}(?!\.?\d)", say.date),
    Rule("2019-20赛季", rf"((?:19|20)?\d\d)(?:{TO}|/)((?:19|20)?\d\d){_END}", _season),
    Rule("1950-2000年", f"{_YEAR_RANGE}(?=年(?![前后]))", say.years),
    Rule("1998-2003", _UNROUND_YEARS, say.years, unless=QUANTITY_CUE, bare=True),
    Rule("2031-3月", f"{_YEAR_AND_MONTH}月", say.date),
    Rule("17.10月", rf"(?P<year>1[3-9]|2[0-5])\.{_MONTH}月(?![薪供租])", say.date),
    Rule("2031-03", _YEAR_AND_MONTH, say.date, unless=QUANTITY_CUE, bare=True),
    Rule("03/2031", rf"(?=\d\d){_MONTH}(?:[-/]|(?<=0\d)\.)(?=19|20){_YEAR}", say.date, bare=True),
    Rule("03-07", rf"(?=0\d.\d\d){_MONTH}[-/.]{_DAY}{_END}", say.date, unless="[A-Z]", bare=True),
    Rule("3.15晚会", rf"(?:1[0-2]|[1-9])\.[1-3]\d(?={_EVENT})|\d\d?·\d\d?", say.digits),
    Rule("10.1上映", f"{_DAYS}(?={_DATE_SEQUEL})", _days),
    Rule("截止10.1", _DAYS, _days, _DATE_CUE, bare=True),
    Rule("于9.15发布", f"{_DAYS}(?=上[线市]|发[布售]|[举进]行)", _days, "于"),
    Rule("活动12.24-12.26", _DAY_RANGE, _days, "(?:时间|活动|假期?)[是为从: ]*", bare=True),
    Rule("3/5-3/8", rf"(?=\d+/){_DAY_RANGE}(?<!/[1-4])", _days, unless=_PART_CUE, bare=True),
    # These rise as two days do, and fall as two decimals.
    Rule("3.8-3.15", rf"(?=(\d+)\.[4-9]\D+\1\.[12]\d){_DAY_RANGE}", _days, bare=True),
    Rule("10.1前", _HOLIDAY, _days, unless=f"{QUANTITY_CUE}|[A-Za-z卓级本统] ?"),
    Rule("京东6.18", r"6\.18(?!\d)", say.digits, unless=QUANTITY_CUE, bare=True),
    # Scores and times
    Rule("比分3:2", _PAIR, say.score, _SCORE_CUE, bare=True),
    Rule("3-2战胜", rf"{_PAIR}(?={_SCORE_VERB})", say.score),
    Rule("16:9或16:10", r"(?:16|1):10(?!\d)", say.score, near=r"屏|比例|\d:\d(?!\d)"),
    Rule("用时2:05:30", rf"{_DURATION}(?!的[场票车航班]|开[始播])", say.duration, _DURATION_CUE),
    Rule("1:25/4:10", rf"{_DURATION}(?= ?/ ?\d+:\d\d|的(?:视频|录音|成绩|配速)|处)", say.duration),
    Rule("定时00:30:00", rf"(?=00:){_DURATION}(?![开关])", say.duration, "定时|还有"),
    Rule("8:05:30 pm", _CLOCK, say.clock),
    Rule("晚上8.30", f"{_TIME}分?", say.clock, "[上下中]午|[早晚]上", bare=True),
    Rule("11.50才到", f"{_TIME}(?=[就才接]到|[就才]?送[到达]|下的?单|[到订定]的)", say.clock),
    Rule("16:9", rf"{N}(?:(?::| : ){N})+", say.score),
    # Numbers that name and do not count
    Rule("985/211", "985/211", "九八五 , 二一一"),
    Rule("802.11", r"802\.11", "八零二 点 一一"),
    Rule("3.10.2", r"\d+(?:\.\d+){2,}(?::\d{2,5})?", say.version),
    Rule("4-4-2阵", rf"[3-5](?:-[1-5]){{2,3}}{_END}", say.digits, near="阵|球|场"),
    Rule("138-0013-8000", r"(?:1[3-9]\d|0\d{1,3}|[48]00)-\d{3,4}[- ]?\d{4}(?!\d)", say.dialled),
    Rule("978-7-111", r"(?=[\d-]{8})\d+(?:-\d+){2,}(?![\d-]* ?=)", say.dialled),
    Rule("电话2345-6789", r"\d{3,4}-\d{3,8}", say.dialled, "(?:电话|热线|传真|致电|拨打)[是为: ]*"),
    Rule("机油5-30", r"(?:0|5|10)-[2-5]0", say.dashed, near="机油|[粘黏]度|全合成", bare=True),
    Rule("225/55R17", r"[12]\d5[/ -][3-8][05][/ -]?(?=Z?[Rr]|1[4-9]|2[0-2])", say.dialled),
    Rule("ISO 9001-2015", r"\d{3,}-(?:19|20)\d\d", say.dashed, "[A-Z]{2}(?:/T)? ?"),
    # Quantities
    Rule("15-7=8", f"{_HYPHENATED}(?={_SUM_SEQUEL})", say.difference),
    Rule("计算15-7", _HYPHENATED, say.difference, _SUM_CUE, bare=True),
    Rule("3-2-1", rf"{N}(?:[-–—]{N}){{2,}}|\d+-0\d+|\d\d?-\d{{3,4}}(?=室|房间)", say.dashed),
    Rule("B1-3", _HYPHENATED, say.dashed, "(?<![A-Za-z])[A-Za-z]"),
    Rule("住在8-1203", _HYPHENATED, say.dashed, f"{_ADDRESS_CUE}|[A-Za-z]", bare=True),
    Rule("2-0", f"({N})[-–—]({N})", _hyphenated),
    Rule("18/26°C", rf"({N})/(?=-?{N} ?(?:°C|mm[Hh]g|度))", lambda m: f"{number(m[1])} ;"),
    Rule("7.8/100km", rf"({N})()/100 ?(?i:km|公里)", say.consumption),
    Rule("是4.5/5", r"\d+\.\d+/(?:5|10)(?:\.0)?(?![\d.]| ?[-+×÷*=])", say.dashed, "[^-+×÷*=]"),
    Rule("1/2/3", r"\d+(?:/\d+){2,}", say.listed),
    Rule("6415/6416次", r"\d{3,4}/\d{1,4}(?=次)", say.dialled),
    Rule("3/4+1", f"{_FRACTION}(?= ?[+×÷*=−]|等于)", say.fraction),
    Rule("1+3/4", _FRACTION, say.fraction, "[+×÷*=−又] ?[(（]?"),
    Rule("进度7/20", _FRACTION, say.dashed, "(?:第|进度|步骤|页码|图片|正在..|[评得]分)[是为: ]*"),
    Rule("3/10页", f"{_FRACTION}(?=页)", say.dashed),
    Rule("4/6放倒", "4/6(?=比例|放倒|折叠|分)", "四六"),
    Rule("3/4", f"{_FRACTION}(?!款)", _slashed),
)
