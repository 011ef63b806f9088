"""The files of a corpus, and which recording a name in a transcript refers to."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from ttsselect.corpus_tools.analysis.audio_files import AUDIO_SUFFIXES, probe_audio
from ttsselect.corpus_tools.problems import Fault, Problem, problem_of
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.documents.reading import DOCUMENT_SUFFIXES
from ttsselect.frontend.files.timed_text import TIMED_TEXT_SUFFIXES

_LITTER = {"__macosx", "@eadir", "$recycle.bin", "thumbs.db", "desktop.ini"}
# What a spreadsheet makes of the name 0012: 12, or 12.0 after a pass through a data frame.
_NUMBER = re.compile(r"0*([0-9]+)(?:\.0)?")
_LANGUAGE_TAG = re.compile(r"(?:\.[A-Za-z][-_&A-Za-z]*)+$")
_SHORTEST_CHAPTER_S, _CHAPTERS_PROBED = 30.0, 5


@dataclass(frozen=True, slots=True)
class File:
    """A file of the corpus."""

    path: Path
    relative: PurePosixPath  # within the corpus, in composed Unicode

    def __str__(self) -> str:
        return str(self.relative)

    @property
    def suffix(self) -> str:
        """In lower case."""
        return self.relative.suffix.lower()

    @property
    def name(self) -> str:
        """Its path within the corpus, without the suffix."""
        return str(self.relative.with_suffix(""))


class Folder:
    """Every file under a root, with the recordings indexed by base name.

    A root that is one recording has the files beside it, less those of other recordings.
    """

    def __init__(self, root: Path) -> None:
        self.problems: list[Problem] = []
        files = list(self._walk(root) if root.is_dir() else _beside(root))
        self.others = [file for file in files if file.suffix not in AUDIO_SUFFIXES]
        self.recordings = self._one_copy_of_each([f for f in files if f.suffix in AUDIO_SUFFIXES])
        self._by_stem: dict[str, list[File]] = defaultdict(list)
        for recording in self.recordings:
            self._by_stem[_loose(recording.relative.stem)].append(recording)

    def named(self, reference: str) -> list[File]:
        """The recordings, in any folder, that have the base name of a name or path."""
        return self._by_stem.get(_loose(_parts(reference)[-1]), [])

    def knows(self, reference: str) -> bool:
        """Whether any recording has the base name of a name or path."""
        return bool(self.named(reference))

    def stem_of(self, file: File) -> str:
        """The name of the recording that a file is for. Subtitles are named like talk.zh-TW.srt."""
        stem = file.relative.stem
        is_tagged = file.suffix in TIMED_TEXT_SUFFIXES and not self.knows(stem)
        return _LANGUAGE_TAG.sub("", stem) if is_tagged else stem

    def find(self, reference: str, source: File) -> File | None:
        """The recording that a file means by a name or path. Raises TtsselectError for a tie."""
        best = self.named(reference)
        if len(best) > 1:
            fits = {recording: closeness(recording, reference, source) for recording in best}
            best_fit = max(fits.values())
            best = [recording for recording in best if fits[recording] == best_fit]
        if len(best) > 1:
            raise TtsselectError(f"could mean {best[0]} or {best[1]}; name the folder too")
        return best[0] if best else None

    def _walk(self, root: Path) -> Iterator[File]:
        """The files under a folder, in order, without litter; links are followed once."""

        def unreadable(error: OSError) -> None:
            name = _decoded(os.path.relpath(error.filename, root))
            self.problems.append(problem_of(name, error))

        visited = set()
        for place, folders, names in os.walk(root, onerror=unreadable, followlinks=True):
            real_place = os.path.realpath(place)
            if real_place in visited:
                folders.clear()
                continue
            visited.add(real_place)
            folders[:] = sorted(name for name in folders if not _is_litter(name))
            within = Path(place).relative_to(root).as_posix()
            for name in sorted(names):
                if not _is_litter(name) and not Path(place, name).is_fifo():
                    yield File(Path(place, name), PurePosixPath(_decoded(f"{within}/{name}")))

    def _one_copy_of_each(self, recordings: list[File]) -> list[File]:
        """Drop links to recordings that are here anyway, and lossy copies beside an original."""
        targets = set()
        kept: dict[str, File] = {}
        for file in sorted(
            recordings, key=lambda file: (file.path.is_symlink(), AUDIO_SUFFIXES.index(file.suffix))
        ):
            target = os.path.realpath(file.path)
            if file.name in kept:
                reason = f"{kept[file.name]} has the same name and is used instead"
                self.problems.append(Problem(str(file), Fault.SUPERSEDED, reason))
            elif target not in targets:
                kept[file.name] = file
                targets.add(target)
        return [kept[name] for name in sorted(kept)]


def _beside(recording: Path) -> Iterator[File]:
    """A recording and its own text, or failing that the files that are no other recording's."""
    paths = [path for path in recording.parent.iterdir() if path.is_file()]
    paths = sorted(path for path in paths if not _is_litter(path.name))
    stems = {path.stem for path in paths if path.suffix.lower() in AUDIO_SUFFIXES}
    paths = [path for path in paths if path.suffix.lower() not in AUDIO_SUFFIXES]
    found = [path for path in paths if path.name.startswith(f"{recording.stem}.")]
    if not any(path.suffix.lower() in DOCUMENT_SUFFIXES + TIMED_TEXT_SUFFIXES for path in found):
        found += [path for path in paths if stems.isdisjoint({path.stem, Path(path.stem).stem})]
    for path in dict.fromkeys([recording, *found]):
        yield File(path, PurePosixPath(_decoded(path.name)))


