"""How well the speech is understood, how natural it is, and how like its speaker.

    quality.py TABLE CORPORA SENTENCES.tsv WORK_DIR --listen COMMAND --resemble COMMAND

TABLE is one of:

    voices        each corpus with default settings
    hmm           the AISHELL speakers with --engine hmm
    five_minutes  five minutes of each folder in CORPORA/readings, a long recording with its text
    recordings    the AISHELL speakers' own test/ recordings
    kokoro        the neural peer, run by --kokoro COMMAND
    selection     Lin et al.'s table 10: random or best selection, with PSOLA or WSOLA

The commands run the scripts in judges/. Errors are on SENTENCES.tsv. The other figures are on the
speaker's test/ sentences, or without those on the first 50. Voices that are already in WORK_DIR
are used again. One JSON line is printed for each row.
"""

import argparse
import json
import shlex
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import soundfile
from papers.selection_recipes import PaperSearch, RandomSearch
from sentences import Rows, first_rows, write_rows

import ttsselect
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.records.utterance import Break, Utterance
from ttsselect.selection.search import Search

GCIN = Path("/usr/share/gcin-voice/ogg")
SPEAKERS = ("aishell1-s0150", "aishell3-ssb0139")
RESEMBLED = 50
HELD_OUT = 16
Row = dict[str, Any]


class Tables:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args, self.work = args, args.work
        self.work.mkdir(parents=True, exist_ok=True)
        self.rows = first_rows(args.sentences, args.first)
        self.sentences = write_rows(self.work / f"{args.table}.tsv", self.rows)

    def voices(self) -> Iterator[Row]:
        for name in (*SPEAKERS, "hsk-words", "starter"):
            yield self._scored(name, self._voice(name), self.args.corpora / name / "test")

    def hmm(self) -> Iterator[Row]:
        for name in SPEAKERS:
            yield self._scored(
                f"{name}-hmm", self._voice(name), self.args.corpora / name / "test", engine="hmm"
            )

    def five_minutes(self) -> Iterator[Row]:
        for reading in sorted((self.args.corpora / "readings").iterdir()):
            corpus = self.work / f"{reading.name}-corpus"
            if not corpus.exists():
                _cut_five_minutes(reading, corpus)
            voice = self._voice(reading.name, corpus / "train")
            yield self._scored(reading.name, voice, corpus / "test")

    def recordings(self) -> Iterator[Row]:
        for name in SPEAKERS:
            test = self.args.corpora / name / "test"
            heard = self._listened(f"{name}-recordings", test, test / "sentences.tsv")
            yield heard | _judged(self.args.resemble, test, test)

    def kokoro(self) -> Iterator[Row]:
        whole, part = self.work / "kokoro", self.work / "kokoro-part"
        if not whole.exists():
            _judged(self.args.kokoro, self.sentences, whole)
        part.mkdir(exist_ok=True)
        for identifier, _ in self.rows[:RESEMBLED]:
            shutil.copy(whole / f"{identifier}.wav", part)
        yield self._listened("kokoro", whole, self.sentences) | _judged(self.args.resemble, part)

    def selection(self) -> Iterator[Row]:
        voice = self._voice(SPEAKERS[0])
        file = voice._file
        searches = {"random": RandomSearch(file), "paper": PaperSearch(file), "ours": Search(file)}
        for method in ("psola", "wsola"):
            for name, search in searches.items():
                voice._unit_engine = replace(voice._unit_engine, search=search)
                audio = self._spoken(f"{name}-{method}", voice, self.rows, method=method)
                yield self._listened(audio.name, audio, self.sentences)

    def _voice(self, name: str, corpus: Path | None = None) -> ttsselect.Voice:
        path = self.work / f"{name}.db"
        if path.exists():
            return ttsselect.Voice.open(path)
        if name == "starter":
            return ttsselect.build_voice(GCIN, path, speaker="3")
        corpus = corpus or self.args.corpora / name
        return ttsselect.build_voice(corpus / "train" if name in SPEAKERS else corpus, path)

    def _spoken(self, name: str, voice: ttsselect.Voice, rows: Rows, **settings: Any) -> Path:
        (self.work / name).mkdir(exist_ok=True)
        for identifier, text in rows:
            voice.say(text, **settings).save(self.work / name / f"{identifier}.wav")
        return self.work / name

    def _listened(self, name: str, audio: Path, sentences: Path) -> Row:
        details = self.work / f"{name}.heard.txt"
        return {"row": name} | _judged(self.args.listen, sentences, audio, "--details", details)

    def _scored(self, name: str, voice: ttsselect.Voice, test: Path, **settings: Any) -> Row:
        heard = self._listened(
            name, self._spoken(name, voice, self.rows, **settings), self.sentences
        )
        tests = [test] if test.exists() else []
        rows = first_rows(tests[0] / "sentences.tsv", None) if tests else self.rows[:RESEMBLED]
        audio = self._spoken(f"{name}-resembled", voice, rows, **settings)
        return heard | _judged(self.args.resemble, audio, *tests)


def _cut_five_minutes(reading: Path, corpus: Path) -> None:
    """Sentences go to train/ until it has five minutes, and the next few to test/."""
    (corpus / "train").mkdir(parents=True)
    length_s, held_out = 0.0, []
    for number, sentence in enumerate(label_corpus(reading).recordings):
        name, text = f"{number:03}", _punctuated(sentence.utterance)
        length_s += len(sentence.samples) / sentence.sample_rate
        folder = corpus / ("train" if length_s <= 5 * 60 else "test")
        folder.mkdir(exist_ok=True)
        soundfile.write(folder / f"{name}.flac", sentence.samples, sentence.sample_rate)
        if folder.name == "train":
            (folder / f"{name}.txt").write_text(text, "utf-8")
        else:
            held_out.append((name, text))
            write_rows(folder / "sentences.tsv", held_out)
        if len(held_out) == HELD_OUT:
            break


def _punctuated(sentence: Utterance) -> str:
    marks = {Break.CLAUSE: "，", Break.SENTENCE: "。"}
    *inner, last = sentence.tokens
    text = "".join(token.text + marks.get(token.break_after, "") for token in inner)
    return text + last.text + ("？" if sentence.question else "。")


def _judged(command: str, *arguments: object) -> Row:
    words = [*shlex.split(command), *map(str, arguments)]
    figures = json.loads(subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout)
    return {name: figure for name, figure in figures.items() if name != "files"}


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=[name for name in vars(Tables) if name[0] != "_"])
    for name in ("corpora", "sentences", "work"):
        parser.add_argument(name, type=Path)
    for name in ("listen", "resemble", "kokoro"):
        parser.add_argument(f"--{name}", metavar="COMMAND", required=name != "kokoro")
    parser.add_argument("--first", type=int, help="use only so many sentences")
    args = parser.parse_args()
    for row in getattr(Tables(args), args.table)():
        print(json.dumps(row), flush=True)


if __name__ == "__main__":
    main()
