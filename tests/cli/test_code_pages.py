"""Every command, writing into pipes as Windows opens them under each code page."""

import io
import json
import locale
import shutil
import sys
from types import SimpleNamespace

import pytest

from ttsselect import cli

# cp950 lacks 声 and 离, cp936 lacks 𠮷, and cp1252 lacks them all.
NAME, SENTENCE = "声音𠮷", "他明年将离开台北。"


@pytest.fixture(params=["cp1252", "cp936", "cp950"])
def code_page(request):
    return request.param


@pytest.fixture
def run(code_page, tmp_path, monkeypatch):
    """Gives the bytes of standard output and standard error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def run(*words, status=0):
        out, err = (io.TextIOWrapper(io.BytesIO(), code_page, "surrogateescape") for _ in "12")
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", out)
            patch.setattr(sys, "stderr", err)
            patch.setattr(cli, "sys", SimpleNamespace(platform="win32", stdout=out, stderr=err))
            assert cli.main(words) == status
        return out.detach().getvalue(), err.detach().getvalue()

    return run


def test_each_command_writes_utf8(run, small_corpus, tmp_path):
    (tmp_path / "录音").mkdir()
    for path in small_corpus.glob("s0[0-3].*"):
        shutil.copy(path, "录音")
    (tmp_path / "文章.txt").write_text(SENTENCE, "utf-8")
    voice = f"{NAME}.db"
    for words, expected in (
        (["build-index", "录音", "--no-hmm", "-o", voice], NAME),
        (["info", voice], NAME),
        (["voices", "add", voice], NAME),
        (["explain", SENTENCE], "离"),
        (["phonemize", "--json", SENTENCE], SENTENCE),
        (["script", "文章.txt"], SENTENCE),
        (["align", "录音", "-o", f"{NAME}标注"], NAME),
        (["export", "--compact", "-o", f"小{voice}"], NAME),
    ):
        assert expected in b"".join(run(*words)).decode(), words
    assert "离开" in json.dumps(
        json.loads(run("explain", "--json", SENTENCE)[0]), ensure_ascii=False
    )
    assert run("say", SENTENCE, "-o", "-")[0].startswith(b"RIFF")
    for words in (["say", "-f", NAME], ["prepare", "-v", f"无{NAME}"], ["record", voice]):
        assert NAME in run(*words, status=1)[1].decode(), words


def test_a_chosen_encoding_is_kept_and_what_it_lacks_is_escaped(run, code_page, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", code_page)
    expected = {"cp1252": r"\u58f0\u97f3", "cp936": "声音", "cp950": r"\u58f0音"}[code_page]
    assert expected + r"\U00020bb7" in run("info", NAME, status=1)[1].decode(code_page)


@pytest.mark.parametrize(
    ("code_page", "text", "encoding", "expected"),
    [
        ("cp936", "好", "gbk", "hao3"),
        ("cp950", "好", "big5", "hao3"),
        ("cp936", "好", "utf-8", "hao3"),
        ("cp936", "今天天氣很好", "big5", "jin1 tian1"),
        ("cp950", "今天天气很好", "gbk", "jin1 tian1"),
        ("cp1252", "今天天气很好", "utf-16", "jin1 tian1"),
    ],
)
def test_piped_text_is_detected(code_page, text, encoding, expected, monkeypatch, capsys):
    monkeypatch.setattr(locale, "getencoding", lambda: code_page)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(f"{text}\r\n".encode(encoding))))
    assert cli.main(["phonemize"]) == 0
    assert capsys.readouterr().out.startswith(expected)
