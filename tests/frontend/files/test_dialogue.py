"""What is said of subtitles, and what is only shown."""

import pytest

from ttsselect.errors import TtsselectWarning
from ttsselect.frontend.files.dialogue import select_dialogue
from ttsselect.frontend.files.documents.reading import read_document
from ttsselect.frontend.files.timed_text import parse_cues


def srt(*texts):
    return "".join(f"0:{2 * n} --> 0:{2 * n + 2}\n{text}\n\n" for n, text in enumerate(texts))


def event(start_s, end_s, text, style="CN", effect="", kind="Dialogue"):
    return f"{kind}: 0,0:00:{start_s:05.2f},0:00:{end_s:05.2f},{style},,0,0,0,{effect},{text}\n"


def sign(start_s, end_s, text):
    return event(start_s, end_s, r"{\pos(1,2)}" + text, "Sign")


def spoken_cues(content, language="zh"):
    return select_dialogue(parse_cues(content, "a"), language)[0]


def said(content, language="zh"):
    return "|".join(cue.text for cue in spoken_cues(content, language))


def test_a_line_that_is_said_again_with_its_translation_is_no_rolled_caption():
    assert said(srt("谢谢", "谢谢\nThanks", "再见\nBye")) == "谢谢|谢谢|再见"
    assert said(srt("谢谢", "谢谢\n你们")) == "谢谢|谢谢你们"


@pytest.mark.parametrize(
    ("texts", "language", "expected"),
    [(["好\nGood", "走\nGo", "BERT\nBERT."], "zh", "好|走|BERT"),
     (["好\nGood", "走\nGo", "Well,\nbye"], "en", "Good|Go|Well, bye"),
     (["はい\n是", "行くよ\n走吧", "大丈夫\n没事"], "zh", "是|走吧|没事"),
     (["你好", "我的名字是", "君の名は", "“ありがとう”是谢谢", "我们の店铺开张"], "zh",
      "你好|我的名字是|“ありがとう”是谢谢|我们の店铺开张")],
)  # fmt: skip
def test_one_language_is_spoken(texts, language, expected):
    assert said(srt(*texts), language) == expected


@pytest.mark.parametrize("style", ["JP", "CN"])
@pytest.mark.parametrize("others", [["はい", "行くよ", "大丈夫"], ["Yes", "Go", "Fine"]])
def test_each_language_may_have_its_own_events(style, others):
    lines = [event(n, n + 1, text) for n, text in enumerate(["是", "走吧", "没事"])]
    lines += [event(n, n + 1, text, style) for n, text in enumerate(others)]
    assert said("".join(lines)) == "是|走吧|没事"


def test_a_style_that_translates_nothing_is_spoken():
    assert said(event(0, 1, "你好") + event(2, 3, "Hello", "EN")) == "你好|Hello"


@pytest.mark.parametrize("make", [sign, event])
def test_layers_and_frames_are_read_once(make):
    frames = "".join(make(n * 0.04, (n + 1) * 0.04, "出口") * 2 for n in range(114))
    first, second = spoken_cues(frames + event(9, 10, "走") * 3)
    assert (first[:3], second[:3]) == ((0, 4.56, "出口"), (9, 10, "走"))


@pytest.mark.parametrize("placing", ["", r"{\pos(1,2)}"])
def test_a_line_that_is_said_twice_is_read_twice(placing):
    assert said(event(0, 1, placing + "快跑") + event(1, 2, placing + "快跑")) == "快跑|快跑"


def test_a_sign_waits_for_a_pause_and_never_delays_the_dialogue():
    content = event(0, 4, "你好") + sign(1, 2, "出口") + event(5, 40, "再见") + sign(6, 7, "入口")
    cues, omissions = select_dialogue(parse_cues(content, "a"), "zh")
    assert [(cue.start_s, cue.text) for cue in cues] == [(0, "你好"), (4, "出口"), (5, "再见")]
    assert [(reason.name, text) for reason, text in omissions] == [("SIGN", "入口")]


@pytest.mark.parametrize(("style", "start_s"), [("Staff - TC", 4), ("Subtitle", 1)])
def test_a_style_may_say_that_it_is_for_signs(style, start_s):
    assert spoken_cues(event(0, 4, "你好") + event(1, 2, "翻译", style))[1].start_s == start_s


def test_karaoke_is_read_from_its_line_and_a_title_not_letter_by_letter():
    song = event(0, 2, r"{\k9}明{\k9}天", "OP", "karaoke", "Comment")
    song += "".join(event(n / 9, 2, letter, "OP", "fx") for n, letter in enumerate("明明天天"))
    title = "".join(sign(3, 4, letter) for letter in "第一话第一话")
    scattered = "".join(sign(5 + n / 9, 6, letter) for n, letter in enumerate("幕字组"))
    unused = event(7, 8, "旧词", "ED", "karaoke", "Comment")
    assert said(song + title + scattered + unused) == "明天|第一话"


def test_one_bad_event_costs_only_itself():
    with pytest.warns(TtsselectWarning, match="line 3"):
        assert said("Style: A,x,big\n" + event(0, 1, "好") + "Dialogue: 0,x,y,A,,0,0,0,,坏") == "好"


@pytest.mark.parametrize(
    ("shown", "expected"),
    [("[音乐]", ""), ("（门开了）", ""), ("【掌声】谢谢", "谢谢"), ("好啊(笑)", "好啊"), ("♪♪", ""),
     ("[door closes]\n- 你好", "你好"), ("旁白：从前", "从前"), ("王小明: 你好", "你好"),
     ("[小红] 你好", "你好"), ("男：你好\n女：再见", "你好。再见"), ("JOHN: 你好", "你好"),
     (">> 你好", "你好")],
)  # fmt: skip
def test_captions_and_speakers_names_are_not_said(shown, expected):
    assert said(srt(shown)) == expected


@pytest.mark.parametrize(
    "shown",
    ["注意：前方施工", "他说：你好", "时间：三点", "现在12:30", "（怎么办呢？）", "这是[CLS]标记",
     "行[[hang2]]", "（其长度）是五", "旁白：", "♪ 明天见 ♪", "（猫、狗）",
     "小心：地滑", "温馨提示：地滑", "方法一：加水"],
)  # fmt: skip
def test_other_colons_and_brackets_are_text(shown):
    assert said(srt(shown)) == shown


def test_a_label_that_recurs_in_a_labelled_file_is_a_speaker():
    assert said(srt("船长：走", "船长：停", "注意：冰", "注意：雾")) == "走|停|注意：冰|注意：雾"


def test_all_that_is_left_out_is_named(tmp_path):
    (tmp_path / "a.srt").write_text(srt("[音乐]", "好" * 98), encoding="utf-8")
    with pytest.warns(TtsselectWarning, match=r"2% .* captions of sounds .*\[音乐\]"):
        assert read_document(tmp_path / "a.srt") == "好" * 98 + "\n"
