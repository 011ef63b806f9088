"""The forms that are common in forums, reviews and news: each default, and each exception."""

import pytest

from tests.frontend.shortcuts import normalized, tokens
from ttsselect.errors import TtsselectWarning
from ttsselect.records.utterance import Break

HYPHENS = """
精装2-3居 精装两到三居 | 拍打8-10下 拍打八到十下 | 透明度7-8， 透明度七到八，
预亏19-14亿 预亏十九到十四亿 | 皇马1-2曼城 皇马一比二曼城 | 休战2-3周的球员 休战两到三周的球员
以6-4、3-6获胜 以六比四、三比六获胜 | 用了张2000-100 用了张两千减一百 | 波音747-400 波音七四七杠四百
i7-12700K芯片 i七杠幺二七零零K芯片 | 1500-2000都行 一千五百到两千都行 | 2007-08年 二零零七到零八年
2007-08发行 二零零七年八月发行 | 18/19赛季 一八到一九赛季 | 排出4-3-3阵型 排出四三三阵型
增持2万股-3万股 增持两万股到三万股 | 铀-238的量 铀两百三十八的量 | 利润-2亿 利润负两亿
结果为-3 结果为负三
"""
SLASHES_COLONS_AND_DOTS = """
加水至1/4高度 加水至四分之一高度 | 6/18会便宜 六月十八日会便宜 | 11元/股 十一元每股 | 3次/d 三次每天
是5×10^9/L 是五乘十的九次方每升 | 油耗7.8/100km 油耗每百公里七点八
以15:7、15:11轻取 以十五比七、十五比十一轻取 | 可以15:11到 可以十五点十一分到 | 16:00点到 十六点到
16:10的屏幕 十六比十的屏幕 | 16:10的火车 十六点十分的火车 | 播放时间为22:10 播放时间为二十二点十分
晚上8.30见 晚上八点三十分见 | 11.50才到 十一点五十分才到 | 从11.50涨起 从十一点五零涨起
6.18买的 六一八买的 | 股价6.18 股价六点一八 | 很差.3个字 很差.三个字 | 有1·5万人 有一点五万人
“3·15”期间 “三一五”期间 | 共240，000元 共二十四万元 | 3，200万像素 三，两百万像素
次局8:11 次局八比十一 | 开盘9:30 开盘九点三十分 | 为95%(38/40) 为百分之九十五(四十分之三十八)
含80mg/100ml 含八十毫克每一百毫升 | 连接10.0.0.1:8080 连接十点零点零点一冒号八零八零
"""
YEARS = """
94年开始用 九四年开始用 | 最近81年里 最近八十一年里 | 15年提的车 一五年提的车
工作15年了 工作十五年了 | 14年的车 一四年的车 | 开了10年的车 开了十年的车 | 11年的研制 十一年的研制
70年产权 七十年产权 | 始建于979年 始建于九七九年 | 昭和56年 昭和五十六年 | 2000年代 二零零零年代
80年代 八十年代 | 12年的奥迪 一二年的奥迪 | 从14年开到现在 从一四年开到现在
从60到70年代 从六十到七十年代 | 参加2010车展 参加二零一零车展 | 16款很省油 一六款很省油
推出12款 推出十二款 | 15款热门手机 十五款热门手机 | 第12款 第十二款 | 2012天津车展 二零一二天津车展
2012人参加 两千零一十二人参加 | 1980买的 一千九百八十买的
"""
NAMES_AND_QUANTITIES = """
诺基亚6270 诺基亚六二七零 | 换到1211了 换到一二一一了 | 轴距2671 轴距两千六百七十一
2080买的 两千零八十买的 | 坐104路 坐幺零四路 | “863”计划 “八六三”计划 | 502大卡 五百零二大卡
中证100指数 中证一百指数 | 设立110报警台 设立幺幺零报警台 | 110一个房间 一百一十一个房间
房间580的 房间五百八十的 | 原来用的是515 原来用的是五一五 | 价格是515 价格是五百一十五
發行3，500萬股 发行三千五百万股 | 3比2胜 三比二胜 | 1死2伤 一死两伤 | 住在2层 住在二层
2、3个 两、三个 | 1万2公里 一万二公里
"""
LETTERS = """
便宜1w5 便宜一万五 | 20多w 二十多万 | 200W像素 两百万像素 | 65W快充 六十五瓦快充 | 用5w-30 用五W三十
5k公里 五千公里 | 2k屏 二k屏 | 2.0t的动力 二点零t的动力 | 载重2.5t 载重二点五吨 | 去4s问 去四s问
延迟4s 延迟四秒 | 加速7.5s 加速七点五秒 | 8g内存 八g内存 | 8g盐 八克盐 | 奥迪A4L 奥迪A四L
一桶4L 一桶四升 | 1080p的 一零八零p的 | 256GB的 两百五十六GB的 | 扭矩350nm 扭矩三百五十牛米
7nm工艺 七纳米工艺 | 炒30S后 炒三十秒后 | 30S亚基 三十S亚基 | 充电5V2A 充电五伏两安
5X光变 五倍光变 | 是1920x1080 是一千九百二十乘一千零八十 | 份数*5ml 份数乘五毫升
月薪5k-8k 月薪五k到八k | 身高1m75 身高一米七五 | 尼康D7000 尼康D七千 | II型 二型
V型发动机 V型发动机 | 国VI标准 国六标准 | VI设计 VI设计 | 《文明II》 《文明二》
"""
MARKS = """
第②步 第二步 | 请走③出口 请走、三、出口 | 很好。①号线到了 很好。一号线到了
文献[3]提出 文献[三]提出 | 回复【2】。 回复二。 | 是vector<int>类型 是vector<int>类型
用<br>标签 用<br>标签 | 甲&amp;乙 甲和乙 | AT&T公司 AT&T公司
"""
TABLES = (HYPHENS, SLASHES_COLONS_AND_DOTS, YEARS, NAMES_AND_QUANTITIES, LETTERS, MARKS)
CASES = [case for table in TABLES for case in table.strip().replace("\n", " | ").split(" | ")]


@pytest.mark.parametrize("case", CASES)
def test_a_form_has_its_commonest_meaning_unless_its_words_say_otherwise(case):
    written, spoken = case.split()
    assert normalized(written) == spoken


@pytest.mark.parametrize(
    ("written", "spoken", "mark"),
    [
        ("他去了长安①。", "他去了长安。", "①"),
        ("睡眠很重要[3-5]。", "睡眠很重要。", "[3-5]"),
        ("“而立”㈢之年", "“而立”之年", "㈢"),
        ("很好。①他走了。", "很好。他走了。", "①"),
        ("甲<br>乙", "甲，乙", "<br>"),
        ('<span class="a">甲</span>乙', "甲乙", "</span>"),
    ],
)
def test_a_mark_that_is_dropped_is_named(written, spoken, mark):
    with pytest.warns(TtsselectWarning) as caught:
        assert normalized(written) == spoken
    assert mark in str(caught[0].message)


def test_a_space_after_a_number_is_a_pause_unless_it_counts_the_next_word():
    assert tokens("跌破2400 两市低迷")[5].break_after >= Break.PHRASE
    assert normalized("还有2 个") == "还有两个"
