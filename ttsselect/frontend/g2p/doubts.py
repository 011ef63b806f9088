"""The places in a sentence where the reading is in doubt, and the features of each choice."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

from ttsselect.frontend.dictionary.lookup import TOTAL_COUNT, count_of, look_up
from ttsselect.frontend.dictionary.segmentation import is_personal_name, readable_parts
from ttsselect.frontend.g2p import context
from ttsselect.frontend.g2p.context import Neighbour, neighbour
from ttsselect.frontend.g2p.g2pm import network
from ttsselect.frontend.records import Kind, Word, data_rows
from ttsselect.records.utterance import Break, Floats

OFTEN_ALONE = frozenset(
    "为得地还长行重当中只种干应都倒数着调教将好空差转量背挑弹看没给藏落划朝子儿过"
)
_LOOSE_BINDING = 3.0
_SIGNS_OF_SPEECH = frozenset("你我“”！？")
_RARITY_COUNTS = (1_000, 5_000, 20_000)  # of a character as a word
_NETWORK_STEPS = (0.01, 0.5, 1, 2, 3, 4.5, 6, 9, 13)  # logits behind g2pM's best
_UNSCORED_LAG = 4  # logits, for a reading that g2pM does not know


@dataclass(slots=True)
class Part:
    """A word, or a piece of one whose own reading is not in the dictionary."""

    text: str
    word: Word
    first: int  # index into the word's characters
    position: int  # in the sentence
    readings: tuple[str, ...]  # none if it is Latin, or the user has given its reading

    def as_neighbour(self) -> Neighbour:
        """How it looks from a polyphone nearby."""
        return neighbour(self.text, self.word.tag if self.text == self.word.text else "")


def clauses_of(words: list[Word]) -> list[list[Part]]:
    """The parts between each two marks of punctuation."""
    clauses: list[list[Part]] = [[]]
    position = 0
    for word in words:
        if word.kind is Kind.PUNCTUATION:
            if word.break_after >= Break.PHRASE:
                clauses.append([])
        elif word.kind is Kind.LATIN or all(character.given for character in word.characters):
            clauses[-1].append(Part(word.text, word, 0, position, ()))
        elif readings := look_up(word.text).readings:
            clauses[-1].append(Part(word.text, word, 0, position, readings))
        else:
            clauses[-1] += parts_of(word, readable_parts(word.text), position)
        position += len(word.text)
    return clauses


def parts_of(word: Word, texts: tuple[str, ...], position: int) -> Iterator[Part]:
    """The word at this position of a sentence, cut into these texts."""
    first = 0
    for text in texts:
        yield Part(text, word, first, position + first, look_up(text).readings)
        first += len(text)


@cache
def learnt_choices() -> dict[str, tuple[str, ...]]:
    """The readings that the labels gave each character, and each word that they opened to doubt."""
    rows = data_rows(context.DATA_FOLDER / "choices.tsv")
    return {text: tuple(readings.split("|")) for text, readings in rows}


@cache
def _surnames() -> dict[str, str]:
    return {key[0]: key[1:] for key, role in context.roles().items() if role == "surname"}


@lru_cache(maxsize=4096)
def choices_of(text: str) -> tuple[str, ...]:
    """The readings of a part that the model chooses among."""
    entry = look_up(text)
    choices = learnt_choices().get(text)
    if choices is None and len(text) > 1:
        may_part = not OFTEN_ALONE.isdisjoint(text) and _binding(text) < _LOOSE_BINDING
        return (entry.readings[0], *_readings_apart(text)) if may_part else entry.readings[:1]
    if choices is None:
        rare = tuple(r for r in entry.network_readings if r in entry.rare_readings)
        choices = entry.readings + rare
    if (surname := _surnames().get(text)) and surname not in choices:
        return (*choices, surname)
    return choices


def _binding(text: str) -> float:
    """The log odds that two characters are the listed word, and not neighbours by chance."""
    if len(text) != 2:
        return math.inf
    by_chance = count_of(text[0]) * count_of(text[1]) / TOTAL_COUNT
    return math.log((count_of(text) + 1) / (by_chance + 1e-3))


def _readings_apart(text: str) -> Iterator[str]:
    """How 中计 is read in 生活中计划很重要: with one character in another everyday reading."""
    syllables = look_up(text).readings[0].split()
    for place, character in enumerate(text):
        if character in OFTEN_ALONE and not syllables[place].endswith("5"):
            for other in look_up(character).readings:
                if other != syllables[place]:
                    yield " ".join([*syllables[:place], other, *syllables[place + 1 :]])


class Doubt:
    """A part with several readings, and for each of them the features that the model weighs."""

    def __init__(self, sentence: str, clause: list[Part], index: int) -> None:
        self.part = clause[index]
        self.choices = choices_of(self.part.text)
        self._sentence = sentence
        reach = context.WEI_REACH if self.part.text == "为" else context.REACH
        self._before = [p.as_neighbour() for p in reversed(clause[max(index - reach, 0) : index])]
        self._after = [p.as_neighbour() for p in clause[index + 1 : index + 1 + reach]]
        columns = enumerate(zip(*map(str.split, self.choices), strict=True))
        # Each character whose reading differs, with its syllable in each choice.
        self._columns = {i: syllables for i, syllables in columns if len(set(syllables)) > 1}

    def features(self) -> list[list[str]]:
        """What the dictionary and the neighbours say for each choice."""
        text, start = self.part.text, self.part.position
        setting = context.setting_features(self._sentence, start, start + len(text))
        features = [self._of_rank(choice) for choice in self.choices]
        for place in self._columns:
            for of_choice, found in zip(features, self._of_character(place, setting), strict=True):
                of_choice += found
        if len(text) > 1:
            grammar, vocabulary = context.context_features(self._before, self._after)
            for of_choice, choice in zip(features[1:], self.choices[1:], strict=True):
                of_choice += [text + choice + feature for feature in grammar + vocabulary + setting]
        return features

    def _of_rank(self, choice: str) -> list[str]:
        text, usual = self.part.text, self.part.readings
        rank = min(usual.index(choice), 1) if choice in usual else "rare"
        features = [f"rank {rank} {len(text) > 1} {text in learnt_choices()}"]
        if len(text) > 1:
            features.append(f"rank of {text} {choice}")
        if len(text) == 2 and rank == 0:
            features += [f"rank bound {step}" for step in range(int(min(_binding(text), 6)) + 1)]
        return features

    def _of_character(self, place: int, setting: list[str]) -> Iterator[list[str]]:
        text = self.part.text
        head, character, tail = text[:place], text[place], text[place + 1 :]
        before = [neighbour(head), *self._before] if head else self._before
        after = [neighbour(tail), *self._after] if tail else self._after
        grammar, vocabulary = context.context_features(before, after)
        grammar += self._place_in_word()
        if character == "为":
            vocabulary += context.wei_features(before, after)
        overlaps: list[tuple[str, str]] = []
        if len(text) == 1:
            vocabulary += self._inside_word() or setting
            overlaps += context.overlapping_readings(character, before, after)
        for syllable in self._columns[place]:
            features = [f"overlap {side}" for side, said in overlaps if said == syllable]
            key = character + syllable
            # The other readings are weighed against the usual one, which needs no weights.
            if syllable not in look_up(character).readings[:1]:
                features += [key + feature for feature in grammar + vocabulary]
            if role := context.roles().get(key):
                features += [role, *[role + feature for feature in grammar]]
            yield features

    def _place_in_word(self) -> list[str]:
        part, word = self.part, self.part.word
        if part.text == word.text:
            return []
        place = "first" if not part.first else "last" if word.text.endswith(part.text) else "inside"
        if is_personal_name(word.text):
            return [f"name {place}", f"name {place} {len(word.text)}"]
        return [f"in {word.text}", f"in {word.tag[:2]} {place}"]

    def _inside_word(self) -> list[str]:
        """For a character of a listed word, which is read as in the words that have a reading."""
        part, word = self.part, self.part.word
        if part.text == word.text or not count_of(word.text):
            return []
        sides = {"left": self._before[0]} if part.first else {}
        if part.first + 1 < len(word.text):
            sides["right"] = self._after[0]
        features = ["inside", f"inside {' '.join(sides)}"]
        for side, other in sides.items():
            traits = other.name, f"{other.tag} {len(other.text)}", *other.kinds, *other.senses
            features += [f"inside {side} {trait}" for trait in traits]
        return features

    def network_places(self) -> Iterator[int]:
        """The characters between two of whose choices g2pM can tell."""
        for place, syllables in self._columns.items():
            known = look_up(self.part.text[place]).network_readings
            if len(set(syllables).intersection(known)) > 1:
                yield place

    def network_features(self, logits: Mapping[int, Floats]) -> list[list[str]]:
        """How far g2pM puts each choice behind its own favourite. ``logits`` are by position."""
        sentence, text = self._sentence, self.part.text
        # It learnt from an encyclopaedia, and knows long prose and rare characters best.
        is_prose = sentence.endswith("。") and _SIGNS_OF_SPEECH.isdisjoint(sentence)
        length = f"g2pM length {is_prose} {len(sentence) > 20}"
        setting = f"{text in learnt_choices()} {min(len(sentence) // 12, 2)}"
        features = [["asked"] for _ in self.choices]
        for place in self.network_places():
            syllables, classes = self._columns[place], network().classes
            entry, row = look_up(text[place]), logits[self.part.position + place]
            known = [s for s in syllables if s in entry.network_readings and s in classes]
            best = max([row[classes[syllable]] for syllable in known], default=0)
            trust = f"g2pM trust {is_prose} {bisect_left(_RARITY_COUNTS, entry.count_in_corpus)}"
            for found, syllable in zip(features, syllables, strict=True):
                lag = best - row[classes[syllable]] if syllable in known else _UNSCORED_LAG
                steps = range(bisect_left(_NETWORK_STEPS, lag))
                found += [f"g2pM {step} {setting}" for step in steps]
                found += [trust, length] * len(steps)
                found += [f"g2pM {text[place]}{syllable} {step}" for step in steps[::3]]
        return features


def network_features(doubts: list[Doubt], sentence: str) -> list[list[list[str]]]:
    """Those of each doubt, from one run of g2pM."""
    positions = [doubt.part.position + i for doubt in doubts for i in doubt.network_places()]
    logits: dict[int, Floats] = {}
    if positions:
        ending = "" if sentence[-1] in "。！？" else "。"  # as in the sentences that it learnt from
        logits.update(zip(positions, network().score(sentence + ending, positions), strict=True))
    return [doubt.network_features(logits) for doubt in doubts]
