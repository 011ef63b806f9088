import errno
import io
import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
import soundfile

from ttsselect.cli import main
from ttsselect.dsp.pcm import to_pcm16
from ttsselect.output import workers
from ttsselect.output.encoder import Encoder

TEXT = "母親明年將離開台南，房租漲了37.5%。"
BOOK = "今天的天气很好，我们一起去公园散步。\n" * 20_000


@pytest.fixture
def say(small_voice_path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: main(["say", "-v", str(small_voice_path), *arguments])


@pytest.fixture
def start(small_voice_path, tmp_path):
    command = [sys.executable, "-m", "ttsselect", "say", "-v", small_voice_path]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return lambda *arguments: subprocess.Popen([*command, *arguments], cwd=tmp_path, **pipes)


def holds(path, speech):
    return np.array_equal(soundfile.read(path, dtype="int16")[0], to_pcm16(speech.samples))


def test_settings_reach_the_voice(say, small_voice):
    options = ["--speed", "1.5", "--pitch", "-2", "--volume", "-3", "--method", "psola"]
    assert say(TEXT, "-o", "a.wav", *options) == 0
    assert holds("a.wav", small_voice.say(TEXT, speed=1.5, pitch=-2, volume=-3, method="psola"))
    assert say(TEXT, "-o", "a.FLAC", "--sample-rate", "8000") == 0
    assert (soundfile.info("a.FLAC").format, soundfile.info("a.FLAC").samplerate) == ("FLAC", 8000)


def test_readings_and_punctuation_reach_the_voice(say, small_voice):
    assert say("垃圾。", "-o", "a.wav", "--readings", "tw", "--punctuation", "all") == 0
    assert holds("a.wav", small_voice.say("垃圾。", readings="tw", punctuation="all"))
    for one in ({"readings": "tw"}, {"punctuation": "all"}):
        assert not holds("a.wav", small_voice.say("垃圾。", **one))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "big5"])
def test_a_file_and_standard_input_say_the_same(say, small_voice, encoding, tmp_path, monkeypatch):
    data = f"{TEXT}\r\n".encode(encoding)
    (tmp_path / "a.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    options = ["--encoding", "big5"] if encoding == "big5" else []
    assert say("-f", "a.txt", "-o", "file.wav", *options) == say("-o", "in.wav", *options) == 0
    assert holds("file.wav", small_voice.say(TEXT))
    assert holds("in.wav", small_voice.say(TEXT))


def test_arguments_may_be_several_words_in_another_encoding(say, small_voice):
    words = [os.fsdecode(word.encode("gbk")) for word in ("今天天气", "很好")]
    assert say(*words, "-o", "a.wav") == 0
    assert holds("a.wav", small_voice.say("今天天气 很好"))


def test_a_text_with_nothing_to_speak_is_pointed_out(say, capsys):
    assert say("", "-o", "a.wav") == 0
    assert "nothing to speak" in capsys.readouterr().err


def test_timings_point_into_the_text_and_the_audio(say, small_voice, tmp_path):
    assert say(TEXT, "-o", "a.wav", "--timings", "a.json") == 0
    found = json.loads((tmp_path / "a.json").read_bytes())
    assert found["duration_s"] == pytest.approx(soundfile.info("a.wav").duration, abs=1e-4)
    first, *_, last = found["words"]
    assert (first["text"], first["written"]) == ("母亲", "母親")
    assert last["written"].endswith("%")
    assert all(
        TEXT[word["offset"] : word["end_offset"]] == word["written"] for word in found["words"]
    )
    starts_s = [syllable["start_s"] for word in found["words"] for syllable in word["syllables"]]
    assert starts_s == pytest.approx(
        [one.start_s for one in small_voice.say(TEXT).timings], abs=1e-4
    )


@pytest.mark.parametrize(("suffix", "codec"), [("srt", "subrip"), ("vtt", "webvtt")])
def test_ffprobe_reads_the_subtitles(say, small_voice, suffix, codec):
    assert say(TEXT, "-o", "a.wav", "--timings", f"a.{suffix}") == 0
    command = ["ffprobe", "-v", "error", "-show_streams", "-show_packets", "-of", "json"]
    found = json.loads(subprocess.check_output([*command, f"a.{suffix}"]))
    assert found["streams"][0]["codec_name"] == codec
    second_clause = next(one for one in small_voice.say(TEXT).timings if one.text == "房")
    assert float(found["packets"][1]["pts_time"]) == pytest.approx(second_clause.start_s, abs=0.001)


def install_players(folder, monkeypatch, **scripts):
    for name, script in scripts.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(folder))


def test_the_first_player_that_works_gets_the_speech(say, small_voice, tmp_path, monkeypatch):
    install_players(tmp_path, monkeypatch, paplay="exit 1", aplay="/bin/cat > played")
    assert say(TEXT) == 0
    assert (tmp_path / "played").read_bytes() == to_pcm16(small_voice.say(TEXT).samples).tobytes()
    assert not (tmp_path / "speech.wav").exists()


def test_where_nothing_can_play_a_file_is_written(say, small_voice, tmp_path, monkeypatch, capsys):
    install_players(tmp_path, monkeypatch, aplay="exit 1")
    assert say(TEXT) == 0
    assert holds("speech.wav", small_voice.say(TEXT))
    assert "speech.wav" in capsys.readouterr().err


