"""Timed text, documents, workbooks and containers. Most recordings here are empty files."""

import errno
import zipfile

import numpy as np
import openpyxl
import pytest
import soundfile

from ttsselect.corpus_tools.corpus import read_corpus, unpacked
from ttsselect.errors import TtsselectError, as_file_error

SAID = "今天天气很好，我们去公园。\n好吗？"
TIMED = {
    "srt": {
        "talk.zh-TW.srt": "1\n00:00:01,000 --> 00:00:03,000\n今天天气很好，我们\nFine day, we\n\n"
        "2\n00:00:03,200 --> 00:00:04,000\n<i>去公园。</i>\n\n"
        "3\n00:00:04,000 --> 00:00:05,000\n[音乐]\n\n4\n00:00:06,000 --> 00:00:07,000\n好吗？\n"
    },
    "vtt": {
        "talk.vtt": "WEBVTT\n\n00:01.000 --> 00:03.000\n今天天气很好，我们\n\n"
        "00:03.200 --> 00:04.000\n今天天气很好，我们\n去公园。\n\n00:06.000 --> 00:07.000\n好吗？\n"
    },
    "lrc": {
        "talk.lrc": "[00:01.00]今天天气很好，我们\n[00:03.20]去公园。\n[00:04.00]\n[00:06.00]好吗？"
    },
    "ass": {
        "talk.ass": "[Events]\nDialogue: 0,0:00:01.00,0:00:03.00,D,,0,0,0,,今天天气很好，我们\n"
        "Dialogue: 0,0:00:03.20,0:00:04.00,D,,0,0,0,,去公园。\n"
        "Dialogue: 0,0:00:06.00,0:00:07.00,D,,0,0,0,,好吗？\n"
    },
    "audacity": {
        "talk.txt": "1.000000\t3.000000\t今天天气很好，我们\n\\\t100.0\t900.0\n"
        "3,200000\t4,000000\t去公园。\n5.0\t5.0\t\n6.000000\t7.000000\t好吗？\n"
    },
}
KALDI = {
    "text": "u2 好吗？\nu1 今天 天气 很好\nv1 不好\n",
    "segments": "u1 r 1.0 3.0\nu2 r 3.2 4\nv1 r 5 6\n",
    "wav.scp": "r sox /old/talk.wav -t wav - |\n",
    "utt2spk": "u1 mei\nu2 mei\nv1 li\n",
}


def write(folder, files, encoding="utf-8", line_end="\n"):
    for name, text in files.items():
        (folder / name).write_bytes(text.replace("\n", line_end).encode(encoding))


saved_every_way = pytest.mark.parametrize(
    "form", [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("gb18030", "\r")]
)


@saved_every_way
@pytest.mark.parametrize("kind", TIMED)
def test_timed_text(tmp_path, kind, form):
    write(tmp_path, {"talk.wav": ""} | TIMED[kind], *form)
    corpus = read_corpus(tmp_path)
    assert [(entry.text, entry.cues) for entry in corpus.entries] == [
        (SAID, ((0, 1), (9, 3.2), (14, 6)))
    ]
    assert not corpus.problems


@saved_every_way
def test_kaldi_segments(tmp_path, form):
    write(tmp_path, {"talk.wav": ""} | KALDI, *form)
    (entry,) = read_corpus(tmp_path, speaker="mei").entries
    assert (entry.text, entry.cues) == ("今天天气很好\n好吗？", ((0, 1), (7, 3.2)))
    with pytest.raises(TtsselectError, match=r"--speaker: mei .*, li "):
        read_corpus(tmp_path)


def test_a_sentence_that_starts_with_numbers_is_no_label(tmp_path):
    write(tmp_path, {"a.wav": "", "a.txt": "1 2 开始"})
    (entry,) = read_corpus(tmp_path).entries
    assert (entry.text, entry.cues) == ("1 2 开始", ())


@saved_every_way
def test_a_chapter_keeps_its_paragraphs_and_loses_its_wrapping(tmp_path, form):
    paragraph = (
        "那年冬天雪下得特别早，村口的小路很快就看不见了。邮差把自行车留在桥头，背着包往上走。" * 3
    )
    wrapped = "\n".join(paragraph[start : start + 25] for start in range(0, len(paragraph), 25))
    write(tmp_path, {"a.wav": "", "a.txt": f"第一章 雪\n\n{wrapped}\n"}, *form)
    assert read_corpus(tmp_path).entries[0].text == f"第一章雪\n{paragraph}"


