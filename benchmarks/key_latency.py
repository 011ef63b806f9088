"""From a key press to sound, in the speech-dispatcher module.

python -m benchmarks.key_latency VOICE

"First audio" is from sending the module a key until its first samples come back. "Whole key" goes
through the real daemon with its stock configuration, from the client until all the samples are in
the sound card, which is a file; it is therefore an upper bound on the daemon's first audio. A real
card adds its own buffer. Exits 1 if first audio takes more than 30 ms at the 95th percentile.
"""

import argparse
import os
import string
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median, quantiles

from tests.speechd import daemon
from ttsselect.catalogue.installed import data_folder
from ttsselect.dsp.cache import cache_folder

LIMIT_MS = 30
PRESSES = {
    "letters": [f"KEY {letter}" for letter in string.ascii_lowercase],
    "digits and marks": [f"CHAR {one}" for one in string.digits + ",.!?:;()+=/@#%"],
    "Hanzi": [f"CHAR {one}" for one in "的一是了我不人在他有这个上们来到时大地为"],
    "named keys": [
        f"KEY {modifier}{key}"
        for modifier in ("", "control_")
        for key in ("enter", "tab", "up", "down", "delete", "escape", "home", "end", "f5", "kp-1")
    ],
}


def press(client: daemon.Client, command: str, played: Path) -> float:
    """Milliseconds until the file has samples. ALSA writes a short message there all at once."""
    before = played.stat().st_size
    started_s = time.perf_counter()
    client.ask(command)
    while played.stat().st_size == before:
        time.sleep(0.0002)
    taken_ms = 1000 * (time.perf_counter() - started_s)
    client.events()
    return taken_ms


def first_audio(module: subprocess.Popen, command: str) -> float:
    """Milliseconds until the module's first block of samples."""
    started_s = time.perf_counter()
    module.stdin.write("{}\n{}\n.\n".format(*command.split()).encode())
    module.stdin.flush()
    lines = iter(module.stdout.readline, b"")
    next(line for line in lines if line == b"705 AUDIO\n")
    taken_ms = 1000 * (time.perf_counter() - started_s)
    next(line for line in lines if line == b"702 END\n")
    return taken_ms


def stop(client: daemon.Client) -> float:
    """Milliseconds from cancelling a long text until the daemon reports silence."""
    client.speak("今天天气很好，我们一起去公园散步。" * 500)
    client.event()
    time.sleep(0.05)
    started_s = time.perf_counter()
    client.ask("CANCEL self")
    client.events()
    return 1000 * (time.perf_counter() - started_s)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("voice")
    parser.add_argument("--rate", type=int, default=0, help="-100 to 100, as in a screen reader")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        folders = {"TTSSELECT_CACHE": cache_folder(), "TTSSELECT_HOME": data_folder()}
        environment = daemon.environment_in(home) | {k: os.fspath(v) for k, v in folders.items()}
        command = [sys.executable, "-m", "ttsselect", "speech-dispatcher", "-v", args.voice]
        subprocess.run(command, env=environment, check=True, capture_output=True)
        with daemon.running(home, environment) as client:
            client.ask("SET self LANGUAGE zh")
            client.ask(f"SET self RATE {args.rate}")
            client.speak("你好")  # waits for the module to load
            client.events()
            whole_ms = {
                kind: [press(client, command, home / "played") for command in commands]
                for kind, commands in PRESSES.items()
            }
            stops_ms = [stop(client) for _ in range(10)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([*command, "--module"], **pipes) as module:
        module.stdin.write(f"SET\nrate={args.rate}\n.\n".encode())
        first_audio(module, "SPEAK 你好")
        first_ms = {
            kind: [first_audio(module, one) for one in commands]
            for kind, commands in PRESSES.items()
        }
    rows = {f"First audio: {kind}": times_ms for kind, times_ms in first_ms.items()}
    rows |= {f"Whole key: {kind}": times_ms for kind, times_ms in whole_ms.items()}
    print("| ms | Median | 95th percentile | Most |\n| --- | --- | --- | --- |")
    for kind, times_ms in {**rows, "Stopping": stops_ms}.items():
        cells = [f"{measure(times_ms):.1f}" for measure in (median, _nearly_most, max)]
        print(f"| {kind} | {' | '.join(cells)} |")
    return int(max(map(_nearly_most, first_ms.values())) > LIMIT_MS)


def _nearly_most(values: list[float]) -> float:
    return quantiles(values, n=20, method="inclusive")[-1]


if __name__ == "__main__":
    sys.exit(main())
