import random

import pytest

from ttsselect.cli import main
from ttsselect.corpus_tools.script_selection import (
    choose_script,
    coverage,
    new_sounds,
    sentence_sounds,
    sentences_to_read,
    sounds_in,
)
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


def candidates_of(sentences, recorded=frozenset()):
    return new_sounds(sentences, recorded, sentence_sounds)


def run_script(sentences, folder, capsys, *options):
    """The sentences that the command prints, and the coverage of those and of random ones."""
    (folder / "text.txt").write_text("\n\n".join(sentences), "utf-8")
    assert main(["script", str(folder / "text.txt"), *options]) == 0
    printed = capsys.readouterr()
    chosen, at_random, _ = (row.split()[-2:] for row in printed.err.splitlines()[1:])
    return printed.out.split(), tuple(map(int, chosen)), tuple(map(int, at_random))


def test_covers_every_syllable_with_no_sentence_to_spare(sentences, tmp_path, capsys):
    script, covered, at_random = run_script(sentences, tmp_path, capsys)
    everything = syllables(sentences)
    assert syllables(script) == everything
    assert covered[0] == len(everything) > 1.2 * at_random[0]
    for spare in script:
        assert syllables(set(script) - {spare}) != everything


def test_a_given_number_goes_on_to_contexts(sentences, tmp_path, capsys):
    script, covered, at_random = run_script(sentences, tmp_path, capsys, "-n", "30")
    assert script[:3] == choose_script(candidates_of(sentences), 3)
    assert len(set(script)) == 30
    assert covered[1] > at_random[1]


def test_only_what_a_voice_lacks():
    recorded = sounds_in(contexts_of(read_transcript("今天天气很好。").tokens, [False] * 6))
    assert choose_script(candidates_of(["今天天气很好。", "再见。"], recorded), 5) == ["再见。"]
    assert choose_script(candidates_of(["今天天气很好。"], recorded)) == []
    assert choose_script({}, 5) == []


def test_choosing_by_length_prefers_a_short_sentence_to_a_padded_one():
    short, padded = "春风吹绿柳。", "天天天天天天天天天天天天下雨刮大风打雷。"
    assert choose_script(candidates_of([short, padded]), 1) == [padded]
    assert choose_script(candidates_of([short, padded]), 1, cost=len) == [short]


@pytest.mark.parametrize("sentence", ["涨了5%。", "涨了５％。", "涨了A＋B。"])
def test_digits_signs_and_letters_count_for_nothing(sentence):
    assert coverage([sentence], candidates_of([sentence]))[0] == 2


def test_long_sentences_are_cut_and_nothing_is_lost():
    text = "“走吧！”他说。" + "".join(f"{word * 5}，" for word in WORDS.split())
    pieces = sentences_to_read(text)
    assert pieces[:2] == ["“走吧！”", "他说。"]
    assert "".join(pieces) == text
    assert max(map(len, pieces)) <= 36


def test_text_without_chinese(tmp_path, capsys):
    (tmp_path / "text.txt").write_text("12345\n...")
    assert main(["script", str(tmp_path / "text.txt")]) == 1
    assert "no Chinese sentences" in capsys.readouterr().err
