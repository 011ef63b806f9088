"""Label a corpus: analyse each recording, align it to its transcript, and set aside bad ones."""

import math
import os
import tempfile
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment, align
from ttsselect.corpus_tools.alignment.refinement import snap_to_voicing
from ttsselect.corpus_tools.alignment.tones import tone_nlls, with_heard_tones
from ttsselect.corpus_tools.analysis.takes import (
    Analysis,
    Findings,
    Take,
    analyse_takes,
    voice_rate,
)
from ttsselect.corpus_tools.checks.doubts import find_doubts
from ttsselect.corpus_tools.checks.mismatches import Mismatch, find_mismatches, lengths_agree
from ttsselect.corpus_tools.checks.screening import POOR_SOUND, refuse_several_speakers, screen
from ttsselect.corpus_tools.checks.verification import without_unsaid
from ttsselect.corpus_tools.corpus import Corpus, read_corpus, unpacked
from ttsselect.corpus_tools.entries import Entry, Excerpt, TextOptions
from ttsselect.corpus_tools.problems import Fault, Problem, problem_of
from ttsselect.corpus_tools.segmentation.cutting import takes_of
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.errors import TtsselectError
from ttsselect.frontend.options import ReadingOptions
from ttsselect.progress import Progress, counted, part, unwatched
from ttsselect.records.utterance import Break, Floats, LabelledRecording, Samples, reading_key

_USUAL_OPTIONS = TextOptions()
_LONGEST_CORPUS_H = 24  # a unit's place in the audio has 32 bits
_SHORTEST_SENTENCE = 4  # tokens
_SCREENED_DOUBT, _MISMATCH_DOUBT = 1.0, 3.0
_PROBLEMS_QUOTED = 5
# Log odds by which the sound must favour another tone before the text, or the pinyin that the
# speaker was shown, is overruled.
_TEXT_ODDS, _SHOWN_PINYIN_ODDS = 2.5, 3.5


@dataclass(frozen=True, slots=True)
class LabelledCorpus:
    """The recordings that a voice is made of, and what became of the rest."""

    name: str
    recordings: Sequence[LabelledRecording]
    left_out: Sequence[Problem]
    remarks: Sequence[Problem]  # on recordings that are used all the same
    reused: int  # recordings whose analysis came from the cache
    with_textgrids: frozenset[str]  # the names of those that have a TextGrid, usable or not
    excerpts: Mapping[str, Excerpt]  # by the recordings' names, in order


@dataclass(frozen=True, slots=True)
class _StoredRecordings(Sequence[LabelledRecording]):
    """Each recording gets its samples when it is asked for."""

    labels: Sequence[LabelledRecording]
    loaders: Sequence[Callable[[], Samples]]

    def __len__(self) -> int:
        return len(self.labels)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _StoredRecordings(self.labels[index], self.loaders[index])
        return replace(self.labels[index], samples=self.loaders[index]())


def label_corpus(
    path: str | os.PathLike[str],
    options: TextOptions = _USUAL_OPTIONS,
    speaker: str | None = None,
    progress: Progress = unwatched,
) -> LabelledCorpus:
    """Label a folder, a zip of one, or one recording. Raises TtsselectError if none is usable."""
    language, encoding = options.language, options.encoding
    if language not in ("zh", "en"):
        raise TtsselectError(f"there is no language {language!r}; use zh or en")
    ReadingOptions(readings=options.readings)  # refuses a bad value now, not for each recording
    with unpacked(path, encoding) as place:
        corpus = read_corpus(place, speaker=speaker, encoding=encoding, language=language)
        return label_entries(corpus, options, bool(speaker), progress)


def analyse_entries(
    entries: Sequence[Entry], options: TextOptions, findings: Findings, progress: Progress
) -> tuple[list[Analysis], int]:
    """Each sentence's analysis, with long recordings cut up, and the voice's sample rate."""
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        takes = []
        for entry in counted(entries, len(entries), part(progress, 0, 0.2)):
            findings.excerpts[entry.name] = entry.excerpt()
            try:
                takes += takes_of(entry, options, findings, Path(scratch))
            except TtsselectError as error:
                findings.left_out.append(problem_of(entry.name, error))
        findings.excerpts |= {take.entry.name: take.excerpt for take in takes}
        if not takes:
            return [], 0
        if (hours := sum(take.length_s for take in takes) / 3600) > _LONGEST_CORPUS_H:
            raise TtsselectError(
                f"the corpus has {hours:.0f} hours, and the limit is {_LONGEST_CORPUS_H}; "
                "use a part of it"
            )
        # The order is mixed, and the same however the files are named or laid out.
        takes.sort(key=lambda take: zlib.crc32(reading_key(take.utterance.tokens).encode()))
        sample_rate = voice_rate(takes)
        return analyse_takes(takes, sample_rate, findings, part(progress, 0.2, 1)), sample_rate


