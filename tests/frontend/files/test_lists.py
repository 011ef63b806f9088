"""Batch lists, as text and as workbooks."""

import warnings
import zipfile
from datetime import datetime, time

import pytest

from tests.documents import write_docx, write_workbook, write_zip
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend import Lexicon
from ttsselect.frontend.files import batch_lists
from ttsselect.frontend.files.batch_lists import read_batch

pytestmark = pytest.mark.filterwarnings("error")


def batch(tmp_path, content):
    path = tmp_path / "list.tsv"
    path.write_text(content, encoding="utf-8", newline="")
    return read_batch(path)


@pytest.mark.parametrize(
    "content",
    ['a\t他说"好",走\tx\nb\t再见', 'id\ttext\r\n\r\na\t"他说""好"",走"\r\n\t\r\nb \t再见\r\n',
     'a,"他说""好"",走"\nb,再见\n'],
)  # fmt: skip
def test_batch_lists_as_people_save_them(tmp_path, content):
    assert batch(tmp_path, content) == [("a", '他说"好",走'), ("b", "再见")]


def test_headings_may_put_the_text_before_the_id(tmp_path):
    assert batch(tmp_path, "Text\tID\n你好\ta\n") == [("a", "你好")]


@pytest.mark.parametrize("content", ["序号,文件名,文本\n1,a,你好\n", "备注,text,id\n新,你好,a\n"])
def test_headings_find_their_columns_among_others(tmp_path, content):
    assert batch(tmp_path, content) == [("a", "你好")]


def test_a_text_with_an_unquoted_comma_is_whole_and_named(tmp_path):
    with pytest.warns(TtsselectWarning, match="line 2: what follows '取1'"):
        assert batch(tmp_path, "a,你好\nb,取1,200元\n")[1] == ("b", "取1,200元")
    with warnings.catch_warnings(action="error"):
        assert batch(tmp_path, "a,你好,x\nb,再见,\n") == [("a", "你好"), ("b", "再见")]


def test_a_stray_quotation_mark_swallows_no_line(tmp_path):
    assert batch(tmp_path, 'a\t"你好\nb\t再见"\n') == [("a", '"你好'), ("b", '再见"')]


@pytest.mark.parametrize(
    "line", ["../x\t好", "/x\t好", "..\\x\t好", "..\t好", "C:x\t好", "a\t好", "b"]
)
def test_a_bad_batch_line_is_named_and_left_out(tmp_path, line):
    with pytest.warns(TtsselectWarning, match="line 3"):
        assert batch(tmp_path, f"a\t你好\n\n{line}\n") == [("a", "你好")]


def test_ids_that_differ_in_case_repeat_only_where_their_files_would(tmp_path, monkeypatch):
    monkeypatch.setattr(batch_lists, "_NAMES_IGNORE_CASE", False)
    assert batch(tmp_path, "a\t小写\nA\t大写\n") == [("a", "小写"), ("A", "大写")]
    monkeypatch.setattr(batch_lists, "_NAMES_IGNORE_CASE", True)
    with pytest.warns(TtsselectWarning, match="line 2 repeats the id 'A' of line 1"):
        assert batch(tmp_path, "a\t小写\nA\t大写\n") == [("a", "小写")]


def test_a_batch_list_with_no_good_line_is_refused(tmp_path):
    with pytest.raises(TtsselectError, match="line 1"):
        batch(tmp_path, "你好\n")


@pytest.mark.parametrize(
    "content",
    ["提示音清单\nid\ttext\na\t你好\n", "Prompts for May,\n,\n编号,文本\na,你好\n",
     "清单\t\nExported: today\tpage 1\n\ntext\tid\n你好\ta\n"],
)  # fmt: skip
def test_a_title_above_the_header_is_no_line_of_the_list(tmp_path, content):
    with warnings.catch_warnings(action="error"):
        assert batch(tmp_path, content) == [("a", "你好")]


def test_lines_above_a_later_header_are_kept(tmp_path):
    assert batch(tmp_path, "甲\t你好\nid\ttext\nb\t再见\n") == [("甲", "你好"), ("b", "再见")]


@pytest.mark.parametrize(
    ("content", "texts"),
    [("a,你好,世界。\nb,再见,朋友！\n", ["你好,世界。", "再见,朋友！"]),
     ("id,text\na,你好,世界\nb,Bye, now\n", ["你好,世界", "Bye, now"])],
)  # fmt: skip
def test_a_comma_in_every_text_cuts_none(tmp_path, content, texts):
    with pytest.warns(TtsselectWarning, match="taken for the rest of the text"):
        assert [text for _, text in batch(tmp_path, content)] == texts


def test_what_may_be_a_further_column_is_named_unless_it_has_a_heading(tmp_path):
    with pytest.warns(TtsselectWarning, match="'你好' is taken for another column"):
        assert batch(tmp_path, "a,你好,世界\nb,再见,朋友\n") == [("a", "你好"), ("b", "再见")]
    with pytest.warns(TtsselectWarning, match="75% of the text is left out: further columns"):
        batch(tmp_path, "a\t小明\t今天天气很好\n")
    assert batch(tmp_path, "id,text,备注\na,你好,世界\n") == [("a", "你好")]
    assert batch(tmp_path, "a\t你好\tni3 hao3\n") == [("a", "你好")]


