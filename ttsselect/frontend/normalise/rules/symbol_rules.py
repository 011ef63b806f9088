"""How addresses, money and signs are read."""

from ttsselect.frontend.normalise import verbalisers as say
from ttsselect.frontend.normalise.formulas import MINUS
from ttsselect.frontend.normalise.measures import CURRENCIES, MEASURE, UNIT_PER_UNIT, any_of
from ttsselect.frontend.normalise.numerals import NUMBER as N
from ttsselect.frontend.normalise.numerals import RANGE_SIGN as TO
from ttsselect.frontend.normalise.numerals import number
from ttsselect.frontend.normalise.rules.rule import Rule
from ttsselect.frontend.records import HANZI

COMPARISONS = {"<": "小于", ">": "大于", "<=": "小于 等于", ">=": "大于 等于", "!=": "不 等于"}
SIGNS = {
    "≤": "小于 等于", "≥": "大于 等于", "≠": "不 等于", "≈": "约 等于", "±": "正负", "÷": "除以",
    "∞": "无穷大", "%": "百分号", "∥": "平行于", "⊥": "垂直于", "≌": "全等于",
    "≅": "全等于", "∽": "相似于", "∵": "因为", "∴": "所以", "∈": "属于", "∉": "不 属于",
    "⊂": "包含于", "⊆": "包含于", "⊃": "包含", "⊇": "包含", "∅": "空集", "≡": "恒等于",
    "∝": "正比于", "∑": "求和", "∏": "连乘", "∫": "积分", "∂": "偏", "∃": "存在", "⩽": "小于 等于",
    "⩾": "大于 等于", "≦": "小于 等于", "≧": "大于 等于", "∛": "三次 根号",
}  # fmt: skip
# These also draw faces and bullets, so they are named only before the letters of a figure or set.
FIGURES = {
    "△": "三角形", "⊙": "圆", "▱": "平行四边形", "⌒": "弧", "∪": "并", "∩": "交", "∀": "任意",
    "∠": "角",
}  # fmt: skip
H = f"[{HANZI}]"
NUMBER_BEFORE = r"(?:[\d%°)）²³α-ωX]|\d[万亿]|绝对值|次方|(?<![A-Za-z])[a-z]) ?"
BARE_NUMBER = r"(?<![A-Za-z\d])[\d.]+"
OPERAND = r"(?= ?(?:[-+(√π]?\d|[(（√π−∠α-ω]|根号|[A-Za-z](?![A-Za-z])))"
DOMAIN = r"[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*"
TOP_LEVEL_DOMAIN = r"\.(?:com|cn|net|org|edu|gov|tw|hk|io)(?![A-Za-z])"
PATH = r"(?:[/:?#][!#-&*-;=?-Z_a-z~]*[A-Za-z0-9/])?"
OFFSET = r"(?P<sign>[-+])(?P<hours>1[0-4]|0?\d)(?::?(?P<minutes>00|30|45))?(?![:\d])"
ZONE = r"(?=.\d\d:?\d\d)" + OFFSET
LEFT_SIDE = f"{NUMBER_BEFORE}|(?:{H}|[A-Z，、(（]) ?"
NUMERAL = "[一二三四五六七八九十]"
BUILDING = r"\d(?:号?楼|[号层栋幢座区]|单元)"
VALUE_CUE = "[为是至到达约了于比长润率幅度温算值得加减乘以和与或天低外面上在才都]"
TEMPERATURES = f"{N}(?:(?:{TO}|[到至/])-?{N})?"
GRADED = "[abcAB]?(?:[-~/、和][IV]+)?[期级类度型区段代世]"
EXTENSION = (
    r"\.(?i:docx?|xlsx?|pptx?|pdf|txt|md|csv|jpe?g|png|gif|bmp|svg|webp|heic|psd|mp[34]|wav|flac|aac|avi"
    r"|mkv|mov|zip|rar|7z|tar|gz|iso|exe|msi|apk|dmg|dll|bat|sh|py|js|ts|java|cpp|css|html?|xml|json"
    r"|ya?ml|ini|log|db|epub|wps|tmp|bak|m4[abv]|og[gv]|opus|wm[av]|flv|webm|3gp|amr|rtf|od[tsp]|dwg"
    r"|deb|rpm|toml|srt|tiff?|ico|[ot]tf|mobi|azw3|sql|conf|cfg|jar|bin|img|pkg|ipa|bz2|xz)(?![A-Za-z\d])"
)
PRICE = (
    rf"(?P<currency>{any_of(CURRENCIES)}) ?(?P<value>{N})(?:{TO}[$¥]?(?P<high>{N}))?"
    r"(?P<scale>[多余]?(?:万亿|[百千]万|[万亿千])?)(?:元|块钱?|美[元金])?"
)
RANGE_START = rf"\d(?:[%‰)）]| ?[A-Za-z°²³′″]{{1,4}}|[万亿]?(?:{MEASURE}|[月号时楼])[半钟]?)? ?"
DIALLED_ABROAD = r"\(?\+\d{1,3}\)?(?:[- ]?\d{1,4}){2,4}\d{3}(?!\d)"
FIGURE_NAME = " ?(?:[A-Z]{1,4}|[a-z1-9α-ω])(?![A-Za-z])"
VALUE_BEFORE = r"(?:[A-Za-z\d)）%°²³'α-ω∞]|绝对值|次方|阶乘) ?"

