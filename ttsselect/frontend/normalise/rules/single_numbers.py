"""A number by itself. It is a quantity, unless the words around it make it a name."""

import re

from ttsselect.frontend.dictionary.lookup import tag_of
from ttsselect.frontend.normalise import verbalisers as say
from ttsselect.frontend.normalise.context import (
    Match,
    follows,
    is_near,
    is_proper_noun,
    precedes,
    word_before,
)
from ttsselect.frontend.normalise.measures import MEASURE, PLACE, RANK, UNIT_PER_UNIT
from ttsselect.frontend.normalise.numerals import LONGEST_CARDINAL, amount, digit_by_digit, number
from ttsselect.frontend.normalise.numerals import NUMBER as N
from ttsselect.frontend.normalise.numerals import RANGE_SIGN as TO
from ttsselect.frontend.normalise.rules.rule import Rule

HALF_DAY = r" ?(?P<half>[AaPp])\.?[Mm](?![A-Za-z])\.?"
QUANTITY_CUE = (
    "(?:[价费耗薪资租额量数分共达约有剩花卖要才仅收付给赚亏省降涨跌贵惠满值跑考售报破守把宽重加减乘除=+×÷*/¥]"
    "|[等大小高低少多]于|价格|便宜|超过|不到|将近|人口|海拔|落地|预算|每[晚月天人]"
    "|里程|续航|表显|行驶|容纳|提供|身高|月供|[跑开]过|[时转车怠高限]速|速度)"
    "[是为了到至以在于我你]?[: ]?"
)
_PRICE_CUE = "(?:[价费租薪售共花卖降跑]|价格|便宜|优惠|预算|卡路里|[=+×¥])[是为了到]?[: ]?"
_MONEY = "[价元块钱费贵租]|便宜|优惠|公里|[花跑]了|[考总满得]分|分数"
_CODE_CUE = (
    "(?:电话|热线|座机|传真|分机|致电|拨打?|呼叫|(?<![0-9LMS尺起加筹挂信一大中小])[号码]|邮编|航班|车次|车牌"
    r'|[份牛熊]证|QQ|qq|ID|Tel|TEL)(?:是|为|改为|改成)?[: “"「]*(?:\d+[或、和])?'
)
_NAME_CUE = (
    "(?:报错|错误|[Ee]rror|HTTP|返回了?|端口|显卡|芯片|型号|[国省]道|波音|空客|骁龙|麒麟|奔驰|宝马"
    r"|标致|宝骏|荣威|使用|用过|住在|坐|搭乘)[是为: ]*(?:\d+[、和或与])*|(?<![A-Za-z\d])[A-Z/]+ "
)
_NAMED_THING = (
    "型|系列|芯片?|处理器|显卡|独显|主板|客机|浏览器|邮箱|医院|工程|计划|部队|端口|不锈钢|阵型|高校"
    "|大学|院校|号段|厂|支持|内置|的(?:外[型观形]|按键|屏幕|电池|信号)"
    "|全景|行车记录|[阳阴]性|错误|报错|页面|状态码| ?(?i:error|not found)"
)
_NUMBERED_PLACE = (
    "室(?![内外温])|号?房(?![价费租源屋])|[病客]房|教室|会议室|包[厢间]|宿舍|次(?:列车|[动火]车|高铁)|次?航班"
    "|[路线](?![上下程噪感况面性])|[国省]道|公交|公共汽车|专线|巴士"
)
_MODEL = r"(?!\d0+(?!\d))\d{3,}(?<!000)(?!\.?\d)"  # X200 and D7000 are said as numbers
_UNLIKE_A_PRICE = r"[3-9]\d[1-7]|\d{3}[1-467]|\d00[1-9]|[5-9]\d[1-9]0(?<![58]0)"
_OPERATOR = r" ?[+*/×÷=x] ?\d|[加减乘除]\d"
_SPEED = "速度?|超过?|[跑开][到了]?"
_EMERGENCY = "警|拨(?!片)|急救|救护|消防|电话|查号|事件|纪念|恐怖|[打叫]了?(?:11|12|91)|^11.$"
_COUNT_CUE = "[第条共近约达超这][有计过]?|[^，,再等坐就要是]等|推出了?|发布了?|[就还]有"
_OF_A_YEAR = r"[届级款版]|[春秋赛]季|世界|奥运|中级|下半|首[次届个]|[,/]\d{4}年"
_OF_A_MODEL_YEAR = r"(?:[-~、和到至/]\d\d)*新?款(?!.{0,4}(?:[产商新]品|游戏|[手新]机|新车|应用))"
_RANGE_END = f"(?:(?:{TO}|[到至或]){N}|[、，, ]3)?"
_COUNTED = rf"(?!{RANK})[多小]?{MEASURE}|[层国省市县车败男女梯边侧者]|助攻|[wW]\b|[Gg]B?的?内存"
_RANK_CUE = r"第\d*[-~到至、和]|周|星期|礼拜|初|\d比|[乘除]以|等于"
_PART_OF_AN_ADDRESS = rf"[\dA-Z一二三四五六七八九十东西南北](?:{PLACE}|号厅?|号?楼|单元|车厢) ?"
_SENT_TO = "[到在去往至坐从请]|座位[是为]?|位于"
_AT_A_PLACE = "$|[^一-鿿]|[的靠左右就等候检入出进]|同学"
_ELECTRICITY = (
    "功[率耗放]|[快慢闪]充|[充耗]电|电[源机器磁]|灯[泡管珠]|[台卤]灯|加热|微波|[高中低]火|输出|额定"
    "|喇叭|音[响箱]|TDP"
)
_MEMORY_SIZE = "(?:[1-68]|1[26]|32|64|128|256|512)"
_COMPUTING = (
    r"[内运显闪]存|存储|硬盘|流量|网|宽带|信号|手机|系统|套餐|DDR|[Fg的]卡|[uU]盘|\d[+/]\d+g"
)


