"""A corpus joined into one file with a spoiled text, against the same corpus as separate files.

Pauses between sentences run from 20 ms to 1.2 s. The recording starts with music and a preamble
that is not written, has an aside, and says three sentences twice. The text has a title and two
paragraphs that are not read. The labels of the separate files are the reference: a syllable is
wrongly labelled if its middle lies in no reference syllable of the same character.
"""

import argparse
import os
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile

from benchmarks.processes import timed
from ttsselect.corpus_tools.analysis.audio_files import probe_audio, read_audio, resampled
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.labelling import LabelledCorpus, label_corpus

TITLE = "第三章 山那边的来信"
UNREAD = (
    "那年冬天雪下得特别早，村口的小路很快就看不见了。邮差把自行车留在桥头，背着包一步一步往上走。"
    "他说城里来了一封信，收信的人却已经搬走多年。大家围着火炉商量了半夜，谁也没有拿定主意。",
    "编者按：本文原载于一份地方刊物，收入本书时略有删节。文中的人名和地名都已经改过，请读者不要对号入座。",
)
PREAMBLE, ASIDE, REPEATS = 3, 1, 3  # sentences
PAUSES_S = (0.02, 1.2)


class Sentence(NamedTuple):
    path: Path
    text: str
    words: list[tuple[float, float, str]]  # start, end and text of each token


def sentences_of(labelled: LabelledCorpus) -> list[Sentence]:
    """In the order of their files, with times in the whole file."""
    sentences = []
    for recording in labelled.recordings:
        excerpt = labelled.excerpts[recording.name]
        words = [
            (excerpt.start_s + edges_s[0], excerpt.start_s + edges_s[-1], token.text.lower())
            for token, edges_s in zip(recording.utterance.tokens, recording.edges_s, strict=True)
        ]
        sentences.append(Sentence(excerpt.audio_path, excerpt.text, words))
    return sorted(sentences, key=lambda sentence: (sentence.path, sentence.words[0]))


