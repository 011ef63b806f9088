"""The network's inputs. Each is a choice among a few values, and so one row of the weights."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.phones import FINALS, INITIALS, PLACES, VOWEL_PATHS
from ttsselect.records.units import PAUSE_INITIAL, Records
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

# How many values each feature has: those of the text, and then those of the sounds and pauses.
_TEXT_SIZES = {
    "word_length": 5, "next_word_length": 5, "place_in_word": 4, "text_break": 5,
    "part_of_speech": len(_PARTS_OF_SPEECH) + 1, "next_part_of_speech": len(_PARTS_OF_SPEECH) + 1,
    "fifth": 5, "from_start": 6, "to_end": 5,
}  # fmt: skip
_SIZES = _TEXT_SIZES | {
    "bias": 1, "initial": len(INITIALS) + 1, "final": len(FINALS) + 1, "erhua": 2,
    "right_initial": len(INITIALS) + 1, "right_onset": _VOWEL_ONSET.max() + 1,
    "place": _PLACE.max() + 1, "since_pause": 10, "until_pause": 6,
    "mid_vowel": _MID_VOWEL.max() + 1,
    **dict.fromkeys(("first_vowel", "right_vowel"), _FIRST_VOWEL.max() + 1),
    **dict.fromkeys(("last_vowel", "left_vowel"), _LAST_VOWEL.max() + 1),
    **dict.fromkeys(("manner", "left_manner", "right_manner"), _MANNER.max() + 1),
    "tone": 6, "left_tone": 6, "right_tone": 6, "second_left_tone": 6, "second_right_tone": 6,
    "break_before": 5, "break_after": 5, "left_break": 5, "right_break": 5,
}  # fmt: skip
FEATURES = np.dtype([(name, "u1") for name in _SIZES])  # of one syllable
_NO_SOUND_FEATURES = [0] * (len(_SIZES) - len(_TEXT_SIZES))


class InputSet:
    """Inputs written as "tone" or, for every pairing of two or three, as "tone*left_tone"."""

    def __init__(self, description: str) -> None:
        terms, names = description.split(), list(_SIZES)
        self._strides = np.zeros((len(names), len(terms)), np.float32)  # floats multiply quicker
        self._first_rows = np.zeros(len(terms), np.float32)
        self.size = 0
        for column, term in enumerate(terms):
            self._first_rows[column], stride = self.size, 1
            for name in term.split("*"):
                self._strides[names.index(name), column] = stride
                stride *= int(_SIZES[name])
            self.size += stride

    def rows(self, features: Records) -> Ints:
        """(syllables, inputs): the weight rows that are switched on."""
        values = features.view(np.uint8).reshape(-1, FEATURES.itemsize)
        return (values @ self._strides + self._first_rows).astype(np.int64)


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


def text_features(syllables: Sequence[Syllable], before: int = 0, after: int = 0) -> Records:
    """FEATURES with what is known before any pause is placed.

    `before` and `after` count the syllables of the same sentence that are not given, so that a
    clause gets what it would in its whole sentence.
    """
    words, places = words_of(syllables), _places_in_sentences(syllables, before, after)
    values: list[int] = []
    for word, next_word in zip(words, [*words[1:], []], strict=True):
        following = next_word if word[-1].break_after < Break.CLAUSE else []
        lengths = min(len(word), 4), min(len(following), 4)
        classes = _part_of_speech(word), _part_of_speech(following)
        for position, syllable in enumerate(word):
            place_in_word = (position > 0) + 2 * (position < len(word) - 1)
            values += (*lengths, place_in_word, syllable.break_after, *classes, *next(places))
            values += _NO_SOUND_FEATURES
    return np.frombuffer(bytearray(values), FEATURES)


def _places_in_sentences(
    syllables: Sequence[Syllable], before: int, after: int
) -> Iterator[tuple[int, int, int]]:
    """Each syllable's features fifth, from_start and to_end."""
    if not after and syllables[-1].break_after < Break.SENTENCE:
        after = _UNKNOWN_REST_SYLLABLES
    starts = [i + 1 for i, s in enumerate(syllables[:-1]) if s.break_after == Break.SENTENCE]
    for start, end in pairwise([-before, *starts, len(syllables) + after]):
        for index in range(max(start, 0), end):
            place = index - start
            yield 5 * place // (end - start), min((place + 1) // 2, 5), min(end - 1 - index, 4)


def _part_of_speech(word: Sequence[Syllable]) -> int:
    return _PARTS_OF_SPEECH.find(word[0].part_of_speech[:1] or "?") + 1 if word else 0


@kernel()
def add_sound_features(features: Records, contexts: Records) -> None:
    """The sounds of each syllable and of its neighbours, and its place between two pauses."""
    last = len(contexts) - 1
    for index in range(len(contexts)):
        feature, sound = features[index], contexts[index]
        feature.initial, feature.final, feature.erhua = sound.initial, sound.final, sound.erhua
        feature.tone, feature.right_initial = sound.tone, sound.right_initial
        feature.left_tone, feature.right_tone = sound.left_tone, sound.right_tone
        feature.break_before, feature.break_after = sound.break_before, sound.break_after
        feature.manner, feature.place = _MANNER[sound.initial], _PLACE[sound.initial]
        feature.first_vowel, feature.mid_vowel = _FIRST_VOWEL[sound.final], _MID_VOWEL[sound.final]
        feature.last_vowel = _LAST_VOWEL[sound.final]
        feature.left_vowel = _LAST_VOWEL[sound.left_final]
        feature.right_vowel = _FIRST_VOWEL[sound.right_final]
        feature.right_manner = _MANNER[sound.right_initial]
        if sound.right_initial:
            feature.right_onset = _PLACE[sound.right_initial]
        else:
            feature.right_onset = _VOWEL_ONSET[sound.right_final]
        if sound.left_tone:
            left = contexts[index - 1]
            feature.left_manner, feature.left_break = _MANNER[left.initial], left.break_before
            feature.second_left_tone = left.left_tone
        if sound.right_tone:
            right = contexts[min(index + 1, last)]
            feature.second_right_tone, feature.right_break = right.right_tone, right.break_after
        if index and contexts[index - 1].right_initial != PAUSE_INITIAL:
            feature.since_pause = min(features[index - 1].since_pause + 1, 9)
    for index in range(last - 1, -1, -1):
        if contexts[index].right_initial != PAUSE_INITIAL:
            features[index].until_pause = min(features[index + 1].until_pause + 1, 5)
