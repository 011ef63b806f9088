"""Build speed, memory and file size, on a corpus and on perturbed copies of it.

Each build is a fresh process with an empty analysis cache, on two cores. The larger corpus is
copies of the same recordings, each played up to 4% faster or slower: it has no new words.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from processes import timed
from sentences import first_rows

from ttsselect import Voice
from ttsselect.corpus_tools.analysis.audio_files import probe_audio, read_audio
from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.dsp.cache import cache_folder
from ttsselect.dsp.kernel_cache import kernels_folder
from ttsselect.unitdb.reading import VoiceFile

SENTENCE = "母亲明年将离开台南前往嘉义。"
ROUNDS = 3


def perturbed_copies(corpus: Path, folder: Path, copies: int) -> None:
    lines = []
    for number, entry in enumerate(read_corpus(corpus).entries):
        rate, _ = probe_audio(entry.audio_path)
        for copy, factor in enumerate(np.linspace(0.96, 1.04, copies)):
            samples = read_audio(entry.audio_path, round(rate * factor))
            soundfile.write(folder / f"c{copy}-{number}.wav", samples, rate)
            lines.append(f"c{copy}-{number}\t{entry.text}\t{' '.join(entry.pinyin or ())}\n")
    (folder / "list.tsv").write_text("".join(lines), "utf-8")


def run(*arguments: object, cores: int = 2) -> tuple[float, float, float]:
    """Seconds on the clock and of processor time, and the peak of memory in MB."""
    return timed([sys.executable, "-m", "ttsselect", *arguments], cores)[:3]


def measure_build(title: str, corpus: Path, voice: Path) -> None:
    clock_s, cpu_s, memory_mb = run("build-index", corpus, "-o", voice)
    file = VoiceFile(voice)
    units = file.units.whole()
    speech_bytes = 2 * int((np.ptp(units["cuts"], axis=1) + units["tail"]).sum())
    audio_s, size = file.facts["seconds"], voice.stat().st_size
    print(
        f"{title}: {audio_s / 60:.0f} min built in {clock_s:.0f} s ({audio_s / clock_s:.0f} times "
        f"real time, {cpu_s:.0f} s of CPU, {memory_mb:.0f} MB)\n"
        f"  file {size / 1e6:.0f} MB: {size / (2 * audio_s * file.facts['sample_rate']):.2f} times "
        f"the recordings as PCM, {size / speech_bytes:.3f} times their syllables alone",
        flush=True,
    )


def speaking(path: Path, texts: list[str]) -> list[float]:
    """A whole process's seconds and megabytes; then, in this one, milliseconds for each step."""
    process_s, _, memory_mb = run(
        "say", SENTENCE, "-v", path, "-o", path.with_suffix(".wav"), cores=1
    )
    times_s = [time.perf_counter()]
    with Voice.open(path) as voice:
        times_s.append(time.perf_counter())
        for text in texts:
            voice.say(text)
            times_s.append(time.perf_counter())
    open_ms, first_ms, *later_ms = 1000 * np.diff(times_s)
    return [process_s, memory_mb, open_ms, first_ms, np.mean(later_ms)]


def measure_speaking(voices: list[Path], texts: list[str]) -> None:
    """In turns, so that a slow spell of the machine falls on all alike."""
    rounds = [[speaking(path, texts) for path in voices] for _ in range(ROUNDS)]
    for path, medians in zip(voices, np.median(rounds, axis=0), strict=True):
        print(
            "{}: say process {:.2f} s, {:.0f} MB; open {:.1f} ms, first sentence {:.1f} ms, "
            "each later one {:.1f} ms".format(path.stem, *medians)
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("--copies", type=int, default=0, help="also build this many copies")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        # Our compiled code and librosa's are made once a machine, so they are taken along.
        # Run `ttsselect prepare` first.
        for folder in (kernels_folder(), cache_folder() / "numba"):
            shutil.copytree(folder, scratch / "cache" / folder.name)
        os.environ["TTSSELECT_CACHE"] = str(scratch / "cache")
        run("phonemize", SENTENCE)  # makes the dictionary's table, which happens once a machine
        measure_build(str(args.corpus), args.corpus, scratch / "one.db")
        if args.copies:
            (scratch / "copies").mkdir()
            perturbed_copies(args.corpus, scratch / "copies", args.copies)
            measure_build(f"{args.copies} copies", scratch / "copies", scratch / "many.db")
        texts = [text for _, text in first_rows(args.sentences, None)]
        measure_speaking(sorted(scratch.glob("*.db"), reverse=True), texts)


if __name__ == "__main__":
    main()
