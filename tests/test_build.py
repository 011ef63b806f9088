"""Whole builds, on sentences spliced from gcin's syllables."""

import os
import re
import shutil
import warnings

import numpy as np
import pytest
import soundfile
import soxr

import ttsselect
from tests import gcin
from ttsselect.catalogue.builder import BuildOptions, run_build
from ttsselect.cli import main
from ttsselect.corpus_tools.alignment.textgrids import read_textgrid
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.corpus_tools.problems import Fault
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.unitdb.reading import VoiceFile

RATE = gcin.SAMPLE_RATE


@pytest.fixture
def corpus(small_corpus, tmp_path):
    return shutil.copytree(small_corpus, tmp_path / "small")


@pytest.fixture
def tiny(small_corpus, tmp_path):
    ignore = shutil.ignore_patterns("s[1-9]*")
    return shutil.copytree(small_corpus, tmp_path / "tiny", ignore=ignore)


def add(folder, name, samples, text, rate=RATE):
    (folder / name).parent.mkdir(exist_ok=True)
    soundfile.write(folder / f"{name}.wav", samples, rate)
    (folder / f"{name}.txt").write_text(text, "utf-8")


def reasons(problems):
    return {problem.name: problem.reason for problem in problems}


def test_a_messy_copy_with_bad_files_gives_the_same_units(small_corpus, small_voice_path, tmp_path):
    messy = tmp_path / "我的 录音"
    forms = [(".WAV", "PCM_24"), (".flac", "PCM_16"), (".wav", "FLOAT"), (".wav", "PCM_32")]
    encodings = ["utf-8-sig", "utf-16", "gb18030", "utf-8", "utf-16-le"]
    for number, text in enumerate(gcin.SENTENCES):
        samples = soundfile.read(small_corpus / f"s{number:02}.wav", dtype="int16")[0]
        suffix, subtype = forms[number % 4]
        samples = samples / 32768 if subtype == "FLOAT" else samples
        channels = np.outer(samples, [(1, 1), (0, 1), (1, 0)][number % 3]).astype(samples.dtype)
        path = messy / f"day {number % 2}" / f"句 {99 - number // 2}"
        path.parent.mkdir(parents=True, exist_ok=True)
        soundfile.write(f"{path}{suffix}", channels, RATE, subtype)
        path.with_suffix(".txt").write_bytes(f" {text}\r\n".encode(encodings[number % 5]))
        path.with_name(f"._{path.name}.wav").write_bytes(b"litter")
    speech = gcin.splice("明天再见").samples
    add(messy, "silent", 0 * speech, "明天再见")
    add(messy, "hiss", np.random.default_rng(0).normal(0, 0.01, RATE), "明天再见")
    add(messy, "clipped", np.clip(20 * speech, -1, 1), "明天再见")
    add(messy, "wrong", gcin.splice(gcin.SENTENCES[9]).samples, "这完全是另外一句不相干的话")
    add(messy, "brief", speech[:5000], gcin.SENTENCES[9] * 9)
    add(messy, "broken", speech, "明天再见")
    (messy / "broken.wav").write_bytes(b"RIFF")
    (messy / "orphan.txt").write_text("明天再见", "utf-8")

    report = run_build(messy, tmp_path / "messy.db", BuildOptions(hmm=False))

    expected = {
        "silent": "silent",
        "hiss": "no voice",
        "clipped": "clipped",
        "wrong": "does not match",
        "brief": "too short",
        "broken": "cannot be read",
        "orphan.txt": "no recording",
    }
    assert reasons(report.left_out).keys() == expected.keys()
    assert all(words in reasons(report.left_out)[name] for name, words in expected.items())
    built, clean = VoiceFile(tmp_path / "messy.db"), VoiceFile(small_voice_path)
    assert built.units.whole().tobytes() == clean.units.whole().tobytes()


def test_a_rebuild_is_the_same_file_with_or_without_the_cache(tiny, tmp_path, monkeypatch):
    def build(name):
        report = run_build(tiny, tmp_path / name, BuildOptions(hmm=False))
        return report.reused, (tmp_path / name).read_bytes()

    (tmp_path / "a file").touch()
    monkeypatch.setenv("TTSSELECT_CACHE", str(tmp_path / "a file"))
    unwritable = build("unwritable.db")
    monkeypatch.setenv("TTSSELECT_CACHE", str(tmp_path / "cache"))
    assert build("first.db") == unwritable
    assert build("second.db") == (10, unwritable[1])
    torn = next((tmp_path / "cache").rglob("*.analysis"))
    torn.write_bytes(torn.read_bytes()[:-100] + bytes(100))
    assert build("third.db") == (9, unwritable[1])


