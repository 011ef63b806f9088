"""Full-context features: what surrounds each phone of a clause, in any language."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ttsselect.records.utterance import Break, Ints, Seconds, Token, Utterance

VALUES = 128  # every feature is a whole number below this; 0 stands for silence, or nothing there


@dataclass(frozen=True, slots=True)
class SyllableTraits:
    """One syllable, as its language describes it."""

    token: int
    ends_token: bool
    of_syllable: Mapping[str, int]
    of_phones: Mapping[str, Sequence[int]]  # has at least "phone"


@dataclass(frozen=True, slots=True)
class Language:
    """Voices refer to traits by name and to their values by number: only ever append to either."""

    name: str
    token_type: type[Token]
    syllables: Callable[[Sequence[Any]], list[SyllableTraits]]
    # From a token's labelled edges to those of the phones that `syllables` gives it.
    phone_edges: Callable[[Sequence[Seconds]], Sequence[Seconds]]
    # The neighbours, in phones or syllables, whose trait is a feature too.
    neighbours: Mapping[str, tuple[int, ...]]
    # The named sets of values to ask about, broad ones first. A trait without any is a count.
    classes: Mapping[str, Mapping[str, frozenset[int]]]
    # Recordings of single words are sped up to this mean length.
    talking_syllable_s: Seconds


@dataclass(frozen=True, slots=True)
class Contexts:
    """The phones of a clause, with a silence before and after."""

    names: tuple[str, ...]  # a neighbour's trait is named like "tone@-1"
    values: Ints  # (phones, names)
    tokens: Ints  # each phone's token; the silences go with the first and the last
    syllable_count: int


def describe(clause: Utterance, language: Language) -> Contexts:
    syllables = language.syllables(clause.tokens)
    sizes = [len(syllable.of_phones["phone"]) for syllable in syllables]
    of_phones = {
        trait: [0, *(value for syllable in syllables for value in syllable.of_phones[trait]), 0]
        for trait in syllables[0].of_phones
    }
    of_phones["phones_before"] = [0, *(1 + k for size in sizes for k in range(size)), 0]
    of_phones["phones_after"] = [0, *(size - k for size in sizes for k in range(size)), 0]
    traits = {t: [s.of_syllable[t] for s in syllables] for t in syllables[0].of_syllable}
    of_syllables = {
        trait: [0, *values, 0] for trait, values in (traits | _layout(clause, syllables)).items()
    }
    neighbours = {**language.neighbours, "break": (-1,)}
    for features in (of_phones, of_syllables):
        for trait in [trait for trait in features if trait in neighbours]:
            for step in neighbours[trait]:
                features[f"{trait}@{step:+d}"] = shifted(features[trait], step)
    repeats = [1, *sizes, 1]
    values = np.vstack([[*of_phones.values()], np.repeat([*of_syllables.values()], repeats, 1)])
    tokens = [0, *(syllable.token for syllable in syllables), syllables[-1].token]
    return Contexts(
        (*of_phones, *of_syllables),
        np.minimum(values.T, VALUES - 1).astype(np.uint8, order="C"),
        np.repeat(tokens, repeats),
        len(syllables),
    )


def shifted(values: Sequence[int], step: int) -> list[int]:
    """Each value's neighbour `step` places later, or 0 beyond the ends."""
    return [values[k + step] if 0 <= k + step < len(values) else 0 for k in range(len(values))]


def _layout(clause: Utterance, syllables: Sequence[SyllableTraits]) -> dict[str, list[int]]:
    """Each syllable's place in its word, prosodic word, phrase and clause, and their sizes."""
    count = len(syllables)
    tokens = [clause.tokens[syllable.token] for syllable in syllables]
    breaks = [
        min(token.break_after, Break.PHRASE) if syllable.ends_token else Break.NONE
        for token, syllable in zip(tokens, syllables, strict=True)
    ]
    breaks[-1] = max(tokens[-1].break_after, Break.CLAUSE)
    closes = {
        "word": [
            breaks[k] > Break.NONE or (syllables[k].ends_token and tokens[k].ends_word)
            for k in range(count)
        ],
        "prosodic_word": [strength >= Break.WORD for strength in breaks],
        "phrase": [strength >= Break.PHRASE for strength in breaks],
        "clause": [strength >= Break.CLAUSE for strength in breaks],
    }
    features = {
        "break": [1 + strength for strength in breaks],
        "closing_break": [int(breaks[-1])] * count,
        "question": [int(clause.question and breaks[-1] == Break.SENTENCE)] * count,
    }
    closes["syllable"] = [True] * count
    # At each level, how many have closed before each syllable.
    numbers = {level: np.cumsum(closing) - closing for level, closing in closes.items()}
    for part, whole in _PARTS_AND_WHOLES:
        wholes = numbers[whole]
        sizes = np.bincount(wholes[closes[part]])
        before = numbers[part] - (np.cumsum(sizes) - sizes)[wholes]
        features[f"{part}_from_start_of_{whole}"] = (before + 1).tolist()
        features[f"{part}_from_end_of_{whole}"] = (sizes[wholes] - before).tolist()
        for step in (0,) if whole == "clause" else (-1, 0, 1):
            neighbours = shifted(sizes.tolist(), step)
            features[f"{part}s_in_{whole}@{step:+d}"] = [neighbours[k] for k in wholes]
    return features


_PARTS_AND_WHOLES = (
    ("syllable", "word"),
    ("syllable", "prosodic_word"),
    ("syllable", "phrase"),
    ("syllable", "clause"),
    ("prosodic_word", "phrase"),
    ("prosodic_word", "clause"),
    ("phrase", "clause"),
)


def value_sets(symbols: Sequence[str], groups: Mapping[str, str]) -> dict[str, frozenset[int]]:
    """Classes of a trait whose values index `symbols`: the groups, then each symbol alone."""
    named = {**groups, **{f"is {symbol}": symbol for symbol in symbols}}
    return {name: frozenset(map(symbols.index, group.split())) for name, group in named.items()}