def closeness(recording: File, reference: str, source: File) -> tuple[int, ...]:
    """Orders recordings of one base name by how well they fit a reference made in `source`."""
    *named_folders, stem = _parts(reference)
    folders, near = recording.relative.parent.parts, source.relative.parent.parts
    shared_end = _shared_start(folders[::-1], near[::-1])
    return (
        _shared_start(folders[::-1], named_folders[::-1]),
        _shared_start(folders, near),
        folders == near,
        shared_end,  # as wav/day1 and txt/day1 have
        shared_end == len(folders),
        recording.relative.stem == stem,
    )


def is_long(recording: File) -> bool:
    """Whether it is a story or a chapter, and not a sentence."""
    try:
        return probe_audio(recording.path)[1] > _SHORTEST_CHAPTER_S
    except TtsselectError:
        return False


def has_long(recordings: Sequence[File]) -> bool:
    """Judged by the first few, as thousands would take long to open."""
    return any(map(is_long, recordings[:_CHAPTERS_PROBED]))


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _decoded(name: str) -> str:
    """Archives made on Windows unpack to GBK names, which Python holds as lone surrogates."""
    parts = []
    for part in map(os.fsencode, name.split("/")):
        try:
            parts.append(part.decode())
        except UnicodeDecodeError:
            parts.append(part.decode("gb18030", errors="backslashreplace"))
    return unicodedata.normalize("NFC", "/".join(parts))


def _parts(reference: str) -> list[str]:
    """The folders and base name in a path from any system."""
    parts = re.split(r"[/\\]", unicodedata.normalize("NFC", reference.strip()))
    stem, suffix = os.path.splitext(parts[-1])
    return [*parts[:-1], stem if suffix.lower() in AUDIO_SUFFIXES else parts[-1]]


def _loose(stem: str) -> str:
    folded = unicodedata.normalize("NFKC", stem).casefold().strip()
    number = _NUMBER.fullmatch(folded)
    return number[1] if number else folded


def _shared_start(first: Sequence[str], second: Sequence[str]) -> int:
    count = 0
    for one, other in zip(first, second, strict=False):
        if one.casefold() != other.casefold():
            break
        count += 1
    return count
