import csv
import io
import re

from hypothesis import given, settings
from hypothesis import strategies as st

from ttsselect.corpus_tools.layouts.manifests import parse_manifest
from ttsselect.corpus_tools.layouts.transcripts import parse_transcript
from ttsselect.errors import TtsselectError

seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)
sentences = st.text('你好天气，。,;|" 3A', max_size=12).map(lambda text: f"我{text}们")


def is_recording(name):
    return bool(re.fullmatch(r"take\d", name.strip()))


def pairs(text):
    return [(row.reference, row.lines[0]) for row in parse_manifest(text, is_recording, "zh")]


@seeded
@given(
    texts=st.lists(sentences, min_size=1, max_size=6),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    above=st.sampled_from([[], [["file", "text"]], [["Session 1", ""], [], ["file", "text"]]]),
    text_first=st.booleans(),
    blank_columns=st.integers(0, 2),
)
def test_any_table_that_a_spreadsheet_saves(
    texts, delimiter, quoting, line_end, above, text_first, blank_columns
):
    rows = [(f"take{number}", text) for number, text in enumerate(texts)]
    saved = io.StringIO()
    csv.writer(saved, delimiter=delimiter, quoting=quoting, lineterminator=line_end).writerows(
        [*(row[::-1] if text_first else row), *[""] * blank_columns] for row in above + rows
    )
    assert pairs(saved.getvalue()) == rows


def test_commas_typed_by_hand_stay_in_the_text():
    assert pairs("take1,你好,世界\ntake2,再见") == [("take1", "你好,世界"), ("take2", "再见")]


def test_an_open_quote_does_not_swallow_the_next_row():
    assert pairs('take1|"你好\ntake2|再见"') == [("take1", '"你好'), ("take2", '再见"')]


def test_a_cell_may_hold_a_line_break():
    (row,) = parse_manifest('take1,"你好\n再见"', is_recording, "zh")
    assert parse_transcript(row.lines, "zh").text == "你好再见"


@seeded
@given(st.lists(st.sampled_from([*'\n\n\t|,;" ()#/\0', "take1", "text", "你", "ni3", "#2", "ㄅ"])))
def test_any_text_gives_rows_or_a_message(pieces):
    text = "".join(pieces)
    for row in parse_manifest(text, is_recording, "zh"):
        assert row.reference
        assert 1 <= row.line_number <= text.count("\n") + 1
        try:
            said = parse_transcript(row.lines, "zh")
        except TtsselectError:
            continue
        assert said.text or said.pinyin
        assert all(offset < len(said.text) for offset in said.breaks or ())
