import shutil

import pytest
import soundfile
import soxr

from tests import gcin
from ttsselect.cli import main
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.errors import TtsselectError

RATE = gcin.SAMPLE_RATE


def test_a_table_of_durations_is_refused(small_corpus, tmp_path):
    rows = ["file,duration"]
    for path in sorted(small_corpus.glob("s0*.wav")):
        rows.append(f"{path.name},{soundfile.info(shutil.copy(path, tmp_path)).duration:.2f}")
    (tmp_path / "files.csv").write_text("\n".join(rows))
    with pytest.raises(TtsselectError, match=r"not what is said.*s00 does not say “.点"):
        label_corpus(tmp_path)


def test_numbers_that_were_said_are_accepted(tmp_path):
    numbers = ["4.07", "12.5", "365"]
    for index, number in enumerate(numbers):
        soundfile.write(tmp_path / f"n{index}.wav", gcin.splice(number).samples, RATE)
    (tmp_path / "files.csv").write_text("".join(f"n{i},{n}\n" for i, n in enumerate(numbers)))
    assert len(label_corpus(tmp_path).recordings) == 3


def test_a_lone_recording_with_another_text_is_refused(small_corpus, tmp_path):
    shutil.copy(small_corpus / "s09.wav", tmp_path)
    (tmp_path / "s09.txt").write_text(gcin.SENTENCES[20], "utf-8")
    with pytest.raises(TtsselectError, match="not what is said"):
        label_corpus(tmp_path)


def test_speech_that_the_shipped_models_cannot_follow_builds_with_trust_text(tmp_path, capsys):
    corpus = tmp_path / "child"
    corpus.mkdir()
    for number, text in enumerate(gcin.SENTENCES[8:28]):
        samples = soxr.resample(gcin.splice(text).samples, 1.8, 1)
        soundfile.write(corpus / f"{number}.wav", samples, RATE)
        (corpus / f"{number}.txt").write_text(text, "utf-8")
    command = ["build-index", str(corpus), "-o", str(tmp_path / "child.db"), "--no-hmm"]
    assert main(command) == 1
    assert "add --trust-text" in capsys.readouterr().err
    assert main([*command, "--trust-text"]) == 0
    assert "Used:     20 recordings" in capsys.readouterr().err
    assert main(["align", str(corpus), "-o", str(tmp_path / "labels"), "--trust-text"]) == 0


def test_the_right_ones_are_kept_when_a_third_are_wrong(small_corpus, tmp_path):
    for number in range(10, 22):
        shutil.copy(small_corpus / f"s{number}.wav", tmp_path)
        text = gcin.SENTENCES[number + 20 * (number % 3 == 0)]
        (tmp_path / f"s{number}.txt").write_text(text, "utf-8")
    left_out = label_corpus(tmp_path).left_out
    assert [problem.name for problem in left_out] == ["s12", "s15", "s18", "s21"]


@pytest.mark.parametrize("rate", [8_000, 11_025, 48_000])
def test_a_corpus_at_any_rate_says_its_text(tmp_path, rate):
    for number, text in enumerate(gcin.SENTENCES[8:11]):
        samples = soxr.resample(gcin.splice(text).samples, RATE, rate)
        soundfile.write(tmp_path / f"{number}.wav", samples, rate)
        (tmp_path / f"{number}.txt").write_text(text, "utf-8")
    assert len(label_corpus(tmp_path).recordings) == 3


@pytest.mark.parametrize("length", [30, 55, 65, 70, 75, 200])
def test_no_length_of_an_unrelated_paragraph_passes(small_corpus, tmp_path, length):
    shutil.copy(small_corpus / "s09.wav", tmp_path)
    (tmp_path / "s09.txt").write_text("".join(gcin.SENTENCES[20:])[:length], "utf-8")
    with pytest.raises(TtsselectError, match=r"not what is said|too short to hold"):
        label_corpus(tmp_path)
