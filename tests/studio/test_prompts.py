import pytest

from ttsselect.corpus_tools.layouts.transcripts import parse_transcript
from ttsselect.frontend.g2p.pinyin import all_syllables, parse_reading
from ttsselect.studio.prompts import own_sentences, read_prompt, shipped_sentences, zhuyin


def test_zhuyin_reads_back_as_its_pinyin():
    readings = [body + tone for body in (*all_syllables(), "wanr") for tone in "12345"]
    assert [parse_reading(zhuyin(reading)) for reading in readings] == readings
    assert [zhuyin(pinyin) for pinyin in ("lv4", "de5", "er2")] == ["ㄌㄩˋ", "˙ㄉㄜ", "ㄦˊ"]


@pytest.mark.parametrize(
    ("sentence", "readings", "shown", "pinyin"),
    [
        ("“你好”，銀行。", "cn", "“你好”，銀行。", "ni2 hao3 yin2 hang2"),
        ("垃圾", "tw", "垃圾", "le4 se4"),
        ("银行[[xing2]]和[[垃圾|le4 se4]]", "cn", "银行和垃圾", "yin2 xing2 he2 le4 se4"),
        ("请到12号门", "cn", "请到十二号门", "qing3 dao4 shi2 er4 hao4 men2"),
        ("打开 Wi-Fi 和A座", "cn", "打开 Wi-Fi 和A座", "da3 kai1 he2 zuo4"),
        ("一会儿见", "cn", "一会儿见", "yi2 huir4 jian4"),
    ],
)
def test_what_is_shown(sentence, readings, shown, pinyin):
    cells = read_prompt(sentence, readings).cells()
    assert "".join(cell["text"] for cell in cells) == shown
    assert " ".join(cell["pinyin"] for cell in cells if "pinyin" in cell) == pinyin


def test_the_reading_shown_is_the_one_that_a_build_reads():
    given = own_sentences(
        "110\n按#1键\r\n气温-3℃，<b>冷</b>\nA座 在 左边\n行[[hang2]]\nHello.", "tw"
    )
    assert len(given) == 5
    for sentence in [*given, *shipped_sentences("traditional")[0][:40]]:
        prompt = read_prompt(sentence, "tw")
        said = parse_transcript(prompt.transcript().splitlines(), "zh")
        assert (said.text, said.pinyin) == (prompt.text, prompt.pinyin)
        assert read_prompt(said.text, "cn", said.pinyin).cells() == prompt.cells()


def test_the_script_begins_with_what_covers_most():
    script, spare = shipped_sentences("simplified")

    def syllables(sentences):
        return len({pinyin for text in sentences for pinyin in read_prompt(text, "cn").pinyin})

    assert len(set(script)) == 400 and not set(script) & set(spare)
    assert syllables(script[:80]) > 1.25 * syllables(sorted(script + spare)[::11][:80])
    assert "們" in "".join(shipped_sentences("traditional")[0])
