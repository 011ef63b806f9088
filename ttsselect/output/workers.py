"""Processes that each open the voice once, and what became of each text given to them."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ttsselect.errors import DISK_FULL, TtsselectError, TtsselectWarning, describe_os_error
from ttsselect.frontend.files.documents.sources import Source
from ttsselect.output.delivery import Delivery

PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_CHARACTERS_WORTH_A_PROCESS = 1_500  # fewer are spoken before a process has started
_MOST_PROCESSES_ON_WINDOWS = 61  # it can wait on no more at once

# Given a total, it yields a function to call with how much is done.
Progress = Callable[[int], AbstractContextManager[Callable[[int], object]]]


class Outcome(NamedTuple):
    """How one file went."""

    id: str
    warnings: list[str]
    error: str | None

    def warn(self) -> None:
        """Issue the warnings that were caught while it was spoken, perhaps in another process."""
        for message in self.warnings:
            warnings.warn(f"{self.id}: {message}", TtsselectWarning, stacklevel=1)


@dataclass(frozen=True, slots=True)
class FolderJob:
    """Texts that are each spoken into a file of one folder."""

    open_delivery: Callable[[], Delivery]  # called in each process, which needs its own connection
    folder: Path
    timing_kind: str | None

    def begin(self, flag: str) -> Delivery:
        """Make the folder. Bad settings fail here once, and not for every file."""
        delivery = self.open_delivery()
        delivery.audio_format.choose_rate(delivery.voice.sample_rate, delivery.sample_rate)
        delivery.voice.stream([], **delivery.settings)
        if self.folder.exists() and not self.folder.is_dir():
            raise TtsselectError(f"{self.folder} is a file; with {flag}, -o names a folder")
        self.folder.mkdir(parents=True, exist_ok=True)
        return delivery

    def paths(self, name: str, delivery: Delivery) -> tuple[Path, Path | None]:
        """Of the audio, and of the timings if there are to be any."""
        timings = self.folder / f"{name}.{self.timing_kind}" if self.timing_kind else None
        return self.folder / f"{name}{delivery.audio_format.suffix}", timings

    def speak(self, name: str, source: Source, delivery: Delivery) -> Outcome:
        """Write one text's files. Only a full disk, which every other text would meet, raises."""
        error = None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TtsselectWarning)
            try:
                delivery.write(source, *self.paths(name, delivery))
            except OSError as problem:
                if problem.errno in DISK_FULL:
                    raise
                error = describe_os_error(problem)
            except TtsselectError as problem:
                error = str(problem)
            except Exception as problem:  # even a fault of ours must not cost the other files
                error = f"{type(problem).__name__}: {problem}"
        distinct_warnings = dict.fromkeys(str(warning.message) for warning in caught)
        return Outcome(name, list(distinct_warnings), error)

    def incomplete(self, failures: list[str], total: int, noun: str) -> TtsselectError:
        """The error that lists every text that failed."""
        summary = (
            f"{len(failures)} of {total} {noun} were not spoken; the rest are in {self.folder}"
        )
        return TtsselectError("\n  ".join([summary, *failures]))


def count_processes(asked: int | None, characters: int) -> int:
    """As many as were asked for, or else one for each core that the text can keep busy."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else (os.cpu_count() or 1)
    count = asked or min(cores, characters // _CHARACTERS_WORTH_A_PROCESS)
    return min(count, _MOST_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else count


@contextmanager
def worker_pool(
    job: FolderJob, processes: int, shared: Any = None
) -> Iterator[ProcessPoolExecutor]:
    """Processes that each open the job's voice. ``shared`` is memory that they all can see."""
    pool = ProcessPoolExecutor(processes, PROCESSES, _start_worker, (job, shared))
    try:
        yield pool
    except BrokenExecutor:
        raise TtsselectError(
            "a worker process was killed, perhaps for want of memory; try a smaller --jobs"
        ) from None
    finally:
        pool.shutdown(cancel_futures=True)


_worker: tuple[FolderJob, Delivery, Any]


def this_worker() -> tuple[FolderJob, Delivery, Any]:
    """In a task of ``worker_pool``: its job, this process's open delivery, and ``shared``."""
    return _worker


def _start_worker(job: FolderJob, shared: Any) -> None:
    global _worker
    follow_parent()
    _worker = job, job.open_delivery(), shared


def follow_parent() -> None:
    """In a child process: leave Ctrl-C to the parent, and end if the parent is killed outright.

    Waiting for the end of standard input would hang Windows' loading of DLLs (numpy issue 24290).
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
