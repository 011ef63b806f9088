import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ttsselect import TtsselectError, TtsselectWarning
from ttsselect.frontend import read_text
from ttsselect.frontend.chat import blank_directions, blank_thoughts


def said(text, **options):
    return "".join(token.text for one in read_text(text, **options) for token in one.tokens)


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("<think>用户在问好。\n我该回答。</think>\n\n你好！", "你好"),
        ("<thinking>想一想</thinking>你好", "你好"),
        ("先查一下。<think>" + "很长的想法，" * 200 + "</think>今天下雨。", "先查一下今天下雨"),
        ("<think>一</think>甲<think>二</think>乙", "甲乙"),
    ],
)
def test_a_thought_is_not_spoken_whole_or_in_pieces(text, spoken):
    assert said(text) == said(iter(text)) == spoken


def test_offsets_still_point_into_the_written_text():
    text = "<think>想</think>你（笑）好"
    tokens = [token for one in read_text(text, brackets="skip") for token in one.tokens]
    assert [text[token.offset : token.end_offset] for token in tokens] == ["你", "好"]


def test_a_thought_that_was_cut_short_is_named():
    with pytest.warns(TtsselectWarning, match="never ends"):
        assert said("\n<think>我想到一半") == ""


def test_a_tag_that_is_only_mentioned_takes_no_text_with_it():
    assert said("模型会输出<think>标签。后面还有。").endswith("标签后面还有")


def test_a_sentence_is_spoken_before_more_text_is_asked_for():
    def pieces():
        yield from ["<thi", "nk>想</th", "ink>（笑", "）你好。"]
        raise AssertionError("read too far")

    assert len(next(read_text(pieces(), brackets="skip")).tokens) == 2


@pytest.mark.parametrize(
    "direction",
    ["（轻轻一笑）", "(叹气)", "【旁白】", "[laughs]", "*摸摸头*", "（笑（很大声）。走开）"],
)
def test_a_direction_is_skipped_only_when_asked(direction):
    text = f"{direction}你好，{direction}再见。"
    assert said(text, brackets="skip") == said(iter(text), brackets="skip") == "你好再见"
    assert said(text) == said(text, brackets="speak") != "你好再见"


@pytest.mark.parametrize(
    "text",
    [
        "这是**重点**和**难点**。",
        "3*4*5等于60",
        "* 第一项\n* 第二项",
        "函数f(x)很简单",
        "银[[行|hang2]]到了",
        "请看[说明](https://example.org)",
        "电话(010)12345678",
        "他说（没有说完\n下一行）还在",
    ],
)
def test_what_is_no_direction_stays(text):
    assert "".join(blank_directions(text)) == text


def test_directions_are_skipped_in_ssml_too():
    assert said("<speak>你好（笑）<break/>再见</speak>", ssml=True, brackets="skip") == "你好再见"


def test_a_bad_choice_is_refused():
    with pytest.raises(TtsselectError, match="use speak or skip"):
        said("你好", brackets="drop")


@pytest.mark.filterwarnings("ignore::ttsselect.TtsselectWarning")
@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(st.sampled_from([*"（）()[]*好a1 \n<", "<think>", "</think>", "长" * 99]), max_size=14)
)
def test_pieces_make_no_difference(parts):
    text = "".join(parts)
    for blank in (blank_thoughts, blank_directions):
        whole = "".join(blank([text]))
        assert len(whole) == len(text)
        assert "".join(blank(iter(text))) == "".join(blank(parts)) == whole
