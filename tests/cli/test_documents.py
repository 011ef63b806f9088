"""Documents, audiobooks and dubbed subtitles, from the command line."""

import io
import json
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from tests.documents import write_epub
from ttsselect.cli import main

PAGES = {"a": "<h1>早晨</h1><p>今天天气很好。</p>", "b": "<h1>晚上</h1><p>我们回家。</p>"}
CONTENTS = [("一 早晨", "a", []), ("二 ../晚上?", "b", [])]
NAMES = ["01 一 早晨", "02 二 晚上"]


@pytest.fixture
def say(small_voice_path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: main(["say", "-v", str(small_voice_path), *arguments])


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def words_of(say, name):
    assert say("-f", name, "-o", "a.wav", "--timings", "a.json") == 0
    return json.loads(Path("a.json").read_bytes())["words"]


def test_every_command_reads_a_page(say, small_voice_path, capsys):
    page = write("a.html", "<style>p {}</style><p>我们明天去<b>银</b>行取钱。</p>")
    assert "".join(word["text"] for word in words_of(say, page)) == "我们明天去银行取钱"
    assert main(["phonemize", "-f", page]) == 0
    assert "yin2 hang2" in capsys.readouterr().out
    assert main(["script", page]) == 0
    assert capsys.readouterr().out == "我们明天去银行取钱。\n"
    assert main(["explain", "-f", page, "-v", str(small_voice_path), "--json"]) == 0
    pieces = json.loads(capsys.readouterr().out)["pieces"]
    assert pieces[0]["text"].startswith("我")


def test_a_heading_has_a_longer_pause_on_each_side(say):
    words = words_of(say, write("a.md", "一。\n\n# 三\n\n五。\n\n七。"))
    before, after, plain = (words[i + 1]["start_s"] - words[i]["end_s"] for i in range(3))
    assert min(before, after) > plain + 0.4


def test_offsets_in_wrapped_text_are_the_files_own(say):
    text = "今天早上我骑车去银\n行取钱。\n"
    (bank,) = (word for word in words_of(say, write("a.txt", text)) if word["text"] == "银行")
    assert (bank["written"], text[bank["offset"] : bank["end_offset"]]) == ("银行", "银\n行")


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_phonemize_prints_a_line_before_its_end_has_come(monkeypatch, capsys, options):
    printed = []

    class Arriving(io.BytesIO):
        def read1(self, size):
            printed.append(capsys.readouterr().out)
            return super().read1(900)

    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(Arriving(("你好。" * 400).encode())))
    assert main(["phonemize", *options]) == 0
    assert "".join(printed[:-1]).count("hao3") > 400 // 2
    whole = "".join(printed) + capsys.readouterr().out
    if options:
        result = json.loads(whole)
        assert (result["normalized"], result["syllables"][-1]["offset"]) == ("你好。" * 400, 1198)
    else:
        assert whole == " || ".join(["ni2 hao3"] * 400) + "\n"


@pytest.mark.parametrize("suffix", ["mp3", "flac", "opus", "wav"])
def test_chapters_are_named_and_tagged_in_order(say, suffix):
    if not shutil.which("ffprobe"):
        pytest.skip("ffprobe reads the tags")
    write_epub("a.epub", PAGES, CONTENTS)
    options = [] if suffix == "mp3" else ["--format", suffix]
    assert say("-f", "a.epub", "--chapters", "-o", "book", *options) == 0
    files = sorted(Path("book").glob("[!.]*"))
    assert [file.name for file in files] == [f"{name}.{suffix}" for name in NAMES]
    command = ["ffprobe", "-of", "json", "-show_format", "-show_streams", files[1]]
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    tags = found["format"].get("tags") or found["streams"][0]["tags"]
    wanted = {"title": "二 ../晚上?", "album": "小书", "artist": "无名", "track": "2"}
    assert {key.lower(): value for key, value in tags.items()}.items() >= wanted.items()
    assert float(found["format"]["duration"]) == pytest.approx(
        soundfile.info(files[1]).duration, abs=0.2
    )


def test_only_chapters_that_are_missing_or_changed_are_spoken_again(say):
    def run(*options):
        before = {file: file.stat().st_mtime_ns for file in Path("book").glob("*.wav")}
        assert say("-f", "a.epub", "--chapters", "-o", "book", "--format", "wav", *options) == 0
        files = sorted(Path("book").glob("*.wav"))
        return [file.stem for file in files if before.get(file) != file.stat().st_mtime_ns]

    write_epub("a.epub", PAGES, CONTENTS)
    assert run("-j", "2") == NAMES
    second = Path(f"book/{NAMES[1]}.wav")
    from_a_worker = second.read_bytes()
    assert run() == []
    second.write_bytes(from_a_worker[:100])
    assert run() == NAMES[1:]
    assert second.read_bytes() == from_a_worker
    write_epub("a.epub", PAGES | {"a": "<p>明天下雨。</p>"}, CONTENTS)
    assert run() == NAMES[:1]
    assert run("--speed", "1.2") == NAMES


