"""Speed of speaking, beside espeak-ng and Kokoro in the same run, each held to one core.

speed.py SENTENCES.tsv VOICE.db [VOICE.db ...] [--kokoro COMMAND]

times_real_time  text to samples, warm; every sentence is new to the process
unmended_times_real_time   the same with --method none
process_s, process_mb   a whole process that speaks one sentence
first_audio_ms   from calling stream() on a long text to its first chunk, warm
batch_speedup    `say --batch` of a long list on two cores, against one
long_text_time, long_text_memory   for ten times the text, as ratios

All but the last three are medians of rounds, in each of which every engine takes a turn.
"""

import argparse
import json
import shlex
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median

from processes import timed
from sentences import ESPEAK_SCRIPT, Rows, first_rows, in_pinyin, write_rows

import ttsselect

SAY = [sys.executable, "-m", "ttsselect", "say"]
# Varied enough to load whatever is loaded on first use: both scripts, polyphones, retuning.
WARM_UP = (
    "请先让所有的程序都运行一遍，然后再开始计时。這條長路還得走多久？穷翁嗯了一声，拽着窟窿往北跑。"
)
BATCH_REPEATS = 10
ROUNDS = 3
KOKORO_SENTENCES = 2
Figures = dict[str, float]


def whole_process(command: list[object]) -> Figures:
    usage = timed(command)
    return {"process_s": usage.clock_s, "process_mb": usage.memory_mb}


def espeak(rows: Rows, work: Path) -> Figures:
    texts = in_pinyin([("warm", WARM_UP), *rows])
    command = [sys.executable, ESPEAK_SCRIPT, write_rows(work / "all.tsv", texts), work / "espeak"]
    return json.loads(timed(command).output)


def kokoro(command: str, rows: Rows, work: Path) -> Figures:
    texts = write_rows(work / "few.tsv", rows[:KOKORO_SENTENCES])
    return json.loads(timed([*shlex.split(command), texts, work / "kokoro"]).output)


def warm(path: Path, rows: Rows, method: str) -> Figures:
    voice = ttsselect.Voice.open(path)
    voice.say(WARM_UP, method=method)
    started_s = time.perf_counter()
    speech_s = sum(voice.say(text, method=method).duration_s for _, text in rows)
    rate = speech_s / (time.perf_counter() - started_s)
    long_text = "火车即将进站，请站在黄线以外。" + "".join(text for _, text in rows) * 20
    started_s = time.perf_counter()
    next(voice.stream(long_text))
    first_audio_ms = 1000 * (time.perf_counter() - started_s)
    return {"times_real_time": rate, "first_audio_ms": first_audio_ms}


def ours(path: Path, sentences: Path, rows: Rows, work: Path) -> Figures:
    found = whole_process([*SAY, "-v", path, rows[0][1], "-o", work / "one.wav"])
    command = [sys.executable, __file__, sentences, path, "--warm-only"]
    usual, unmended = (json.loads(timed([*command, method]).output) for method in ("auto", "none"))
    return found | usual | {"unmended_times_real_time": unmended["times_real_time"]}


def in_bulk(path: Path, rows: Rows, work: Path, start_up_s: float) -> Figures:
    say = [*SAY, "-v", path]
    many = [(f"{name}-{i}", text) for i in range(BATCH_REPEATS) for name, text in rows]
    batch = [*say, "--batch", write_rows(work / "batch.tsv", many), "-o", work / "batch"]
    one_s, two_s, two_again_s, one_again_s = (timed(batch, n).clock_s for n in (1, 2, 2, 1))
    runs = []
    for repeats in (2, 20):
        (work / "long.txt").write_text("\n".join(text for _, text in rows * repeats), "utf-8")
        runs.append(timed([*say, "-f", work / "long.txt", "-o", work / "long.wav"]))
    return {
        "batch_speedup": (one_s + one_again_s) / (two_s + two_again_s),
        "long_text_time": (runs[1].clock_s - start_up_s) / (runs[0].clock_s - start_up_s),
        "long_text_memory": runs[1].memory_mb / runs[0].memory_mb,
    }


def one_round(args: argparse.Namespace, rows: Rows, work: Path) -> dict[str, Figures]:
    peers = {"espeak-ng": espeak(rows, work)}
    if args.kokoro:
        peers["kokoro"] = kokoro(args.kokoro, rows, work)
    voices = {path.stem: ours(path, args.sentences, rows, work) for path in args.voices}
    for voice, (name, theirs) in product(voices.values(), peers.items()):
        voice[f"rate_over_{name}"] = voice["times_real_time"] / theirs["times_real_time"]
        voice[f"unmended_over_{name}"] = (
            voice["unmended_times_real_time"] / theirs["times_real_time"]
        )
    return peers | voices


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("sentences", type=Path)
    parser.add_argument("voices", type=Path, nargs="+")
    parser.add_argument("--kokoro", metavar="COMMAND", help="runs judges/kokoro.py")
    parser.add_argument("--warm-only", metavar="METHOD", help="only the first voice's warm figures")
    args = parser.parse_args()
    rows = first_rows(args.sentences, None)
    if args.warm_only:
        print(json.dumps(warm(args.voices[0], rows, args.warm_only)))
        return
    with tempfile.TemporaryDirectory() as folder:
        rounds = [one_round(args, rows, Path(folder)) for _ in range(ROUNDS)]
        table = {
            row: {name: median(results[row][name] for results in rounds) for name in figures}
            for row, figures in rounds[0].items()
        }
        for path in args.voices:
            table[path.stem] |= in_bulk(path, rows, Path(folder), table[path.stem]["process_s"])
    for row, figures in table.items():
        print(json.dumps({"row": row} | {name: round(value, 3) for name, value in figures.items()}))


if __name__ == "__main__":
    main()
