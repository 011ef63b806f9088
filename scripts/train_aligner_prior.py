"""Train the phone models that every alignment starts from.

    python scripts/train_aligner_prior.py AISHELL3_SSB0139/train HSK_WORDS

The corpora are labelled by the aligner as it stands. Two speakers are made to stand for many by
changing the length of the vocal tract, the pace, the microphone, the room and the noise.

hsk-words makes the result CC BY-SA. With AISHELL-1's S0150 in its place the licence would be
Apache-2.0, but the studio then questions many more good takes, above all of single words.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import fft
from sklearn.neural_network import MLPClassifier

import ttsselect
from ttsselect.corpus_tools.alignment.aligner import align
from ttsselect.corpus_tools.alignment.graph import transcript_graph
from ttsselect.corpus_tools.alignment.prior import cepstral_mean, network_inputs
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE
from ttsselect.corpus_tools.analysis.frames import HOP_S, STATIC_CEPSTRA, VOICING
from ttsselect.corpus_tools.analysis.takes import Findings
from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.labelling import analyse_entries
from ttsselect.dsp.level import active_level_db
from ttsselect.dsp.mfcc import mfcc_at
from ttsselect.progress import unwatched
from ttsselect.records.utterance import SPEECH_LEVEL_DB, Floats, Samples

OUTPUT = Path(ttsselect.__file__).parent / "corpus_tools" / "alignment" / "data" / "prior.npz"
MOST_RECORDINGS = 1720  # of one corpus
PASSAGE_S = 8.0  # is given one voice and one room
HIDDEN = (256, 256)
EPOCHS, STEPS_AN_EPOCH = 7, 6
FEWEST_FRAMES = 30  # of a state that gets an output
# The pitch of a man and of a woman, and how far each one's formants are moved.
WARPS = {120: (0.92, 1.24), 220: (0.80, 1.08)}


class Passage(NamedTuple):
    samples: Samples
    sample_rate: int
    voicing: Floats
    states: list[tuple[str, ...]]  # for each frame
    pitch_hz: float


def passages_of(folder: Path) -> Iterator[Passage]:
    entries = read_corpus(folder).entries
    entries = entries[:: -(-len(entries) // MOST_RECORDINGS)]
    analyses, rate = analyse_entries(entries, TextOptions(), Findings(), unwatched)
    alignments = align(analyses, "zh", Findings(), unwatched)
    f0_hz = np.concatenate([analysis.sound.f0_hz for analysis in analyses])
    pitch_hz = float(np.median(f0_hz[f0_hz > 0]))
    samples, voicing, states = [], [], []
    for alignment in alignments:
        analysis, ids = alignment.analysis, {PAUSE: 0}
        graph = transcript_graph(analysis.take.utterance, "zh", ids)
        if ANY_SPEECH in ids:
            continue
        names = [state[:3] for state in ids]
        states += [names[i] for i in graph.models[graph.graph.columns[alignment.state_path]]]
        voicing.append(analysis.sound.frames[:, VOICING])
        samples.append(analysis.sound.load_samples()[: int(len(voicing[-1]) * HOP_S * rate)])
        if len(states) * HOP_S > PASSAGE_S:
            yield Passage(np.concatenate(samples), rate, np.concatenate(voicing), states, pitch_hz)
            samples, voicing, states = [], [], []


def in_another_room(samples: Samples, rate: int, chance: np.random.Generator) -> Samples:
    size = fft.next_fast_len(len(samples) + rate, real=True)
    hz = fft.rfftfreq(size, 1 / rate)
    knots_hz = np.geomspace(100, 8000, 8)

    def colour(spread_db: float, tilt_db: float) -> Floats:
        gains_db = chance.normal(0, spread_db, 8) + np.linspace(0, tilt_db, 8)
        return np.interp(hz, knots_hz, 10 ** (gains_db / 20)).astype(np.float32)

    spectrum = fft.rfft(samples, size) * colour(4, chance.uniform(-8, 8))
    if chance.random() < 0.5:
        decay = np.exp(-6.9 * np.arange(rate // 2) / rate / chance.uniform(0.1, 0.6))
        echo = chance.normal(size=len(decay)) * decay
        echo *= chance.uniform(0.1, 0.7) / np.linalg.norm(echo)
        spectrum *= 1 + fft.rfft(echo.astype(np.float32), size)
    if chance.random() < 0.15:
        spectrum *= hz < chance.uniform(3500, 6000)
    speech = fft.irfft(spectrum, size)[: len(samples)]
    level_db = SPEECH_LEVEL_DB + chance.normal(0, 2)
    speech *= 10 ** ((level_db - active_level_db(speech, rate)) / 20)
    white = chance.standard_normal(2 * len(hz), np.float32).view(np.complex64)
    noise = fft.irfft(white * colour(5, chance.uniform(-35, 0)), size)[: len(samples)]
    return speech + noise / noise.std() * 10 ** ((level_db - chance.uniform(14, 60)) / 20)


def augmented(passage: Passage, chance: np.random.Generator) -> tuple[Floats, list]:
    """The network's inputs and their states, as another person might have said the passage."""
    warps = WARPS[min(WARPS, key=lambda hz: abs(np.log(hz / passage.pitch_hz)))]
    rate = round(passage.sample_rate * chance.uniform(*warps) / 100) * 100
    syllable_frames = sum(state != PAUSE[:3] for state in passage.states) / sum(
        a != b and b[2].endswith("/4")
        for a, b in zip(passage.states, passage.states[1:], strict=False)
    )
    step = np.clip(syllable_frames / chance.uniform(16, 34), 0.65, 2.0)
    places = np.arange(0, len(passage.states) - 1, step)
    samples = in_another_room(passage.samples, passage.sample_rate, chance).astype(np.float32)
    cepstra = mfcc_at(samples, rate, (places + 0.5) * HOP_S * passage.sample_rate / rate)
    nearest = np.rint(places).astype(int)
    frames = np.column_stack([cepstra[:, :STATIC_CEPSTRA], passage.voicing[nearest]])
    frames[:, 1:-1] *= chance.normal(1, 0.15, STATIC_CEPSTRA - 1)
    inputs = network_inputs(frames, cepstral_mean([frames]), range(len(frames)))
    inputs += 0.3 * chance.standard_normal(inputs.shape, np.float32)
    return inputs, [passage.states[i] for i in nearest]


