"""The time and memory of a whole process, held to a number of cores."""

import os
import subprocess
import tempfile
import time
from typing import NamedTuple


class Usage(NamedTuple):
    clock_s: float
    cpu_s: float
    memory_mb: int  # at its peak
    output: bytes


def timed(command: list[object], cores: int = 1) -> Usage:
    with tempfile.NamedTemporaryFile("r") as usage:
        # GNU time, since a child of this process would count this one's memory as its own.
        wrapper = ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))]
        wrapper += ["time", "-f", "%U %S %M", "-o", usage.name]
        started_s = time.perf_counter()
        done = subprocess.run([*wrapper, *map(str, command)], check=True, capture_output=True)
        clock_s = time.perf_counter() - started_s
        user_s, system_s, kilobytes = map(float, usage.read().split())
    return Usage(round(clock_s, 3), user_s + system_s, round(kilobytes / 1024), done.stdout)
