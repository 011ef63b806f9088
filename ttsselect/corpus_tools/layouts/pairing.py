"""Finding each recording's transcript among the other files of a folder."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ttsselect.corpus_tools.entries import Problem
from ttsselect.corpus_tools.layouts.file_names import read_file_names
from ttsselect.corpus_tools.layouts.folder import File, Folder
from ttsselect.corpus_tools.layouts.manifests import MANIFEST_SUFFIXES, Row, parse_manifest
from ttsselect.corpus_tools.layouts.sidecars import SIDECAR_SUFFIXES, read_sidecar
from ttsselect.corpus_tools.layouts.transcripts import Transcript, parse_transcript
from ttsselect.errors import TtsselectError
from ttsselect.frontend.decoding import read_text_file

# Files that mention recordings without transcribing them, and Common Voice's rejected clips.
_NOT_TRANSCRIPTS = re.compile(
    r"(readme|reamde|licen[cs]e|copying|notice|changelog|citation).*"
    r"|utt2\w+|spk2\w+|reco2\w+|segments|spk-info|invalidated|reported|clip_durations",
    re.I,
)
_WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods", ".numbers")
_MISSING_NAMED_SINGLY = 50


class Pairing:
    """Transcripts by recording. A file of its own beats a manifest, which beats the file name."""

    def __init__(self, folder: Folder, language: str, encoding: str | None) -> None:
        self._folder, self._language, self._encoding = folder, language, encoding
        self.transcripts: dict[File, Transcript] = {}
        self.faults: dict[File, str] = {}  # recordings whose transcript cannot be used
        self.problems: list[Problem] = []  # of files other than recordings

        files = [f for f in folder.others if not _NOT_TRANSCRIPTS.fullmatch(f.relative.stem)]
        sidecars = [
            f for f in files if f.suffix in SIDECAR_SUFFIXES and folder.knows(f.relative.stem)
        ]
        audio_folders = {file.relative.parent for file in folder.recordings}
        sidecars.sort(
            key=lambda f: (f.relative.parent not in audio_folders, SIDECAR_SUFFIXES.index(f.suffix))
        )
        for file in sidecars:
            self._add_sidecar(file)
        self._add_manifests(sorted(set(files) - set(sidecars), key=lambda file: file.relative))
        if language == "zh":
            self._add_file_names()

    def _settled(self, recording: File) -> bool:
        return recording in self.transcripts or recording in self.faults

    @contextmanager
    def _blaming(self, name: str) -> Iterator[None]:
        try:
            yield
        except (TtsselectError, OSError) as error:
            self.problems.append(Problem(name, str(error)))

    def _add_sidecar(self, file: File) -> None:
        with self._blaming(str(file.relative)):
            recording = self._folder.find(file.relative.stem, file.relative.parent)
            if recording is None or recording in self.transcripts:
                return
            try:
                self.transcripts[recording] = read_sidecar(file, self._language, self._encoding)
                self.faults.pop(recording, None)
            except (TtsselectError, OSError) as error:
                if recording not in self.transcripts:
                    self.faults[recording] = f"{file.relative}: {error}"

    def _add_manifests(self, files: list[File]) -> None:
        had_sidecars = bool(self.transcripts)
        manifests: list[tuple[File, list[Row]]] = []
        for file in files:
            with self._blaming(str(file.relative)):
                if file.suffix in _WORKBOOK_SUFFIXES and not had_sidecars:
                    raise TtsselectError("a workbook is not read; save it as CSV")
                rows = self._read_manifest(file) if file.suffix in MANIFEST_SUFFIXES else []
                if rows:
                    manifests.append((file, rows))
                elif file.suffix in SIDECAR_SUFFIXES and had_sidecars:
                    raise TtsselectError("no recording has this name")
                elif file.suffix in (".csv", ".tsv", ".txt"):
                    raise TtsselectError("no line has the name of a recording and its text")
        for file, rows in sorted(manifests, key=lambda manifest: -len(manifest[1])):
            self._add_rows(file, rows)

    def _read_manifest(self, file: File) -> list[Row]:
        text = read_text_file(file.path, self._encoding)
        return parse_manifest(text, self._folder.knows, self._language)

    def _add_rows(self, manifest: File, rows: list[Row]) -> None:
        first_rows: dict[File, Row] = {}
        missing = []
        for row in rows:
            place = f"{manifest.relative} line {row.line_number}"
            with self._blaming(place):
                recording = self._folder.find(row.reference, manifest.relative.parent)
                if recording is None:
                    missing.append(Problem(place, f"no recording is named {row.reference}"))
                elif recording in first_rows and first_rows[recording].lines != row.lines:
                    self.transcripts.pop(recording, None)
                    self.faults[recording] = (
                        f"{place} and line {first_rows[recording].line_number} "
                        "give different transcripts; delete one"
                    )
                elif not self._settled(recording):
                    first_rows[recording] = row
                    try:
                        said = parse_transcript(row.lines, self._language, row.speaker)
                        self.transcripts[recording] = said
                    except TtsselectError as error:
                        self.faults[recording] = f"{place}: {error}"
        if len(missing) > _MISSING_NAMED_SINGLY:
            reason = f"{missing[0].reason}, and {len(missing) - 1} more lines have none either"
            missing = [Problem(missing[0].name, reason)]
        self.problems += missing

    def _add_file_names(self) -> None:
        """Only in folders with no transcripts: elsewhere a recording without one has lost it."""
        recordings = self._folder.recordings
        transcribed = {file.relative.parent for file in recordings if self._settled(file)}
        rest = [file for file in recordings if file.relative.parent not in transcribed]
        self.transcripts |= read_file_names(rest)
