import io
import json
import os

from ttsselect.cli import main


def objects(capsys, *arguments):
    assert main(["phonemize", "--json", *arguments]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def test_json(capsys):
    assert objects(capsys, "你好") == [
        {
            "normalized": "你好",
            "syllables": [
                {"text": "你", "offset": 0, "lexical": "ni3", "pinyin": "ni2", "break": 0},
                {"text": "好", "offset": 1, "lexical": "hao3", "pinyin": "hao3", "break": 4},
            ],
        }
    ]


def test_one_object_for_each_line_with_offsets_into_it(capsys, tmp_path):
    path = tmp_path / "text.txt"
    path.write_bytes("還有2個人。對\r\n\r\n好hello\r\n".encode("big5"))
    first, blank, last = objects(capsys, "-f", str(path))
    assert first["normalized"] == "还有两个人。对"
    assert blank == {"normalized": "", "syllables": []}
    assert last["syllables"][1].keys() == {"text", "offset", "phones", "break"}
    assert last["syllables"][1]["offset"] == 1


def test_plain_output_from_standard_input_with_a_lexicon(capsys, monkeypatch, tmp_path):
    (tmp_path / "words.txt").write_text("和 han4\n", encoding="utf-8")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("好，我和你\n".encode())))
    assert main(["phonemize", "--lexicon", str(tmp_path / "words.txt")]) == 0
    assert capsys.readouterr().out == "hao3 || wo3 han4 ni3\n"


def test_several_arguments_are_one_text(capsys):
    assert objects(capsys, "你", "好")[0]["normalized"] == "你好"


def test_ssml_may_span_lines(capsys):
    (result,) = objects(capsys, "--ssml", '<speak>\n<sub alias="你好">hi</sub>\n</speak>')
    assert result["normalized"] == "你好"


def test_a_missing_file_exits_1(capsys, tmp_path):
    assert main(["phonemize", "-f", str(tmp_path / "absent.txt")]) == 1
    assert "absent.txt" in capsys.readouterr().err


def test_an_argument_from_a_gbk_script(capsys):
    [found] = objects(capsys, os.fsdecode("今天天气很好".encode("gbk")))
    assert found["normalized"] == "今天天气很好"


def test_readings_and_punctuation_reach_the_front_end(capsys):
    for options, expected in (
        ([], "la1 ji1"),
        (["--readings", "tw"], "le4 se4"),
        (["--punctuation", "all"], "la1 ji1 ju4 hao4"),
    ):
        (result,) = objects(capsys, "垃圾。", *options)
        assert " ".join(syllable["pinyin"] for syllable in result["syllables"]) == expected


def test_a_thought_over_several_lines_is_not_shown(capsys):
    results = objects(capsys, "<think>想\n再想\n</think>你好")
    assert [result["normalized"] for result in results] == ["", "", "你好"]
