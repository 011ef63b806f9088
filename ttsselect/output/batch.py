"""A list of texts spoken into a folder, on every core."""

import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from ttsselect.errors import TtsselectWarning
from ttsselect.frontend.files.batch_lists import SkippedLineWarning, read_batch
from ttsselect.frontend.files.documents.sources import Source
from ttsselect.output.workers import (
    FolderJob,
    Outcome,
    Progress,
    count_processes,
    this_worker,
    worker_pool,
)

_CHARACTERS_IN_A_TASK = 300  # more would leave cores idle at the end, and fewer cost overhead

Line = tuple[str, str]  # an id that is a plain file name, and a text


def speak_list(
    path: Path, encoding: str | None, job: FolderJob, processes: int | None, progress: Progress
) -> None:
    """Speak a list's file. Lines that fail are named together, once the rest are written."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TtsselectWarning)
        lines = read_batch(path, encoding)
    failures = []
    for warning in caught:
        if warning.category is SkippedLineWarning:
            failures.append(str(warning.message))
        else:
            warnings.warn(warning.message, stacklevel=1)
    total = len(lines) + len(failures)
    with progress(len(lines)) as show:
        for done, outcome in enumerate(_speak_lines(lines, job, processes), 1):
            outcome.warn()
            if outcome.error is not None:
                failures.append(f"{outcome.id}: {outcome.error}")
            show(done)
    if failures:
        raise job.incomplete(failures, total, "lines")


def _speak_lines(lines: Sequence[Line], job: FolderJob, processes: int | None) -> Iterator[Outcome]:
    """Speak every line that can be spoken, and tell how each went, in the list's order."""
    delivery = job.begin("--batch")
    characters = sum(len(text) for _, text in lines)
    processes = min(count_processes(processes, characters), len(lines) - 1)
    # With workers, the first line is still spoken here, so that a fork finds everything loaded.
    spoken_here = lines[:1] if processes > 1 else lines
    for name, text in spoken_here:
        yield job.speak(name, Source([text]), delivery)
    if processes > 1:
        with worker_pool(job, processes) as pool:
            for outcomes in pool.map(_speak_task, _tasks(lines[1:])):
                yield from outcomes


def _tasks(lines: Sequence[Line]) -> Iterator[list[Line]]:
    task: list[Line] = []
    characters = 0
    for line in lines:
        task.append(line)
        characters += len(line[1])
        if characters >= _CHARACTERS_IN_A_TASK:
            yield task
            task, characters = [], 0
    if task:
        yield task


def _speak_task(lines: list[Line]) -> list[Outcome]:
    job, delivery, _ = this_worker()
    return [job.speak(name, Source([text]), delivery) for name, text in lines]