def test_a_pipe_is_fed_as_text_arrives_and_may_close(start):
    with start("-o", "-") as process:
        process.stdin.write("第一句话。\n第二句话。\n".encode())
        process.stdin.flush()
        assert process.stdout.read(4) == b"RIFF"
        process.stdout.close()
        process.stdin.write(BOOK[:500].encode())
        process.stdin.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_stopped_run_is_quiet_and_leaves_nothing(start, stop, tmp_path):
    (tmp_path / "book.txt").write_text(BOOK, encoding="utf-8")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a CI job may ignore it
    with start("-f", "book.txt", "-o", "book.mp3", "--timings", "book.srt") as process:
        signal.signal(signal.SIGINT, previous)
        while not any(path.stat().st_size for path in tmp_path.glob(".*.part")):
            assert process.poll() is None
            time.sleep(0.02)
        process.send_signal(stop)
        assert (process.wait(), process.stderr.read()) == (130, b"")
    assert os.listdir(tmp_path) == ["book.txt"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["好", "-o", "a.m4a"], ".mp3"),
        (["好", "-o", "a.wav", "--timings", "a.txt"], ".srt"),
        (["好", "-o", "a.wav", "--timings", "no/a.srt"], "no folder"),
        (["好", "-o", "a.wav", "--timings", "a.srt", "--speed", "9"], "speed"),
        (["好", "-o", "a.wav", "--pitch", "nan"], "pitch"),
        (["好", "-o", "out/"], "folder"),
        (["好", "-o", "a.flac", "--sample-rate", "100001"], "another sample rate"),
        (["-f", "a.txt", "-o", "./a.txt", "--format", "wav"], "overwritten"),
        (["好", "--english-voice", "en.db", "-o", "en.db", "--format", "wav"], "overwritten"),
        (["-f", "missing.txt", "-o", "a.wav"], "missing.txt"),
    ],
)
def test_bad_input_is_one_message_and_no_file(say, arguments, message, tmp_path, capsys):
    assert say(*arguments) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize("arguments", [["--batch", "a.tsv"], ["好", "-f", "a.txt"], ["-j", "0"]])
def test_bad_usage_exits_2(say, arguments):
    with pytest.raises(SystemExit, match="2"):
        say(*arguments)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_bad_line_costs_only_itself(start, small_voice, jobs, tmp_path):
    good = {f"v1.{n}": f"<speak>请{n}号到窗口。</speak>" for n in range(30)} | {
        "七": "<speak>七</speak>"
    }
    bad = {"../outside": "<speak>好</speak>", "broken": "<speak>好</spoke>"}
    rows = [f"{name}\t{text}\tignored\n" for name, text in (bad | good).items()]
    (tmp_path / "list.tsv").write_text("".join(rows), encoding="utf-8")
    with start("--batch", "list.tsv", "-o", "out", "--ssml", "--timings", "srt", "-j", jobs) as run:
        errors = run.communicate()[1].decode()
    assert run.returncode == 1
    assert all(part in errors for part in ["2 of 33", *bad])
    files = filter(Path.is_file, tmp_path.rglob("*"))
    written = {path.relative_to(tmp_path).as_posix() for path in files}
    assert written == {
        "list.tsv",
        *(f"out/{name}.{end}" for name in good for end in ("wav", "srt")),
    }
    assert all(
        holds(tmp_path / f"out/{name}.wav", small_voice.say(good[name], ssml=True)) for name in good
    )


def test_a_line_that_is_spoken_with_a_warning_is_no_failure(say, tmp_path, capsys):
    (tmp_path / "list.csv").write_text("a,你好\nb,再见,备注\n", encoding="utf-8")
    assert say("--batch", "list.csv", "-o", "out") == 0
    assert "warning: list.csv: line 2: what follows" in capsys.readouterr().err
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.wav", "b.wav"]


def test_more_jobs_than_windows_can_wait_for(say, tmp_path, monkeypatch):
    """Each task starts a process only if none is idle, and these lines make one task."""
    monkeypatch.setattr(workers, "PROCESSES", multiprocessing.get_context("spawn"))
    (tmp_path / "list.tsv").write_text("".join(f"{n}\t好\n" for n in range(70)), encoding="utf-8")
    assert say("--batch", "list.tsv", "-o", "out", "-j", "64") == 0
    assert len(os.listdir("out")) == 70


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("job", [["--chapters", "-f", "book.txt"], ["--batch", "list.tsv"]])
def test_a_full_disk_is_one_message_and_keeps_whole_files(
    say, job, jobs, tmp_path, monkeypatch, capsys
):
    if jobs != "1" and workers.PROCESSES.get_start_method() != "fork":
        pytest.skip("only a forked worker inherits the stand-in for a full disk")

    def finish(encoder, finish=Encoder.finish):
        if any(not name.startswith(".") for name in os.listdir("out")):
            raise OSError(errno.ENOSPC, "No space left on device")
        return finish(encoder)

    chapters = "".join(f"第{number}章\n今天的天气很好。\n" for number in range(1, 9))
    (tmp_path / "book.txt").write_text(chapters, encoding="utf-8")
    (tmp_path / "list.tsv").write_text("a\t好\nb\t好\nc\t好\nd\t好\n", encoding="utf-8")
    monkeypatch.setattr(Encoder, "finish", finish)
    assert say(*job, "-o", "out", "-j", jobs) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("ttsselect: out") and line.endswith("free some space and try again")
    assert not list(tmp_path.glob("out/*.part"))
    assert soundfile.info(next(tmp_path.glob("out/[!.]*"))).duration > 0.1
