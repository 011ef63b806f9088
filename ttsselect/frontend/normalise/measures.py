"""What numbers count: classifiers, units and money."""

import re
from collections.abc import Iterable


def _pairs(table: str) -> dict[str, str]:
    """From entries such as ``ml|mL=毫升``."""
    entries = (entry.split("=") for entry in table.split())
    return {symbol: name for symbols, name in entries for symbol in symbols.split("|")}


def any_of(words: Iterable[str]) -> str:
    """A pattern for the longest of these that matches."""
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + ")"


UNITS = _pairs("""
    km|KM|Km|kM=公里 m=米 dm=分米 cm|CM=厘米 mm|MM=毫米 μm|um=微米 nm=纳米 ft=英尺 inch=英寸 mi=英里
    km²|km2|Km²=平方公里 m²|m2=平方米 cm²|cm2=平方厘米 mm²|mm2=平方毫米 m³|m3=立方米
    cm³|cm3=立方厘米 ha=公顷 L|l=升 ml|mL|ML|Ml=毫升 dL|dl=分升 μl|μL=微升 cc=毫升
    t=吨 kg|KG|Kg=千克 g=克 mg=毫克 μg|ug|mcg=微克 lb|lbs=磅 oz=盎司 mol=摩尔 mmol=毫摩尔
    h|hr|hrs=小时 min|mins=分钟 s|sec=秒 ms=毫秒 μs=微秒 ns=纳秒
    °C|°c=摄氏度 °F=华氏度 °=度 Hz|hz|HZ=赫兹 kHz|KHz|khz=千赫 MHz|mhz=兆赫 GHz|ghz=吉赫 dB|db=分贝
    V|v=伏 kV|KV=千伏 mV=毫伏 mA=毫安 Ah|AH|ah=安时 mAh|mah=毫安时 W|w=瓦 kW|KW|kw|Kw=千瓦 MW=兆瓦
    Wh=瓦时 kWh|KWh|kwh|kW·h=千瓦时 Ω=欧姆 kΩ=千欧 kJ|KJ=千焦 cal=卡 kcal=千卡 Nm|N·m|N.m|N.M=牛米
    Pa=帕 hPa=百帕 kPa|KPa=千帕 MPa=兆帕 mmHg=毫米汞柱 px=像素 fps=帧每秒 rpm=转每分
    Mbps=兆比特每秒 kbps|Kbps=千比特每秒 Gbps=吉比特每秒 mph=英里每小时
    bit|bits=比特 kbit|Kbit=千比特 Mbit=兆比特 Gbit=吉比特 bps=比特每秒 Tbps=太比特每秒 Mb=兆比特
    lm=流明 lux|Lux=勒克斯 cd=坎德拉 nit|nits=尼特 dpi=DPI ppi=PPI ppm=PPM ppb=PPB bpm=次每分
    mW=毫瓦 MWh=兆瓦时 GWh=吉瓦时 kVA=千伏安 μA|uA=微安 kA=千安 MΩ=兆欧 mΩ=毫欧 μF|uF=微法 nF=纳法
    GW=吉瓦 pF=皮法 mH=毫亨 μH=微亨 THz=太赫兹 dBm=分贝毫瓦 MJ=兆焦 Kcal=千卡 eV=电子伏 keV=千电子伏
    MeV=兆电子伏 kN=千牛 GPa=吉帕 kpa=千帕 Mpa|mpa=兆帕 bar=巴 mbar=毫巴 atm=个大气压
    mmhg=毫米汞柱 hp=马力 kn=节 yd=码 gal=加仑 ng=纳克 pg=皮克 μmol|umol=微摩尔 nmol=纳摩尔
    IU=国际单位 mSv=毫西弗 μSv=微西弗 rad=弧度 r/min=转每分 m/s²=米每二次方秒 dm²=平方分米
    dm³=立方分米 mm³=立方毫米 hm²=公顷 kmh|kph|KM/H|Km/H|km/H=公里每小时 ly=光年
    mmol/l=毫摩尔每升 U/L=单位每升 psi=磅每平方英寸 cup=杯 tsp=茶匙 tbsp=汤匙
""")
# Each is also a grade, a model or a variable, and is a unit only where its quantity is spoken of.
DOUBTFUL_UNITS = {
    "A": ("安", r"电流|充电|快充|输[入出]|额定|保险丝|插座|空开|\dV"),
    "J": ("焦", "能|功|热量"),
    "N": ("牛", "力"),
    "K": ("开尔文", "色温|温度|零度"),
    "S": ("秒", r"\d S|S[后内钟]|加速|[耗用]时"),
    "lx": ("勒克斯", "[照亮]度|光"),
    "nm": ("牛米", "扭[矩力]"),
    "NM": ("牛米", "扭[矩力]"),
    "d": ("天", "治疗|疗程|连[续用]|术后"),
}
CURRENCIES = _pairs("""
    ¥|RMB=元 CNY=人民币 $|US$|USD=美元 €|EUR=欧元 £|GBP=英镑 JPY|JP¥=日元 ₩|KRW=韩元 ₽|RUB=卢布
    HK$|HKD=港元 NT$|NTD|TWD=新台币 A$|AU$|AUD=澳元 C$|CA$|CAD=加元 S$|SGD=新加坡元 ₹|INR=卢比
    ฿|THB=泰铢 CHF=瑞士法郎 MOP=澳门元
""")
CLASSIFIERS = (
    "个位名人口只条张本件次回遍趟场种类份篇首部台辆架艘列匹头棵株朵颗粒根支枝把块片面座栋幢间所家"
    "套双对副群批组队笔项门节堂封幅枚盏顶道杯瓶碗盘盒箱包袋桶罐壶勺锅串束堆排行段句字页章卷册集"
    "天年周岁秒分点晚夜代倍成度米里尺寸斤克吨升亩元角毛磅瓦伏步圈轮局票胜负平球声顿餐层户例起宗"
    "室厅日款样处站期届级等档手脚眼拳刀针剂滴层折卡帧核兆万亿千百"
)
LONGER_MEASURES = (
    "小时", "星期", "礼拜", "季度", "世纪", "公里", "公斤", "公分", "公尺", "公升", "公顷", "千米",
    "厘米", "毫", "微米", "纳米", "英", "海里", "平方", "立方", "加仑", "盎司", "光年", "美元",
    "美金", "美分", "欧元", "日元", "韩元", "港元", "港币", "澳元", "加元", "台币", "新台币",
    "卢布", "法郎", "摄氏度", "像素", "象素", "赫兹", "马力", "牛米", "大卡", "茶匙", "汤匙",
)  # fmt: skip
UNIT = any_of(UNITS) + r"(?![A-Za-z]|(?<![A-Za-z]{2})[0-9](?![0-9.]*A))"  # 5V2A has two
UNIT_PER_UNIT = f"(?P<unit>{UNIT})(?:/(?P<per>{UNIT}))?"
_ALSO_COUNTED = "股瓣下居房星死伤大格码转匙缸驱厢席具色卫连战"  # 2居, 2死3伤, 2大巨头
MEASURE = rf"(?:[{CLASSIFIERS}{_ALSO_COUNTED}]|{any_of(LONGER_MEASURES)}| ?{UNIT})"
PLACE = "[排座门区组队车床桌厅列行层栋幢]"
# After these a number is a place in a row and not a count: 2月 is 二月, and 1楼 is yi1 lou2.
RANK = (
    "(?:月|日(?![元内游后])|号|楼|班|年级|年[0-9一二三四五六七八九十]+班|年制|星?级|等|期|路|线|审"
    "|季度|单元|世|区|巷|弄|[栋幢](?![楼房别])|室(?![0-9一两][厅卫])|档|战(?![全皆0-9])|环|段奶粉"
    "|(?<![0-9]{4})中(?![午国])|站台|车厢|诊室|分之|次根号|把手|次元|次方|次函数|手[房车货机的]"
    "|代(?!人)|折|连(?![胜败冠板])|层(?!楼)"
    f"|{PLACE}[0-9一二三四五六七八九十]+(?:[排座门区组队床桌号室楼层]|单元))"
)
