import io
import json
import os
import sys
import unicodedata
from itertools import pairwise, product

import pytest
from matplotlib.image import imread

from ttsselect.cli import main
from ttsselect.explain import plot as picture

TEXT = "母親明年將離開台南前往嘉義。"


@pytest.fixture
def explain(small_voice_path, capsys):
    def run(*words):
        code = main(["explain", "-v", str(small_voice_path), *map(str, words)])
        return code, *capsys.readouterr()

    return run


def test_readings_and_punctuation_reach_the_voice(explain):
    printed = explain("垃圾。", "--json", "--readings", "tw", "--punctuation", "all")[1]
    pieces = json.loads(printed)["pieces"]
    assert "".join(piece["text"] for piece in pieces).endswith("号")
    assert "s" in " ".join(piece["phones"] for piece in pieces).replace("-", "").split()  # not ji1


def test_the_table_has_a_row_for_each_piece_in_straight_columns(explain):
    pieces = json.loads(explain(TEXT, "--json")[1])["pieces"]
    heading, *rows = explain(TEXT)[1].splitlines()
    assert len(rows) == len(pieces) > 1
    for row, piece in zip(rows, pieces, strict=True):
        assert piece["text"] in row
        assert piece["level"] in row
        before = row[: row.index(piece["recording"])]
        wide = sum(unicodedata.east_asian_width(character) == "W" for character in before)
        assert len(before) + wide == heading.index("recording")


def test_settings_reach_the_voice(explain):
    plain, raised = (json.loads(explain(TEXT, "--json", "--pitch", n)[1]) for n in (0, 3))
    assert all("pitch" in piece["changes"] for piece in raised["pieces"])
    assert raised["target_f0"][0][1] / plain["target_f0"][0][1] == pytest.approx(1.19, abs=0.01)


def test_text_in_another_encoding_gives_the_same_table(explain, tmp_path):
    (tmp_path / "text.txt").write_text(TEXT, encoding="big5")
    assert explain("-f", tmp_path / "text.txt") == explain(TEXT)
    assert explain(os.fsdecode(TEXT.encode("big5"))) == explain(TEXT)


def test_an_output_that_cannot_carry_hanzi_gets_escapes(explain, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")  # or Windows would get UTF-8

    def printed(*words):
        output = io.TextIOWrapper(io.BytesIO(), "ascii")
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", output)
            assert explain(*words)[0] == 0
        return output.buffer.getvalue()

    assert json.loads(printed("𠀀[[he1]]你", "--json")) == json.loads(
        explain("𠀀[[he1]]你", "--json")[1]
    )
    assert rb"\u4f60" in printed("你")


@pytest.mark.parametrize("text", ["[[ai4]]你", "WTO的规定", "用hello[[ai4]]你", "今天hello，今天"])
def test_every_mandarin_syllable_and_no_english_word_has_pieces(small_voice, text):
    explanation = small_voice.explain(text)
    for timing in explanation.speech.timings:
        middle_s = (timing.start_s + timing.end_s) / 2
        heard = [one for one in explanation.pieces if one.start_s <= middle_s <= one.end_s]
        assert bool(heard) == timing.reading.islower(), timing
        assert all(timing.text in piece.text for piece in heard)


def test_pieces_keep_their_order_around_english(small_voice):
    explanation = small_voice.explain("Hello, 大家hello大家，hello大家。")
    english = [timing for timing in explanation.speech.timings if timing.reading.isupper()]
    assert "".join(dict.fromkeys("".join(piece.text for piece in explanation.pieces))) == "大家"
    for before, after in pairwise(explanation.pieces):
        assert before.end_s <= after.start_s + 0.002
    for piece, word in product(explanation.pieces, english):
        assert not piece.start_s < (word.start_s + word.end_s) / 2 < piece.end_s


def test_a_pieces_changes_are_also_given_as_numbers(small_voice):
    for piece in small_voice.explain(TEXT, method="none", speed=0.5, pitch=3, volume=-6).pieces:
        assert (piece.shift_semitones, piece.gain_db) == (3, -6)
        assert piece.stretch > 1
        assert piece.changes == (
            f"length x{piece.stretch:.2f}, pitch +3.0 st, gain -6.0 dB, by {piece.method}"
        )


def test_plot_writes_a_picture_as_well(explain, tmp_path):
    code, out, _ = explain(TEXT, "--plot", tmp_path / "out.png")
    assert (code, out) == explain(TEXT)[:2]
    assert imread(tmp_path / "out.png")[..., :3].std() > 0.1


def test_the_picture_marks_each_join_and_needs_no_chinese_font(small_voice, monkeypatch):
    monkeypatch.setattr(picture, "_font_with_hanzi", lambda: None)
    explanation = small_voice.explain(TEXT)
    spectrograms = picture.draw(explanation).axes[::3]
    joins_s = [line.get_xdata()[0] for axes in spectrograms for line in axes.lines]
    assert joins_s == [piece.start_s for piece in explanation.pieces[1:]]
    assert [label.get_text() for label in spectrograms[0].texts[:2]] == ["mu3", "qin1"]


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (TEXT, "out.doc", ".png"),
        (TEXT, "missing/out.png", "no folder"),
        (TEXT * 30, "out.png", "at most 60 s"),
        ("……", "out.png", "nothing to say"),
    ],
    ids=["suffix", "folder", "long", "empty"],
)
def test_a_picture_that_cannot_be_made_says_why(explain, tmp_path, text, name, message):
    code, _, err = explain(text, "--plot", tmp_path / name)
    assert code == 1
    assert message in err
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_only_plot_fails(explain, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.delitem(sys.modules, "ttsselect.explain.plot")
    assert explain(TEXT)[0] == 0
    assert (
        "install again with the extra: '.[plot]'"
        in explain(TEXT, "--plot", tmp_path / "out.png")[2]
    )
