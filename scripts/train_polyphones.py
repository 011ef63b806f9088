"""Trains the model that chooses among a polyphone's readings.

    python scripts/train_polyphones.py REAL_FOLDER SENTENCES.tsv CPP_FOLDER [--held-out]

SENTENCES.tsv is AISHELL-3's text, by id. The model is a softmax over each doubt's choices, with a
penalty on the squared weights.
"""

import argparse
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, count
from pathlib import Path
from typing import NamedTuple

import numpy as np
from model_packing import pack_model
from polyphone_labels import Sentence, agrees, cpp_sentences, real_sentences, written_sentences
from scipy.optimize import minimize
from scipy.sparse import csr_array

from ttsselect.frontend.dictionary.lookup import count_of, look_up, tag_of
from ttsselect.frontend.dictionary.segmentation import inner_words
from ttsselect.frontend.dictionary.sources import cedict_entries
from ttsselect.frontend.dictionary.tokenisation import split_words
from ttsselect.frontend.g2p import doubts
from ttsselect.frontend.g2p.context import DATA_FOLDER
from ttsselect.frontend.g2p.polyphones import MODEL_PATH, find_doubts, is_sure
from ttsselect.frontend.normalise.normaliser import Normaliser
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import Kind, Word

PENALTY = 0.15
# How far each kind of feature is trusted: its prior's standard deviation, against that of the rest.
SCALES = {
    r"^(rank|overlap|surname(name|rK|l))": 2.0,
    r"\d(lt|rt|lk|rk|tt|rtt|ltt|rttt|verbs?|left|right|last) ": 0.6,
    r"\d([lr]2K|[<>K]K|near) ": 1.4,
    r"\d(l|r|lc|rc|lK|rK|ls|rs) ": 1.6,
    r"\dtopic ": 0.5,
    r"^g2pM (trust|length) ": 0.3,
}
ENOUGH_LABELS = 8  # for a character to be offered only the readings that its labels have
MOST_WORDS = 150  # from the dictionary, for one character
SMALLEST_WEIGHT = 0.04
# Added to the fitted weights.
CORRECTIONS = {
    # Labels crowd where a listed word is two by chance, and overstate how often that happens.
    "^rank 0 True": 0.7,
    # The fit learns rare characters' few labels by heart, and so leans too little on g2pM.
    "^g2pM trust True [012]": -0.22,
}


class Label(NamedTuple):
    part: doubts.Part
    place: int  # of the labelled character in its part
    reading: str


class Analysed(NamedTuple):
    sentence: Sentence
    words: list[Word]
    labels: list[Label]


class Example(NamedTuple):
    sentence: Sentence
    position: int
    choices: list[str]  # the labelled character's syllable in each
    reading: str


Features = list[list[str]]  # of each choice


def analyse(sentence: Sentence) -> Analysed:
    words = split_words(Normaliser(Traced.at(sentence.text), None, {}, []).words)
    labels = [
        Label(part, place, sentence.readings[character.offset])
        for part in chain.from_iterable(doubts.clauses_of(words))
        if part.readings and part.word.kind is Kind.HANZI
        for place, character in enumerate(part.word.characters[part.first :][: len(part.text)])
        if character.offset in sentence.readings
    ]
    return Analysed(sentence, words, labels)