ADDRESS_RULES = (
    Rule("www.a.cn", rf"(?i:https?://|ftp://|www\.){DOMAIN}{PATH}/?", say.address),
    Rule("li@a.cn", rf"[A-Za-z0-9._%+-]{{1,64}}@{DOMAIN}\.[A-Za-z]{{2,}}", say.address),
    Rule("a.cn", f"{DOMAIN}{TOP_LEVEL_DOMAIN}{PATH}", say.address),
    Rule("report_2.docx", rf"(?=[A-Za-z])[\w.-]{{1,64}}{EXTENSION}", say.address),
)

SYMBOL_RULES = (
    Rule("$1,234.5", PRICE, say.money, unless="[A-Za-z]"),
    Rule("20€", any_of(CURRENCIES) + "(?![A-Za-z])", lambda m: CURRENCIES[m[0]], r"[\d万亿] ?"),
    Rule("No.1", r"(?i:no)\. ?(\d+)", lambda m: "第 " + number(m[1]), unless="[A-Za-z]"),
    Rule("#3", r"#(\d{1,3})(?![\dA-Za-z])", lambda m: number(m[1]) + " 号", r"(?<!\d)"),
    Rule("+8613800138000", DIALLED_ABROAD, say.dialled, r"(?<!\d)"),
    Rule("(02)2345-6789", r"[(（]0\d{1,3}[)）] ?\d{3,4}[- ]?\d{4}(?!\d)", say.dialled),
    Rule("报告.docx", rf"(?:{EXTENSION})+", say.address),
    Rule("报告.xyz", r"\.(?=[a-z][a-z\d]{0,4}(?![A-Za-z\d]| [a-z]))", "点", H),
    Rule("2880.HK", r"\.(?=S[HZS]|HK|BJ)", "点", r"\d{4}"),
    Rule("08:15:00+08:00", ZONE, say.time_zone, r"(?:T\d\d:\d\d|\d:\d\d:\d\d)(?:\.\d+)? ?"),
    Rule("08:15 +0800", rf"(?=\+){ZONE}", say.time_zone, r"\d:\d\d ?"),
    Rule("08:15:00Z", r"Z(?![A-Za-z])", ", 世界时", r"\d:\d\d(?:\.\d+)?"),
    Rule("UTC-5", OFFSET, say.offset_from_utc, "(?:UTC|GMT) ?"),
    Rule("第V章", r"[IVX]+(?![A-Za-z\d])", say.roman, "第|(?<![中美英德法全])国"),
    Rule("III期", rf"(?!V型|X)[IVX]+(?={GRADED})", say.roman, r"(?<![A-Za-z\d])"),
    Rule("20多w", r"[wW](?![A-Za-z\d])", "万", r"[\d十][多来]|[十几]"),
    Rule("文明II", r"[VX]?III?(?![A-Za-z\d])", say.roman, rf"{H} ?"),
    Rule(
        "10^5 km/s", UNIT_PER_UNIT, say.unit, r"(?:\^-?\d+|\d[万wW]?[多余]|\d[wW]|\d\D{0,4}/\d*) ?"
    ),
    Rule("a-b=1", MINUS, "减", VALUE_BEFORE),
    Rule("y=-x", MINUS, "负"),
    Rule("AB//CD", r"(?://|\|\|)(?= ?[A-Z]{2}(?![A-Za-z]))", "平行于", "(?<![A-Za-z])[A-Z]{2} ?"),
    Rule("△ABC", f"{any_of(FIGURES)}(?={FIGURE_NAME})", lambda m: FIGURES[m[0]]),
    Rule("(1+2)-3", r"-(?= ?[\d(（])", "减", r"(?:[-+×÷*/] ?[\d.]+[)）]|\d ?[+×÷] ?[\d.]+) ?"),
    Rule("9-(1+2)", r"-(?= ?[(（]-?[\d.]+ ?[-+×÷*/)）])", "减", r"\d ?"),
    Rule("满300元-50", r"-(?=\d)", "减", r"满\d+[元块]"),
    Rule("3号楼-201", r"-\d+(?![.:\d号楼层栋幢座日月])", lambda m: f"杠 {say.dashed(m)}", BUILDING),
    Rule("p<.05", r"\.\d+(?=口径)|(?<=[=<>])\.\d+", say.cardinal),
    Rule("5%-3%=2%", r"-(?=[-+*/×÷\d.%() a-z]{1,30}(?:=|等于))", "减", NUMBER_BEFORE),
    Rule("COVID-19", r"-(?=\d)", "", r"(?<![\d°A-Za-z])(?<!\d )[A-Za-z]+|[A-Za-z]\d+[A-Z]"),
    Rule("15~25", rf"{TO}(?=[-+$¥第]?\d|次日|[上下中]午|[早晚]上)", "到", RANGE_START),
    Rule("周一~周五", f"{TO}(?=周|星期|{NUMERAL})", "到", f"[周期][日天]|{NUMERAL}[月点]?份?"),
    Rule("-5°C", rf"-(?={TEMPERATURES} ?(?:°[Cc]|摄氏度))", "零下"),
    Rule("气温-5度", rf"-(?={TEMPERATURES}[多几来]?[度°])", "零下", near="[温冷冬冻天雪零]|东北"),
    Rule("铀-238", r"-(?=\d+(?![\d,.%万亿元分点度°多几]))", "", H, unless=VALUE_CUE),
    Rule("-2", r"-(?=[$¥]?\d)", "负", r"(?<![-\d])"),
    Rule("1+2", rf"\+{OPERAND}", "加", NUMBER_BEFORE),
    Rule("10万+", r"\+", "多", r"(?:\d0|\d[万亿千kKwW])"),
    Rule("+5%", rf"\+(?={N} ?[%°])", "正", unless="[A-Za-z]"),
    Rule("+1", r"\+(?=\d)", "加", unless=r"\+"),
    Rule("3*4", rf"\*{OPERAND}|[xX](?= ?\d)", "乘", r"(?:[\d)]|\d ?(?:[cm]?m|m[lL]|k?g)) ?"),
    Rule("份数 * 2", rf"\*(?= ?\d| {H})", "乘", rf"[数量] ?|\d{H} ?"),
    Rule("4*酒店", r"\*(?=级|酒店|标准)", "星", "[2-5]"),
    Rule("金币*500", r"\*(?=\d+(?:$|[，。、！]))", "乘", H),
    Rule("(1+5)/3", rf"/{OPERAND}", "除以", r"(?:\)|\.\d+) ?", near="[=+×()]|等于|算"),
    Rule("a<b", rf"(?:[<>]=?|!=){OPERAND}", lambda m: COMPARISONS[m[0]], LEFT_SIDE),
    Rule("2e-3", r"[eE][-+]?\d{1,3}\b", lambda m: f"乘 十 {say.power(m)}", BARE_NUMBER),
    Rule("10^3", r"\^-?(?:\d+|[a-zX](?![a-z]))|[²³]", say.power, r"[\dA-Za-z)）α-ω]"),
    Rule("3次/d", r"/d(?![A-Za-z])", "每 天", "[g次片粒lL]"),
    Rule("5元/斤", rf"/(?=(?:100)?{MEASURE}|月)", "每", rf"\d[万亿%]?(?:{H}{{1,3}}| ?[A-Za-z]+)?"),
    Rule("#键", "#[号字]?(?=键)|(?<=[按加])#号?", "井号"),
    Rule("*键", r"\*[号字]?(?=键)|(?<=[按加])\*号?", "星号"),
    Rule("你&我", rf"&(?= ?(?:{H}|[A-Za-z\d]))", "和", rf"(?:{H}|[A-Za-z\d]) ?"),
    Rule("互联网+", r"\+(?!\+)", "加", rf"(?:{H}|[A-Za-z\d%°²³α-ω)）]) ?"),
    Rule("a=b", r"==?(?![=>])", "等于", rf"(?:{H}|[A-Za-z\d%)）²³°'πα-ωΔ]) ?"),
    Rule("@某人", rf"@(?={H}|[A-Za-z])", "艾特"),
    Rule("°C", r"°[CF]", lambda m: "摄氏度" if m[0] == "°C" else "华氏度"),
    Rule("3×4", r"×(?!×)", "乘", rf"(?:{H}|[A-Za-z\d)）】\]²³%α-ω]) ?"),
    Rule("√2", rf"√{OPERAND}", "根号"),
    Rule("1≤2", any_of(SIGNS), lambda m: SIGNS[m[0]]),
)
