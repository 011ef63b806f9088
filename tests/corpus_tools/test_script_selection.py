import random

import pytest

from ttsselect.corpus_tools.script_selection import choose_script, sentences_to_read, sounds_in
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.records.units import contexts_of

WORDS = (
    "今天 明年 学校 老师 朋友 吃饭 唱歌 飞机 火车 公园 医院 电脑 音乐 苹果 咖啡 窗户 春节 "
    "旅行 森林 河流 快乐 安静 准备 参加 讨论 欢迎 需要 觉得 喜欢 决定"
)


def syllables(sentences):
    return {token.pinyin for sentence in sentences for token in read_transcript(sentence).tokens}


@pytest.fixture(scope="module")
def sentences():
    chance, words = random.Random(1), WORDS.split()
    weights = [1 / rank for rank in range(1, len(words) + 1)]
    return list({"".join(chance.choices(words, weights, k=4)) + "。": 0 for _ in range(150)})


def test_covers_every_syllable_with_no_sentence_to_spare(sentences):
    script = choose_script(sentences)
    everything = syllables(sentences)
    assert syllables(script.sentences) == everything
    assert script.chosen.syllables == len(everything) > 1.2 * script.at_random.syllables
    for spare in script.sentences:
        assert syllables(set(script.sentences) - {spare}) != everything


def test_a_given_number_goes_on_to_contexts(sentences):
    short, long = choose_script(sentences, 3), choose_script(sentences, 30)
    assert long.sentences[:3] == short.sentences
    assert len(set(long.sentences)) == 30
    assert long.chosen.contexts > long.at_random.contexts


def test_only_what_a_voice_lacks():
    recorded = sounds_in(contexts_of(read_transcript("今天天气很好。").tokens, [False] * 6))
    assert choose_script(["今天天气很好。", "再见。"], 5, recorded).sentences == ("再见。",)
    assert choose_script(["今天天气很好。"], None, recorded).sentences == ()


def test_long_sentences_are_cut_and_nothing_is_lost():
    text = "“走吧！”他说。" + "".join(f"{word * 5}，" for word in WORDS.split())
    pieces = sentences_to_read(text)
    assert pieces[:2] == ["“走吧！”", "他说。"]
    assert "".join(pieces) == text
    assert max(map(len, pieces)) <= 36


def test_text_without_chinese():
    with pytest.raises(TtsselectError, match="no Chinese sentences"):
        choose_script(["12345", "..."])