def write_choices(analysed: list[Analysed]) -> None:
    """List the readings of well-labelled characters, and of words whose entry the labels deny."""
    counts: Counter[str] = Counter()
    others: dict[str, Counter[str]] = defaultdict(Counter)
    for sentence, _, labels in analysed:
        for part, place, reading in labels:
            # Some of CPP's labels are wrong, so it adds only a character's known readings.
            if sentence.source == "CPP" and reading not in look_up(part.text).rare_readings:
                continue
            counts[part.text[place]] += sentence.source != "CPP"
            syllables = part.readings[0].split()
            if not agrees(syllables[place], reading):
                syllables[place] = reading
                # One label does not unsettle a word, unless its characters often stand alone.
                is_expected = len(part.text) == 1 or part.text[place] in doubts.OFTEN_ALONE
                others[part.text][" ".join(syllables)] += 2 if is_expected else 1
    lines = ["# The readings that the model chooses among. Made by scripts/train_polyphones.py."]
    for text in sorted({*counts, *others}):
        usual = look_up(text).readings
        labelled = [r for r, votes in sorted(others[text].items()) if votes >= 2 or r in usual]
        if len(text) > 1 and labelled:
            lines.append(f"{text}\t{'|'.join(dict.fromkeys([usual[0], *labelled]))}")
        elif counts[text] >= ENOUGH_LABELS or set(labelled) - set(usual):
            lines.append(f"{text}\t{'|'.join(dict.fromkeys([*usual, *labelled]))}")
    (DATA_FOLDER / "choices.tsv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    doubts.learnt_choices.cache_clear()
    doubts.choices_of.cache_clear()


def sentence_examples(analysed: Analysed) -> Iterator[tuple[Example, Features]]:
    sentence, words, labels = analysed
    text = "".join(word.text for word in words)
    by_position = {doubt.part.position: doubt for doubt in find_doubts(words, text)}
    labels = [label for label in labels if label.part.position in by_position]
    asked = [by_position[label.part.position] for label in labels]
    opinions = doubts.network_features(asked, text)
    for (part, place, reading), doubt, opinion in zip(labels, asked, opinions, strict=True):
        choices = [choice.split()[place] for choice in doubt.choices]
        example = Example(sentence._replace(text=text), part.position + place, choices, reading)
        yield example, [a + b for a, b in zip(doubt.features(), opinion, strict=True)]


def dictionary_examples() -> Iterator[tuple[Example, Features]]:
    """The characters of CC-CEDICT's words, as if the words had no reading, to teach the others."""
    counts: Counter[str] = Counter()
    listed = {word for word, _, _ in cedict_entries() if 2 <= len(word) <= 4}
    for text in sorted(listed, key=lambda word: (-count_of(word), word)):
        if not count_of(text) or len(look_up(text).readings) != 1:
            continue
        word = Word(Kind.HANZI, text, [], tag_of(text))
        clause = list(doubts.parts_of(word, inner_words(text), 0))
        for index, part in enumerate(clause):
            if len(part.text) > 1 or not part.readings or len(doubts.choices_of(part.text)) < 2:
                continue
            counts[part.text] += 1
            if counts[part.text] <= MOST_WORDS:
                doubt = doubts.Doubt(text, clause, index)
                reading = look_up(text).readings[0].split()[part.first]
                sentence = Sentence("dictionary", text, {})
                yield Example(sentence, part.first, list(doubt.choices), reading), doubt.features()


class Problem:
    """The examples that have a right and a wrong choice, with a row of features for each choice."""

    def __init__(self, examples: Iterable[tuple[Example, Features]]) -> None:
        self.examples: list[Example] = []
        columns: dict[str, int] = defaultdict(count().__next__)
        indices, ends, marks = array("i"), [0], []
        for example, features in examples:
            right = [choice == example.reading for choice in example.choices]
            if not any(right):
                right = [agrees(choice, example.reading) for choice in example.choices]
            if all(right) or not any(right):
                continue
            self.examples.append(example)
            marks += right
            for names in features:
                indices.extend(map(columns.__getitem__, names))
                ends.append(len(indices))
        self.names = list(columns)
        self.matrix = csr_array((np.ones(len(indices), np.float32), indices, ends))
        self.is_right = np.array(marks)
        self.sizes = np.array([len(example.choices) for example in self.examples])
        self.starts = np.cumsum(self.sizes) - self.sizes

    def matching(self, pattern: str) -> np.ndarray:
        """Which features have a name like this."""
        return np.fromiter(map(bool, map(re.compile(pattern).search, self.names)), bool)

    def fit(self, is_used: np.ndarray, scales: np.ndarray) -> np.ndarray:
        """The weights for the chosen examples."""

        def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
            scores = (self.matrix @ (values * scales).astype(np.float32)).astype(float)
            odds = np.exp(scores - np.maximum.reduceat(scores, self.starts).repeat(self.sizes))
            chances = odds / np.add.reduceat(odds, self.starts).repeat(self.sizes)
            right = np.add.reduceat(chances * self.is_right, self.starts) + 1e-12
            slopes = chances * (1 - self.is_right / right.repeat(self.sizes))
            slopes *= is_used.repeat(self.sizes)
            value = PENALTY * values @ values / 2 - np.log(right) @ is_used
            return value, PENALTY * values + scales * (self.matrix.T @ slopes.astype(np.float32))

        start, options = np.zeros(len(scales)), {"maxiter": 80, "maxcor": 5}
        weights = scales * minimize(loss, start, jac=True, method="L-BFGS-B", options=options).x
        for pattern, correction in CORRECTIONS.items():
            weights += correction * self.matching(pattern)
        return weights * (np.abs(weights) >= SMALLEST_WEIGHT)


def report(problem: Problem, scales: np.ndarray) -> None:
    """Fit without a fifth of the sentences, and read those as the front end would."""
    is_held_out = np.array([example.sentence.is_held_out for example in problem.examples])
    weights = problem.fit(~is_held_out, scales)
    alone = problem.matrix @ (weights * ~problem.matching("^g2pM "))
    with_g2pm = problem.matrix @ weights
    totals: Counter[str] = Counter()
    errors: Counter[str] = Counter()
    for index in np.flatnonzero(is_held_out):
        (source, text, _), position, choices, reading = problem.examples[index]
        rows = slice(problem.starts[index], problem.starts[index] + len(choices))
        best = (alone if is_sure(text[position], alone[rows]) else with_g2pm)[rows].argmax()
        totals[source] += 1
        if not problem.is_right[rows][best]:
            errors[source] += 1
            print(f"{text[: position + 1]}({choices[best]} for {reading}){text[position + 1 :]}")
    for source, total in totals.items():
        print(f"{source}: {errors[source]} errors in {total} doubts")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("real", type=Path)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("cpp", type=Path)
    parser.add_argument("--held-out", action="store_true", help="list the errors on a fifth")
    args = parser.parse_args()
    real = real_sentences(args.real, args.sentences)
    analysed = list(map(analyse, chain(written_sentences(), real, cpp_sentences(args.cpp))))
    write_choices(analysed)
    problem = Problem(chain(*map(sentence_examples, analysed), dictionary_examples()))
    scales = np.ones(len(problem.names))
    for pattern, scale in SCALES.items():
        scales[problem.matching(pattern)] = scale
    if args.held_out:
        report(problem, scales)
    weights = problem.fit(np.ones(len(problem.examples), bool), scales)
    kept = {problem.names[index]: [weights[index]] for index in np.flatnonzero(weights)}
    MODEL_PATH.write_bytes(pack_model(kept))


if __name__ == "__main__":
    main()
