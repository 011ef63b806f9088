"""Sentences spliced from Debian's gcin-voice syllables, so that their boundaries are known."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import soundfile
import soxr

from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.frontend.g2p.pinyin import parse_reading
from ttsselect.records.utterance import Break

FOLDER = Path("/usr/share/gcin-voice/ogg").absolute()  # under Wine, that adds the drive
SAMPLE_RATE = 16_000
# The first four are the example corpus of the unit selection paper.
SENTENCES = """
母亲真伟大。
他明年将离开台北。
离开台南后的生活。
前往嘉义的路很遥远。
你好，欢迎光临。
穷人用热水刷完快坏的窗户。
军队去远方寻找二月的雪。
老翁说日光下的草坪很软。
这家餐厅的服务态度非常好。
我们明天早上在学校门口集合。
请大家把手机调成静音模式。
他已经连续工作了十几个小时。
这个问题需要进一步讨论。
最近天气变化很大要注意身体。
政府正在研究新的交通政策。
你可以先看看别人怎么做。
这本书的内容比我想象的有趣。
如果没有意见我们就开始投票。
年轻人应该多参加社会活动。
她每天晚上都会去公园散步。
网络上的消息不一定都是真的。
医生建议他多喝水少熬夜。
这次会议的主要目的是交换意见。
我觉得这样的安排不太合理。
孩子们在操场上开心地踢足球。
公司决定提高员工的福利待遇。
下一班火车还有多久才到？
保护环境是每个人的责任。
很多人不知道这件事情的真相。
我们必须尊重不同的文化。
他把所有的钱都存进了银行。
这种方法虽然简单却很有效。
老师希望学生能够独立思考。
周末我打算回家看望父母。
资料整理好以后请寄给我。
这座城市的夜景十分美丽。
大家对这个结果都感到满意。
科技的发展改变了我们的生活。
你有没有听过这首歌？
我昨天买的衣服有点太小了。
系统将在今天晚上进行维护。
只要努力就一定会有收获。
警察已经找到了失踪的老人。
这部电影讲的是一个真实的故事。
请问附近哪里有便利商店？
每个国家都有自己的法律制度。
他的回答让所有人都很惊讶。
我们需要更多的时间来准备。
冰箱里还剩下一些水果和牛奶。
这项计划得到了民众的支持。
学习外语最重要的是坚持练习。
房间里突然变得非常安静。
""".split()  # noqa: SIM905


class Spliced(NamedTuple):
    samples: np.ndarray
    spans_s: np.ndarray  # (syllables, 2)


@cache
def recordings():
    if not FOLDER.is_dir():
        pytest.skip("needs Debian's gcin-voice package")
    found = {}
    for path in sorted(FOLDER.glob("*/3.ogg")):
        name = path.parent.name
        tone = {"1": "5"}.get(name[-1], name[-1]) if name[-1].isdigit() else "1"
        try:
            found[parse_reading(name.rstrip("1234"))[:-1] + tone] = path
        except TtsselectError:
            continue  # the name of a zhuyin letter
    return found


@cache
def syllable(pinyin):
    """One syllable without the silence around it; in another tone where that one is missing."""
    forms = [pinyin, *(pinyin[:-1] + tone for tone in "4123")]
    samples, rate = soundfile.read(next(recordings()[f] for f in forms if f in recordings()))
    samples = soxr.resample(samples, rate, SAMPLE_RATE)
    power = np.convolve(samples**2, np.ones(160), "same")
    loud = np.flatnonzero(power > power.max() / 1000)
    samples = samples[loud[0] : loud[-1]]
    ramp = np.minimum(np.arange(len(samples)) / 32, 1)
    return 0.08 * samples / samples.std() * ramp * ramp[::-1]


def splice(text):
    pause = np.zeros(SAMPLE_RATE // 4)
    pieces, spans = [pause], []
    for token in read_transcript(text).tokens:
        start = sum(map(len, pieces))
        pieces.append(syllable(token.pinyin))
        spans.append((start, start + len(pieces[-1])))
        if token.break_after >= Break.CLAUSE:
            pieces.append(pause)
    samples = np.concatenate(pieces)
    samples += np.random.default_rng(len(samples)).normal(0, 1e-4, len(samples))
    return Spliced(samples.astype(np.float32), np.array(spans) / SAMPLE_RATE)
