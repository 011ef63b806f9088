"""How digits and symbols are read: a table of rules, of which the first that fits is taken.

A rule is a pattern, what must stand before it, and what to say. What it says is words parted by
spaces, with a comma for a short break; or None, to leave the match to later rules.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from ttsselect.frontend import number_phrases as say
from ttsselect.frontend.measures import CURRENCIES, MEASURE, UNIT, any_of
from ttsselect.frontend.numerals import digit_by_digit, number
from ttsselect.frontend.records import HANZI

_CONTEXT = 14  # characters before a match that a rule may look at
H = f"[{HANZI}]"
N, TO = say.NUMBER, say.RANGE_SIGN
YEAR, MONTH, DAY = (
    r"(?P<year>[12]\d{3})",
    r"(?P<month>1[0-2]|0?[1-9])",
    r"(?P<day>3[01]|[12]\d|0?[1-9])",
)
END = r"(?![.:/]?\d)"
UNCOUNTED = rf"(?![.,]?\d|[多余几%]|{MEASURE})"
NUMBER_BEFORE = rf"(?:[\d%°)²³π]|\d[万亿]|(?<![A-Za-z])[a-z]) ?"
OPERAND = r"(?= ?(?:[-+(√π]?\d|[(√π]|[a-z](?![A-Za-z])))"
DOMAIN = r"[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*"
PATH = r"(?:[/:?#][!#-&*-;=?-Z_a-z~]*[A-Za-z0-9/])?"
CODE_CUE = (
    "(?:电话|手机|热线|座机|传真|分机|致电|拨打?|呼叫|专线|客服|[号码]|邮编|账户|帐户|代号|航班|车次"
    '|车牌|房间|证|QQ|qq|ID|[Tt]el|TEL|微信)(?:是|为|改为|改成)?[: “"「]*'
)
SCORE_CUE = (
    "(?:比分|比数|比例|比率|比值|配比|之比|战成|打成|爆冷|大比|局分|领先|落后|战绩)[^，。]{0,5}"
)
SCORE_VERB = "(?:的?比[分数例]|[战大险完小力]?胜|击败|[惜不告]?[败负敌]|[战逼打]平|领先|落后|[赢输]|横扫|淘汰|逆转|力克|绝杀|取胜|获胜|拿下)"
DATE_CUE = "(?:日期|时间|截止|截至|生日|[于至]|今天|明天|昨天)[是为:]?"


@dataclass(frozen=True)
class Rule:
    name: str
    pattern: str
    reading: str | Callable[[re.Match[str]], str | None]
    after: str = ""  # a pattern for the text that leads up to the match


def _score(match: re.Match[str]) -> str:
    return " 比 ".join(map(number, re.findall(N, match[0])))


def _dialled(match: re.Match[str]) -> str:
    groups = re.findall(r"\d+|X", match[0].upper())
    return " , ".join(say.in_groups(group, yao=True) or group for group in groups)


def _named_digits(match: re.Match[str]) -> str:
    return say.in_groups(match[0])


def _small_number(match: re.Match[str]) -> str:
    return number(match[0])


# Rules for what begins with a letter or a digit, and is not a number.
ADDRESS_RULES = (
    Rule("URL", rf"(?i:https?://|ftp://|www\.){DOMAIN}{PATH}/?", say.address),
    Rule("e-mail", rf"[A-Za-z0-9._%+-]{{1,64}}@{DOMAIN}\.[A-Za-z]{{2,}}", say.address),
    Rule(
        "domain", rf"{DOMAIN}\.(?:com|cn|net|org|edu|gov|tw|hk|io)(?![A-Za-z]){PATH}", say.address
    ),
)

DIGIT_RULES = (
    # Dates
    Rule("2031-03-07", rf"{YEAR}([-/.]){MONTH}\2{DAY}(?!\.?\d)(?:[日号]|T(?=\d))?", say.date),
    Rule("03-07-2031", rf"{MONTH}([-/.]){DAY}\2{YEAR}{END}", say.date),
    Rule("25/12/2031", rf"{DAY}([-/.]){MONTH}\2{YEAR}{END}", say.date),
    Rule("民国112/03/07", rf"(?P<era>1[01]\d)([/.]){MONTH}\2{DAY}(?!\.?\d)", say.date),
    Rule("2019-20赛季", r"(?:19|20)\d\d[-/](?:19|20)?\d\d(?=赛季|学年|年度|财年)", say.years),
    Rule("2031-03", rf"(?=19|20){YEAR}(?:[-/]|\.(?=0)){MONTH}(?![-/]\d){UNCOUNTED}月?", say.date),
    Rule("03/2031", rf"(?=\d\d){MONTH}(?:[-/]|(?<=0\d)\.)(?=19|20){YEAR}{UNCOUNTED}", say.date),
    Rule("03-07", rf"(?=0\d.\d\d){MONTH}[-/.]{DAY}(?![-/]\d){UNCOUNTED}", say.date),
    Rule(
        "3/7(五)",
        rf"{MONTH}/{DAY}(?:[日号]|(?= ?[(（]?(?:[周週]|星期|[一二三四五六日][)）]"
        rf"|[上下中]午|[早晚]上|当天|截止|[起止前]|\d\d?:\d\d|{TO}\d\d?/\d)))",
        say.date,
    ),
    Rule(
        "至3/7",
        rf"{MONTH}/{DAY}(?!\d|的|以[上下]|{MEASURE})",
        say.date,
        rf"(?:{DATE_CUE}|\d/\d\d?{TO})(?<![大小等高低当少多约]于)",
    ),
    Rule("3·15", r"\d{1,2}·\d{1,2}(?!\d)", _named_digits),
    Rule("1998-2003", rf"(?:1[5-9]|20)\d\d{TO}(?:1[5-9]|20)\d\d(?:(?=年)|{UNCOUNTED})", say.years),
    Rule("1998年", rf"\d{{2,4}}(?=年|财年|学年|赛季|(?:[、和与或到至]|{TO})\d{{2,4}}年)", say.year),
    Rule(
        "2024届", r"(?:19|20)\d\d(?=[届级款版]|[春秋]季|世界杯|奥运|新年|春晚|跨年)", _named_digits
    ),
    Rule("03月", r"0[1-9](?=[月日点时])", say.count),
    Rule("3月07号", r"0[1-9](?=号)", _small_number, "月"),
    # Scores and clock times
    Rule("比分3:2", r"\d{1,3} ?[-:] ?\d{1,3}(?![\d%.])(?::\d+)*", _score, SCORE_CUE),
    Rule("3-2战胜", rf"\d{{1,3}} ?[-:] ?\d{{1,3}}(?={SCORE_VERB})", _score),
    Rule(
        "用时2:05:30",
        r"(?:(?P<hours>\d\d?):)?(?P<minutes>\d\d?):(?P<seconds>[0-5]\d(?:\.\d+)?)(?!\d)",
        say.duration,
        "(?:用时|耗时|时长|成绩|片长|纪录|配速|跑出)[是为:]?",
    ),
    Rule(
        "8:05:30 pm",
        rf"(?P<hour>2[0-4]|[01]?\d):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d))?(?!\d)(?:{say.HALF_DAY}|分(?!钟))?",
        say.clock,
    ),
    Rule("8 pm", rf"(?P<hour>1[0-2]|[1-9]){say.HALF_DAY}", say.clock),
    Rule("16:9", rf"{N}(?: ?: ?{N})+", _score),
    # Numbers that name and do not count
    Rule("IP address", r"\d{1,3}(?:\.\d{1,3}){3}(?!\.?\d)", say.dotted_digits),
    Rule("version", r"\d+(?:\.\d+){2,}", say.version),
    Rule("identity card", r"\d{17}[\dXx](?!\d)", _dialled),
    Rule(
        "138****5678",
        r"\d{3,6}[*xX]{3,}\d{2,4}",
        lambda m: _dialled(re.match(".*", re.sub(r"\D", " ", m[0]))),
    ),
    Rule("mobile", rf"1[3-9]\d[- ]?\d{{4}}[- ]?\d{{4}}{UNCOUNTED}", _dialled),
    Rule("landline", r"(?:0\d{1,3}|[48]00)(?:[- ]\d{3,8}){1,3}(?!\d)", _dialled),
    Rule("card", r"\d{4}(?: \d{4}){2,4}(?: \d{1,3})?(?!\d)", _dialled),
    Rule("978-7-111", r"(?=[\d-]{8})\d+(?:-\d+){2,}(?![\d-]* ?=)", _dialled),
    Rule(
        "尾号1702",
        rf"\d{{3,}}(?:[- ]\d{{3,}})*(?:{UNCOUNTED}|(?=[转分][机接0-9]))",
        _dialled,
        CODE_CUE + r"(?:\d+[或、和])?",
    ),
    Rule("转801", rf"\d{{3,5}}{UNCOUNTED}", _dialled, r"\d{4}(?:转|#|\))"),
    Rule(
        "打110",
        rf"(?:11[0249]|12[02]|911|999)(?:{UNCOUNTED}|(?=[报求叫]))",
        _dialled,
        "(?:[打叫报给]了?|报警|急救|火警)",
    ),
    Rule(
        "120急救",
        r"(?:11[0249]|12[02])(?=报警|急救|救护|火警|电话|热线|指挥|接警|民警|消防|赶到|到达|调度)",
        _dialled,
    ),
    Rule("110 alone", r"11[09](?=\W*$)", _dialled, "^"),
    Rule("12306", rf"(?:123\d\d|100(?:86|10)|955\d\d){UNCOUNTED}", _dialled),
    Rule(
        "302室",
        r"\d{3,4}(?=室|房|号房|病房|教室|会议室|包[厢间]|宿舍|次(?:列车|航班|[动火]车|高铁)|路(?:公交|车)|[国省]道)",
        _dialled,
    ),
    Rule(
        "985",
        rf"(?:985|211|996|618|520)(?=高校|大学|院校|工程|名校|毕业|工作制|大促|购物|活动|[、/和](?:985|211))",
        _named_digits,
    ),
    Rule("90后", r"[05-9][05](?=后)", _named_digits, r"(?<![\d到过于])"),
    Rule("007", r"0\d+(?!\.\d)", _named_digits),
    Rule(
        "B737",
        rf"\d{{3,}}(?!\.\d|%| ?{UNIT})",
        _named_digits,
        "[A-Za-z]-?(?<![a-z][a-z])(?<![0-9][xX])",
    ),
    Rule("MP3", rf"\d+(?![.:/]\d|[\d%]| ?{UNIT})", _small_number, "[A-Za-z]"),
    Rule(
        "1. in a list",
        r"\d{1,2}(?:\.(?!\d)|\)) ?(?=\S)",
        lambda m: number(m[0].strip(".) ")) + " ,",
        r"^ *",
    ),
    Rule("3#楼", r"\d+#", lambda m: number(m[0][:-1]) + " 号"),
    # Quantities
    Rule(
        "10-20%", rf"(?P<low>{N})(?:(?:{TO}|[到至])(?P<high>{N}))? ?(?P<sign>[%‰‱])", say.percentage
    ),
    Rule(
        "120/80mmHg",
        r"\d{2,3}/\d{2,3}(?= ?mmHg|毫米汞柱)",
        lambda m: " , ".join(map(number, m[0].split("/"))),
    ),
    Rule("1/2/3", r"\d+(?:/\d+){2,}", lambda m: " , ".join(map(number, m[0].split("/")))),
    Rule("3/4", r"(?P<top>\d{1,9}) ?/ ?(?P<bottom>\d{1,9})(?!\.?\d)", say.fraction),
    Rule("30°15′", r"(\d+)°(\d+)[′'](?:(\d+)[″\"])?", say.angle),
    Rule("1.5e-3", rf"({N})[eE]([-+]?\d{{1,3}})(?![A-Za-z\d])", say.scientific),
    Rule(
        "300w粉丝",
        rf"({N})[wW](?=\+|粉|播放|点赞|阅读|用户|年薪|存款|[人张个元块次条份])",
        lambda m: say.count(m) + " 万",
    ),
    Rule(
        "月薪2w",
        rf"({N})[wW](?![A-Za-z])",
        lambda m: say.count(m) + " 万",
        "(?:[薪价款入资付赚花卖]|粉丝|播放量?|预算)[^，]{0,2}",
    ),
    Rule(
        "25kg",
        rf"(?P<value>{N})(?P<scale>[万亿]?) ?(?P<unit>{UNIT})(?:/(?P<per>{UNIT}))?",
        say.measurement,
    ),
    Rule("15873690", rf"(?:\d{{8,}}|[2-9]\d{{6}})(?<!000){UNCOUNTED}", say.long_digits),
    Rule("any other number", N, say.count),
)

SYMBOL_RULES = (
    Rule(
        "$1,234.5",
        rf"(?P<currency>{any_of(CURRENCIES)}) ?(?P<value>{N})(?:{TO}[$¥]?(?P<high>{N}))?"
        r"(?P<scale>[多余]?(?:万亿|[百千]万|[万亿千])?)(?:元|块钱?|美[元金])?",
        say.money,
        "(?<![A-Za-z])",
    ),
    Rule("20€", any_of(CURRENCIES) + "(?![A-Za-z])", lambda m: CURRENCIES[m[0]], r"[\d万亿] ?"),
    Rule("No.1", r"(?i:no)\. ?(\d+)", lambda m: "第 " + number(m[1]), "(?<![A-Za-z])"),
    Rule("#3", r"#(\d{1,3})(?![\dA-Za-z])", lambda m: number(m[1]) + " 号", r"(?<!\d)"),
    Rule("+86", r"\(?\+\d{1,3}\)?(?:[- ]?\d{1,4}){2,4}\d{3}(?!\d)", _dialled, r"(?<!\d)"),
    Rule("(02)2345-6789", r"[(（]0\d{1,3}[)）] ?\d{3,4}[- ]?\d{4}(?!\d)", _dialled),
    Rule(".22", r"\.\d+(?![.\d])", _small_number, rf"(?:^|{H}| )"),
    Rule("5-3=2", r"-(?=[-+*/×÷\d.() a-z]{1,30}=)", "减", NUMBER_BEFORE),
    Rule("5-3等于", r"-(?= ?[\d.]+(?:等于|是多少|得))", "减", NUMBER_BEFORE),
    Rule("COVID-19", r"-(?=\d)", "", r"(?:(?<![\d°A-Za-z])[A-Za-z]+|[歼运直轰图苏米])"),
    Rule(
        "15~25",
        rf"{TO}(?=[-+$¥第]?\d|次日|[上下中]午|[早晚]上)",
        "到",
        rf"\d(?:[%‰]| ?[A-Za-z°²³]{{1,4}}|[年月日号点时分秒岁万亿千元度米天周层楼级页章半人个克斤倍)）]{{1,2}})? ?",
    ),
    Rule(
        "周一~周五",
        rf"{TO}(?=周|星期|礼拜|[一二三四五六七八九十])",
        "到",
        "(?:(?:周|星期|礼拜)[一二三四五六日天]|[一二三四五六七八九十][月点]?)",
    ),
    Rule("-5°C", rf"-(?={N}(?:(?:{TO}|[到至])-?{N})? ?(?:°[Cc]|摄氏度))", "零下"),
    Rule("气温-5度", rf"-(?={N}(?:(?:{TO}|[到至])-?{N})?[度°])", "零下", "(?:温|冷|天)[^，]{0,8}"),
    Rule("-2", r"-(?=[$¥]?\d)", "负", r"(?<![-\d])"),
    Rule("1+2", rf"\+{OPERAND}", "加", NUMBER_BEFORE),
    Rule("10万+", rf"\+", "多", r"(?:\d0|\d[万亿千kKwW])"),
    Rule("+5%", rf"\+(?={N} ?[%°])", "正", "(?<![A-Za-z])"),
    Rule("3*4", rf"[*xX]{OPERAND}", "乘", r"(?:[\d)]|\d[cm]?m) ?"),
    Rule("6/3=2", rf"/{OPERAND}", "除以", r"(?:\)|\.\d+) ?"),
    Rule(
        "a<b",
        rf"(?:[<>]=?|!=){OPERAND}",
        lambda m: say.COMPARISONS[m[0]],
        rf"(?:{NUMBER_BEFORE}|{H} ?|[A-Z] ?)",
    ),
    Rule("10^3", r"\^(-?\d+|n)|[²³]", say.power, r"[\dA-Za-z)]"),
    Rule(
        "元/斤",
        rf"/(?:(?={MEASURE}|月|日|小时)(?![A-Za-z])|(?P<per>{UNIT}))",
        say.per,
        rf"\d[万亿]?(?:{H}{{1,3}}|[A-Za-z]{{1,4}})?",
    ),
    Rule(
        "#键",
        r"[#*](?=号?[键字])",
        lambda m: {"#": "井", "*": "星"}[m[0]] + ("" if m.string[m.end()] in "号字" else "号"),
    ),
    Rule("按#", r"[#*]", lambda m: {"#": "井号", "*": "星号"}[m[0]], "[按加]"),
    Rule("你&我", rf"&(?= ?(?:{H}|[A-Za-z\d]))", "和", rf"(?:{H}|[A-Za-z\d]) ?"),
    Rule("互联网+", r"\+(?!\+)", "加", rf"(?:{H}|[A-Za-z\d%]) ?"),
    Rule("a=b", r"==?(?![=>])", "等于", rf"(?:{H}|[A-Za-z\d%)²³πα-ω]) ?"),
    Rule("@某人", rf"@(?={H}|[A-Za-z])", "艾特"),
    Rule("°C alone", r"°[CF]", lambda m: "摄氏度" if m[0] == "°C" else "华氏度"),
    Rule("3×4", r"×(?!×)", "乘", rf"(?:{H}|[A-Za-z\d)]) ?"),
    Rule("√2", rf"√{OPERAND}", "根号"),
    Rule("other signs", any_of(say.SIGNS), lambda m: say.SIGNS[m[0]]),
)


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.ASCII)


def apply_rules(text: str, start: int, end: int) -> tuple[str, int] | None:
    """The words for what begins at ``start``, and where it ends; None if no rule fits."""
    first = text[start]
    rules = DIGIT_RULES if "0" <= first <= "9" else SYMBOL_RULES
    if first.isalnum() and _compiled(r"[\w.%+-]*(?:[@:]/*\w|\.[A-Za-z])").match(text, start, end):
        rules = ADDRESS_RULES + rules
    before = text[max(start - _CONTEXT, 0) : start]
    for rule in rules:
        match = _compiled(rule.pattern).match(text, start, end)
        if match and (not rule.after or _compiled(rule.after + "$").search(before)):
            words = rule.reading if isinstance(rule.reading, str) else rule.reading(match)
            if words is not None:
                return words, match.end()
    return None