@one_blas_thread()  # the cores are shared out by recording instead
def label_entries(
    corpus: Corpus,
    options: TextOptions,
    is_one_speaker: bool = False,
    progress: Progress = unwatched,
) -> LabelledCorpus:
    """As `label_corpus`, for a corpus that has been read."""
    findings = Findings(list(corpus.problems))

    def require(usable: Sequence[object]) -> None:
        if not usable:
            worst = sorted(findings.left_out)[:_PROBLEMS_QUOTED]
            quoted = "".join(f"\n  {problem.name}: {problem.reason}" for problem in worst)
            raise TtsselectError(f"no recording in {corpus.name} can be used:{quoted}")

    analyses, rate = analyse_entries(corpus.entries, options, findings, part(progress, 0, 0.6))
    if not is_one_speaker:
        refuse_several_speakers(analyses)
    analyses = screen(analyses, rate, findings)
    require(analyses)
    if not options.trust_text:
        analyses = without_unsaid(analyses, options.language, findings)
    aligned = _align_matching(analyses, options.language, findings, part(progress, 0.6, 1))
    require(aligned)

    alignments = [alignment for alignment, _ in aligned]
    kept = [alignment.analysis for alignment in alignments]
    poor = {remark.name for remark in findings.remarks if remark.fault in POOR_SOUND}
    labels = []
    for (alignment, mismatch), doubts in zip(aligned, find_doubts(alignments), strict=True):
        doubts += _SCREENED_DOUBT * (alignment.analysis.name in poor)
        labels.append(_labels(alignment, mismatch, doubts, rate, options))
    labels = _completed(labels, [analysis.take for analysis in kept])
    used = {analysis.name: analysis.take.excerpt for analysis in kept}
    known = {*used, *(excerpt.recording for excerpt in used.values())}
    return LabelledCorpus(
        corpus.name,
        _StoredRecordings(labels, [analysis.sound.load_samples for analysis in kept]),
        findings.placed(findings.left_out),
        findings.placed([remark for remark in findings.remarks if remark.name in known]),
        sum(analysis.sound.is_reused for analysis in kept),
        frozenset(entry.name for entry in corpus.entries if entry.textgrid_path),
        used,
    )


def _align_matching(
    analyses: Sequence[Analysis], language: str, findings: Findings, progress: Progress
) -> list[tuple[Alignment, Mismatch | None]]:
    """Align, and if that shows wrong transcripts, align again with models that never saw them."""
    alignments = align(analyses, language, findings, part(progress, 0, 0.7))
    if not lengths_agree(alignments):
        raise TtsselectError(
            "the transcripts do not fit the recordings: long ones go with short ones throughout; "
            "check that the list is not shifted by a row, or sorted apart from its names"
        )
    mismatches, kept = find_mismatches(alignments), []
    for alignment, mismatch in zip(alignments, mismatches, strict=True):
        take = alignment.analysis.take
        if mismatch and mismatch.is_whole and not take.given_edges_s:
            # A sentence that was cut from a long recording had passed the search for its words.
            fault = Fault.UNMATCHED if take.excerpt.cut_from_s else Fault.OTHER_TEXT
            findings.left_out.append(Problem(take.entry.name, fault))
        else:
            kept.append(alignment.analysis)
    if len(kept) < len(alignments):
        alignments = align(kept, language, findings, part(progress, 0.7, 1)) if kept else []
        mismatches = find_mismatches(alignments)
    aligned = list(zip(alignments, mismatches, strict=True))
    # A dull or distorted recording fits any words badly, and has its remark already.
    spoiled = {r.name for r in findings.remarks if r.fault in (Fault.SAMPLE_RATE, Fault.CLIPPED)}
    for alignment, mismatch in aligned:
        if mismatch and alignment.analysis.name not in spoiled:
            findings.remarks.append(mismatch.problem(alignment.analysis.name, alignment.utterance))
    return aligned


def _labels(
    alignment: Alignment, mismatch: Mismatch | None, doubts: Floats, rate: int, options: TextOptions
) -> LabelledRecording:
    """A recording without its samples."""
    take, sound = alignment.analysis.take, alignment.analysis.sound
    tokens = take.utterance.tokens
    if take.entry.text and (take.entry.pinyin or take.given_edges_s):
        # A sentence is asked for by its text, however its speaker pronounced it.
        written = replace(take.entry, pinyin=None, breaks=None).utterance(options).tokens
        if "".join(t.text for t in written) == "".join(t.text for t in tokens):
            tokens = written
    return LabelledRecording(
        take.entry.name,
        np.zeros(0, np.float32),
        rate,
        alignment.utterance,
        take.given_edges_s or snap_to_voicing(alignment.edges_s, alignment.utterance, sound.f0_hz),
        sound.f0_hz,
        sound.pitch_marks,
        doubts + _MISMATCH_DOUBT * (mismatch.tokens if mismatch else 0),
        reading_key(tokens) if len(tokens) >= _SHORTEST_SENTENCE and not mismatch else "",
    )


def _completed(
    labels: Sequence[LabelledRecording], takes: Sequence[Take]
) -> list[LabelledRecording]:
    """With what takes all the labels to tell: the tones heard, and the pauses between sentences."""
    starts_s = {
        label.name: take.excerpt.start_s + label.edges_s[0][0]
        for label, take in zip(labels, takes, strict=True)
    }
    completed = []
    for label, take, nlls in zip(labels, takes, tone_nlls(labels), strict=True):
        heard, pause_s = with_heard_tones(label.utterance, nlls, _overruling_odds(take)), None
        if take.following in starts_s and heard.tokens[-1].break_after == Break.SENTENCE:
            next_s = starts_s[take.following] - take.excerpt.start_s
            pause_s = round(next_s - label.edges_s[-1][-1], 4)
        completed.append(replace(label, utterance=heard, pause_after_s=pause_s))
    return completed


def _overruling_odds(take: Take) -> float:
    if take.given_edges_s:
        return math.inf
    if take.entry.pinyin:
        return _SHOWN_PINYIN_ODDS if take.entry.is_pinyin_shown else math.inf
    return _TEXT_ODDS
