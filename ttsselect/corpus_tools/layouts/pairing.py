"""Finding each recording's transcript among the other files of a folder."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ttsselect.corpus_tools.alignment.textgrids import TEXTGRID_SUFFIXES, read_textgrid
from ttsselect.corpus_tools.analysis.audio_files import embedded_subtitles
from ttsselect.corpus_tools.layouts.file_names import read_file_names
from ttsselect.corpus_tools.layouts.folder import File, Folder, closeness, has_long
from ttsselect.corpus_tools.layouts.kaldi import read_kaldi
from ttsselect.corpus_tools.layouts.manifests import MANIFEST_SUFFIXES, Row, parse_manifest
from ttsselect.corpus_tools.layouts.sidecars import SIDECAR_SUFFIXES, join_cues, read_sidecar
from ttsselect.corpus_tools.layouts.speakers import several_speakers
from ttsselect.corpus_tools.layouts.tiers import Tiers
from ttsselect.corpus_tools.layouts.transcripts import Transcript, has_words, parse_transcript
from ttsselect.corpus_tools.problems import Fault, Problem, UnusableError, problem_of
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.frontend.files.tables import read_sheets
from ttsselect.frontend.files.timed_text import TIMED_TEXT_SUFFIXES, parse_cues

# Files that mention recordings without transcribing them, and Common Voice's rejected clips.
_NOT_TRANSCRIPTS = re.compile(
    r"utt2\w+|spk2\w+|reco2\w+|segments"
    r"|spk-info|invalidated|reported|clip_durations|\w*validated_sentences",
    re.I,
)
_PAPERWORK = re.compile(r"(readme|licen[cs]e|copying|notice|changelog|citation)(?![a-z])", re.I)
_UNREAD_WORKBOOK_SUFFIXES = (".xls", ".ods", ".numbers")
_UNREAD_DOCUMENT_SUFFIXES = (".pdf", ".doc", ".rtf", ".wps", ".odt", ".pages", ".mobi", ".azw3")
_MISSING_NAMED_SINGLY = 50
_MOST_TAKES = 2  # of one sentence, on average; a table that repeats more may be of speakers


class Pairing:
    """Transcripts by recording: from a file of its own, a manifest, its name or its TextGrid."""

    def __init__(
        self, folder: Folder, language: str, encoding: str | None, speaker: str | None
    ) -> None:
        self._folder, self._speaker = folder, speaker
        self._language, self._encoding = language, encoding
        self.transcripts: dict[File, Transcript] = {}
        self.faults: dict[File, Problem] = {}  # why a recording has no transcript
        self.problems: list[Problem] = []  # of files other than recordings

        files = [f for f in folder.others if folder.knows(f.relative.stem) or not _is_aside(f)]
        texts = [file for file in files if file.suffix in SIDECAR_SUFFIXES]
        sidecars = {file for file in texts if folder.knows(folder.stem_of(file))}
        self._add_sidecars([file for file in files if file in sidecars])
        self._add_manifests([file for file in files if file not in sidecars])
        for recording in folder.recordings:
            if recording not in self.transcripts and (text := embedded_subtitles(recording.path)):
                with self._reading("its subtitles", recording):
                    cues = parse_cues(text, recording.name)
                    self.transcripts[recording] = join_cues(cues, language)
        if not self.transcripts and not self.faults and len(texts) == 1:
            self._add_shared_text(texts[0])
        if language == "zh":
            # In a folder that has transcripts, a recording without one has lost it.
            transcribed = {file.relative.parent for file in (*self.transcripts, *self.faults)}
            rest = [file for file in folder.recordings if file.relative.parent not in transcribed]
            self.transcripts |= read_file_names(rest)
        grids = self._by_recording([file for file in files if file.suffix in TEXTGRID_SUFFIXES])
        self.textgrids = {recording: nearest[0].path for recording, nearest in grids.items()}
        for recording, (grid, *_) in grids.items():
            if recording not in self.transcripts:
                with self._reading(grid, recording):
                    tiers = Tiers.of(read_textgrid(grid.path, encoding))
                    self.transcripts[recording] = tiers.transcript(language)
        if not self.transcripts and not self.faults:
            # notice.txt may be a list of announcements after all.
            self._add_manifests([file for file in folder.others if _is_paperwork(file)])
        for file in files:
            if not self.transcripts and file.suffix in _UNREAD_DOCUMENT_SUFFIXES:
                reason = "this kind of document is not read; save its text as .txt or .docx"
                self.problems.append(Problem(str(file), Fault.BAD_TRANSCRIPT, reason))

    @contextmanager
    def _reading(self, place: File | str, recording: File | None = None) -> Iterator[None]:
        """An error becomes the fault of the recording, if one is given, or else of the place."""
        try:
            yield
        except (TtsselectError, OSError) as error:
            if recording:
                self.faults.setdefault(recording, problem_of(recording.name, error, str(place)))
            else:
                self.problems.append(problem_of(str(place), error))

    def _by_recording(self, files: Sequence[File]) -> dict[File, list[File]]:
        """For each recording, the files of its name that lie nearest to it."""
        claims: dict[File, list[File]] = defaultdict(list)
        for file in files:
            with self._reading(file):
                recording = self._folder.find(self._folder.stem_of(file), file)
                if recording is None:
                    raise UnusableError(Fault.NO_RECORDING)
                claims[recording].append(file)
        for recording, rivals in claims.items():
            fits = {f: closeness(recording, self._folder.stem_of(f), f) for f in rivals}
            claims[recording] = [file for file in rivals if fits[file] == max(fits.values())]
            for file in rivals:
                # THCHS-30 has a second .trn that only points to the first.
                if file not in claims[recording] and file.suffix != ".trn":
                    reason = f"is not used: {claims[recording][0]} is"
                    self.problems.append(Problem(str(file), Fault.SUPERSEDED, reason))
        return claims

    def _add_sidecars(self, files: Sequence[File]) -> None:
        for recording, sidecars in self._by_recording(files).items():
            for file in sorted(sidecars, key=lambda file: SIDECAR_SUFFIXES.index(file.suffix)):
                with self._reading(file, recording):
                    said = read_sidecar(file, self._language, self._encoding)
                    # One file may have the Hanzi and another the pinyin.
                    known = self.transcripts.get(recording, said)
                    worded, pinyin = known if known.text else said, known.pinyin or said.pinyin
                    self.transcripts[recording] = replace(worded, pinyin=pinyin)

    def _add_shared_text(self, file: File) -> None:
        """A folder's one text, whatever its name, is that of its story or of all its chapters."""
        recordings = self._folder.recordings
        if not has_long(recordings):
            return
        self.problems = [problem for problem in self.problems if problem.name != str(file)]
        with self._reading(file):
            said = read_sidecar(file, self._language, self._encoding)
            if len(recordings) > 1:
                said = replace(said, cues=(), is_shared=True)
            self.transcripts = dict.fromkeys(recordings, said)

    def _add_manifests(self, files: Sequence[File]) -> None:
        """The longest first, and last those that hold only numbers or a few words over and over.

        Those may be what was said. Of recordings that have other words, they are lengths, scores
        or speakers.
        """
        manifests, doubtful = {}, {}
        for file in files:
            with self._reading(file):
                rows = self._read_manifest(file)
                self._add_segments(file, [row for row in rows if row.segment])
                manifests[file] = [row for row in rows if not row.segment]
        for file, rows in sorted(manifests.items(), key=lambda manifest: -len(manifest[1])):
            if _has_varied_words(rows, self._language):
                self._add_rows(file, rows)
            else:
                doubtful[file] = rows
        worded = set(self.transcripts)
        for file, rows in doubtful.items():
            known = sum(not worded.isdisjoint(self._folder.named(row.reference)) for row in rows)
            if known > len(rows) / 2:
                reason = "is not used: it holds numbers or labels, and other files the transcripts"
                self.problems.append(Problem(str(file), Fault.SUPERSEDED, reason))
            else:
                self._add_rows(file, rows)

    def _read_manifest(self, file: File) -> list[Row]:
        """Raises TtsselectError for a file that has no rows, but seems to be meant as text."""
        knows, language, encoding = self._folder.knows, self._language, self._encoding
        rows = []
        if file.path.name == "text":
            rows = read_kaldi(file.path, knows, language, encoding)
        elif file.suffix == ".xlsx":
            for sheet in read_sheets(file.path).values():
                rows += parse_manifest(sheet, knows, language)
        elif file.suffix in MANIFEST_SUFFIXES:
            rows = parse_manifest(read_text_file(file.path, encoding), knows, language)
        if rows:
            return rows
        is_stray_sidecar = self.transcripts and file.suffix in (".trn", ".lab", ".txt")
        if is_stray_sidecar or file.suffix in TIMED_TEXT_SUFFIXES:
            raise UnusableError(Fault.NO_RECORDING)
        if file.suffix in (".csv", ".tsv", ".txt", ".xlsx"):
            raise TtsselectError(
                "no line has the name of a recording and its text, "
                "with a tab, | or comma between them"
            )
        if file.suffix in _UNREAD_WORKBOOK_SUFFIXES and not self.transcripts:
            raise TtsselectError("this kind of workbook is not read; save it as .xlsx or CSV")
        return []

    def _rows_by_recording(self, manifest: File, rows: Sequence[Row]) -> dict[File, list[Row]]:
        found, missing = defaultdict(list), []
        for row in rows:
            place = f"{manifest} line {row.line_number}"
            with self._reading(place):
                if recording := self._folder.find(row.reference, manifest):
                    found[recording].append(row)
                else:
                    reason = f"no recording is named {row.reference}"
                    missing.append(Problem(place, Fault.NO_RECORDING, reason))
        if len(missing) > _MISSING_NAMED_SINGLY:
            reason = f"{missing[0].reason}, and {len(missing) - 1} more lines have none either"
            missing = [replace(missing[0], detail=reason)]
        self.problems += missing
        return found

    def _add_rows(self, manifest: File, rows: Sequence[Row]) -> None:
        for recording, (row, *repeats) in self._rows_by_recording(manifest, rows).items():
            if recording in self.transcripts:
                continue
            with self._reading(f"{manifest} line {row.line_number}", recording):
                if other := next((again for again in repeats if again.lines != row.lines), None):
                    raise TtsselectError(
                        f"this and line {other.line_number} give different transcripts; delete one"
                    )
                said = parse_transcript(row.lines, self._language)
                self.transcripts[recording] = replace(said, speaker=row.speaker)

    def _add_segments(self, manifest: File, rows: Sequence[Row]) -> None:
        """Kaldi's utterances of one speaker, as the cues of the recordings that they lie in."""
        speakers = Counter(row.speaker for row in rows if row.speaker)
        if len(speakers) > 1 and self._speaker != "all":
            if self._speaker not in speakers:
                raise several_speakers(speakers)
            rows = [row for row in rows if row.speaker == self._speaker]
        for recording, its_rows in self._rows_by_recording(manifest, rows).items():
            cues = sorted(row.segment for row in its_rows if row.segment)
            with self._reading(manifest, recording):
                said = join_cues(cues, self._language, are_sentences=True)
                speaker = its_rows[0].speaker or self._speaker or ""
                self.transcripts[recording] = replace(said, speaker=speaker)


def _has_varied_words(rows: Sequence[Row], language: str) -> bool:
    wordings = {row.lines for row in rows if any(has_words(line, language) for line in row.lines)}
    return len(wordings) * _MOST_TAKES >= len(rows)


def _is_aside(file: File) -> bool:
    """Whether its name says that it holds no transcripts."""
    return _is_paperwork(file) or bool(_NOT_TRANSCRIPTS.fullmatch(file.relative.stem))


def _is_paperwork(file: File) -> bool:
    return bool(_PAPERWORK.match(file.relative.stem)) and file.suffix not in (".csv", ".tsv")
