"""The network's inputs. Each is a choice among a few values, and so one row of the weights."""

from collections.abc import Sequence

import numpy as np

from ttsselect.records.phones import FINALS, INITIALS, PLACES, VOWEL_PATHS
from ttsselect.records.units import CONTEXT, PAUSE_INITIAL, Records
from ttsselect.records.utterance import Break, Ints, Syllable, words_of

# Voice files store weights by row: a change to these classes or to the tables needs a migration.
_PARTS_OF_SPEECH = "nvadrmqpcuyftz"
_MANNERS = ("", "m n l r", "s sh x", "f h", "c ch q", "z zh j", "p t k", "b d g")
_MANNER_NUMBERS = {initial: n for n, group in enumerate(_MANNERS) for initial in group.split()}
_UNKNOWN_REST_SYLLABLES = 3  # a sentence that was cut short stops before its final fall


def _classes(names: Sequence[str] | Sequence[int]) -> Ints:
    """Each name's number among the distinct names, and one more number for a pause."""
    numbers = np.unique(names, return_inverse=True)[1]
    return np.append(numbers, numbers.max() + 1)


_PLACE = _classes([PLACES[initial] for initial in INITIALS])
_MANNER = _classes([_MANNER_NUMBERS.get(initial, 0) for initial in INITIALS])
_FIRST_VOWEL = _classes([VOWEL_PATHS[final][0] for final in FINALS])
_MID_VOWEL = _classes([VOWEL_PATHS[final][2] for final in FINALS])
_LAST_VOWEL = _classes([VOWEL_PATHS[final][-1] for final in FINALS])
_VOWEL_ONSET = _PLACE.max() + 1 + _FIRST_VOWEL
_ONSETS = int(_VOWEL_ONSET.max()) + 1

_SIZES = {
    "initial": len(INITIALS) + 1, "final": len(FINALS) + 1, "right_initial": len(INITIALS) + 1,
    "tone": 6, "left_tone": 6, "right_tone": 6, "erhua": 2, "break_before": 5, "break_after": 5,
    "manner": _MANNER.max() + 1, "place": _PLACE.max() + 1, "right_onset": _ONSETS,
    "first_vowel": _FIRST_VOWEL.max() + 1, "last_vowel": _LAST_VOWEL.max() + 1,
    "left_vowel": _LAST_VOWEL.max() + 1, "word_length": 5, "next_word_length": 5,
    "place_in_word": 4, "part_of_speech": len(_PARTS_OF_SPEECH) + 1,
    "next_part_of_speech": len(_PARTS_OF_SPEECH) + 1, "since_pause": 10, "until_pause": 6,
    "fifth": 5, "from_start": 6, "to_end": 5, "text_break": 5, "bias": 1,
    "mid_vowel": _MID_VOWEL.max() + 1, "right_vowel": _FIRST_VOWEL.max() + 1,
    "left_manner": _MANNER.max() + 1, "right_manner": _MANNER.max() + 1,
    "second_left_tone": 6, "second_right_tone": 6, "left_break": 5, "right_break": 5,
}  # fmt: skip
_CONTEXT_INPUTS = _SIZES.keys() & set(CONTEXT.names or ())


class InputSet:
    """Inputs written as "tone" or, for every pairing of two or three, as "tone*left_tone"."""

    def __init__(self, description: str) -> None:
        terms = [term.split("*") for term in description.split()]
        self._names = sorted({name for term in terms for name in term})
        self._strides = np.zeros((len(self._names), len(terms)), np.int64)
        sizes = []
        for column, term in enumerate(terms):
            size = 1
            for name in term:
                self._strides[self._names.index(name), column] = size
                size *= int(_SIZES[name])
            sizes.append(size)
        self._first_rows = np.cumsum([0, *sizes[:-1]])
        self.size = sum(sizes)

    def rows(self, features: dict[str, Ints]) -> Ints:
        """(syllables, inputs): the weight rows that are switched on."""
        values = np.array([features[name] for name in self._names], np.int64).T
        return values @ self._strides + self._first_rows


