"""Build speed, memory and file size, on a corpus and on perturbed copies of it.

Each build is a fresh process with an empty analysis cache, on all cores. The larger corpus is
copies of the same recordings, each played up to 4% faster or slower: it has no new words.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile

from ttsselect.corpus_tools.audio_files import probe_audio, read_audio
from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.unitdb.reading import VoiceFile

SENTENCE = "母亲明年将离开台南前往嘉义。"
# Imports and the front end's tables are the same for every voice, and so are loaded first.
IN_PROCESS = """
import json, sys, time
from ttsselect import Voice
Voice.open(sys.argv[1]).say(sys.argv[2])
start = time.perf_counter()
voice = Voice.open(sys.argv[1])
voice.say("你好。")
opened = time.perf_counter()
voice.say(sys.argv[2])
print(json.dumps([opened - start, time.perf_counter() - opened]))
"""


def perturbed_copies(corpus: Path, folder: Path, copies: int) -> None:
    lines = []
    for number, entry in enumerate(read_corpus(corpus).entries):
        rate, _ = probe_audio(entry.audio_path)
        for copy, factor in enumerate(np.linspace(0.96, 1.04, copies)):
            samples = read_audio(entry.audio_path, round(rate * factor))
            soundfile.write(folder / f"c{copy}-{number}.wav", samples, rate)
            lines.append(f"c{copy}-{number}\t{entry.text}\t{' '.join(entry.pinyin or ())}\n")
    (folder / "list.tsv").write_text("".join(lines), "utf-8")


def run(*arguments: object) -> tuple[float, float, float]:
    """Seconds on the clock and of processor time, and the peak of memory in MB."""
    start = time.perf_counter()
    command = [sys.executable, "-m", "ttsselect", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def measure(title: str, corpus: Path, voice: Path) -> None:
    clock_s, cpu_s, memory_mb = run("build-index", corpus, "-o", voice, "--no-hmm")
    file = VoiceFile(voice)
    units = file.units.whole()
    speech_bytes = 2 * int((np.ptp(units["cuts"], axis=1) + units["tail"]).sum())
    audio_s, size = file.facts["seconds"], voice.stat().st_size
    say = ("say", SENTENCE, "-v", voice, "-o", voice.with_suffix(".wav"))
    _, say_s, say_mb = np.median([run(*say) for _ in range(3)], axis=0)
    inside = [sys.executable, "-W", "ignore", "-c", IN_PROCESS, str(voice), SENTENCE]
    trials = [json.loads(subprocess.check_output(inside)) for _ in range(3)]
    open_s, sentence_s = map(statistics.median, zip(*trials, strict=True))
    print(
        f"{title}: {audio_s / 60:.0f} min built in {clock_s:.0f} s ({audio_s / clock_s:.0f} times "
        f"real time, {cpu_s:.0f} s of CPU, {memory_mb:.0f} MB)\n"
        f"  file {size / 1e6:.0f} MB: {size / (2 * audio_s * file.facts['sample_rate']):.2f} times "
        f"the recordings as PCM, {size / speech_bytes:.2f} times their syllables alone\n"
        f"  say process {say_s:.2f} s of CPU, {say_mb:.0f} MB; open and first word "
        f"{1000 * open_s:.0f} ms; a sentence {1000 * sentence_s:.1f} ms",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--copies", type=int, default=0, help="also build this many copies")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        os.environ["TTSSELECT_CACHE"] = str(scratch / "cache")
        run("phonemize", SENTENCE)  # makes the dictionary's table, which happens once a machine
        measure(str(args.corpus), args.corpus, scratch / "one.db")
        clock_s, cpu_s, _ = run("build-index", args.corpus, "-o", scratch / "one.db", "--no-hmm")
        print(f"  built again from the cache in {clock_s:.0f} s ({cpu_s:.0f} s of CPU)", flush=True)
        if args.copies:
            (scratch / "copies").mkdir()
            perturbed_copies(args.corpus, scratch / "copies", args.copies)
            measure(f"{args.copies} copies", scratch / "copies", scratch / "many.db")


if __name__ == "__main__":
    main()
