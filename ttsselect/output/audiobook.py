"""A book spoken into a tagged file for each chapter. A run that was stopped can be resumed."""

import hashlib
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.files import remove_partial_files
from ttsselect.frontend.files.documents import open_document
from ttsselect.frontend.files.documents.chapters import split_chapters
from ttsselect.frontend.files.documents.sources import Source, source_of_lines
from ttsselect.output.delivery import Delivery
from ttsselect.output.tags import Tags
from ttsselect.output.workers import (
    PROCESSES,
    FolderJob,
    Outcome,
    Progress,
    count_processes,
    this_worker,
    worker_pool,
)

_LEDGER = ".ttsselect-chapters"  # holds the fingerprint of each finished chapter
_LONGEST_NAME_CHARACTERS = 50  # each is up to 4 bytes, and a file name has 255
_PROGRESS_EVERY_S = 0.2


class _Track(NamedTuple):
    name: str
    source: Source
    tags: Tags
    recipe: str  # the voice and options, which also decide its sound


class BookCount(NamedTuple):
    """How many chapters there are, and how many of them an earlier run had finished."""

    chapters: int
    kept: int


def speak_book(
    path: Path,
    encoding: str | None,
    job: FolderJob,
    recipe: str,
    processes: int | None,
    progress: Progress,
) -> BookCount:
    """Write every chapter that is not yet there with the same text and the same ``recipe``."""
    tracks = _tracks(path, encoding, recipe)
    delivery = job.begin("--chapters")
    remove_partial_files(job.folder)
    ledger = job.folder / _LEDGER
    finished = set(ledger.read_text("ascii", "replace").split()) if ledger.exists() else set()
    waiting = [track for track in tracks if _fingerprint(track, job, delivery) not in finished]
    characters = sum(track.source.length for track in waiting)
    processes = min(count_processes(processes, characters), len(waiting))
    with progress(characters) as show:
        if processes > 1:
            outcomes = _speak_in_processes(waiting, job, delivery, processes, show)
        else:
            outcomes = _speak_here(waiting, job, delivery, show)
        failures = []
        for outcome in outcomes:
            outcome.warn()
            if outcome.error is not None:
                failures.append(f"{outcome.id}: {outcome.error}")
    if failures:
        raise job.incomplete(sorted(failures), len(tracks), "chapters")
    return BookCount(len(tracks), len(tracks) - len(waiting))


def _tracks(path: Path, encoding: str | None, recipe: str) -> list[_Track]:
    document = open_document(path, encoding)
    chapters = split_chapters(document)
    if not chapters:
        raise TtsselectError(f"{path} has no text; a book of scanned pages needs OCR first")
    if len(chapters) == 1:
        message = (
            f"{path} has no chapters, so it becomes one file; "
            "give each a heading, or a line such as 第一章"
        )
        warnings.warn(message, TtsselectWarning, stacklevel=1)
    digits = max(len(str(len(chapters))), 2)
    tracks = []
    for number, (title, lines) in enumerate(chapters, 1):
        printable = "".join(c if c.isprintable() else " " for c in title)
        plain = " ".join(re.sub(r'[/\\:*?"<>|]|\.\.+', " ", printable).split())
        name = f"{number:0{digits}} {plain[:_LONGEST_NAME_CHARACTERS]}".rstrip(". ")
        tags = Tags(title, document.title or path.stem, document.author, str(number))
        tracks.append(_Track(name, source_of_lines(lines), tags, recipe))
    return tracks


def _fingerprint(track: _Track, job: FolderJob, delivery: Delivery) -> str:
    """A digest of what the chapter's files are made from, and of their sizes now."""
    paths = filter(None, job.paths(track.name, delivery))
    sizes = [(path.name, path.stat().st_size if path.is_file() else False) for path in paths]
    return hashlib.sha256(ascii((track, sizes)).encode()).hexdigest()


def _speak_track(
    track: _Track, job: FolderJob, delivery: Delivery, on_progress: Callable[[int], object]
) -> Outcome:
    tagging = replace(delivery, tags=track.tags, on_progress=on_progress)
    outcome = job.speak(track.name, track.source, tagging)
    if outcome.error is None:
        with (job.folder / _LEDGER).open("a", encoding="ascii") as ledger:
            ledger.write(_fingerprint(track, job, delivery) + "\n")
    on_progress(track.source.length)
    return outcome


def _speak_here(
    tracks: Sequence[_Track], job: FolderJob, delivery: Delivery, show: Callable[[int], object]
) -> Iterator[Outcome]:
    before = 0

    def show_all(done: int) -> None:
        show(before + done)

    for track in tracks:
        yield _speak_track(track, job, delivery, show_all)
        before += track.source.length


def _speak_in_processes(
    tracks: Sequence[_Track],
    job: FolderJob,
    delivery: Delivery,
    processes: int,
    show: Callable[[int], object],
) -> Iterator[Outcome]:
    # A few words are spoken here, so that forked workers find everything loaded.
    with warnings.catch_warnings(action="ignore"):
        next(delivery.voice.stream("1", **delivery.settings))
    done = PROCESSES.RawArray("q", len(tracks))  # the characters spoken of each track
    is_stopped = PROCESSES.RawValue("b")
    with worker_pool(job, processes, (done, is_stopped)) as pool:
        try:
            running = {pool.submit(_speak_task, *task) for task in enumerate(tracks)}
            while running:
                ended, running = wait(running, _PROGRESS_EVERY_S, FIRST_COMPLETED)
                yield from (future.result() for future in ended)
                show(sum(done))
        finally:
            is_stopped.value = 1


def _speak_task(index: int, track: _Track) -> Outcome:
    job, delivery, (done, is_stopped) = this_worker()

    def note_progress(characters: int) -> None:
        done[index] = characters
        if is_stopped.value:  # a chapter is too long to wait for
            raise KeyboardInterrupt

    return _speak_track(track, job, delivery, note_progress)