def train(passages: list[Passage]) -> dict[str, np.ndarray]:
    chance = np.random.default_rng(0)
    counts = Counter(state for passage in passages for state in passage.states)
    states = sorted(state for state, count in counts.items() if count >= FEWEST_FRAMES)
    numbers = {state: number for number, state in enumerate(states)}
    network = MLPClassifier(HIDDEN, batch_size=512, learning_rate_init=2e-3, random_state=0)
    seen, history = np.zeros(len(states)), []
    for _ in range(EPOCHS):
        for part in np.array_split(chance.permutation(len(passages)), STEPS_AN_EPOCH):
            inputs, names = zip(*(augmented(passages[i], chance) for i in part), strict=True)
            labels = np.array([numbers.get(name, -1) for passage in names for name in passage])
            kept = (labels >= 0) & (
                (labels != numbers[PAUSE[:3]]) | (chance.random(len(labels)) < 0.4)
            )
            network.partial_fit(
                np.concatenate(inputs)[kept], labels[kept], classes=range(len(states))
            )
            seen += np.bincount(labels[kept], minlength=len(states))
            history.append([array.copy() for array in network.coefs_ + network.intercepts_])
        print(f"cross-entropy {network.loss_:.2f}", flush=True)
    # The mean of the last epoch's weights does what a falling learning rate would.
    names = [f"{kind}{n}" for kind in ("weights", "biases") for n in range(len(HIDDEN) + 1)]
    means = [np.mean(steps, axis=0) for steps in zip(*history[-STEPS_AN_EPOCH:], strict=True)]
    arrays = {name: mean.astype(np.float16) for name, mean in zip(names, means, strict=True)}
    return arrays | {"states": np.array(states), "shares": seen / seen.sum()}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+", type=Path, help="Mandarin, one speaker in each")
    folders = parser.parse_args().corpora
    passages = [passage for folder in folders for passage in passages_of(folder)]
    np.savez_compressed(OUTPUT, **train(passages))