def _model_or_price(match: Match) -> str | None:
    """Prices are round, or end in 8 or 9. The number of a model or a room need not."""
    before = word_before(match)
    if is_proper_noun(before):
        return None if re.search(r"(?:[058]0|88|9[89]|^1\d0)$", match[0]) else say.digits(match)
    is_attribute = tag_of(before) in ("n", "vn") and before[-1] not in "房间机"  # 轴距2671
    if is_attribute or before == "了" or match[0] == match.string or is_near(match, _MONEY):
        return None
    return say.digits(match) if re.fullmatch(_UNLIKE_A_PRICE, match[0]) else None


def _serial_number(match: Match) -> str | None:
    is_round = 2 * match[0].count("0") >= len(match[0]) or match[0].endswith("000")
    return None if is_round else say.digits(match)


def _ten_thousands(match: Match) -> str | None:
    """5w is 五万. None leaves it to be watts."""
    is_price = follows(match, _PRICE_CUE) or precedes(match, "[块元]|落地|的车")
    is_count = precedes(match, r"[\d多+]|公里|(?i:km)|[像象粉人]") or re.match(r"[12]\D", match[0])
    is_power = re.fullmatch("[4-9]00W", match[0]) or is_near(match, _ELECTRICITY)
    return None if is_power and not (is_price or is_count) else f"{amount(match[1])} 万"


