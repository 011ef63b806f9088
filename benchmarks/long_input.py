"""`say` on long input: a list on one core and on all, and a text against ten times that text.

python benchmarks/long_input.py VOICE SENTENCES.tsv
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

from ttsselect.frontend.batch import read_batch


def say(folder: Path, voice: str, *options: str) -> tuple[float, float]:
    """Seconds and peak megabytes of the whole process."""
    command = [sys.executable, "-m", "ttsselect", "say", "-v", voice, *options]
    started = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command, cwd=folder).pid, 0)
    if status:
        sys.exit("say failed")
    return time.perf_counter() - started, usage.ru_maxrss / 1e3


def measure_list(folder: Path, voice: str, texts: list[str]) -> None:
    rows = (f"{number}\t{text}\n" for number, text in enumerate(texts))
    (folder / "list.tsv").write_text("".join(rows), encoding="utf-8")
    one_s, _ = say(folder, voice, "--batch", "list.tsv", "-o", "one", "--jobs", "1")
    all_s, _ = say(folder, voice, "--batch", "list.tsv", "-o", "all")
    print(f"{len(texts)} lines: {one_s:.1f} s on one core, {all_s:.1f} s on {os.cpu_count()}")
    print(f"speed-up: {one_s / all_s:.2f}")


def measure_book(folder: Path, voice: str, texts: list[str]) -> None:
    for text in ("\n".join(texts[: len(texts) // 10]), "\n".join(texts)):
        (folder / "book.txt").write_text(text, encoding="utf-8")
        seconds, peak_mb = say(folder, voice, "-f", "book.txt", "-o", "a.wav", "--timings", "a.srt")
        print(f"{len(text)} characters: {seconds:.1f} s, {peak_mb:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice")
    parser.add_argument("sentences", help="lines of id<TAB>text, repeated as often as needed")
    parser.add_argument("--lines", type=int, default=5_000)
    parser.add_argument("--only", choices=("list", "book"))
    args = parser.parse_args()
    voice = os.path.abspath(args.voice) if os.path.isfile(args.voice) else args.voice
    texts = list(islice(cycle(text for _, text in read_batch(args.sentences)), args.lines))
    for name, measure in (("list", measure_list), ("book", measure_book)):
        if args.only in (None, name):
            with tempfile.TemporaryDirectory() as folder:
                say(Path(folder), voice, texts[0], "-o", "warm.wav")
                measure(Path(folder), voice, texts)


if __name__ == "__main__":
    main()
