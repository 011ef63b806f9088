"""Finds the places in a sentence where the reading is in doubt, and describes each choice."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from operator import attrgetter

from ttsselect.frontend.dictionary.lookup import (
    TOTAL_COUNT,
    WordEntry,
    count_of,
    data_rows,
    look_up,
    usual_readings,
)
from ttsselect.frontend.dictionary.segmentation import is_personal_name, readable_parts
from ttsselect.frontend.g2p import context
from ttsselect.frontend.g2p.g2pm import network
from ttsselect.frontend.records import Character, Kind, Word
from ttsselect.records.utterance import Break

NO_ENTRY = WordEntry(0, "n")
_IS_GIVEN = attrgetter("given")
OFTEN_ALONE = frozenset(
    "为得地还长行重当中只种干应都倒数着调教将好空差转量背挑弹看没给藏落划朝子儿过"
)
_LOOSE_BINDING = 3.0
_SIGNS_OF_SPEECH = frozenset("你我“”！？")
_RARITY_COUNTS = (1_000, 5_000, 20_000)  # of a character as a word
_NETWORK_STEPS = (0.01, 0.5, 1, 2, 3, 4.5, 6, 9, 13)  # logits behind g2pM's best


@dataclass(slots=True)
class Part:
    """A word, or a piece of one whose own reading is not in the dictionary."""

    text: str
    word: Word
    first: int  # index into the word's characters
    position: int  # in the sentence
    entry: WordEntry

    @property
    def characters(self) -> list[Character]:
        """Its share of the word's characters."""
        return self.word.characters[self.first : self.first + len(self.text)]

    @property
    def is_whole(self) -> bool:
        """Whether it is all of its word."""
        return self.text == self.word.text

    @property
    def as_neighbour(self) -> context.Neighbour:
        """How it looks from a polyphone nearby."""
        return context.neighbour(
            self.text, self.word.tag if self.is_whole else self.entry.tag or "n"
        )


def clauses_of(words: list[Word]) -> list[list[Part]]:
    """The parts between each two marks of punctuation."""
    clauses: list[list[Part]] = [[]]
    position = 0
    for word in words:
        if word.kind is Kind.PUNCTUATION:
            if word.break_after >= Break.PHRASE:
                clauses.append([])
        elif word.kind is Kind.LATIN or all(map(_IS_GIVEN, word.characters)):
            clauses[-1].append(Part(word.text, word, 0, position, NO_ENTRY))
        elif (entry := look_up(word.text)) and entry.readings:
            clauses[-1].append(Part(word.text, word, 0, position, entry))
        else:
            first = 0
            for text in readable_parts(word.text):
                entry = look_up(text) or NO_ENTRY
                clauses[-1].append(Part(text, word, first, position + first, entry))
                first += len(text)
        position += len(word.text)
    return clauses


@cache
def learnt_choices() -> dict[str, tuple[str, ...]]:
    """The readings that the labels gave each character, and each word that they opened to doubt."""
    rows = data_rows(context.DATA_FOLDER / "choices.tsv")
    return {text: tuple(readings.split("|")) for text, readings in rows}


@cache
def _surnames() -> dict[str, str]:
    return {key[0]: key[1:] for key, role in context.roles().items() if role == "surname"}


def choices_of(part: Part) -> tuple[str, ...]:
    """The readings that the model chooses among."""
    entry = part.entry
    choices = learnt_choices().get(part.text)
    if choices is None and len(part.text) > 1:
        may_part = not OFTEN_ALONE.isdisjoint(part.text) and _binding(part) < _LOOSE_BINDING
        return (entry.readings[0], *(_readings_apart(part) if may_part else ()))
    if choices is None:
        rare = tuple(r for r in entry.network_readings if r in entry.rare_readings)
        choices = entry.readings + rare
    if (surname := _surnames().get(part.text)) and surname not in choices:
        return (*choices, surname)
    return choices


def _binding(part: Part) -> float:
    """The log odds that two characters are the listed word, and not neighbours by chance."""
    if len(part.text) != 2:
        return math.inf
    by_chance = count_of(part.text[0]) * count_of(part.text[1]) / TOTAL_COUNT
    return math.log((part.entry.count_in_corpus + 1) / (by_chance + 1e-3))


def _readings_apart(part: Part) -> Iterator[str]:
    """How 中计 is read in 生活中计划很重要: with one character in another everyday reading."""
    syllables = part.entry.readings[0].split()
    for place, character in enumerate(part.text):
        if character in OFTEN_ALONE and not syllables[place].endswith("5"):
            for other in usual_readings(character):
                if other != syllables[place]:
                    yield " ".join([*syllables[:place], other, *syllables[place + 1 :]])


