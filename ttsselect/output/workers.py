"""Processes that share out long work, report how far they are, and stop when their parent does."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, wait
from typing import Any, TypeVar

from ttsselect.errors import TtsselectError

PROCESSES = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_CHARACTERS_WORTH_A_PROCESS = 1_500  # fewer are spoken before a process has started
_MOST_PROCESSES_ON_WINDOWS = 61  # it can wait on no more at once
_PROGRESS_EVERY_S = 0.2

Task = TypeVar("Task")
Result = TypeVar("Result")

_given_to_worker: tuple[Any, ...]


def count_processes(asked: int | None, characters: int) -> int:
    """As many as were asked for, or else one for each core that the text can keep busy."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else (os.cpu_count() or 1)
    count = asked or min(cores, characters // _CHARACTERS_WORTH_A_PROCESS)
    return min(count, _MOST_PROCESSES_ON_WINDOWS) if sys.platform == "win32" else count


def map_in_processes(
    work: Callable[[Task, Callable[[int], object]], Iterable[Result]],
    tasks: Sequence[Task],
    processes: int,
    show: Callable[[int], object],
) -> Iterator[Result]:
    """All that `work` yields, in the tasks' order. Each process gets one copy of `work`.

    `work` calls its second argument with how much of its task is done, and `show` gets the sum.
    """
    done = PROCESSES.RawArray("q", len(tasks))
    is_stopped = PROCESSES.RawValue("b")
    pool = ProcessPoolExecutor(processes, PROCESSES, _start_worker, (work, done, is_stopped))
    try:
        futures = [pool.submit(_run_task, index, task) for index, task in enumerate(tasks)]
        for future in futures:
            while not future.done():
                wait([future], _PROGRESS_EVERY_S)
                show(sum(done))
            yield from future.result()
    except BrokenExecutor:
        raise TtsselectError(
            "a worker process was killed, perhaps for want of memory; try a smaller --jobs"
        ) from None
    finally:
        is_stopped.value = 1
        pool.shutdown(cancel_futures=True)


def _start_worker(*given: Any) -> None:
    global _given_to_worker
    follow_parent()
    _given_to_worker = given


def _run_task(index: int, task: object) -> list[Any]:
    work, done, is_stopped = _given_to_worker

    def note_progress(amount: int) -> None:
        done[index] = amount
        if is_stopped.value:  # a chapter is too long to wait for
            raise KeyboardInterrupt

    return list(work(task, note_progress))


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
