import re
from pathlib import Path

import pytest
from g2pM import G2pM

from tests.frontend.shortcuts import normalized, pinyin, tokens
from ttsselect.frontend.dictionary.lookup import look_up
from ttsselect.frontend.dictionary.sources import CORRECTIONS_PATH
from ttsselect.frontend.g2p.doubts import learnt_choices
from ttsselect.frontend.g2p.g2pm import network
from ttsselect.frontend.records import data_rows
from ttsselect.records.phones import split_pinyin

HARD_CASES = Path(__file__).parents[1] / "hard-cases.tsv"
# Each character is followed by the reading before sandhi that it must get.
POLYPHONES = """
我得dei3走了 他跑得de5快 她得de2了le5第一名 明天开会得dei3早点起 我看得de5见 你走得de5了liao3吗
他慢慢地de5走 这块地di4种zhong4了玉米 雨不停地de5下着 我还hai2没还huan2他钱 把伞还huan2给我
他还hai2给我买了礼物 他长zhang3得像爸爸 头发长zhang3长chang2了 这条河有多长chang2 请看第三行hang2
这样做行xing2吗 代表团一行xing2五人 把音量调tiao2小 他被调diao4到上海 作业要重chong2做
箱子很重zhong4 他为wei4公司赚了钱 以学生为wei2中心 我只zhi3有一只zhi1猫 消息不一定都dou1是真的
西安是古都du1 他睡着zhao2了 手拉着zhe5手 受不了liao3了le5 小说中zhong1的人物 他中zhong4了大奖
请系ji4好安全带 仇qiu2先生和区ou1女士 他曾ceng2任ren4经理 任ren2老师 我姓单shan4 请曾zeng1志强来
六lu4安 番pan1禺区 台tai1州 還huan2錢 白髮fa4乾gan1了 這隻zhi1貓 他看著zhe5我 效果顯著zhu4
她量liang2了量liang2桌子 他转zhuan4了转zhuan4笔 我种zhong4了种zhong3子 目的di4是学习 一切qie4顺利
天蓝得de5纯粹 这料子吸汗han4 猫逮dai3住了老鼠 加一撮cuo1盐 他躺着数shu3天上的云 出去遛liu4狗
和he2张老师组成一队 很多家长zhang3感到担忧 今天的会长chang2得让人犯困 墙角堆着zhe5落满灰的箱子
我们走罢ba5 说罢ba4就走 他隨著zhe5人群走 他随著zhe5人群走 鲁迅著zhu4 那na4里有一座桥 这会子zi5才来
单dan1核处理器 他在教jiao4委上班 数shu4丈高的墙 海关署长zhang3 特色se4小吃 为wei4此他很着zhao2急
协会为wei4提升行业的整体水平举办了讲座 这条航线为wei4两地之间的人员往来提供了便利
该公司为wei2本市最大的民营企业 以改善居民的居住条件为wei2目标 记者赵长chang2虹报道
中zhong1式家具 还huan2得de5起 倒角jiao3 巴塞sai4尔 负载zai4均衡 占地面积ji1 饱和he2点
底盘调tiao2校jiao4 断线重chong2连 命令行hang2 脑卒cu4中zhong4 发卡ka3行hang2 咽yan1痛
注重zhong4传统 有点差cha4 这药行xing2吗 提高并发fa1量 依旧将jiang1举行
怎幺me5办 效果显着zhu4 着zhu4名作家 叫着zhe5名字 幺yao1妹
"""
SPOKEN = """
展览馆 zhan2 lan2 guan3 | 纸老虎 zhi3 lao2 hu3 | 我很好 wo3 hen2 hao3 | 我也很好 wo2 ye3 hen2 hao3
买雨伞 mai3 yu2 san3 | 好，走 hao3 zou3 | 姐姐 jie3 jie5 | 椅子 yi3 zi5 | 想想 xiang2 xiang5
一天 yi4 tian1 | 一定 yi2 ding4 | 第一次 di4 yi1 ci4 | 统一思想 tong3 yi1 si1 xiang3
看一看 kan4 yi5 kan4 | 一楼 yi1 lou2 | 二十一度 er4 shi2 yi1 du4 | 这一次 zhe4 yi2 ci4
万一下雨 wan4 yi1 xia4 yu3 | 不对 bu2 dui4 | 不一样 bu4 yi2 yang4 | 去不去 qu4 bu5 qu4
搬不动 ban1 bu5 dong4 | 东西 dong1 xi5 | 东西方向 dong1 xi1 fang1 xiang4 | 妈妈 ma1 ma5
去过 qu4 guo5 | 聊聊天 liao2 liao5 tian1 | 天天 tian1 tian1 | 小孩儿 xiao3 hair2
有点儿 you2 dianr3 | 唱歌儿 chang4 ger1 | 婴儿 ying1 er2 | 他儿子 ta1 er2 zi5 | 那兒 nar4
二选一就行 er4 xuan3 yi1 jiu4 xing2 | 一比零 yi1 bi3 ling2 | 三加一个 san1 jia1 yi2 ge4
20一份 er4 shi2 yi2 fen4 | 21份 er4 shi2 yi1 fen4 | 二十一份 er4 shi2 yi1 fen4
大一号 da4 yi2 hao4 | 一号门 yi1 hao4 men2 | 高一年级 gao1 yi1 nian2 ji2 | 这一级 zhe4 yi4 ji2
最后一战 zui4 hou4 yi2 zhan4 | 一战期间 yi1 zhan4 qi1 jian1 | 一季报 yi1 ji4 bao4
查理一世 cha2 li3 yi1 shi4 | 一生一世 yi4 sheng1 yi2 shi4 | 王平一见 wang2 ping2 yi2 jian4
地下一层 di4 xia4 yi1 ceng2 | 薄薄一层 bao2 bao2 yi4 ceng2 | 六月一日 liu4 yue4 yi1 ri4
断断续续 duan4 duan4 xu4 xu4 | 恨恨地说 hen4 hen4 de5 shuo1 | 倒不好 dao4 bu4 hao3
"""