class Doubt:
    """A part with several readings, and for each of them the features that the model weighs."""

    def __init__(self, sentence: str, clause: list[Part], index: int) -> None:
        self.part = clause[index]
        self.choices = choices = choices_of(self.part)
        start = self.part.position
        self._setting = context.setting_features(sentence, start, start + len(self.part.text))
        reach = context.WEI_REACH if self.part.text == "为" else context.REACH
        self._before = [p.as_neighbour for p in clause[max(index - reach, 0) : index][::-1]]
        self._after = [p.as_neighbour for p in clause[index + 1 : index + 1 + reach]]
        columns = enumerate(zip(*(choice.split() for choice in choices), strict=True))
        # Each character whose reading differs, with its syllable in each choice.
        self._columns = {i: syllables for i, syllables in columns if len(set(syllables)) > 1}

    def features(self) -> list[list[str]]:
        """What the dictionary and the neighbours say for each choice."""
        text, before, after = self.part.text, self._before, self._after
        features = [self._of_whole(choice) for choice in self.choices]
        for place, syllables in self._columns.items():
            head, tail = text[:place], text[place + 1 :]
            left = [_inner_neighbour(head), *before] if head else before
            right = [_inner_neighbour(tail), *after] if tail else after
            found = self._of_character(text[place], syllables, left, right)
            features = [a + b for a, b in zip(features, found, strict=True)]
        if len(text) > 1:
            grammar, vocabulary = context.context_features(before, after)
            described = grammar + vocabulary + self._setting
            for of_choice, choice in zip(features[1:], self.choices[1:], strict=True):
                of_choice += [text + choice + feature for feature in described]
        return features

    def _of_whole(self, choice: str) -> list[str]:
        part, usual = self.part, self.part.entry.readings
        rank = min(usual.index(choice), 1) if choice in usual else "rare"
        features = [f"rank {rank} {len(part.text) > 1} {part.text in learnt_choices()}"]
        if len(part.text) > 1:
            features.append(f"rank of {part.text} {choice}")
        if len(part.text) == 2 and rank == 0:
            features += [f"rank bound {step}" for step in range(int(min(_binding(part), 6)) + 1)]
        return features

    def _of_character(
        self,
        character: str,
        syllables: tuple[str, ...],
        before: list[context.Neighbour],
        after: list[context.Neighbour],
    ) -> Iterator[list[str]]:
        grammar, vocabulary = context.context_features(before, after)
        grammar += _place_in_word(self.part)
        overlaps = list(context.overlapping_readings(character, before, after))
        is_word, both = len(self.part.text) > 1, grammar + vocabulary
        if character == "为":
            both += context.wei_features(before, after)
        if not is_word:
            both += _inside_word(self.part, before, after) or self._setting
        for syllable in syllables:
            key = character + syllable
            # The other readings are weighed against the usual one, which needs no weights.
            is_usual = syllable in usual_readings(character)[:1]
            features = [] if is_usual else [key + feature for feature in both]
            if role := context.roles().get(key):
                features += [role, *[role + feature for feature in grammar]]
            features += [f"overlap {s}" for s, said in overlaps if said == syllable and not is_word]
            yield features

    def _network_columns(self) -> Iterator[tuple[int, tuple[str, ...], tuple[str, ...]]]:
        for place, syllables in self._columns.items():
            known = (look_up(self.part.text[place]) or NO_ENTRY).network_readings
            if len(set(syllables).intersection(known)) > 1:
                yield place, syllables, known


def network_features(doubts: list[Doubt], sentence: str) -> list[list[list[str]]]:
    """For each choice of each doubt, how far g2pM puts it behind its own favourite."""
    features = [[["asked"] for _ in doubt.choices] for doubt in doubts]
    asked = [
        (doubt.part, found, *column)
        for doubt, found in zip(doubts, features, strict=True)
        for column in doubt._network_columns()
    ]
    if not asked:
        return features
    model = network()
    ending = "" if sentence[-1] in "。！？" else "。"  # as in the sentences that it learnt from
    is_prose = sentence.endswith("。") and _SIGNS_OF_SPEECH.isdisjoint(sentence)
    logits = model.score(sentence + ending, [part.position + place for part, _, place, *_ in asked])
    for (part, found, place, syllables, known), row in zip(asked, logits, strict=True):
        scores = {s: row[model.classes[s]] for s in syllables if s in known and s in model.classes}
        best = max(scores.values(), default=0)
        # It learnt from an encyclopaedia, and knows long prose and rare characters best.
        rarity = bisect_left(_RARITY_COUNTS, count_of(part.text[place]))
        trust = f"g2pM trust {is_prose} {rarity}", f"g2pM length {is_prose} {len(sentence) > 20}"
        setting = f"{part.text in learnt_choices()} {min(len(sentence) // 12, 2)}"
        for choice, syllable in zip(found, syllables, strict=True):
            steps = bisect_left(_NETWORK_STEPS, best - scores.get(syllable, best - 4))
            choice += [f"g2pM {step} {setting}" for step in range(steps)]
            choice += trust * steps
            choice += [f"g2pM {part.text[place]}{syllable} {step}" for step in range(0, steps, 3)]
    return features


def _inner_neighbour(text: str) -> context.Neighbour:
    return context.neighbour(text, (look_up(text) or NO_ENTRY).tag or "n")


def _place_in_word(part: Part) -> list[str]:
    if part.is_whole:
        return []
    word = part.word
    place = "first" if not part.first else "last" if word.text.endswith(part.text) else "inside"
    if is_personal_name(word.text):
        return [f"name {place}", f"name {place} {len(word.text)}"]
    return [f"in {word.text}", f"in {word.tag[:2]} {place}"]


def _inside_word(
    part: Part, before: list[context.Neighbour], after: list[context.Neighbour]
) -> list[str]:
    """For a character of a listed word, which is read as in the words that have a reading."""
    word = part.word
    if part.is_whole or not count_of(word.text):
        return []
    sides = [("left", before[0])] if part.first else []
    sides += [("right", after[0])] if part.first + 1 < len(word.text) else []
    features = ["inside", f"inside {' '.join(side for side, _ in sides)}"]
    for side, other in sides:
        traits = other.name, f"{other.tag} {len(other.text)}", *other.kinds, *other.senses
        features += [f"inside {side} {trait}" for trait in traits]
    return features
