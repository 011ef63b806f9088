import itertools
import random

import numpy as np
import pytest

from scripts.model_packing import pack_model
from tests.frontend.shortcuts import tokens
from tests.frontend.test_misreadings import runs_without
from ttsselect.frontend.dictionary.lookup import TOTAL_COUNT, count_of
from ttsselect.frontend.dictionary.segmentation import cut
from ttsselect.frontend.dictionary.unknown_words import jieba_module
from ttsselect.frontend.linear_model import LinearModel
from ttsselect.frontend.prosody.phrasing import _best_cut
from ttsselect.records.utterance import Break, words_of


def words(text):
    return ["".join(token.text for token in word) for word in words_of(tokens(text))]


@pytest.mark.parametrize("name", ["王晓楠", "李梓萱", "欧阳雨桐", "赵一凡", "翟梦琪"])
def test_an_unlisted_name_is_one_word(name):
    assert name in words(f"请{name}到三号窗口办理业务")


@pytest.mark.parametrize("text", ["这是一张新照片", "他曾任经理", "他向我走来", "有3张小床"])
def test_a_surname_that_is_a_word_makes_no_name(text):
    assert not any(
        token.part_of_speech == "nr" and not token.ends_word for token in tokens(text)[:3]
    )


def test_de_after_an_adverb_begins_no_word():
    assert "地" in words("她一针一线地缝好了棉衣")
    assert "地" in words("小鸭一摇一晃地下了水")
    assert runs_without(Break.PHRASE, "小鸭子一摇一晃地下了水", "一摇一晃地")
    assert "地区" in words("一年一度地区联赛")


def test_the_cut_is_jiebas_own():
    tokenizer = jieba_module().Tokenizer()
    tokenizer.initialized, tokenizer.total = True, TOTAL_COUNT
    for text in ("研究生命的起源", "他说的确实在理", "南京市长江大桥今天通车", "乒乓球拍卖完了"):
        pieces = (text[a:b] for a, b in itertools.combinations(range(len(text) + 1), 2))
        tokenizer.FREQ = {piece: count_of(piece) for piece in pieces}
        assert cut(text) == list(tokenizer.cut(text, HMM=False))


def test_jiebas_model_joins_an_unknown_word():
    assert "卡瑞娜" in words("希望卡瑞娜不是故意的")


def test_no_phrase_ends_inside_a_number_or_before_its_measure_word():
    generator = random.Random(0)
    for _ in range(40):
        count, year = generator.randint(11, 99999), generator.randint(1950, 2040)
        text = f"这家公司在{year}年一共卖出了{count}台新机器"
        for part in (f"{year}年", f"{count}台"):
            assert runs_without(Break.PHRASE, text, "".join(t.text for t in tokens(part))), text


def test_a_number_in_hanzi_is_cut_as_one_in_digits_is():
    assert words("一百八十三点五")[:2] == words("183.5")[:2] == ["一百", "八十三"]


def test_the_search_finds_the_best_of_all_cuts():
    generator = random.Random(1)
    for _ in range(30):
        edges = [0, *itertools.accumulate(generator.choices((1, 2), k=7))]
        odds = [generator.gauss(0, 2) for _ in range(6)]

        def cost(size):
            return abs(size - 4) / 2

        costs = [cost(size) for size in range(7)]

        def worth(ends, edges=edges, odds=odds):
            sizes = (edges[b] - edges[a] for a, b in itertools.pairwise([0, *ends, 7]))
            return sum(odds[end - 1] for end in ends) - sum(map(cost, sizes))

        cuts = (ends for n in range(7) for ends in itertools.combinations(range(1, 7), n))
        assert worth(_best_cut(edges, odds, costs)) == pytest.approx(max(map(worth, cuts)))


@pytest.mark.parametrize("size", [1, 50, 2000])
def test_a_packed_model_sums_the_weights_that_it_has(size):
    weights = {f"字 {i}": (i + 1) / 4 for i in range(size)}
    packed = pack_model({feature: (weight, -weight) for feature, weight in weights.items()})
    cases = [["字 3", "new", "字 49"], ["other"], list(weights)]
    expected = [sum(weights.get(feature, 0) for feature in case) for case in cases]
    assert np.allclose(LinearModel(packed, outputs=2).score(cases), np.outer(expected, [1, -1]))
