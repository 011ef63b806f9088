"""Train the English letter-to-sound network on the packaged dictionary (a few minutes).

    python scripts/train_letter_to_sound.py

Letters are first aligned to phones by expectation maximisation. benchmarks/text/letter_to_sound.py
measures the result on the words that are held out here.
"""

import argparse
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from ttsselect.frontend.english import letter_to_sound as network
from ttsselect.frontend.english.arpabet import CONSONANTS, VOWELS, Pronunciation
from ttsselect.frontend.english.dictionary import all_entries
from ttsselect.prosody_nn.adam import Adam
from ttsselect.records.utterance import Floats, Ints

PHONE_NUMBERS = {phone: number for number, phone in enumerate(sorted(VOWELS | CONSONANTS), 1)}
BASE = len(PHONE_NUMBERS) + 1  # a sound of up to two phones is a two-digit number in this base
ALIGNMENT_ROUNDS = 6
RAREST_SOUND = 15  # rarer ones come from abbreviations and slips in the dictionary
EMBEDDING_SIZE = 20
HIDDEN_SIZES = (512, 384)
BATCH_SIZE = 1024
PEAK_LEARNING_RATE = 4e-3
WEIGHT_DECAY = 0.05


def sound_numbers(pronunciations: list[Pronunciation]) -> Ints:
    """[width, word, j] numbers the sound of the `width` phones that end before phone j."""
    phones = np.array(
        [[0, *(PHONE_NUMBERS[p.rstrip("012")] for p in row)] for row in pronunciations]
    )
    return np.stack([0 * phones, phones, phones + BASE * np.roll(phones, 1, axis=1)])


def forward_backward(chances: Floats) -> Floats:
    """The posterior of each of chances[letter, width, word, j], j being where the sound ends."""
    letters, _, words, ends = chances.shape
    forward, backward = np.zeros((2, letters + 1, words, ends))
    forward[0, :, 0] = backward[-1, :, -1] = 1
    for i in range(letters):
        k = letters - 1 - i
        for width in range(3):
            forward[i + 1, :, width:] += (
                forward[i, :, : ends - width] * chances[i, width, :, width:]
            )
            backward[k, :, : ends - width] += (backward[k + 1] * chances[k, width])[:, width:]
    posteriors = chances * backward[1:, None] / forward[-1, :, -1:]
    for width in range(3):
        posteriors[:, width, :, :width] = 0
        posteriors[:, width, :, width:] *= forward[:-1, :, : ends - width]
    return posteriors


def best_widths(chances: Floats) -> Ints:
    """Viterbi on the same trellis: how many phones each letter of each word takes."""
    letters, _, words, ends = chances.shape
    best, choices = np.eye(1, ends).repeat(words, 0), []
    for i in range(letters):
        arrivals = np.zeros((3, words, ends))
        for width in range(3):
            arrivals[width, :, width:] = best[:, : ends - width] * chances[i, width, :, width:]
        # The margin settles the tie between the halves of a double letter the same way each time.
        choices.append((arrivals * np.array([1 + 1e-9, 1, 1])[:, None, None]).argmax(0))
        best = arrivals.max(0)
    widths, end = np.zeros((words, letters), int), np.full(words, ends - 1)
    for i in reversed(range(letters)):
        widths[:, i] = choices[i][np.arange(words), end]
        end -= widths[:, i]
    return widths


def align(pronunciations: dict[str, Pronunciation]) -> dict[str, list[str]]:
    """The sound of each letter of each word."""
    shapes = defaultdict(list)
    for word, phones in pronunciations.items():
        if len(phones) <= 2 * len(word):
            shapes[len(word), len(phones)].append(word)
    groups = []
    for words in shapes.values():
        letters = np.array([[network.ALPHABET.index(letter) for letter in word] for word in words])
        sounds = sound_numbers([pronunciations[word] for word in words])
        groups.append((words, letters.T[:, None, :, None] * BASE**2 + sounds))
    chances = np.tile(np.where(np.arange(BASE**2) < BASE, 1, 0.01), len(network.ALPHABET))
    for _ in range(ALIGNMENT_ROUNDS):
        counts = np.full((len(network.ALPHABET), BASE**2), 1e-3)
        for _, pairs in groups:
            posteriors = forward_backward(chances[pairs])
            counts.flat += np.bincount(pairs.ravel(), posteriors.ravel(), counts.size)
        chances = (counts / counts.sum(1, keepdims=True)).ravel()
    return {
        word: [" ".join(pronunciations[word][a:b]) for a, b in pairwise([0, *widths.cumsum()])]
        for words, pairs in groups
        for word, widths in zip(words, best_widths(chances[pairs]), strict=True)
    }


