"""What WSOLA, PSOLA and HNM cost in predicted MOS, by the size of the change.

    waveform_methods.py CORPUS --python SCORER_PYTHON [--tones] [--clips N]

SCORER_PYTHON is the interpreter of listen.py's environment. With --tones, CORPUS holds isolated
syllables, and each tone is made from the first tone to match a real recording of that tone.
"""

import argparse
import random
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import parselmouth
import soundfile

from ttsselect.corpus_tools.analysis.audio_files import probe_audio, read_audio
from ttsselect.corpus_tools.analysis.preprocessing import clean
from ttsselect.corpus_tools.corpus import Entry, read_corpus
from ttsselect.dsp.f0 import find_pitch_range, track_f0
from ttsselect.dsp.pitch_marks import mark_periods
from ttsselect.records.utterance import FRAME_S, Floats, Ints, Samples
from ttsselect.wsola import modification
from ttsselect.wsola.hnm.synthesis import resynthesise
from ttsselect.wsola.time_map import Knots

METHODS = ("wsola", "psola", "hnm")
STRETCHES = (0.5, 0.7, 1.4, 2.0)
SHIFTS = (-6, -2, 2, 6)
BOTH = (0.7, 3)
CLIP_S = 3.5
SYLLABLES_IN_A_CLIP = 10
CONTOUR_POINTS = 12


class Sound(NamedTuple):
    samples: Samples
    f0_hz: Floats
    marks: Ints


class Bench:
    def __init__(self, entries: Sequence[Entry], python: str, scratch: Path) -> None:
        self.rate = min(probe_audio(entries[0].audio_path)[0], 24_000)
        sample = [read_audio(entry.audio_path, self.rate) for entry in entries[:40]]
        self._range_hz = find_pitch_range(sample, self.rate)
        self._file = scratch / "clip.wav"
        command = [python, str(Path(__file__).parents[1] / "judges" / "predict_mos.py")]
        self.scorer = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def read(self, entry: Entry) -> Sound:
        """Cleaned and labelled as in a build, without the silence at its ends."""
        samples = clean(read_audio(entry.audio_path, self.rate), self.rate, self._range_hz[0])
        width = self.rate // 100
        power = np.convolve(samples**2, np.ones(width), "same")
        loud = np.flatnonzero(power > power.max() / 300)
        samples = samples[max(loud[0] - width, 0) : loud[-1] + width]
        ramp = np.minimum(np.arange(len(samples), dtype=np.float32) / width, 1)
        samples = samples * ramp * ramp[::-1]
        f0_hz = track_f0(samples, self.rate, *self._range_hz)
        return Sound(samples, f0_hz, mark_periods(samples, self.rate, f0_hz))

    def mos(self, clips: Sequence[Sequence[Samples]]) -> float:
        scores = []
        for pieces in clips:
            soundfile.write(self._file, np.concatenate(pieces), self.rate, "FLOAT")
            print(self._file, file=self.scorer.stdin, flush=True)
            scores.append(float(self.scorer.stdout.readline()))
        return float(np.mean(scores))


def clips_of(bench: Bench, entries: Sequence[Entry]) -> Iterator[list[Sound]]:
    clip: list[Sound] = []
    for entry in entries:
        clip.append(bench.read(entry))
        if sum(len(sound.samples) for sound in clip) >= CLIP_S * bench.rate:
            yield clip
            clip = []


def reshape(sound: Sound, rate: int, knots: Knots, method: str) -> Samples:
    samples, marks = sound.samples.astype(np.float32), sound.marks.astype(np.int64)
    if method == "hnm":
        return resynthesise(samples, marks, rate, knots)
    return modification.reshape(samples, marks, rate, knots, modification.METHODS.index(method))


def evenly(sound: Sound, rate: int, stretch: float, shift: float, method: str) -> Samples:
    ends = np.array([0, len(sound.samples)])
    knots = Knots(ends, np.rint(ends * stretch).astype(np.int64), np.full(2, float(shift)))
    return reshape(sound, rate, knots, method)


