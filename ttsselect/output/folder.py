"""Many texts spoken into a folder, on every core. One that fails costs only itself."""

import hashlib
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from ttsselect.errors import DISK_FULL, TtsselectError, TtsselectWarning, describe_os_error, warn
from ttsselect.files import remove_partial_files
from ttsselect.output.delivery import Delivery, Progress, progress_bar
from ttsselect.output.tracks import Track
from ttsselect.output.workers import count_processes, map_in_processes

_LEDGER = ".ttsselect-chapters"  # holds the fingerprint of each finished track
_CHARACTERS_IN_A_TASK = 300  # more would leave cores idle at the end, and fewer cost overhead


class _Outcome(NamedTuple):
    warnings: list[str]
    error: str | None


@dataclass(frozen=True, slots=True)
class FolderJob:
    """With a `recipe`, which names all that decides the sound, a stopped job can be resumed."""

    delivery: Delivery
    folder: Path
    timing_kind: str | None
    recipe: str | None = None

    def unfinished(self, tracks: list[Track]) -> list[Track]:
        """Those that no earlier run has written from the same text and recipe."""
        remove_partial_files(self.folder)
        ledger = self.folder / _LEDGER
        finished = set(ledger.read_text("ascii", "replace").split()) if ledger.exists() else set()
        return [track for track in tracks if self._fingerprint(track) not in finished]

    def speak(self, tracks: list[Track], asked_processes: int | None) -> list[str]:
        """Write the tracks' files, and return what went wrong with each that failed."""
        self.delivery.check()  # so that a bad setting fails once, and not for every track
        if self.folder.exists() and not self.folder.is_dir():
            raise TtsselectError(f"{self.folder} is a file; here, -o names a folder")
        self.folder.mkdir(parents=True, exist_ok=True)
        characters = sum(track.source.length for track in tracks)
        processes = min(count_processes(asked_processes, characters), len(tracks))
        failures = []
        with progress_bar(characters) as show:
            outcomes = self._outcomes(tracks, processes, show)
            for track, outcome in zip(tracks, outcomes, strict=True):
                for message in outcome.warnings:
                    warn(f"{track.name}: {message}")
                if outcome.error is not None:
                    failures.append(f"{track.name}: {outcome.error}")
        return failures

    def _outcomes(self, tracks: list[Track], processes: int, show: Progress) -> Iterator[_Outcome]:
        if processes <= 1:
            yield from self._speak_in_turn(tracks, show)
            return
        # A few words are spoken here, so that forked workers find everything loaded.
        settings: dict[str, Any] = {**self.delivery.settings, "ssml": False}
        with warnings.catch_warnings(action="ignore"):
            self.delivery.voice.say("123", **settings)
        job = replace(self, delivery=self.delivery.unopened())
        yield from map_in_processes(job._speak_in_turn, _tasks(tracks), processes, show)

    def _speak_in_turn(self, tracks: Sequence[Track], show: Progress) -> Iterator[_Outcome]:
        characters_before = 0

        def show_all(characters: int) -> None:
            show(characters_before + characters)

        for track in tracks:
            yield self._speak_track(track, show_all)
            characters_before += track.source.length

    def _speak_track(self, track: Track, show: Progress) -> _Outcome:
        """Only a full disk, which every other track would meet, raises an error."""
        error = None
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", TtsselectWarning)
            try:
                self.delivery.write(track.source, *self._paths(track), show, track.tags)
            except OSError as problem:
                if problem.errno in DISK_FULL:
                    raise
                error = describe_os_error(problem)
            except TtsselectError as problem:
                error = str(problem)
            except Exception as problem:  # even a fault of ours must not cost the other files
                error = f"{type(problem).__name__}: {problem}"
        if self.recipe and error is None:
            with (self.folder / _LEDGER).open("a", encoding="ascii") as ledger:
                ledger.write(self._fingerprint(track) + "\n")
        distinct_warnings = dict.fromkeys(str(warning.message) for warning in caught)
        return _Outcome(list(distinct_warnings), error)

    def _paths(self, track: Track) -> tuple[Path, Path | None]:
        """Of the audio, and of the timings if there are to be any."""
        timings = self.folder / f"{track.name}.{self.timing_kind}" if self.timing_kind else None
        return self.folder / f"{track.name}{self.delivery.audio_format.suffix}", timings

    def _fingerprint(self, track: Track) -> str:
        """A digest of what the track's files are made from, and of their sizes now."""
        paths = [path for path in self._paths(track) if path]
        sizes = [(path.name, path.stat().st_size if path.is_file() else None) for path in paths]
        return hashlib.sha256(ascii((track, self.recipe, sizes)).encode()).hexdigest()


def _tasks(tracks: list[Track]) -> list[list[Track]]:
    tasks: list[list[Track]] = [[]]
    for track in tracks:
        if sum(earlier.source.length for earlier in tasks[-1]) >= _CHARACTERS_IN_A_TASK:
            tasks.append([])
        tasks[-1].append(track)
    return tasks
