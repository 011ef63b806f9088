"""Long recordings, spliced from gcin's syllables: a speaker that the shipped models never heard."""

import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import soundfile
import soxr
from praatio import textgrid

import ttsselect
from tests import gcin
from ttsselect.cli import main
from ttsselect.corpus_tools.alignment.prior import cepstral_mean, prior_scorer
from ttsselect.corpus_tools.alignment.textgrids import read_textgrid
from ttsselect.corpus_tools.analysis.frames import HOP_S, frames_of_any_speaker
from ttsselect.corpus_tools.entries import Entry, TextOptions, clock
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.corpus_tools.problems import Fault
from ttsselect.corpus_tools.segmentation import search
from ttsselect.corpus_tools.segmentation.long_text import read_long_text
from ttsselect.corpus_tools.segmentation.spotting import Spotter
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.records.utterance import Break

RATE, S = gcin.SAMPLE_RATE, gcin.SENTENCES
SAID = [40, 41, *range(4, 12), 11, *range(12, 18), 26, *range(20, 26)]  # a preamble, and a repeat
WRITTEN = ["第一章 山那边的来信\n", *S[4:18], "\n", *S[30:36], "\n", S[26], *S[20:26]]
PAUSES_S = (0.6, 0.3, 0.02, 0.9, 0.45)
needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")


class Reading(NamedTuple):
    samples: np.ndarray
    spans_s: np.ndarray  # of each syllable
    characters: list[str]
    sentences: list[tuple[float, float, str]]