def print_sizes(bench: Bench, entries: Sequence[Entry], count: int) -> None:
    clips = [clip for _, clip in zip(range(count), clips_of(bench, entries), strict=False)]
    untouched = bench.mos([[sound.samples for sound in clip] for clip in clips])
    print(f"untouched {untouched:.2f}; change against that, for {' / '.join(METHODS)}")
    for stretch, shift in [(1, 0), *((s, 0) for s in STRETCHES), *((1, s) for s in SHIFTS), BOTH]:
        cells = []
        for method in METHODS:
            # Without a change of length WSOLA has nothing to do.
            if method != "hnm" and stretch == 1 and (method == "wsola" or not shift):
                cells.append("-")
                continue
            made = [[evenly(s, bench.rate, stretch, shift, method) for s in c] for c in clips]
            cells.append(f"{bench.mos(made) - untouched:+.2f}")
        print(f"length x{stretch:<4} pitch {shift:+}  {' / '.join(cells)}", flush=True)
    seconds = []
    for method in METHODS:
        started = time.process_time()
        for sound in (sound for clip in clips for sound in clip):
            evenly(sound, bench.rate, *BOTH, method)
        seconds.append(time.process_time() - started)
    print("time against PSOLA's:", " / ".join(f"{s / seconds[1]:.1f}" for s in seconds))


def contour(sound: Sound, times: Floats, rate: int) -> Floats:
    frames = np.flatnonzero(sound.f0_hz)
    return 12 * np.log2(np.interp(times / rate / FRAME_S, frames, sound.f0_hz[frames]))


def imitate(first: Sound, model: Sound, rate: int, method: str) -> tuple[Samples, Floats]:
    """`first` with the voiced length and F0 of `model`, and its errors by Praat in semitones."""
    source, wanted = (np.linspace(*s.marks[[0, -1]], CONTOUR_POINTS) for s in (first, model))
    output = wanted - wanted[0] + source[0]
    tail = len(first.samples) - source[-1]
    target = contour(model, wanted, rate)
    shifts = np.pad(target - contour(first, source, rate), 1, "edge")
    times = [np.rint([0, *inner, inner[-1] + tail]).astype(np.int64) for inner in (source, output)]
    made = reshape(first, rate, Knots(*times, shifts), method)
    pitch = parselmouth.Sound(made.astype(float), rate).to_pitch_ac(FRAME_S, 60, pitch_ceiling=600)
    heard_hz = np.array([pitch.get_value_at_time(time_s) for time_s in output / rate])
    return made, np.abs(12 * np.log2(heard_hz) - target)[1:-1]


def print_tones(bench: Bench, entries: Sequence[Entry], count: int) -> None:
    by_reading = {e.pinyin[0]: e for e in entries if e.pinyin and len(e.pinyin) == 1}
    bases = [
        reading[:-1]
        for reading in by_reading
        if reading[-1] == "1" and all(reading[:-1] + tone in by_reading for tone in "234")
    ][: count * SYLLABLES_IN_A_CLIP]
    if not bases:
        raise SystemExit("--tones needs a corpus of single syllables in all four tones")
    firsts = [bench.read(by_reading[base + "1"]) for base in bases]

    def mos(syllables: Sequence[Samples]) -> float:
        starts = range(0, len(syllables), SYLLABLES_IN_A_CLIP)
        return bench.mos([syllables[start : start + SYLLABLES_IN_A_CLIP] for start in starts])

    print(f"{len(bases)} syllables; tone 1 as recorded {mos([s.samples for s in firsts]):.2f}")
    for tone in "234":
        models = [bench.read(by_reading[base + tone]) for base in bases]
        cells = [f"recorded {mos([model.samples for model in models]):.2f}"]
        for method in METHODS:
            pairs = zip(firsts, models, strict=True)
            results = [imitate(first, model, bench.rate, method) for first, model in pairs]
            error = np.nanmedian([errors for _, errors in results])
            cells.append(f"{method} {mos([made for made, _ in results]):.2f} ({error:.2f} st)")
        print(f"tone {tone}  {'  '.join(cells)}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--python", required=True, help="of listen.py's environment")
    parser.add_argument("--tones", action="store_true")
    parser.add_argument("--clips", type=int, default=12)
    args = parser.parse_args()
    entries = list(read_corpus(args.corpus).entries)
    random.Random(0).shuffle(entries)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(entries, args.python, Path(scratch))
        with bench.scorer:
            (print_tones if args.tones else print_sizes)(bench, entries, args.clips)


if __name__ == "__main__":
    main()