def music(rate: int, chance: np.random.Generator) -> np.ndarray:
    """Twenty seconds of plucked chords."""
    times_s = np.arange(rate // 2) / rate
    partials = np.array([1, 1.26, 1.5, 2, 3, 4])[:, None]
    notes_hz = 196 * 2 ** (chance.integers(0, 12, 40) / 12)
    chords = (np.sin(2 * np.pi * hz * partials * times_s) / partials for hz in notes_hz)
    return np.concatenate([0.03 * chord.sum(axis=0) * np.exp(-3 * times_s) for chord in chords])


def played(sentences: Sequence[Sentence], rate: int, factor: float) -> Iterator[np.ndarray]:
    """Each sentence's whole recording, `factor` times as long."""
    for sentence in sentences:
        yield resampled(read_audio(sentence.path, rate), rate, round(rate * factor))


def join(
    sentences: Sequence[Sentence], path: Path, factors: Sequence[float], seed: int, language: str
) -> list[tuple[float, float, str, float]]:
    """Write the recording and its text. Returns each word, and how much of it should be used."""
    chance, rate = np.random.default_rng(seed), probe_audio(sentences[0].path)[0]
    stop = "。" if language == "zh" else " "
    words, text = [], TITLE + "\n"
    with soundfile.SoundFile(path, "w", rate, 1, "PCM_16") as file:
        file.write(music(rate, chance))
        for factor in factors:
            places = chance.choice(range(PREAMBLE, len(sentences)), ASIDE + REPEATS + 2, False)
            unwritten = {*range(PREAMBLE), *places[:ASIDE]}
            unread = dict(zip(places[-2:], UNREAD, strict=True))
            for index, samples in enumerate(played(sentences, rate, factor)):
                sentence = sentences[index]
                text += f"\n{unread[index]}\n" if index in unread else ""
                text += "" if index in unwritten else sentence.text + stop + "\n" * (index % 6 == 0)
                times = 1 + (index in places[ASIDE:-2])
                for _ in range(times):
                    if file.frames / rate > 25 and chance.random() < 0.1:
                        pause_s = PAUSES_S[0]
                    else:
                        pause_s = chance.uniform(*PAUSES_S)
                    # The pause is the recording's own silence before its first word, repeated.
                    first, last = (
                        int(rate * factor * t)
                        for t in (sentence.words[0][0], sentence.words[-1][1])
                    )
                    room = samples[: max(first - rate // 20, rate // 100)]
                    file.write(np.resize(np.append(room, room[::-1]), int(rate * pause_s)))
                    shift_s = (file.frames - first) / rate
                    share = (index not in unwritten) / times
                    words += [
                        (factor * a + shift_s, factor * b + shift_s, c, share)
                        for a, b, c in sentence.words
                    ]
                    file.write(samples[first : last + rate // 100])
    path.with_suffix(".txt").write_text(text, "utf-8")
    return words


def accuracy(reference: Sequence[tuple], labelled: LabelledCorpus) -> str:
    starts_s = np.array([word[0] for word in reference])
    found = [word for sentence in sentences_of(labelled) for word in sentence.words]
    if any(not word[2].isascii() for word in found):
        # In Mandarin, Latin letters are aligned past and yield no units.
        found = [word for word in found if not word[2].isascii()]
    used_s, wrong = 0.0, 0
    for start_s, end_s, text in found:
        middle_s = (start_s + end_s) / 2
        true_start_s, true_end_s, true_text, _ = reference[starts_s.searchsorted(middle_s) - 1]
        is_right = true_text == text and true_start_s <= middle_s <= true_end_s
        used_s += (true_end_s - true_start_s) * is_right
        wrong += not is_right
    written_s = sum((end_s - start_s) * share for start_s, end_s, _, share in reference)
    return (
        f"{used_s / written_s:.1%} of the speech that has its text is used; {wrong} of "
        f"{len(found)} syllables ({wrong / len(found):.2%}) are wrongly labelled; "
        f"{len(labelled.left_out)} stretches are named"
    )


def measure_build(title: str, corpus: Path, scratch: Path) -> None:
    """With an empty analysis cache, and without the acoustic model, whose time is the same."""
    for path in Path(os.environ["TTSSELECT_CACHE"]).glob("analysis/*"):
        path.unlink()
    command = ["build-index", corpus, "-o", scratch / "voice.db", "--no-hmm"]
    clock_s, cpu_s, memory_mb, _ = timed([sys.executable, "-m", "ttsselect", *command], 2)
    print(f"{title}: {clock_s:.0f} s, {cpu_s:.0f} s of CPU, {memory_mb} MB", flush=True)


def measure_speed(sentences: Sequence[Sentence], hours: Sequence[float], scratch: Path) -> None:
    """Hours are made of copies that are up to 4% faster or slower."""
    os.environ["TTSSELECT_CACHE"] = str(scratch / "cache")
    copy_s = sum(sentence.words[-1][1] - sentence.words[0][0] + 0.56 for sentence in sentences)
    join(sentences[:20], scratch / "long.wav", [1], 0, "zh")
    measure_build("compiling, on 20 sentences", scratch / "long.wav", scratch)
    for length_h in hours:
        factors = np.linspace(0.96, 1.04, max(round(3600 * length_h / copy_s), 1))
        join(sentences, scratch / "long.wav", factors, 0, "zh")
        rate, length_s = probe_audio(scratch / "long.wav")
        measure_build(f"one file of {length_s / 60:.0f} min", scratch / "long.wav", scratch)
        if length_h == hours[0]:
            (scratch / "separate").mkdir()
            for copy, factor in enumerate(factors):
                for number, samples in enumerate(played(sentences, rate, factor)):
                    path = scratch / "separate" / f"c{copy}-{number}.wav"
                    soundfile.write(path, samples, rate)
                    path.with_suffix(".txt").write_text(sentences[number].text, "utf-8")
            measure_build("its sentences as separate files", scratch / "separate", scratch)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--language", default="zh")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, metavar="FILE.wav", help="to build a voice from")
    parser.add_argument("--hours", type=float, nargs="+", help="measure time and memory instead")
    args = parser.parse_args()
    sentences = sentences_of(label_corpus(args.corpus, TextOptions(args.language)))
    with tempfile.TemporaryDirectory() as scratch:
        if args.hours:
            measure_speed(sentences, args.hours, Path(scratch))
        else:
            path = args.keep or Path(scratch, "long.wav")
            reference = join(sentences, path, [1], args.seed, args.language)
            print(accuracy(reference, label_corpus(path, TextOptions(args.language))))


if __name__ == "__main__":
    main()