def make_examples(aligned: dict[str, list[str]], sounds: list[str]) -> tuple[Ints, Ints]:
    numbers = {sound: number for number, sound in enumerate(sounds)}
    stresses = network.count_stresses(sounds)
    by_length = defaultdict(list)
    for word, spoken in aligned.items():
        if all(sound in numbers for sound in spoken):
            by_length[len(word)].append(word)
    inputs, targets = [], []
    for length, words in by_length.items():
        letters = network.encode_letters(words)
        chosen = np.array([[numbers[sound] for sound in aligned[word][::-1]] for word in words])
        for step in range(length):
            inputs.append(network.network_inputs(letters, chosen[:, :step], *stresses))
            targets.append(chosen[:, step])
    return np.concatenate(inputs), np.concatenate(targets)


def gradients(model: dict[str, Floats], inputs: Ints, targets: Ints) -> dict[str, Floats]:
    """Of the mean cross entropy."""
    layers = network.activations(model, inputs)
    error = np.exp(np.maximum(network.log_softmax(layers[-1]), -30))  # denormals are slow
    error[np.arange(len(targets)), targets] -= 1
    error /= len(targets)
    found = {}
    for layer in (2, 1, 0):
        found[f"weights{layer}"], found[f"biases{layer}"] = layers[layer].T @ error, error.sum(0)
        error = error @ model[f"weights{layer}"].T
        if layer:
            error *= layers[layer] > 0
    cells = inputs[:, :, None] * EMBEDDING_SIZE + np.arange(EMBEDDING_SIZE)
    sums = np.bincount(cells.ravel(), error.ravel(), model["embeddings"].size)
    return {**found, "embeddings": sums.reshape(-1, EMBEDDING_SIZE).astype(np.float32)}


def train(inputs: Ints, targets: Ints, sound_count: int, epochs: int) -> dict[str, Floats]:
    """AdamW, with a learning rate that rises briefly and then falls to nothing."""
    random = np.random.default_rng(0)
    model = {"embeddings": random.normal(size=(network.FIRST_SOUND + sound_count, EMBEDDING_SIZE))}
    sizes = [inputs.shape[1] * EMBEDDING_SIZE, *HIDDEN_SIZES, sound_count]
    for layer, shape in enumerate(pairwise(sizes)):
        model[f"weights{layer}"] = random.normal(0, shape[0] ** -0.5, shape)
        model[f"biases{layer}"] = np.zeros(shape[1])
    model = {name: array.astype(np.float32) for name, array in model.items()}
    adam = Adam(model, {}, WEIGHT_DECAY, epsilon=1e-8)
    order = np.concatenate([random.permutation(len(targets)) for _ in range(epochs)])
    batches = np.array_split(order, len(order) // BATCH_SIZE)
    for step, batch in enumerate(batches, 1):
        rate = PEAK_LEARNING_RATE * min(step / 300, 1 - step / len(batches))
        adam.step(gradients(model, inputs[batch], targets[batch]), rate)
    return model


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--epochs", type=int, default=6)
    epochs = parser.parse_args().epochs
    entries = all_entries().items()
    aligned = align({w: e.pronunciations[0] for w, e in entries if not network.is_held_out(w)})
    counts = Counter(sound for spoken in aligned.values() for sound in spoken)
    sounds = sorted(sound for sound, count in counts.items() if count >= RAREST_SOUND)
    model = train(*make_examples(aligned, sounds), len(sounds), epochs)
    halves = {name: array.astype(np.float16) for name, array in model.items()}
    np.savez_compressed(network.MODEL_PATH, sounds=np.array(sounds), **halves)
    print(f"{len(aligned)} words, {len(sounds)} sounds in {network.MODEL_PATH}")


if __name__ == "__main__":
    main()