SINGLE_RULES = (
    Rule("0x8007000E", r"0[xX][0-9A-Fa-f]{2,}(?![A-Za-z])", say.address),
    # Years without 年, dates and times
    Rule("2024届", rf"(?:19|20)\d\d(?={_OF_A_YEAR})", say.digits),
    Rule("17款", rf"[12]\d(?={_OF_A_MODEL_YEAR})", say.digits, unless=_COUNT_CUE),
    Rule("19赛季", r"\d\d(?=赛季|世界杯|奥运|[届级](?:[新学]生|毕业))", say.digits, unless="[第U]"),
    Rule("90后", r"[05-9][05](?=后)", say.digits, unless=r"[\d到过于速]"),
    Rule("95折", r"[1-9][1-9](?=折)", say.digits),
    Rule("87版", r"[5-9]\d(?=[版式]|消毒)", say.digits, unless="第"),
    Rule("51放假", r"(?:51|38|61)(?=[放长]假|假期|期间|黄金周|劳动节|妇女节|儿童节)", say.digits),
    Rule("03月", r"0\d(?=[月日点时])|(?<=月)0[1-9](?=号)", say.cardinal),
    Rule("8 pm", rf"(?P<hour>1[0-2]|[1-9]){HALF_DAY}", say.clock),
    Rule("5′30″", r"(?P<hours>)(?P<minutes>\d\d?)['′](?P<seconds>\d\d)(?:[\"″]|'')", say.duration),
    # Numbers that name and do not count
    Rule("110101****1234", r"\d{17}[\dXx](?!\d)|\d{3,6}[*xX]{3,}\d{2,4}", say.dialled),
    Rule("13800138000", r"1[3-9]\d ?\d{4} ?\d{4}(?!\d)", say.dialled, bare=True),
    Rule("010 2345 6789", r"(?:0\d{1,3}|[48]00) \d{3,4}[- ]?\d{3,4}(?!\d)", say.dialled, bare=True),
    Rule("6222 0212 3456 7890", r"\d{4}(?: \d{4}){2,4}(?: \d{1,3})?(?!\d)", say.dialled),
    Rule("(600519)", r"\d{5,6}(?<!000)(?=[)）,，])", say.digits, r"(?:^|[^\d=])[(（]|行情"),
    Rule("留意购16742", r"\d{5}(?<!00)", say.digits, "留意.{0,4}", bare=True),
    Rule("2880.HK", r"\d{4,6}(?=\.(?:S[HZS]|HK|BJ))", say.digits),
    Rule("尾号1702", r"\d{3,}(?: \d{3,})*", say.dialled, _CODE_CUE, bare=True),
    Rule("801分机", r"\d{3,8}(?=[转分][机接0-9])|(?<=\d{4}[转#)])\d{3,5}", say.dialled),
    Rule("打110", "11[049]|12[02]|911", say.dialled, unless=_SPEED, near=_EMERGENCY, bare=True),
    Rule("400电话", "[48]00(?=.{0,2}(?:电话|热线|客服))|(?<=打)400", say.dialled, bare=True),
    Rule("12306", r"(?:123\d\d|12123|100(?:86|10)|955\d\d)", say.dialled, bare=True),
    Rule("302室", rf"\d{{3,4}}(?<!000)(?={_NUMBERED_PLACE})|\d{{4,}}(?=[”」]?号)", say.dialled),
    Rule("2单元302", r"\d{3,4}(?<!00)", say.dialled, r"\d(?:单元|[栋幢]|号?楼)", bare=True),
    Rule("737客机", rf"\d{{3,4}}(?<!00)(?={_NAMED_THING})", say.digits),
    Rule("618大促", "(?:618|315|520|512)(?=大促|活动|期间|节|晚会|地震)|58(?=同城)", say.digits),
    Rule("520那天", "520(?=[那当]天|[前快表礼])", say.digits, unless=QUANTITY_CUE),
    Rule("“863”", r"\d{3,4}(?<!00)(?=[”」》])", say.digits, "[“「《]"),
    Rule("(1899)", r"1[6-9]\d\d(?<!00)(?=[)）])", say.digits, "[(（]"),
    Rule("波音737", r"(?!128|256|512)\d{3,6}(?<!00)(?![GT])", say.digits, _NAME_CUE, bare=True),
    Rule("接口报500", "[2-5]00", say.digits, "(?:接口|请求)(?:报|返回)了?", bare=True),
    Rule("007", r"0\d+(?!\.\d)", say.digits),
    Rule("1米82", r"\d\d", say.digits, r"(?<!\d)\d块|\d[米秒]", bare=True),
    Rule("1万2", r"2(?![\d.千百])", say.cardinal, r"\d[万千百wWkK]"),
    Rule("中山路2段", r"\d(?=段)", say.cardinal, "[路街道]"),
    Rule("1. 开始", r"(\d{1,2})(?:\.(?!\d)|\)) ?(?=\S)", lambda m: f"{number(m[1])} ,", "^ *"),
    Rule("3#楼", r"(\d+)#", lambda m: f"{number(m[1])} 号"),
    # A letter after a number
    Rule("5w-30", r"(?:1?0|[17]?5)[wW][-/]?[2-69]0(?![\dwW万])", lambda m: say.joined(m, "W")),
    Rule("0w的机油", "0(?=[wW])", "零"),
    Rule("孕12w", r"(\d\d?)[wW]", lambda m: f"{amount(m[1])} 周", "孕期?"),
    Rule("5w公里", rf"({N})[wW](?:(?=(?i:km))|(?!/?[A-Za-z]))", _ten_thousands, unless="[A-Za-z]"),
    Rule("5k公里", rf"({N})[kK](?=公里|[块元多转]|\d(?!\d))", lambda m: f"{amount(m[1])} 千"),
    Rule("4s店", r"4(?=[sS]\b)", say.cardinal, unless=r"\d[-~]|[用耗延]时|延迟|间隔|长按|[炒煮]"),
    Rule("A4L", r"\d+(?=[hlLstwW]\b)", say.dashed, "[A-Za-wyz]x?|[A-Z]-|(?i:phone) |苹果"),
    Rule("1660s", r"\d{4}(?<!00)(?=s\b)", say.digits),
    Rule("2.0t", r"[1-4]\.\d(?=t(?![A-Za-z/]))", say.cardinal, unless="[重载].?|[产用]量.?"),
    Rule("8g内存", rf"{_MEMORY_SIZE}(?=[gt]\b)", lambda m: amount(m[0]), near=_COMPUTING),
    Rule("100m宽带", r"\d+(?=m的?(?:[宽内显]|流量))", say.cardinal, near=_COMPUTING),
    Rule("3m膜", "3(?=m的?[膜胶贴]|m双面)", "三"),
    Rule("1m75", r"1m([4-9]\d?)\b", lambda m: f"一 米 {digit_by_digit(m[1])}"),
    Rule("5X变焦", rf"({N})[xX](?=光[变学]|变焦|速)", lambda m: f"{amount(m[1])} 倍"),
    Rule("8L/100km", rf"({N}) ?([Ll升度个]|(?i:kwh))/100(?: ?(?i:km)|公里|\b)", say.consumption),
    Rule("100MB/s", rf"({N}) ?([KMGT]B?|[KG]b)/[sS]\b", lambda m: f"{number(m[1])} {m[2]} 每 秒"),
    Rule("充电2A", rf"({N}) ?([A-Za-z]{{1,2}})\b(?![级店])", say.doubtful_measurement),
    Rule("30°15′", r"(\d+) ?°(\d+) ?[′'](?:(\d+) ?(?:[″\"]|′′))?", say.angle),
    Rule("25kg", rf"(?P<value>{N})(?P<scale>[千万亿]?) ?{UNIT_PER_UNIT}", say.measurement),
    Rule("1080p", r"\d{3,4}(?<!00)(?=(?i:(?![gmkt]b?\b|ps|x\b)[a-z]{1,2}|tf?si)\b)", say.digits),
    # Quantities
    Rule("20%", rf"(?P<low>{N})(?:(?:{TO}|[到至])(?P<high>{N}))? ?(?P<sign>[%‰‱])", say.percentage),
    Rule("B737", _MODEL, say.digits, "[A-Za-z][-.]?", unless=r"[a-z]{2}|\d[xX]"),
    Rule("Xbox360", r"\d{3,}(?<!00)(?![GMT])", say.digits, r"(?<!\d)[a-z]{2} ?", bare=True),
    Rule("235的胎", r"[12]\d5", say.digits, unless=_PRICE_CUE, near="[轮的换宽]胎", bare=True),
    Rule("MP3", r"\d+(?![.,]?\d)", say.cardinal, "[A-Za-z]"),
    Rule("第264条", N, lambda m: re.sub("^两", "二", number(m[0])), "第"),
    # Three or more digits with nothing to count
    Rule("1024*600", rf"\d{{3,16}}(?={_OPERATOR}|大洋|(?i:[kmgt]b?)\b)", say.cardinal),
    Rule("2008北京", r"20(?!00)[0-4]\d", say.digits, unless=_PRICE_CUE, bare=True),
    Rule("售4999", r"\d{3,16}", say.cardinal, QUANTITY_CUE, bare=True),
    Rule("1980买的", r"19\d\d", say.cardinal, near=f"[买卖]|{_MONEY}", bare=True),
    Rule("1997", r"19[4-9]\d(?<!1999)", say.digits, bare=True),
    Rule("500左右", rf"\d{{3,16}}(?=(?:{TO}|[到至])\d|左右)", say.cardinal),
    Rule("300到515", r"\d{3,16}", say.cardinal, rf"\d(?:{TO}|[到至])", bare=True),
    Rule("618", "618|315|911|360|985|211|996|404|50[23]|6{3,}|233+", say.digits, bare=True),
    Rule("600519", r"(?:60[0135]|30[01]|688)\d{3}(?<!00)", say.digits, bare=True),
    Rule("入手7710", r"\d{3,4}", _model_or_price, bare=True),
    Rule("87654321", r"[2-9]\d{6,}|\d{8,}", _serial_number, bare=True),
    Rule("10000000000000000", rf"\d{{{LONGEST_CARDINAL + 1},}}(?!\.?\d)", say.digits),
    # 2 is 两 where it counts, and 二 in a rank, a place or a sum
    Rule("9.50元", f"{N}(?=[元块]|[美欧日港]元)", lambda m: amount(m[0], trim_zeros=True)),
    Rule("住在2层", "2(?=层(?!楼))", "二", "[在于到住至负]|楼的?|地下"),
    Rule("2层的", "2(?=层的|排空间|排座椅|双核|大(?:$|[，。的]))", "二"),
    Rule("3号楼2门", f"2(?={PLACE}|口)(?!.(?:[楼房椅桌人]|座位))", "二", _PART_OF_AN_ADDRESS),
    Rule("请到2床", f"2(?=(?:{PLACE}|口)(?:{_AT_A_PLACE}))", "二", _SENT_TO),
    Rule("2个", f"2(?={_RANGE_END}(?:{_COUNTED}))", "两", unless=_RANK_CUE),
    Rule("5", N, say.cardinal),
)
