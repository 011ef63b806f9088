import itertools
import random
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.frontend.shortcuts import normalized, pinyin, tokens
from ttsselect.errors import TtsselectWarning
from ttsselect.frontend import read_text
from ttsselect.frontend.dictionary.lookup import known_readings
from ttsselect.frontend.records import is_hanzi
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import Break, EnglishWord, Syllable

NEWS = (
    "国务院总理昨天下午在人民大会堂会见了来访的德国经济代表团并就双方共同关心的问题深入交换了意见"
)
FRAGMENTS = (
    *"的一是不了儿得地还长行好我你著麼髮〇々𠀀𪚥㐀年月点元个第两十百万",
    *"0123456789０９.,:-~/%$¥+*=<>#@&_^()[]|`'\"!?;\\ \n\t\0\u200b\ufeff\ud800\ufdd2\ufdd8",
    *"，。！？、…—（）😀♪²½①Ⅻ℃㎡éαωあㄅ٣aAxXkKmW",
    *("km", "http://", "a.com", "pm", "[[", "]]", "[[ni3]]", "2024", "hello", "No.", "**"),
)


def test_no_string_crashes_and_no_known_hanzi_is_lost():
    generator = random.Random(3)
    for _ in range(1200):
        parts = generator.choices(FRAGMENTS, k=generator.randint(1, 14))
        parts += [chr(generator.randrange(limit)) for limit in (0x3400, 0xA000, 0x30000)]
        generator.shuffle(parts)
        text = "".join(parts)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", TtsselectWarning)
            read = tokens(text)
        covered = {place for token in read for place in range(token.offset, token.end_offset)}
        known = {i for i, c in enumerate(text) if is_hanzi(c) and known_readings(c)}
        assert known <= covered <= set(range(len(text))), text
        assert [token.offset for token in read] == sorted(token.offset for token in read), text
        for token in read:
            if isinstance(token, Syllable):
                assert all(map(split_pinyin, (token.pinyin, token.lexical, *token.other_readings)))


def test_pieces_give_the_same_as_the_whole():
    text = f"真的吗！？Dr. Li说3.5元。{NEWS * 3}\n好的[[de5]]. 见 www.a.com/b?c=1!"
    generator = random.Random(0)
    for _ in range(5):
        cuts = sorted(generator.sample(range(len(text)), 40))
        pieces = [text[a:b] for a, b in itertools.pairwise([0, *cuts, len(text)])]
        assert list(read_text(pieces)) == list(read_text(text))


def test_a_sentence_comes_out_before_the_next_piece_is_asked_for():
    pieces = iter(["你", "好。", "再见"])
    assert len(next(read_text(pieces)).tokens) == 2
    assert next(pieces) == "再见"


def test_an_unpunctuated_stretch_gets_breaths_between_words():
    sentences = list(read_text(NEWS * 6))
    read = [token for sentence in sentences for token in sentence.tokens]
    assert "".join(token.text for token in read) == NEWS * 6
    assert max(len(sentence.tokens) for sentence in sentences) <= 100
    for strength, longest in ((Break.CLAUSE, 30), (Break.PHRASE, 16), (Break.WORD, 6)):
        ends = [i for i, token in enumerate(read) if token.break_after >= strength]
        assert max(b - a for a, b in itertools.pairwise([-1, *ends])) <= longest
    assert all(token.ends_word for token in read if token.break_after)
    assert [token.break_after for token in read].count(Break.SENTENCE) == 1


def test_phrases_fall_between_subject_and_predicate():
    read = tokens("这家餐厅的服务态度一直非常不错")
    assert [t.text for t in read if t.break_after >= Break.PHRASE] == ["度", "错"]


@pytest.mark.parametrize(
    ("text", "question"),
    [("你去吗？", True), ("他问：“谁?”", True), ("你去吗", True), ("你在哪儿", True),
     ("我不知道他在哪儿", False), ("你去吧。", False)],
)  # fmt: skip
def test_questions(text, question):
    assert next(read_text(text)).question is question


def test_what_cannot_be_spoken_is_named_once():
    with pytest.warns(TtsselectWarning) as caught:
        assert pinyin("好😀。来😀あ\x07o(∩_∩)o") == "hao3 lai2"
    message = "".join(str(warning.message) for warning in caught)
    assert [message.count(name) for name in ("😀", "あ", "U+0007", "o(∩_∩)o")] == [1, 1, 1, 1]


@pytest.mark.parametrize("text", ["", " \n", "……！", "---"])
def test_nothing_to_speak(text):
    assert tokens(text) == []


def test_decoration_is_dropped_without_parting_words():
    assert pinyin("## **银**\u200b行[首页](https://a.com/b)") == "yin2 hang2 shou3 ye4"
    assert normalized("⼈⺠ ２ 个") == "人民两个"


def test_brackets_around_sense_are_no_face_or_link():
    assert normalized("(1人*2)(5°)[甲](见1.2)") == "(一人乘二)(五度)[甲](见一点二)"


def test_letters_are_spelled_and_words_are_english():
    read = tokens("用GPU来download")
    assert [t.pinyin for t in read if isinstance(t, Syllable) and t.spelled] == [
        "ji1",
        "pi1",
        "you1",
    ]
    assert (read[-1].text, read[-1].offset, type(read[-1])) == ("download", 5, EnglishWord)


def test_a_letter_falls_only_at_the_end_of_an_acronym():
    assert pinyin("用DDT和BT") == "yong4 di1 di1 ti4 he2 bi4 ti4"


def test_a_wholly_english_sentence_has_english_numbers():
    assert [token.text for token in tokens("I have 2 cats.")][2] == "two"


def test_threads_agree_with_one_thread():
    texts = [f"{NEWS[i:]}，他还得走{i}公里" for i in range(24)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tokens, texts)) == list(map(tokens, texts))


def test_chinese_text_imports_nothing_slow():
    tokens("你好")  # so that the child finds the table made
    code = (
        "import sys; from ttsselect.frontend import read_text; list(read_text('他还有2个。'));"
        "slow = {'pypinyin', 'g2pM', 'pkg_resources', 'scipy', 'ttsselect.frontend.english'};"
        "print(sorted(slow & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