def read_aloud(numbers, music_s=0):
    times_s = np.arange(music_s * RATE) / RATE
    notes_hz = 220 * 2 ** (np.floor(2 * times_s) * 5 % 12 / 12)
    pieces = [sum(0.05 * np.sin(2 * np.pi * n * notes_hz * times_s) / n for n in (1, 1.5, 2, 3))]
    spans_s, sentences = [], []
    for place, number in enumerate(numbers):
        samples, spliced_s = gcin.splice(S[number])
        pieces.append(np.zeros(int(RATE * PAUSES_S[place % len(PAUSES_S)])))
        spans_s.append(spliced_s - spliced_s[0, 0] + sum(map(len, pieces)) / RATE)
        pieces.append(samples[int(RATE * spliced_s[0, 0]) : int(RATE * spliced_s[-1, 1])])
        sentences.append((spans_s[-1][0, 0], spans_s[-1][-1, 1], S[number]))
    samples = np.concatenate([*pieces, np.zeros(RATE // 2)])
    samples += np.random.default_rng(0).normal(0, 1e-4, len(samples))
    characters = re.findall(r"\w", "".join(S[number] for number in numbers))
    return Reading(samples, np.concatenate(spans_s), characters, sentences)


def right_and_wrong(labelled, reading):
    """How many labelled syllables lie on a true one of the same character, and how many do not."""
    verdicts = []
    for recording in labelled.recordings:
        start_s = labelled.excerpts[recording.name].start_s
        for token, edges_s in zip(recording.utterance.tokens, recording.edges_s, strict=True):
            middle_s = start_s + (edges_s[0] + edges_s[-1]) / 2
            true = reading.spans_s[:, 0].searchsorted(middle_s) - 1
            verdicts.append(reading.characters[true] == token.text)
    return sum(verdicts), verdicts.count(False)


@pytest.fixture(scope="module")
def chapter(tmp_path_factory):
    path, reading = tmp_path_factory.mktemp("long") / "chapter.flac", read_aloud(SAID, music_s=8)
    soundfile.write(path, reading.samples, RATE)
    path.with_suffix(".txt").write_text("".join(WRITTEN), "utf-8")
    return path, reading, label_corpus(path)


def test_what_matches_is_used_and_rightly_labelled(chapter):
    _, reading, labelled = chapter
    right, wrong = right_and_wrong(labelled, reading)
    assert right >= 0.95 * len(re.findall(r"\w", "".join(S[n] for n in set(SAID[2:]))))
    assert wrong <= 0.005 * right


def test_what_does_not_match_is_named_once_by_its_time(chapter):
    _, reading, labelled = chapter
    opening, repeat, skipped = labelled.left_out
    assert (opening.fault, opening.excerpt.text) == (Fault.UNMATCHED, "第一章山那边的来信")
    assert opening.name == f"chapter@0:00:00-{clock(opening.excerpt.end_s)}"
    assert opening.excerpt.end_s == pytest.approx(reading.sentences[1][1], abs=0.4)
    assert (skipped.fault, skipped.excerpt.text) == (Fault.NOT_READ, "".join(S[30:36]))
    assert skipped.excerpt.around == ("们就开始投票。", "下一班火车还")
    assert repeat.fault == Fault.NOT_WRITTEN
    found_s = (repeat.excerpt.start_s, repeat.excerpt.end_s)
    assert any(
        found_s == pytest.approx(sentence[:2], abs=0.4) for sentence in reading.sentences[9:11]
    )


def story(folder, numbers, written=None, speed=1.0):
    reading = read_aloud(numbers)
    soundfile.write(folder / "story.wav", soxr.resample(reading.samples, speed, 1), RATE)
    (folder / "story.txt").write_text("".join(S[n] for n in written or numbers), "utf-8")
    return reading._replace(spans_s=reading.spans_s / speed)


def test_other_words_in_place_of_a_sentence_are_one_problem(tmp_path):
    reading = story(tmp_path, range(8, 24), [*range(8, 15), 40, *range(16, 24)])
    labelled = label_corpus(tmp_path)
    (problem,) = labelled.left_out
    assert (
        problem.reason
        == f"text and sound could not be matched: “新的交通政策。[{S[40]}]这本书的内容”"
    )
    found_s = (problem.excerpt.start_s, problem.excerpt.end_s)
    assert found_s == pytest.approx(reading.sentences[7][:2], abs=0.4)
    assert right_and_wrong(labelled, reading)[1] == 0


def test_quiet_music_in_the_pauses_is_no_problem(tmp_path):
    samples, times_s = read_aloud(range(8, 24)).samples, np.arange(90 * RATE) / RATE
    music = 0.03 * np.sin(2 * np.pi * 220 * 2 ** (np.floor(times_s) % 5 / 12) * times_s)
    story(tmp_path, range(8, 24))
    soundfile.write(tmp_path / "story.wav", samples + music[: len(samples)], RATE)
    assert not label_corpus(tmp_path).left_out


def test_a_gap_is_filled_only_if_its_words_are_there():
    def filled(written):
        text = read_long_text(Entry("", Path(), written), TextOptions())
        spans = np.rint(spans_s / HOP_S).astype(int)
        spans[4:8] = -1
        spotter = Spotter(text, frames, prior_scorer(cepstral_mean([frames])))
        return spotter.with_gaps_forced(spans)[4:8]

    samples, spans_s = gcin.splice("我们明天早上都在学校门口集合")
    frames = frames_of_any_speaker(samples, RATE)
    assert filled("我们明天早上都在学校门口集合") * HOP_S == pytest.approx(spans_s[4:8], abs=0.1)
    assert (filled("我们明天必须先去学校门口集合") == -1).all()


def test_what_the_shipped_models_miss_is_found_with_the_speakers(tmp_path, monkeypatch):
    reading = story(tmp_path, range(8, 48), speed=1.4)
    right, wrong = right_and_wrong(label_corpus(tmp_path), reading)
    assert right >= 0.97 * len(reading.characters) and wrong <= 0.005 * right
    monkeypatch.setattr(
        search, "adapted_scorer", lambda _, takes: prior_scorer(cepstral_mean(takes))
    )
    assert right_and_wrong(label_corpus(tmp_path), reading)[0] < 0.9 * right


def test_a_long_reading_by_an_unusual_voice_needs_its_text_trusted(tmp_path):
    reading = story(tmp_path, range(8, 48), speed=1.8)
    with pytest.raises(TtsselectError, match=r"does not say its text.*--trust-text"):
        label_corpus(tmp_path)
    right, wrong = right_and_wrong(label_corpus(tmp_path, TextOptions(trust_text=True)), reading)
    assert right >= 0.7 * len(reading.characters) and wrong <= 0.05 * right


def test_pauses_and_punctuation_are_kept(chapter):
    _, _, labelled = chapter
    by_text = {labelled.excerpts[take.name].text: take for take in labelled.recordings}
    greeting = by_text[S[4]]  # 你好，欢迎光临。
    assert greeting.utterance.tokens[1].break_after == Break.CLAUSE
    assert greeting.edges_s[2][0] - greeting.edges_s[1][-1] == pytest.approx(0.25, abs=0.06)
    assert greeting.pause_after_s == pytest.approx(0.9, abs=0.08)
    assert by_text[S[25]].pause_after_s is None
    assert S[8] + S[9] in by_text, "there is no pause between them to cut in"
    assert [take.utterance.question for text, take in by_text.items() if text[-1] == "？"] == [True]


def test_an_unrelated_text_is_refused(chapter, tmp_path):
    shutil.copy(chapter[0], tmp_path)
    (tmp_path / "chapter.txt").write_text("".join(S[42:] + S[27:40]), "utf-8")
    with pytest.raises(TtsselectError, match="does not say its text, which begins “警察"):
        label_corpus(tmp_path)


def test_chapters_are_found_anywhere_in_their_book(tmp_path):
    for name, numbers in (("1", range(30, 42)), ("2", range(8, 20))):
        soundfile.write(tmp_path / f"{name}.wav", read_aloud(numbers).samples, RATE)
    (tmp_path / "book.txt").write_text("\n".join(S[44:] * 8 + S + S[:4] * 20), "utf-8")
    labelled = label_corpus(tmp_path)
    used = "".join(excerpt.text for excerpt in labelled.excerpts.values())
    assert sorted(re.findall(".+?[。？]", used)) == sorted(S[8:20] + S[30:42])
    assert not labelled.left_out


def subtitles(reading):
    """Without punctuation, a third of a second off, and cut in mid-sentence."""
    cues = []
    for number, (start_s, end_s, text) in enumerate(reading.sentences):
        words, off_s = re.sub(r"\W", "", text), 0.33 * (-1) ** number
        times = [f"0{clock(t + off_s, 3)}".replace(".", ",") for t in (start_s, start_s + 1, end_s)]
        cues += [
            f"{times[0]} --> {times[1]}\n{words[:4]}",
            f"{times[1]} --> {times[2]}\n{words[4:]}",
        ]
    return "".join(f"{number}\n{cue}\n\n" for number, cue in enumerate(cues, 1))


@needs_ffmpeg
@pytest.mark.parametrize("name", ["talk.mp4", "talk.mov", "inside.mkv"])
def test_a_video_with_subtitles(tmp_path, name):
    reading = read_aloud(range(8, 13))
    soundfile.write(tmp_path / "sound.wav", reading.samples, RATE)
    (tmp_path / "talk.srt").write_text(subtitles(reading), "utf-8")
    inputs = ["-f", "lavfi", "-i", "color=s=16x16:r=1:d=20", "-i", "sound.wav"]
    inputs += ["-i", "talk.srt"] * name.startswith("inside")
    subprocess.run(
        ["ffmpeg", "-v", "error", *inputs, "-c:v", "mpeg4", "-c:a", "aac", name],
        cwd=tmp_path,
        check=True,
    )
    labelled = label_corpus(tmp_path / name)
    right, wrong = right_and_wrong(labelled, reading)
    assert (right, wrong) == (len(reading.characters), 0)
    texts = {excerpt.text for excerpt in labelled.excerpts.values()}
    # Cut at the long pauses, and never where a cue ends in mid-sentence.
    assert texts == {re.sub(r"\W", "", text) for text in ("".join(S[8:11]), S[11], S[12])}


def test_align_a_long_recording_correct_it_and_label_again(chapter, tmp_path):
    path, _, before = chapter
    corpus = shutil.copytree(path.parent, tmp_path / "corpus")
    assert main(["align", str(corpus), "-o", str(corpus)]) == 0
    (grid_path,) = corpus.glob("*.TextGrid")
    grid = read_textgrid(grid_path)
    assert grid.length_s == pytest.approx(soundfile.info(path).duration, abs=0.02)
    assert grid.tiers["sentences"][0].label == S[4]
    edge_s = grid.tiers["syllables"][0].end_s
    moved = grid_path.read_text("utf-8").replace(f"= {edge_s} ", f"= {edge_s + 0.0212345} ")
    grid_path.write_text(moved, "utf-8")

    after = label_corpus(corpus)

    assert after.excerpts.keys() == before.excerpts.keys()
    assert not [remark for remark in after.remarks if "TextGrid" in remark.reason]
    first = min(after.recordings, key=lambda take: take.name)
    start_s = after.excerpts[first.name].start_s
    assert start_s + first.edges_s[0][-1] == pytest.approx(edge_s + 0.0212345, abs=1e-4)
    assert first.utterance.tokens[1].break_after == Break.CLAUSE


def test_a_voice_and_its_report_from_a_zip(chapter, tmp_path):
    with zipfile.ZipFile(tmp_path / "story.zip", "w") as archive:
        for path in chapter[0].parent.iterdir():
            archive.write(path, path.name)
    options = {"hmm": False, "readings": "tw", "report": tmp_path / "r.html"}
    with pytest.warns(ttsselect.TtsselectWarning, match="chapter@0:00:00-0:00:1"):
        voice = ttsselect.build_voice(tmp_path / "story.zip", tmp_path / "v.db", **options)
    assert (voice.name, voice.info()["readings"]) == ("story", "tw")
    for settings, expected in (({}, ["le4", "se4"]), ({"readings": "cn"}, ["la1", "ji1"])):
        assert [timing.reading for timing in voice.say("垃圾", **settings).timings] == expected
    left_out, spoken = (tmp_path / "r.html").read_text("utf-8").split("Hear the new voice")
    assert left_out.count("<audio") == 3
    assert spoken.count("<audio") == 3


def test_a_speaker_from_taiwan_is_labelled_with_its_readings(tmp_path):
    sounds = [np.zeros(4000), *map(gcin.syllable, ["dao4", "le4", "se4"]), np.zeros(4000)]
    soundfile.write(tmp_path / "a.wav", np.concatenate(sounds), RATE)
    (tmp_path / "a.txt").write_text("倒垃圾", "utf-8")
    (recording,) = label_corpus(tmp_path, TextOptions(readings="tw")).recordings
    assert [token.pinyin for token in recording.utterance.tokens[1:]] == ["le4", "se4"]


def test_another_tools_long_textgrid_is_cut_at_its_pauses(chapter, tmp_path):
    path, reading, _ = chapter
    soundfile.write(tmp_path / "a.wav", np.pad(reading.samples, (0, 60 * RATE)), RATE)
    tokens = read_transcript("".join(sentence[2] for sentence in reading.sentences)).tokens
    grid = textgrid.Textgrid(0, soundfile.info(path).duration + 60)
    for name, labels in (("words", reading.characters), ("syllables", [t.pinyin for t in tokens])):
        intervals = [
            (*np.round(s, 3), label) for s, label in zip(reading.spans_s, labels, strict=True)
        ]
        grid.addTier(textgrid.IntervalTier(name, intervals, 0, grid.maxTimestamp))
    grid.save(str(tmp_path / "a.TextGrid"), "short_textgrid", includeBlankSpaces=True)
    labelled = label_corpus(tmp_path)
    assert len(labelled.recordings) > len(SAID) / 2
    assert right_and_wrong(labelled, reading) == (len(reading.characters), 0)


def test_long_english_needs_times(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(200 * 8_000), 8_000)
    (tmp_path / "a.txt").write_text("Once upon a time.")
    with pytest.raises(TtsselectError, match="give subtitles or labels with times"):
        label_corpus(tmp_path, TextOptions("en"))
