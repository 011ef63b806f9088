import numpy as np
import pytest

from benchmarks.papers.index_search import Index, greedy_pieces
from ttsselect.records.utterance import Syllable, Utterance


def utterances_of(corpus):
    return [
        Utterance(tuple(Syllable(text=word, lexical="a1", pinyin="a1") for word in words))
        for words in corpus
    ]


def table_for(corpus, sentence):
    return Index(utterances_of(corpus)).linked_table([word + "a1" for word in sentence])


def test_the_papers_example():
    corpus = [
        "母親 真 偉大",
        "他 明年 將 離開 台北",
        "離開 台南 後 的 生活",
        "前往 嘉義 的 路 很 遙遠",
    ]
    sentence = ["母親", "明年", "將", "離開", "台南", "前往", "嘉義"]
    table = table_for([words.split() for words in corpus], sentence)
    assert table == [1, 3, 2, 2, 1, 2, 1]
    pieces = [" ".join(sentence[i] for i in piece) for piece in greedy_pieces(table)]
    assert pieces == ["母親", "明年 將 離開", "台南", "前往 嘉義"]


@pytest.mark.parametrize("seed", range(20))
def test_links_find_what_a_substring_search_finds(seed):
    random = np.random.default_rng(seed)
    corpus = ["".join(random.choice(list("abc"), 6)) for _ in range(5)]
    sentence = "".join(random.choice(list("aabbccd"), 10))
    expected = [
        max(n for n in range(11 - start) if any(sentence[start : start + n] in s for s in corpus))
        for start in range(10)
    ]
    assert table_for(corpus, sentence) == expected
    pieces = greedy_pieces(expected)
    assert [index for piece in pieces for index in piece] == list(range(10))
    assert all(len(piece) <= max(expected[piece.start], 1) for piece in pieces)


def test_the_four_ways_of_table_9_find_the_same_pieces():
    random = np.random.default_rng(0)
    index = Index(utterances_of(random.choice(list("abcd"), (12, 7))))
    for sentence in random.choice(list("aabbccdde"), (30, 12)):
        found = [way([word + "a1" for word in sentence]) for way in index.ways().values()]
        assert found == [found[0]] * 4
        assert len(found[0]) < 12
