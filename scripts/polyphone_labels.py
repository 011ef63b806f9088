"""The labelled sentences from which the model of polyphones is trained."""

import zlib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

FOLDER = Path(__file__).parent / "data"
AISHELL = "aishell3"
# Neutral tones that make another word. Elsewhere the labels leave them to the dictionary.
_TOLD_APART = frozenset({
    "de5", "guo5", "ba5", "a5", "la5", "na5", "o5", "wa5", "ya5", "xi5", "yi5", "dao5", "jia5",
    "shen5", "fang5", "zi5", "lie5", "li5", "ye5", "yo5", "lo5", "lou5",
})  # fmt: skip


class Sentence(NamedTuple):
    source: str
    text: str
    readings: dict[int, str]  # by offset, before sandhi

    @property
    def is_held_out(self) -> bool:
        """A fifth of the model-labelled sentences."""
        return self.source != "CPP" and zlib.crc32(self.text.encode()) % 5 == 0


def _lines(path: Path) -> list[str]:
    return [line for line in path.read_text(encoding="utf-8").splitlines() if line[0] != "#"]


def written_sentences() -> Iterator[Sentence]:
    readings: dict[str, dict[int, str]] = defaultdict(dict)
    for line in _lines(FOLDER / "polyphones.txt"):
        label, *sentences = line.split()
        for sentence in sentences:
            text = sentence.replace("*", "")
            places = [i for i, character in enumerate(text) if character == label[0]]
            assert places, f"{sentence} has no {label[0]}"
            for offset in [sentence.index("*")] if "*" in sentence else places:
                assert text[offset] == label[0], sentence
                readings[text][offset] = label[1:]
    return (Sentence("written", text, found) for text, found in readings.items())


def real_sentences(real_folder: Path, aishell: Path) -> Iterator[Sentence]:
    """Only the lines that the labels name."""
    texts = {AISHELL: dict(line.split("\t") for line in _lines(aishell))}
    readings: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for row in _lines(FOLDER / "polyphones-real.tsv"):
        label, genre, places = row.split("\t")
        if genre not in texts:
            lines = (real_folder / f"{genre}.txt").read_text(encoding="utf-8").split("\n")
            texts[genre] = {str(number): line for number, line in enumerate(lines, 1)}
        for line, offset in (place.split(":") for place in places.split()):
            is_same = texts[genre][line].startswith(label[0], int(offset))
            assert is_same, f"line {line} of {genre} is not the sentence that was labelled"
            readings[genre, line][int(offset)] = label[1:]
    return (Sentence(genre, texts[genre][line], found) for (genre, line), found in readings.items())


def cpp_sentences(folder: Path) -> Iterator[Sentence]:
    """Its odd lines. The even ones are kept for measuring."""
    sentences = (folder / "dev.sent").read_text(encoding="utf-8").splitlines()
    labels = (folder / "dev.lb").read_text(encoding="utf-8").replace("u:", "v").split()
    for sentence, label in zip(sentences[::2], labels[::2], strict=True):
        yield Sentence("CPP", sentence.replace("▁", ""), {sentence.index("▁"): label})


def agrees(said: str, label: str) -> bool:
    """Whether a syllable is the labelled one, or differs by a neutral tone that means nothing."""
    is_weakened = said[:-1] == label[:-1] and "5" in (said[-1], label[-1])
    return said == label or (is_weakened and _TOLD_APART.isdisjoint((said, label)))