@pytest.mark.parametrize("case", POLYPHONES.split())
def test_polyphones(case):
    expected = re.findall(r"(\w)([a-z]+\d)?", case)
    read = tokens("".join(character for character, _ in expected))
    assert [(t.lexical if r else "") for t, (_, r) in zip(read, expected, strict=True)] == [
        reading for _, reading in expected
    ]


@pytest.mark.parametrize("case", SPOKEN.strip().replace("\n", " | ").split(" | "))
def test_tones_as_spoken(case):
    text, expected = case.split(" ", 1)
    assert pinyin(text) == expected


def test_no_phrase_ends_between_bu_and_the_word_that_sets_its_tone():
    assert "jue2 bu2 zhi4" in pinyin("因为他是渊博的宿儒，决不至于不知道。")


def test_lexical_is_the_reading_before_any_change_of_tone():
    assert [token.lexical for token in tokens("你好，一件衣服")] == [
        "ni3",
        "hao3",
        "yi1",
        "jian4",
        "yi1",
        "fu2",
    ]


def test_erhua_is_one_syllable_over_both_characters():
    (token,) = tokens("玩儿")
    assert (token.text, token.offset, token.end_offset) == ("玩儿", 0, 2)


def test_simplified_text_is_left_alone_and_traditional_converted():
    assert normalized("什么显著的乾隆") == "什么显著的乾隆"
    assert normalized("妳為什麼帶著名片") == "你为什么带着名片"


def test_hard_cases():
    rows = [line.split("\t") for line in HARD_CASES.read_text(encoding="utf-8").splitlines()[1:]]
    read = {"pinyin": pinyin, "normalized": normalized}
    with pytest.warns(match="♪"):
        assert [read[field](text) for _, text, field, _ in rows] == [row[3] for row in rows]


def _is_polyphone(character):
    entry = look_up(character)
    return entry and entry.network_readings


def test_our_forward_pass_gives_g2pms_own_logits():
    library, text = G2pM(), "他长大后还在银行行走𪚥A1。"
    captured = []
    head = library.fc_layer
    library.fc_layer = lambda hidden: captured.append(head(hidden)) or captured[-1]
    library(text)
    positions = [i for i, character in enumerate(text) if _is_polyphone(character)]
    assert len(positions) > 3
    assert network().score(text, positions) == pytest.approx(captured[0], abs=1e-3)


def test_every_row_of_the_tables_is_well_formed():
    readings = [
        (word, look_up(word).readings)
        for row in data_rows(CORRECTIONS_PATH)
        for word in row[0].split()
    ]
    readings += learnt_choices().items()
    for word, choices in readings:
        for reading in choices:
            assert len(list(map(split_pinyin, reading.split()))) == len(word), word


def test_a_correction_of_one_character_leaves_the_rest_of_the_word():
    assert look_up("署长").readings == ("shu3 zhang3",)  # no dictionary gives it a reading
    assert look_up("李隆基").readings == ("li3 long2 ji1",)
    assert "li3 long1 ji1" in look_up("李隆基").rare_readings