def test_a_stopped_book_keeps_its_whole_chapters_only(small_voice_path, tmp_path):
    long = "今天的天气很好，我们一起去公园散步。\n" * 20_000
    write(tmp_path / "a.txt", f"第一章\n你好。\n第二章\n{long}第三章\n{long}")
    command = [sys.executable, "-m", "ttsselect", "say", "-v", small_voice_path, "-f", "a.txt"]
    command += ["--chapters", "-o", "book", "-j", "2"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE) as run:
        while run.poll() is None and not (tmp_path / "book/.ttsselect-chapters").exists():
            time.sleep(0.05)
        run.send_signal(signal.SIGTERM)
        assert b"Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == 130
    left = sorted(file.name for file in (tmp_path / "book").iterdir())
    assert left == [".ttsselect-chapters", "01 第一章.mp3"]


def test_chapters_need_a_file_and_a_folder(say):
    for options in (["你好", "-o", "book"], ["-f", "a.epub"]):
        with pytest.raises(SystemExit, match="2"):
            say("--chapters", *options)


def dubbed(say, *cues):
    """When each cue's first word starts and its last one ends."""
    blocks = (
        f"{n}\n00:00:{a:06.3f} --> 00:00:{b:06.3f}\n{t}\n" for n, (a, b, t) in enumerate(cues, 1)
    )
    words = words_of(say, write("a.srt", "\n".join(blocks)))
    lines = "\n".join(text for *_, text in cues)
    spans = {}
    for word in words:
        span = spans.setdefault(lines.count("\n", 0, word["offset"]), [word["start_s"], 0])
        span[1] = word["end_s"]
    return list(spans.values())


def test_cues_are_spoken_at_their_times_and_sped_up_to_fit(say, small_voice, capsys):
    text = "今天的天气很好"
    timings = small_voice.say(text).timings
    usual_s = timings[-1].end_s - timings[0].start_s
    easy, tight = dubbed(say, (1, 6, text), (12, 12 + usual_s / 1.3, text), (20, 21, "♪"))
    assert easy == pytest.approx([1, 1 + usual_s], abs=0.02)
    assert tight == pytest.approx([12, 12 + usual_s / 1.35], abs=0.12)
    assert tight[1] <= 12 + usual_s / 1.3
    assert "fit" not in capsys.readouterr().err
    samples, rate = soundfile.read("a.wav")
    assert len(samples) == 21 * rate
    heard_s = np.flatnonzero(abs(samples) > 0.01) / rate
    assert [heard_s[0], heard_s[heard_s > 8][0]] == pytest.approx([1, 12], abs=0.08)


def test_a_translation_and_a_lone_mark_are_not_dubbed(say, capsys):
    def said(*texts):
        cues = (f"0:{9 * n} --> 0:{9 * n + 8}\n{text}\n\n" for n, text in enumerate(texts))
        return "".join(word["text"] for word in words_of(say, write("a.srt", "".join(cues))))

    assert said("好\nGood", "？", "Bye\n再见", "OK好\nOK") == "好再见OK好"
    assert "bilingual" in capsys.readouterr().err
    assert said("我要\nOK", "好") == "我要OK好"
    assert "bilingual" not in capsys.readouterr().err


def test_phonemize_shows_what_is_dubbed(say, capsys):
    texts = ["[音乐]", "旁白：你好\nHello", "？", "再见\nBye"]
    write("a.srt", "".join(f"0:{3 * n} --> 0:{3 * n + 3}\n{t}\n\n" for n, t in enumerate(texts)))
    assert [word["text"] for word in words_of(say, "a.srt")] == ["你好", "再见"]
    assert main(["phonemize", "-f", "a.srt"]) == 0
    assert capsys.readouterr().out == "ni2 hao3\nzai4 jian4\n"


@pytest.mark.parametrize(("clock", "is_named"), [("01:00", True), ("00:02", False)])
def test_a_long_silence_before_the_first_cue_is_named(say, capsys, clock, is_named):
    write("a.srt", f"1\n{clock}:00,000 --> {clock}:02,000\n你好\n")
    assert say("-f", "a.srt", "-o", "a.pcm") == 0
    assert ("minutes of silence" in capsys.readouterr().err) == is_named


def test_a_cue_that_cannot_fit_is_named_and_delays_no_more_than_it_must(say, capsys):
    cues = (0, 0.5, "今天的天气很好"), (0.5, 8, "再见"), (9, 12, "你好")
    crowded, delayed, free = dubbed(say, *cues)
    assert 0.6 < crowded[1] <= delayed[0] < crowded[1] + 0.05
    assert free[0] == pytest.approx(9, abs=0.02)
    (warning,) = (line for line in capsys.readouterr().err.splitlines() if "fit" in line)
    assert "cue 1 at 00:00:00.000 (今天的天气很好)" in warning