def test_the_one_text_of_a_folder_goes_with_long_recordings_only(tmp_path):
    write(tmp_path, {"书.md": "# 雪\n\n今天**天气**很好。", "README.txt": "by Mei"})
    for length_s in (5, 40):
        for name in ("01.wav", "02.wav"):
            soundfile.write(tmp_path / name, np.zeros(8_000 * length_s), 8_000)
        if length_s == 5:
            with pytest.raises(TtsselectError, match="usable transcript"):
                read_corpus(tmp_path)
    found = [(entry.text, entry.shares_text) for entry in read_corpus(tmp_path).entries]
    assert found == [("雪\n今天天气很好。", True)] * 2


def test_one_recording_in_place_of_its_folder(tmp_path):
    write(tmp_path, {"a.mp4": "", "a.txt": "你好", "b.wav": "", "b.txt": "再见", "notes.csv": "x"})
    corpus = read_corpus(tmp_path / "a.mp4")
    assert (corpus.name, [entry.text for entry in corpus.entries], corpus.problems) == (
        "a",
        ["你好"],
        (),
    )
    (tmp_path / "a.txt").unlink()
    with pytest.raises(TtsselectError, match="usable transcript"):
        read_corpus(tmp_path / "a.mp4")
    with pytest.raises(TtsselectError, match="is not a recording"):
        read_corpus(tmp_path / "b.txt")


def test_a_long_recordings_name_is_not_its_text(tmp_path):
    soundfile.write(tmp_path / "小王子.flac", np.zeros(40 * 8000), 8000)
    (tmp_path / "小王子.pdf").write_bytes(b"%PDF-1.4")
    for corpus in (tmp_path, tmp_path / "小王子.flac"):
        with pytest.raises(TtsselectError, match=r"(?s)usable transcript.*pdf: .* save its text"):
            read_corpus(corpus)
    soundfile.write(tmp_path / "你好.flac", np.zeros(8000), 8000)
    assert [entry.text for entry in read_corpus(tmp_path).entries] == ["你好"]


def test_a_workbook(tmp_path):
    write(tmp_path, {"007.wav": "", "008.wav": ""})
    book = openpyxl.Workbook()
    said = '他说："你好"'
    for row in [[], ["文件", None, "文本"], [7, 4.07, said], [8, None, "再见"]]:
        book.active.append(row)
    book.active["A9"], book.active["C9"] = 9, said
    book.save(tmp_path / "list.xlsx")
    corpus = read_corpus(tmp_path)
    assert [entry.text for entry in corpus.entries] == ['他说："你好"', "再见"]
    assert [problem.name for problem in corpus.problems] == ["list.xlsx line 9"]


def test_a_zip_is_unpacked_for_a_while_and_only_into_its_own_folder(tmp_path):
    with zipfile.ZipFile(tmp_path / "小梅.zip", "w") as archive:
        archive.writestr("take/a.wav", "")
        archive.writestr("take/a.txt", "你好")
    with unpacked(tmp_path / "小梅.zip") as folder:
        corpus = read_corpus(folder)
    assert (corpus.name, corpus.entries[0].name, folder.exists()) == ("小梅", "take/a", False)
    with zipfile.ZipFile(tmp_path / "小梅.zip", "a") as archive:
        archive.writestr("../a.txt", "你好")
    with pytest.raises(TtsselectError, match="outside"), unpacked(tmp_path / "小梅.zip"):
        pass


def test_an_error_names_the_zip_and_another_files_error_keeps_its_type(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.txt", "你好")
    with (
        pytest.raises(TtsselectError, match=r"a\.zip holds"),
        unpacked(tmp_path / "a.zip") as place,
    ):
        read_corpus(place)
    with pytest.raises(PermissionError), unpacked(tmp_path / "a.zip"):
        raise as_file_error(PermissionError(errno.EACCES, "Permission denied", "voice.db"))


def test_a_long_transcript_keeps_its_marks_and_a_book_is_not_taken_for_one(tmp_path):
    marked, book = "今天#1天气#2很好#4。" * 9, "排行榜#1的书。" + "今天天气很好。" * 20
    write(tmp_path, {"a.wav": "", "a.txt": marked, "b.wav": "", "b.txt": book})
    first, second = read_corpus(tmp_path).entries
    assert (len(first.breaks), second.breaks, second.text) == (27, None, book)