# Pauses are predicted from the text alone, and all else from the text and the pauses.
PAUSE_INPUTS = InputSet(
    "bias text_break part_of_speech next_part_of_speech word_length*text_break "
    "next_word_length*text_break to_end from_start"
)
PROSODY_INPUTS = InputSet(
    "bias initial final tone erhua right_initial right_onset left_vowel tone*left_tone "
    "tone*right_tone left_tone*tone*right_tone tone*manner tone*break_after tone*break_before "
    "manner*break_before initial*first_vowel place*first_vowel last_vowel*break_after "
    "word_length*place_in_word next_word_length part_of_speech since_pause until_pause "
    "tone*fifth from_start tone*to_end"
)
SPECTRUM_INPUTS = InputSet(
    "bias initial final tone erhua right_initial left_vowel initial*first_vowel place*final "
    "manner*left_vowel last_vowel*right_onset break_before break_after"
)


def text_features(
    syllables: Sequence[Syllable], before: int = 0, after: int = 0
) -> dict[str, Ints]:
    """What is known before any pause is placed. A clause gets what it would in its whole sentence.

    `before` and `after` count the syllables of the same sentence that are not given.
    """
    words = words_of(syllables)
    rows = []
    for word, next_word in zip(words, [*words[1:], []], strict=True):
        following = next_word if word[-1].break_after < Break.CLAUSE else []
        for position, syllable in enumerate(word):
            place = (position > 0) + 2 * (position < len(word) - 1)
            layout = (min(len(word), 4), min(len(following), 4), place, syllable.break_after)
            rows.append((*layout, _part_of_speech(word), _part_of_speech(following)))
    names = ("word_length", "next_word_length", "place_in_word", "text_break")
    features = dict(
        zip((*names, "part_of_speech", "next_part_of_speech"), np.array(rows).T, strict=True)
    )
    places, sentence_lengths = _places_in_sentences(syllables, before, after)
    return features | {
        "bias": np.zeros(len(syllables), np.int64),
        "fifth": 5 * places // sentence_lengths,
        "from_start": np.minimum((places + 1) // 2, 5),
        "to_end": np.minimum(sentence_lengths - 1 - places, 4),
    }


def _places_in_sentences(
    syllables: Sequence[Syllable], before: int, after: int
) -> tuple[Ints, Ints]:
    """Each syllable's index in its sentence, and the length of that sentence."""
    if not after and syllables[-1].break_after < Break.SENTENCE:
        after = _UNKNOWN_REST_SYLLABLES
    starts = [i + 1 for i, s in enumerate(syllables[:-1]) if s.break_after == Break.SENTENCE]
    edges = np.array([-before, *starts, len(syllables) + after])
    indexes = np.arange(len(syllables))
    sentences = edges.searchsorted(indexes, "right") - 1
    return indexes - edges[sentences], np.diff(edges)[sentences]


def _part_of_speech(word: Sequence[Syllable]) -> int:
    return _PARTS_OF_SPEECH.find(word[0].part_of_speech[:1] or "?") + 1 if word else 0


def sound_features(contexts: Records) -> dict[str, Ints]:
    """The sounds of each syllable and of its neighbours, and its place between two pauses."""
    indexes = np.arange(len(contexts))
    ends = indexes[contexts["right_initial"] == PAUSE_INITIAL]
    stretch = ends.searchsorted(indexes)
    starts = np.concatenate(([0], ends + 1))
    right_vowel = _VOWEL_ONSET[contexts["right_final"]]
    right_initial = contexts["right_initial"]
    has_left, has_right = contexts["left_tone"] > 0, contexts["right_tone"] > 0
    left, right = contexts.take(indexes - 1), contexts.take(indexes + 1, mode="clip")
    return {name: contexts[name] for name in _CONTEXT_INPUTS} | {
        "manner": _MANNER[contexts["initial"]],
        "place": _PLACE[contexts["initial"]],
        "first_vowel": _FIRST_VOWEL[contexts["final"]],
        "last_vowel": _LAST_VOWEL[contexts["final"]],
        "left_vowel": _LAST_VOWEL[contexts["left_final"]],
        "right_onset": np.where(right_initial == 0, right_vowel, _PLACE[right_initial]),
        "mid_vowel": _MID_VOWEL[contexts["final"]],
        "right_vowel": _FIRST_VOWEL[contexts["right_final"]],
        "left_manner": _MANNER[left["initial"]] * has_left,
        "right_manner": _MANNER[right_initial],
        "second_left_tone": left["left_tone"] * has_left,
        "second_right_tone": right["right_tone"] * has_right,
        "left_break": left["break_before"] * has_left,
        "right_break": right["break_after"] * has_right,
        "since_pause": np.minimum(indexes - starts[stretch], 9),
        "until_pause": np.minimum(ends[stretch] - indexes, 5),
    }
