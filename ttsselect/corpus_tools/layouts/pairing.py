"""Finding each recording's transcript among the other files of a folder."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ttsselect.corpus_tools.alignment.textgrids import TEXTGRID_SUFFIXES, read_textgrid
from ttsselect.corpus_tools.analysis.audio_files import embedded_subtitles, probe_audio
from ttsselect.corpus_tools.layouts.file_names import read_file_names
from ttsselect.corpus_tools.layouts.folder import File, Folder, closeness
from ttsselect.corpus_tools.layouts.kaldi import KaldiTables
from ttsselect.corpus_tools.layouts.manifests import MANIFEST_SUFFIXES, Row, parse_manifest
from ttsselect.corpus_tools.layouts.sidecars import SIDECAR_SUFFIXES, read_sidecar
from ttsselect.corpus_tools.layouts.tiers import Tiers
from ttsselect.corpus_tools.layouts.timed import join_cues
from ttsselect.corpus_tools.layouts.transcripts import Transcript, has_words, parse_transcript
from ttsselect.corpus_tools.problems import Fault, Problem, UnusableError, problem_of
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.frontend.files.tables import read_sheets
from ttsselect.frontend.files.timed_text import TIMED_TEXT_SUFFIXES, Cue, parse_cues

# Files that mention recordings without transcribing them, and Common Voice's rejected clips.
_NOT_TRANSCRIPTS = re.compile(
    r"utt2\w+|spk2\w+|reco2\w+|segments"
    r"|spk-info|invalidated|reported|clip_durations|\w*validated_sentences",
    re.I,
)
_PAPERWORK = re.compile(r"(readme|licen[cs]e|copying|notice|changelog|citation)(?![a-z])", re.I)
_TABLE_SUFFIXES = (".csv", ".tsv")
_WORKBOOK_SUFFIXES = (".xls", ".ods", ".numbers")
_UNREAD_DOCUMENT_SUFFIXES = (".pdf", ".doc", ".rtf", ".wps", ".odt", ".pages", ".mobi", ".azw3")
_LANGUAGE_TAG = re.compile(r"(?:\.[A-Za-z][-_&A-Za-z]*)+$")
_SHORTEST_CHAPTER_S, _CHAPTERS_PROBED = 30.0, 5
_MISSING_NAMED_SINGLY, _SPEAKERS_LISTED = 50, 12
_MOST_TAKES = 2  # of one sentence, on average; a table that repeats more may be of speakers


class Pairing:
    """Transcripts by recording: from a file of its own, a manifest, its name or its TextGrid."""

    def __init__(
        self, folder: Folder, language: str, encoding: str | None, speaker: str | None = None
    ) -> None:
        self._folder, self._language, self._encoding = folder, language, encoding
        self._speaker = speaker
        self.transcripts: dict[File, Transcript] = {}
        self.faults: dict[File, Problem] = {}  # why a recording has no transcript
        self.problems: list[Problem] = []  # of files other than recordings

        files = [f for f in folder.others if folder.knows(f.relative.stem) or not _is_aside(f)]
        sidecars = {
            f for f in files if f.suffix in SIDECAR_SUFFIXES and folder.knows(self._stem(f))
        }
        self._add_sidecars([file for file in files if file in sidecars])
        self._add_manifests([file for file in files if file not in sidecars])
        self._add_embedded_subtitles()
        if not self.transcripts and not self.faults:
            self._add_shared_text([file for file in files if file.suffix in SIDECAR_SUFFIXES])
        if language == "zh":
            self._add_file_names()
        grids = self._by_recording([f for f in files if f.suffix in TEXTGRID_SUFFIXES])
        self.textgrids = {recording: nearest[0] for recording, nearest in grids.items()}
        for recording, file in self.textgrids.items():
            if recording not in self.transcripts:
                with self._transcribing(recording, str(file.relative)):
                    tiers = Tiers.of(read_textgrid(file.path, encoding))
                    self.transcripts[recording] = tiers.transcript(language)
        if not self.transcripts and not self.faults:
            # notice.txt may be a list of announcements after all.
            self._add_manifests(list(filter(_is_paperwork, folder.others)))
        if not self.transcripts:
            reason = "this kind of document is not read; save its text as .txt or .docx"
            unread = (file for file in files if file.suffix in _UNREAD_DOCUMENT_SUFFIXES)
            self.problems += [
                Problem(str(file.relative), Fault.BAD_TRANSCRIPT, reason) for file in unread
            ]

    def _stem(self, file: File) -> str:
        """The name of the recording that a file is for. Subtitles are named like talk.zh-TW.srt."""
        stem = file.relative.stem
        is_tagged = file.suffix in TIMED_TEXT_SUFFIXES and not self._folder.knows(stem)
        return _LANGUAGE_TAG.sub("", stem) if is_tagged else stem

    @contextmanager
    def _blaming(self, name: str) -> Iterator[None]:
        try:
            yield
        except (TtsselectError, OSError) as error:
            self.problems.append(problem_of(name, error))

    @contextmanager
    def _transcribing(self, recording: File, place: str) -> Iterator[None]:
        try:
            yield
        except (TtsselectError, OSError) as error:
            self.faults.setdefault(recording, problem_of(recording.name, error, place))

    def _by_recording(self, files: Sequence[File]) -> dict[File, list[File]]:
        """For each recording, the files of its name that lie nearest to it."""
        claims: dict[File, list[File]] = defaultdict(list)
        for file in files:
            with self._blaming(str(file.relative)):
                recording = self._folder.find(self._stem(file), file.relative.parent)
                if recording is None:
                    raise UnusableError(Fault.NO_RECORDING)
                claims[recording].append(file)
        for recording, rivals in claims.items():
            fits = {f: closeness(recording, self._stem(f), f.relative.parent) for f in rivals}
            claims[recording] = [file for file in rivals if fits[file] == max(fits.values())]
            reason = f"is not used: {claims[recording][0].relative} is"
            self.problems += [
                Problem(str(file.relative), Fault.SUPERSEDED, reason)
                for file in rivals
                if file not in claims[recording] and file.suffix != ".trn"
            ]
        return claims

    def _add_sidecars(self, files: Sequence[File]) -> None:
        for recording, sidecars in self._by_recording(files).items():
            for file in sorted(sidecars, key=lambda file: SIDECAR_SUFFIXES.index(file.suffix)):
                with self._transcribing(recording, str(file.relative)):
                    said = read_sidecar(file, self._language, self._encoding)
                    # One file may have the Hanzi and another the pinyin.
                    known = self.transcripts.get(recording, said)
                    worded = known if known.text else said
                    self.transcripts[recording] = replace(
                        worded, pinyin=known.pinyin or said.pinyin
                    )

    def _add_embedded_subtitles(self) -> None:
        for recording in self._folder.recordings:
            if recording not in self.transcripts and (text := embedded_subtitles(recording.path)):
                with self._transcribing(recording, "its subtitles"):
                    cues = parse_cues(text, recording.name)
                    self.transcripts[recording] = join_cues(cues, self._language)

    def _add_shared_text(self, texts: Sequence[File]) -> None:
        """A folder's one text, whatever its name, is that of its story or of all its chapters."""
        recordings = self._folder.recordings
        if len(texts) != 1 or not any(map(_is_long, recordings[:_CHAPTERS_PROBED])):
            return
        self.problems = [p for p in self.problems if p.name != str(texts[0].relative)]
        with self._blaming(str(texts[0].relative)):
            said = read_sidecar(texts[0], self._language, self._encoding)
            if len(recordings) > 1:
                said = replace(said, cues=(), is_shared=True)
            self.transcripts = dict.fromkeys(recordings, said)

    def _add_manifests(self, files: Sequence[File]) -> None:
        had_sidecars = bool(self.transcripts)
        manifests: list[tuple[File, list[Row]]] = []
        for file in files:
            with self._blaming(str(file.relative)):
                rows = self._read_manifest(file)
                if any(row.segment for row in rows):
                    self._add_segments(file, rows)
                elif rows:
                    manifests.append((file, rows))
                elif file.suffix in TIMED_TEXT_SUFFIXES or (
                    file.suffix in (".trn", ".lab", ".txt") and had_sidecars
                ):
                    raise UnusableError(Fault.NO_RECORDING)
                elif file.suffix in (*_TABLE_SUFFIXES, ".txt", ".xlsx"):
                    raise TtsselectError(
                        "no line has the name of a recording and its text, "
                        "with a tab, | or comma between them"
                    )
                elif file.suffix in _WORKBOOK_SUFFIXES and not had_sidecars:
                    raise TtsselectError(
                        "this kind of workbook is not read; save it as .xlsx or CSV"
                    )
        self._add_tables(sorted(manifests, key=lambda manifest: -len(manifest[1])))

    def _add_tables(self, manifests: Sequence[tuple[File, list[Row]]]) -> None:
        """Numbers, or a few words over and over, may be what was said. Of recordings that have
        other words, they are lengths, scores or speakers."""
        doubtful = []
        for file, rows in manifests:
            if _has_varied_words(rows, self._language):
                self._add_rows(file, rows)
            else:
                doubtful.append((file, rows))
        worded = set(self.transcripts)
        for file, rows in doubtful:
            known = sum(not worded.isdisjoint(self._folder.named(row.reference)) for row in rows)
            if known > len(rows) / 2:
                reason = "is not used: it holds numbers or labels, and other files the transcripts"
                self.problems.append(Problem(str(file.relative), Fault.SUPERSEDED, reason))
            else:
                self._add_rows(file, rows)

    def _read_manifest(self, file: File) -> list[Row]:
        if file.suffix == ".xlsx":
            sheets = read_sheets(file.path).values()
            knows = self._folder.knows
            return [row for sheet in sheets for row in parse_manifest(sheet, knows, self._language)]
        if file.suffix not in MANIFEST_SUFFIXES:
            return []
        kaldi = KaldiTables.beside(file.path, self._encoding)
        rows = parse_manifest(
            read_text_file(file.path, self._encoding),
            lambda name: self._folder.knows(kaldi.paths.get(name, name)),
            self._language,
        )
        return [
            replace(
                row,
                reference=kaldi.paths.get(row.reference, row.reference),
                speaker=kaldi.speakers.get(row.reference, row.speaker),
                segment=kaldi.segments.get(row.reference),
            )
            for row in rows
        ]

    def _add_segments(self, manifest: File, rows: Sequence[Row]) -> None:
        """Kaldi's utterances, as the cues of the recordings that they lie in."""
        speakers = sorted({row.speaker for row in rows} - {""})
        speaker = speakers[0] if len(speakers) == 1 else self._speaker or ""
        if len(speakers) > 1 and speaker != "all":
            if speaker not in speakers:
                raise TtsselectError(
                    f"has {len(speakers)} speakers and a voice takes one; "
                    f"choose with --speaker: {', '.join(speakers[:_SPEAKERS_LISTED])}"
                )
            rows = [row for row in rows if row.speaker == speaker]
        cues: dict[File, list[Cue]] = defaultdict(list)
        for row in rows:
            with self._blaming(f"{manifest.relative} line {row.line_number}"):
                recording = self._folder.find(row.reference, manifest.relative.parent)
                if recording is None or row.segment is None:
                    reason = f"no recording or segment is named {row.reference}"
                    raise UnusableError(Fault.NO_RECORDING, reason)
                text = " ".join(row.lines)
                cues[recording].append(Cue(*row.segment, text, row.line_number, (text,)))
        for recording, segments in cues.items():
            with self._transcribing(recording, str(manifest.relative)):
                self.transcripts[recording] = join_cues(
                    sorted(segments), self._language, are_sentences=True, speaker=speaker
                )

    def _add_rows(self, manifest: File, rows: Sequence[Row]) -> None:
        first_rows: dict[File, Row] = {}
        missing = []
        for row in rows:
            place = f"{manifest.relative} line {row.line_number}"
            with self._blaming(place):
                recording = self._folder.find(row.reference, manifest.relative.parent)
                if recording is None:
                    reason = f"no recording is named {row.reference}"
                    missing.append(Problem(place, Fault.NO_RECORDING, reason))
                elif recording not in first_rows and recording not in self.transcripts:
                    first_rows[recording] = row
                    with self._transcribing(recording, place):
                        said = parse_transcript(row.lines, self._language, row.speaker)
                        self.transcripts[recording] = said
                elif first_rows.get(recording, row).lines != row.lines:
                    self.transcripts.pop(recording, None)
                    reason = (
                        f"{place} and line {first_rows[recording].line_number} "
                        "give different transcripts; delete one"
                    )
                    self.faults[recording] = Problem(recording.name, Fault.BAD_TRANSCRIPT, reason)
        if len(missing) > _MISSING_NAMED_SINGLY:
            reason = f"{missing[0].reason}, and {len(missing) - 1} more lines have none either"
            missing = [replace(missing[0], detail=reason)]
        self.problems += missing

    def _add_file_names(self) -> None:
        """Only in folders with no transcripts: elsewhere a recording without one has lost it."""
        transcribed = {file.relative.parent for file in (*self.transcripts, *self.faults)}
        rest = [f for f in self._folder.recordings if f.relative.parent not in transcribed]
        named = read_file_names(rest)
        if any(map(_is_long, list(named)[:_CHAPTERS_PROBED])):  # its name is a title
            named = {file: said for file, said in named.items() if not _is_long(file)}
        self.transcripts |= named


def _is_long(recording: File) -> bool:
    try:
        return probe_audio(recording.path)[1] > _SHORTEST_CHAPTER_S
    except TtsselectError:
        return False


def _has_varied_words(rows: Sequence[Row], language: str) -> bool:
    wordings = {row.lines for row in rows if any(has_words(line, language) for line in row.lines)}
    return len(wordings) * _MOST_TAKES >= len(rows)


def _is_aside(file: File) -> bool:
    """Whether its name says that it holds no transcripts."""
    return _is_paperwork(file) or bool(_NOT_TRANSCRIPTS.fullmatch(file.relative.stem))


def _is_paperwork(file: File) -> bool:
    return bool(_PAPERWORK.match(file.relative.stem)) and file.suffix not in _TABLE_SUFFIXES
