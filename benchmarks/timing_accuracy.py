"""How well timings agree with the audio, at each speed.

python benchmarks/timing_accuracy.py VOICE SENTENCES.tsv

Edges: a sentence's first start and last end, against where its sound passes 40 dB below its peak.
Inner boundaries: each syllable's start, against where dynamic time warping of the audio finds the
moment that starts it at speed 1. Any error of the voice's own labels is in both, and is not seen.
"""

import argparse

import librosa
import numpy as np

from ttsselect import Speech, Voice
from ttsselect.frontend.files.batch_lists import read_batch

SPEEDS = (0.25, 0.5, 1.0, 2.0, 4.0)
TOLERANCE_MS = 20
FRAMES_A_SECOND = 400


def edge_errors_s(speech: Speech) -> list[float]:
    power = np.convolve(speech.samples**2, np.ones(speech.sample_rate // 200), "same")
    heard_s = np.flatnonzero(power > power.max() / 10_000) / speech.sample_rate
    return [speech.timings[0].start_s - heard_s[0], speech.timings[-1].end_s - heard_s[-1]]


def inner_errors_s(usual: Speech, changed: Speech) -> list[float]:
    rate = usual.sample_rate
    hop = rate // FRAMES_A_SECOND
    options = {"n_fft": 1024, "win_length": rate // 50, "n_mels": 24, "fmax": 7_500}
    spectra = (
        librosa.feature.melspectrogram(y=speech.samples, sr=rate, hop_length=hop, **options)
        for speech in (usual, changed)
    )
    _, path = librosa.sequence.dtw(*(np.log(spectrum + 1e-5) for spectrum in spectra))
    return [
        after.start_s
        - path[path[:, 0] == round(before.start_s * rate / hop), 1].mean() * hop / rate
        for before, after in zip(usual.timings[1:], changed.timings[1:], strict=True)
    ]


def summary(errors_s: list[float]) -> str:
    if not errors_s:
        return "the reference"
    sizes_ms = np.abs(errors_s) * 1_000
    return f"{np.median(sizes_ms):.0f} ms, {np.mean(sizes_ms <= TOLERANCE_MS):.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice")
    parser.add_argument("sentences", help="lines of id<TAB>text")
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--engine")
    args = parser.parse_args()
    voice = Voice.open(args.voice)
    texts = [text for _, text in read_batch(args.sentences)[: args.count]]
    usual = [voice.say(text, engine=args.engine) for text in texts]
    print(f"| Speed | Edges: median, within {TOLERANCE_MS} ms | Inner boundaries |")
    print("| --- | --- | --- |")
    for speed in SPEEDS:
        edges, inner = [], []
        for text, reference in zip(texts, usual, strict=True):
            speech = voice.say(text, speed=speed, engine=args.engine)
            edges += edge_errors_s(speech)
            inner += inner_errors_s(reference, speech) if speed != 1 else []
        print(f"| {speed:g} | {summary(edges)} | {summary(inner)} |")


if __name__ == "__main__":
    main()