@pytest.mark.parametrize("mark", "\t,")
def test_text_before_id_with_no_header(tmp_path, mark):
    with pytest.warns(TtsselectWarning, match="'001' is taken for the id"):
        assert batch(tmp_path, f"你好{mark}001\n再见{mark}b\n") == [("001", "你好"), ("b", "再见")]
    assert batch(tmp_path, f"a{mark}OK\nb{mark}1\n") == [("a", "OK"), ("b", "1")]
    assert batch(tmp_path, f"甲{mark}OK\n乙{mark}好\n") == [("甲", "OK"), ("乙", "好")]


@pytest.mark.parametrize("content", ["a,你\t好\nb,再见\n", 'a,"你\t好"\nb,再见\t\n'])
def test_one_tab_leaves_a_csv_a_csv(tmp_path, content):
    assert batch(tmp_path, content) == [("a", "你\t好"), ("b", "再见")]


def test_commas_leave_a_tsv_a_tsv(tmp_path):
    assert batch(tmp_path, "text\tid\nHi, you\ta\n") == [("a", "Hi, you")]


def test_a_list_and_a_lexicon_may_be_workbooks(tmp_path):
    path = tmp_path / "a.xlsx"
    write_workbook(path, {"空": [], "表": [["编号", "文本"], ["a", '说"好",走']]})
    assert read_batch(path) == [("a", '说"好",走')]
    lexicon = Lexicon.load(write_workbook(path, {"表": [["垃圾", "le4 se4"]]}))
    assert list(lexicon.matches("垃圾")) == [(0, 2, ["le4", "se4"])]
    (tmp_path / "a.tsv").write_bytes(b"%PDF-1.4\n\xff")
    for read in (read_batch, Lexicon.load):
        with pytest.raises(TtsselectError, match="a PDF"):
            read(tmp_path / "a.tsv")
        with pytest.raises(TtsselectError, match="not a list"):
            read(write_docx(tmp_path / "a.docx", ""))


def test_the_first_visible_sheet_is_read_and_others_are_named(tmp_path):
    sheets = {"旧": [["a", "不要"]], "新": [["a", "你好"]]}
    assert read_batch(write_workbook(tmp_path / "a.xlsx", sheets, ["旧"])) == [("a", "你好")]
    with pytest.warns(TtsselectWarning, match="only the sheet '旧' is read, and not '新'"):
        read_batch(write_workbook(tmp_path / "a.xlsx", sheets))


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [(45356, "mm-dd-yy", "2024-03-05"), (45356, 'yyyy"年"m"月"d"日"', "2024年3月5日"),
     (45356, "m/d", "3月5日"), (time(9, 5), "h:mm", "9:05"), (1.5, "[h]:mm:ss", "36:00:00"),
     (datetime(2024, 3, 5, 15, 30), "d/m/yy h:mm AM/PM", "2024-03-05 15:30"),
     (0.35, "0%", "35%"), (0.1235, "0.0%", "12.4%"), (1, "000", "001"), (1234, "000", "1234"),
     (1200.5, '"¥"#,##0.00', "¥1,200.50"), (-2.5, '0"元";[Red]0"元"', "-3元"),
     (5, "[$€-407]0.0#_)", "€5.0"), (13800138000, "000-0000-0000", "138-0013-8000"),
     (13800138000, "General", "13800138000"), (0.1 + 0.2, "General", "0.3"), (7, "@", "7"),
     (3, 'General"号"', "3号"), (25000, '0,"千"', "25千"), (0.5, "#.##", "0.5"),
     (0.5, "# ?/?", "0.5"), (True, "General", "TRUE"), ("a_x000D_\nb", "@", "a b")],
)  # fmt: skip
def test_a_cell_is_read_as_its_format_shows_it(tmp_path, value, number_format, shown):
    path = write_workbook(tmp_path / "a.xlsx", {"表": [[(1, "000"), (value, number_format)]]})
    assert read_batch(path) == [("001", shown)]


def rewritten(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    return write_zip(path, members | {name: change(members[name])})


def test_a_date_in_a_format_that_chinese_excel_saves_by_its_number(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", {"表": [["a", (45356, "mm-dd-yy")]]})
    rewritten(path, "xl/styles.xml", lambda xml: xml.replace(b'numFmtId="14"', b'numFmtId="31"'))
    assert read_batch(path) == [("a", "2024年3月5日")]


def test_a_cell_that_shows_an_error_is_not_spoken(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", {"表": [["a", "好"], [], ["b", "#N/A"]]})
    with pytest.warns(TtsselectWarning, match="line 3 has no text"):
        assert read_batch(path) == [("a", "好")]


@pytest.mark.parametrize(
    ("change", "message"),
    [(lambda xml: b'<!DOCTYPE a [<!ENTITY e "x">]>' + xml, "entity"),
     (lambda xml: xml[:-30], "damaged"), (lambda xml: xml + b" " * 10**8, "limit of 100 MB")],
)  # fmt: skip
def test_a_workbook_is_held_to_the_limits_of_any_archive(tmp_path, change, message):
    path = write_workbook(tmp_path / "a.xlsx", {"表": [["a", "好"]]})
    with pytest.raises(TtsselectError, match=message):
        read_batch(rewritten(path, "xl/worksheets/sheet1.xml", change))
