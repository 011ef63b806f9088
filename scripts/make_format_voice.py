"""Make the tiny synthetic voice that later releases must still open.

Run it once for each new format, and never again for one that has been released. No person is in
it: its syllables are pulses and noise through two resonators. The compact format's voice is
`ttsselect export --compact` of the one in models/.
"""

import argparse
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from ttsselect.engines.training import write_labelled
from ttsselect.frontend import read_transcript
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import (
    FRAME_S,
    SPEECH_LEVEL_DB,
    LabelledRecording,
    Syllable,
    reading_key,
)
from ttsselect.unitdb.layout import LOSSLESS_FORMAT

RATE = 8_000
TEXTS = ("米是不大的。", "妈妈拿地图。")
INITIAL_S, FINAL_S, PAUSE_S = 0.05, 0.15, 0.1
FORMANTS_HZ = {"a": (750, 1200), "i": (300, 2300), "u": (320, 750), "e": (500, 1300)}
TONES_HZ = {1: (160, 160), 2: (120, 160), 3: (110, 95), 4: (170, 105), 5: (120, 115)}


def vowel(pinyin: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Samples, the pitch at each of them, and the pulses' places."""
    _, final, tone, _ = split_pinyin(pinyin)
    f0_hz = np.linspace(*TONES_HZ[tone], round(FINAL_S * RATE))
    samples = np.diff(np.floor(np.cumsum(f0_hz) / RATE), prepend=0)
    marks = np.flatnonzero(samples)
    for formant_hz in FORMANTS_HZ[final[0]]:
        pole = 0.95 * np.exp(2j * np.pi * formant_hz / RATE)
        samples = lfilter([1], np.poly([pole, pole.conjugate()]).real, samples)
    samples -= samples.mean()
    return samples / samples.std() * 10 ** (SPEECH_LEVEL_DB / 20), f0_hz, marks


def recording(number: int, text: str) -> LabelledRecording:
    utterance = read_transcript(text)
    length = round((2 * PAUSE_S + len(utterance.tokens) * (INITIAL_S + FINAL_S)) * RATE)
    samples = np.random.default_rng(number).normal(0, 1e-4, length)
    f0_hz, marks, edges_s = np.zeros(length + 1), [], []
    for index, token in enumerate(utterance.tokens):
        assert isinstance(token, Syllable)
        edges_s.append(
            tuple(np.cumsum([PAUSE_S + index * (INITIAL_S + FINAL_S), INITIAL_S, FINAL_S]).round(3))
        )
        start, middle, end = (round(edge_s * RATE) for edge_s in edges_s[-1])
        samples[start:middle] *= 100
        samples[middle:end], f0_hz[middle:end], vowel_marks = vowel(token.pinyin)
        marks.append(vowel_marks + middle)
    return LabelledRecording(
        f"synthetic-{number}",
        samples.astype(np.float32),
        RATE,
        utterance,
        tuple(edges_s),
        f0_hz[:: round(FRAME_S * RATE)].astype(np.float32),
        np.concatenate(marks),
        np.zeros(len(edges_s)),
        reading_key(utterance.tokens),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="tests/unitdb/voices, or with --hmm its models/")
    parser.add_argument("--hmm", action="store_true", help="with the acoustic model and the HMM")
    args = parser.parse_args()
    path = args.folder / f"format-{LOSSLESS_FORMAT}.db"
    facts = {"name": "synthetic", "language": "zh", "credit": "ttsselect", "licence": "CC0-1.0"}
    write_labelled(
        [recording(number, text) for number, text in enumerate(TEXTS)], path, facts, hmm=args.hmm
    )


if __name__ == "__main__":
    main()
