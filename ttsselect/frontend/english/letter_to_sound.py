"""Pronounces unknown words with a small network trained on CMUdict.

Each letter sounds as no, one or two phones. The network reads a word from its end, where English
stress is decided, and sees the letters around the current one and the sounds already chosen.
"""

import zlib
from functools import cache

import numpy as np

from ttsselect.frontend.english.arpabet import Pronunciation
from ttsselect.frontend.english.dictionary import DATA
from ttsselect.records.utterance import Arrays, Floats, Ints

MODEL_PATH = DATA / "letter_to_sound.npz"
ALPHABET = " 'abcdefghijklmnopqrstuvwxyz"
LETTERS_READ = 5
LETTERS_AHEAD = 7
SOUNDS_READ = 5
_MOST_VOWELS = 5
# One table of embeddings: letters, then counts of vowels so far, "stress given", then sounds.
_FIRST_COUNT = len(ALPHABET)
_FIRST_STRESS = _FIRST_COUNT + _MOST_VOWELS + 1
_NO_SOUND = _FIRST_STRESS + 2
FIRST_SOUND = _NO_SOUND + 1
_BEAM = 8


def guess_pronunciation(word: str) -> Pronunciation:
    """The likeliest reading of a word over ALPHABET that has exactly one primary stress."""
    model = _model()
    vowels, primaries = count_stresses(model["sounds"].tolist())
    letters = encode_letters([word])
    paths, scores = np.zeros((1, 0), int), np.zeros(1)
    for step in range(len(word)):
        inputs = network_inputs(letters.repeat(len(paths), 0), paths, vowels, primaries)
        totals = scores[:, None] + log_softmax(activations(model, inputs)[-1])
        stresses = primaries[paths].sum(1)[:, None] + primaries
        totals[stresses > 1] = -np.inf
        if step == len(word) - 1:
            totals[stresses == 0] = -np.inf
        best = np.argsort(-totals, axis=None, kind="stable")[:_BEAM]
        parents, sounds = np.divmod(best, totals.shape[1])
        paths, scores = np.column_stack([paths[parents], sounds]), totals.flat[best]
    return tuple(" ".join(model["sounds"][paths[0, ::-1]]).split())


def is_held_out(word: str) -> bool:
    """One dictionary word in twenty is kept from training, to measure accuracy on."""
    return zlib.crc32(word.encode()) % 20 == 0


def encode_letters(words: list[str]) -> Ints:
    """Words of one length as rows of letter numbers, reversed and padded."""
    letters = np.array([[ALPHABET.index(letter) for letter in word[::-1]] for word in words])
    return np.pad(letters, ((0, 0), (LETTERS_READ, LETTERS_AHEAD)))


def count_stresses(sounds: list[str]) -> tuple[Ints, Ints]:
    """How many vowels, and how many primary stresses, each sound holds."""
    vowels = [sum(character.isdigit() for character in sound) for sound in sounds]
    return np.array(vowels), np.array([sound.count("1") for sound in sounds])


def network_inputs(letters: Ints, chosen: Ints, vowels: Ints, primaries: Ints) -> Ints:
    """Embedding numbers for the next letter of each row, after its `chosen` sounds."""
    step = chosen.shape[1]
    history = np.pad(chosen + FIRST_SOUND, ((0, 0), (SOUNDS_READ, 0)), constant_values=_NO_SOUND)
    window = letters[:, step : step + LETTERS_READ + 1 + LETTERS_AHEAD]
    vowel_count = _FIRST_COUNT + np.minimum(vowels[chosen].sum(1), _MOST_VOWELS)
    has_stress = _FIRST_STRESS + (primaries[chosen].sum(1) > 0)
    return np.column_stack([window, history[:, step:], vowel_count, has_stress])


def activations(model: Arrays, inputs: Ints) -> list[Floats]:
    """The embedded inputs, two hidden layers and the score of each sound."""
    layers = [model["embeddings"][inputs].reshape(len(inputs), -1)]
    for layer in range(3):
        output = layers[-1] @ model[f"weights{layer}"] + model[f"biases{layer}"]
        layers.append(np.maximum(output, 0) if layer < 2 else output)
    return layers


def log_softmax(scores: Floats) -> Floats:
    """The log probabilities of each row of scores."""
    shifted = scores - scores.max(1, keepdims=True)
    return shifted - np.log(np.exp(shifted).sum(1, keepdims=True))


@cache
def _model() -> Arrays:
    with np.load(MODEL_PATH) as stored:
        return {
            name: array if name == "sounds" else array.astype(np.float32)
            for name, array in stored.items()
        }