def test_progress_rises_to_the_end_and_prints_nothing(tiny, tmp_path, capsys):
    shares = []
    run_build(tiny, tmp_path / "v.db", BuildOptions(hmm=False), on_progress=shares.append)
    assert np.diff(shares).min() > -1e-9
    assert 0 < shares[0] < 0.1 < shares[len(shares) // 2] < shares[-1] == 1
    assert not capsys.readouterr().err


def test_only_new_and_changed_recordings_are_analysed(corpus, tmp_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_CACHE", str(tmp_path / "cache"))
    later = tmp_path / "later"
    later.mkdir()
    for path in list(corpus.glob("s1*")):
        shutil.move(path, later)
    before = {recording.name: recording for recording in label_corpus(corpus).recordings}
    shutil.move(later, corpus)
    samples, _ = soundfile.read(corpus / "s00.wav")
    times = (corpus / "s00.wav").stat()
    soundfile.write(corpus / "s00.wav", np.roll(samples, 1600), RATE)  # the same size
    os.utime(corpus / "s00.wav", ns=(times.st_atime_ns, times.st_mtime_ns))

    labelled = label_corpus(corpus)

    assert labelled.reused == len(before) - 1
    changed = next(own for own in labelled.recordings if own.name == "s00")
    assert np.corrcoef(changed.samples, np.roll(before["s00"].samples, 1600))[0, 1] > 0.99


def test_wrong_transcripts_are_caught(corpus):
    swapped = {"s08": 20, "s20": 33, "s33": 8}
    for name, number in swapped.items():
        (corpus / f"{name}.txt").write_text(gcin.SENTENCES[number], "utf-8")
    (corpus / "s12.txt").write_text("这个需要进一步讨论。", "utf-8")
    (corpus / "s13.txt").write_text("最近天气变化很大老师要注意身体。", "utf-8")

    labelled = label_corpus(corpus)

    assert swapped.keys() <= reasons(labelled.left_out).keys() <= {*swapped, "s12", "s13"}
    assert {"s12", "s13"} <= reasons([*labelled.left_out, *labelled.remarks]).keys()
    for recording in labelled.recordings:
        if recording.name in ("s12", "s13"):
            assert recording.doubts.max() >= 3 > recording.doubts[-1]
            assert not recording.prompt


def test_wrong_syllables_are_named_and_become_a_last_resort(corpus):
    add(corpus, "three", gcin.splice("百分之六十是安全临界点").samples, "百分之八十是危险临界点")
    add(corpus, "two", gcin.splice("请在左边的窗口排队买票").samples, "请在右边的门口排队买票")

    labelled = label_corpus(corpus)

    assert {remark.name: remark.fault for remark in labelled.remarks} == {
        "three": Fault.OTHER_WORD,
        "two": Fault.OTHER_WORD,
    }
    three = next(recording for recording in labelled.recordings if recording.name == "three")
    assert three.doubts[6:8].min() >= 3 > three.doubts[0]
    assert not three.prompt


@pytest.mark.parametrize(("name", "tone"), [("take-0123456789", "hen3"), ("labelled", "hen2")])
def test_the_studios_pinyin_is_a_hint_and_a_corpuss_is_the_truth(corpus, name, tone):
    shown = "xue2 sheng1 dou1 shuo1 zhe4 yang4 hen2 hao3"
    add(corpus, name, gcin.splice("学生都说这样很，好").samples, f"学生都说这样很好\n{shown}")
    (recording,) = (item for item in label_corpus(corpus).recordings if item.name == name)
    labels = " ".join(token.pinyin for token in recording.utterance.tokens)
    assert labels == shown.replace("hen2", tone)


def test_a_list_shifted_by_a_row_is_refused(corpus):
    for number in range(len(gcin.SENTENCES)):
        (corpus / f"s{number:02}.txt").write_text(gcin.SENTENCES[number - 7], "utf-8")
    with pytest.raises(TtsselectError, match="shifted by a row"):
        label_corpus(corpus)


def test_mixed_rates_digits_and_english(corpus):
    for number, rate in enumerate((8_000, 44_100, 96_000), 20):
        text = gcin.SENTENCES[number]
        add(corpus, f"s{number}", soxr.resample(gcin.splice(text).samples, RATE, rate), text, rate)
    add(corpus, "mixed", gcin.splice("请打开温都再等三十五天").samples, "请打开window，再等35天！")
    add(
        corpus,
        "s30",
        np.clip(gcin.splice(gcin.SENTENCES[30]).samples, -0.25, 0.25),
        gcin.SENTENCES[30],
    )

    labelled = label_corpus(corpus)

    assert not labelled.left_out
    assert "8000 Hz" in reasons(labelled.remarks)["s20"]
    assert "clipped" in reasons(labelled.remarks)["s30"]
    recordings = {recording.name: recording for recording in labelled.recordings}
    assert {recording.sample_rate for recording in recordings.values()} == {RATE}
    assert recordings["s30"].doubts.min() >= 1
    mixed = recordings["mixed"]
    assert "".join(token.text for token in mixed.utterance.tokens) == "请打开window再等三十五天"
    true_ends_s = gcin.splice("请打开温都再等三十五天").spans_s[5:-1, 1]
    assert [edges[-1] for edges in mixed.edges_s[4:-1]] == pytest.approx(true_ends_s, abs=0.07)


def test_folders_of_two_people_are_refused(tmp_path):
    for number, text in enumerate(gcin.SENTENCES[:12]):
        folder, rate = ("ming", RATE) if number % 2 else ("mei", 26_000)
        add(tmp_path, f"{folder}/{number}", gcin.splice(text).samples, text, rate)
    with pytest.raises(TtsselectError, match=r"mei \(2\d\d Hz\), ming \(1\d\d Hz\).*--speaker"):
        label_corpus(tmp_path)
    assert len(label_corpus(tmp_path, speaker="ming").recordings) == 6


def test_align_correct_and_build_again(tiny, tmp_path):
    assert main(["align", str(tiny), "-o", str(tiny / "labels")]) == 0
    path = tiny / "labels/s04.TextGrid"
    boundary_s = read_textgrid(path).tiers["syllables"][0].end_s
    moved = re.sub(rf"= {boundary_s} ", f"= {boundary_s + 0.0412345} ", path.read_text("utf-8"))
    path.write_text(moved.replace("huan1", "huan4"), "utf-16")
    (tiny / "labels/s05.TextGrid").write_text("not a TextGrid")

    with pytest.warns(TtsselectWarning, match="s05: was aligned afresh"):
        voice = ttsselect.build_voice(tiny, tmp_path / "voice.db", hmm=False)

    file = VoiceFile(tmp_path / "voice.db")
    sources = [
        file.source_of(int(unit["recording"]), int(unit["cuts"][-1])) for unit in file.units.whole()
    ]
    own = [index for index, (name, _) in enumerate(sources) if name == "s04"]
    assert sources[own[0]][1] == pytest.approx(boundary_s + 0.0412345, abs=1e-3)
    assert file.units.whole()["tone"][own[2]] == 4
    assert voice.info()["recordings"] == 10
    corrected = path.read_bytes()
    assert main(["align", str(tiny), "-o", str(tiny / "labels")]) == 0
    assert path.read_bytes() == corrected


def test_one_word_is_enough_for_a_voice(tmp_path):
    add(tmp_path, "one/a", gcin.splice("你好").samples, "你好")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", TtsselectWarning)
        voice = ttsselect.build_voice(
            tmp_path / "one", tmp_path / "v.db", report=tmp_path / "r.html"
        )
        assert np.abs(voice.say("你好吗").samples).max() > 0.05


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "notes.txt"], "is not a voice"),
        (["-o", "."], "is a folder"),
        (["-o", "absent/voice.db"], "there is no folder"),
        (["-o", "voice.db", "--report", "notes.txt"], "would overwrite"),
        (["-o", "voice.db", "--language", "en", "--no-hmm"], "leave out --no-hmm"),
    ],
)
def test_refused_before_the_corpus_is_read(tmp_path, monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["build-index", "no-such-corpus", *arguments]) == 1
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_without_output_the_voice_becomes_the_default(tiny, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("TTSSELECT_HOME", str(tmp_path / "home"))
    (tiny / "<b>.wav").touch()
    page = tmp_path / "report.html"
    arguments = ["--credit", "Mei", "--licence", "CC0", "--no-hmm", "--report", str(page)]
    assert main(["build-index", str(tiny), *arguments]) == 0
    assert "<b>: has no transcript" in capsys.readouterr().err
    assert "&lt;b&gt;" in page.read_text("utf-8")
    facts = ttsselect.Voice.open().info()
    assert [facts[name] for name in ("name", "credit", "licence")] == ["tiny", "Mei", "CC0"]


def test_script_asks_only_for_what_the_voice_lacks(small_voice_path, tmp_path, capsys):
    (tmp_path / "text.txt").write_text(gcin.SENTENCES[0] + "狼群奔跑。", "gb18030")
    arguments = ["script", str(tmp_path / "text.txt"), "-v", str(small_voice_path), "--ids", "b"]
    assert main(arguments) == 0
    printed = capsys.readouterr()
    assert printed.out == "b001|狼群奔跑。\n"
    assert "at random" in printed.err
