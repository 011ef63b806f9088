"""Label a corpus: analyse each recording, align it to its transcript, and set aside bad ones."""

import math
import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment, align
from ttsselect.corpus_tools.alignment.boundaries import find_doubts, snap_to_voicing
from ttsselect.corpus_tools.alignment.tones import with_heard_tones
from ttsselect.corpus_tools.analysis.cache import StoredSamples
from ttsselect.corpus_tools.analysis.takes import (
    TOO_SHORT,
    Analysis,
    Findings,
    Take,
    analyse_takes,
    read_takes,
    voice_rate,
)
from ttsselect.corpus_tools.checks.mismatches import Mismatch, find_mismatches, lengths_agree
from ttsselect.corpus_tools.checks.screening import refuse_several_speakers, screen
from ttsselect.corpus_tools.checks.verification import find_unsaid
from ttsselect.corpus_tools.corpus import Corpus, read_corpus, unpacked
from ttsselect.corpus_tools.entries import Entry, Excerpt, TextOptions
from ttsselect.corpus_tools.problems import TRUST_TEXT_ADVICE, Fault, Problem, shortened
from ttsselect.corpus_tools.progress import Progress, part, unwatched
from ttsselect.corpus_tools.segmentation.cutting import takes_of
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.errors import TtsselectError
from ttsselect.frontend.options import ReadingOptions
from ttsselect.records.utterance import FRAME_S, Break, Floats, LabelledRecording, reading_key

_USUAL_OPTIONS = TextOptions()
_SHORTEST_SENTENCE = 4  # tokens
_SCREENED_DOUBT, _MISMATCH_DOUBT = 1.0, 3.0
_MOVED_S = 0.03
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


class _StoredRecordings(Sequence[LabelledRecording]):
    """Each recording gets its samples when it is asked for."""

    def __init__(self, labels: Sequence[LabelledRecording], samples: Sequence[StoredSamples]):
        self._labels, self._samples = labels, samples

    def __len__(self) -> int:
        return len(self._labels)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _StoredRecordings(self._labels[index], self._samples[index])
        return replace(self._labels[index], samples=self._samples[index].load())


class _Aligned(NamedTuple):
    analysis: Analysis
    alignment: Alignment
    mismatch: Mismatch | None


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
        return label_entries(corpus, options, is_one_speaker=bool(speaker), progress=progress)


def analyse_entries(
    entries: Sequence[Entry],
    options: TextOptions,
    findings: Findings,
    progress: Progress = unwatched,
) -> tuple[list[Analysis], int]:
    """Each sentence's analysis, with long recordings cut up, and the voice's sample rate."""
    with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
        cut = partial(takes_of, options=options, findings=findings, scratch=Path(scratch))
        takes = read_takes(entries, cut, findings, part(progress, 0, 0.2))
        findings.excerpts |= {entry.name: entry.excerpt() for entry in entries}
        findings.excerpts |= {take.entry.name: take.excerpt for take in takes}
        if not takes:
            return [], 0
        sample_rate = voice_rate(takes)
        return analyse_takes(takes, sample_rate, findings, part(progress, 0.2, 1)), sample_rate


@one_blas_thread()  # the cores are shared out by recording instead
def label_entries(
    corpus: Corpus,
    options: TextOptions,
    *,
    is_one_speaker: bool = False,
    progress: Progress = unwatched,
) -> LabelledCorpus:
    """As `label_corpus`, for a corpus that has been read."""
    findings, language = Findings(list(corpus.problems)), options.language

    def require(usable: Sequence[object]) -> None:
        if not usable:
            worst = sorted(findings.left_out)[:_PROBLEMS_QUOTED]
            quoted = "".join(f"\n  {problem.name}: {problem.reason}" for problem in worst)
            raise TtsselectError(f"no recording in {corpus.name} can be used:{quoted}")

    analyses, sample_rate = analyse_entries(
        corpus.entries, options, findings, part(progress, 0, 0.6)
    )
    if not is_one_speaker:
        refuse_several_speakers(analyses)
    analyses, doubted = screen(analyses, sample_rate, findings)
    require(analyses)
    if not options.trust_text:
        analyses = _verified(analyses, language, findings)
    aligned = _align_matching(analyses, language, findings, part(progress, 0.6, 1))
    require(aligned)

    kept = [item.analysis for item in aligned]
    doubts = find_doubts([item.alignment for item in aligned], [a.sound.f0_hz for a in kept])
    labels = [
        _labels(item, token_doubts, item.analysis.name in doubted, sample_rate, options)
        for item, token_doubts in zip(aligned, doubts, strict=True)
    ]
    labels = with_heard_tones(labels, [_overruling_odds(analysis.take) for analysis in kept])
    labels = _with_pauses(labels, [analysis.take for analysis in kept])
    used = {analysis.name: analysis.take.excerpt for analysis in kept}
    known = {*used, *(excerpt.recording for excerpt in used.values())}
    return LabelledCorpus(
        corpus.name,
        _StoredRecordings(labels, [analysis.sound.samples for analysis in kept]),
        findings.placed(findings.left_out),
        findings.placed([remark for remark in findings.remarks if remark.name in known]),
        sum(analysis.reused for analysis in kept),
        frozenset(entry.name for entry in corpus.entries if entry.textgrid_path),
        used,
    )


def _overruling_odds(take: Take) -> float:
    if take.given_edges_s:
        return math.inf
    if take.entry.pinyin:
        return _SHOWN_PINYIN_ODDS if take.entry.is_pinyin_shown else math.inf
    return _TEXT_ODDS


def _with_pauses(
    labels: Sequence[LabelledRecording], takes: Sequence[Take]
) -> list[LabelledRecording]:
    """Give sentences that were cut from one file the silence that lay between them."""
    pairs = list(zip(labels, takes, strict=True))
    starts_s = {label.name: take.excerpt.start_s + label.edges_s[0][0] for label, take in pairs}
    return [
        replace(
            label,
            pause_after_s=round(
                starts_s[take.following] - take.excerpt.start_s - label.edges_s[-1][-1], 4
            ),
        )
        if take.following in starts_s and label.utterance.tokens[-1].break_after == Break.SENTENCE
        else label
        for label, take in pairs
    ]


def _verified(analyses: Sequence[Analysis], language: str, findings: Findings) -> list[Analysis]:
    """Those that may say their transcripts. Raises TtsselectError if most do not."""
    utterances = [analysis.take.utterance for analysis in analyses]
    verdicts = find_unsaid(utterances, [analysis.sound.frames for analysis in analyses], language)
    unsaid = {
        analysis.name: analysis.take
        for analysis, is_unsaid in zip(analyses, verdicts, strict=True)
        if is_unsaid and not analysis.take.given_edges_s
    }
    if len(unsaid) > len(analyses) / 2:
        name = min(unsaid)
        words = (" " * (language == "en")).join(t.text for t in unsaid[name].utterance.tokens)
        raise TtsselectError(
            f"the transcripts are not what is said in {len(unsaid)} of {len(analyses)} recordings: "
            f"{name} does not say “{shortened(words)}”. Check that the text belongs to "
            "these recordings and is in their language, and that a list has the words beside each "
            f"name and is not shifted by a row. {TRUST_TEXT_ADVICE}"
        )
    findings.left_out += [Problem(name, Fault.NOT_RECOGNISED) for name in unsaid]
    return [analysis for analysis in analyses if analysis.name not in unsaid]


def _align_matching(
    analyses: Sequence[Analysis], language: str, findings: Findings, progress: Progress
) -> list[_Aligned]:
    """Align, and if that shows wrong transcripts, align again with models that never saw them."""
    first = _align(analyses, language, findings, part(progress, 0, 0.7))
    kept = []
    for item in first:
        if item.mismatch and item.mismatch.is_whole and not item.analysis.take.given_edges_s:
            # A sentence that was cut from a long recording had passed the search for its words.
            fault = Fault.UNMATCHED if item.analysis.take.excerpt.cut_from_s else Fault.OTHER_TEXT
            findings.left_out.append(Problem(item.analysis.name, fault))
        else:
            kept.append(item)
    if 0 < len(kept) < len(first):
        kept = _align([item.analysis for item in kept], language, findings, part(progress, 0.7, 1))
    # A dull or distorted recording fits any words badly, and has its remark already.
    spoiled = {r.name for r in findings.remarks if r.fault in (Fault.SAMPLE_RATE, Fault.CLIPPED)}
    findings.remarks += [
        mismatch.problem(analysis.name, alignment.utterance)
        for analysis, alignment, mismatch in kept
        if mismatch and analysis.name not in spoiled
    ]
    if not lengths_agree(
        [len(item.analysis.take.utterance.tokens) for item in first],
        [FRAME_S * int(np.count_nonzero(item.analysis.sound.f0_hz)) for item in first],
    ):
        raise TtsselectError(
            "the transcripts do not fit the recordings: long ones go with short ones throughout; "
            "check that the list is not shifted by a row, or sorted apart from its names"
        )
    return kept


def _align(
    analyses: Sequence[Analysis], language: str, findings: Findings, progress: Progress
) -> list[_Aligned]:
    utterances = [analysis.take.utterance for analysis in analyses]
    alignments = align(utterances, [a.sound.frames for a in analyses], language, progress)
    kept, found = [], []
    for analysis, alignment in zip(analyses, alignments, strict=True):
        if analysis.take.given_edges_s:
            alignment = _as_given(analysis, alignment)
        if alignment is None:
            findings.left_out.append(Problem(analysis.name, Fault.OTHER_TEXT, TOO_SHORT))
        else:
            kept.append(analysis)
            found.append(alignment)
    mismatches = find_mismatches(
        found, [a.sound.frames[:, 0] for a in kept], [a.sound.f0_hz for a in kept]
    )
    return list(map(_Aligned, kept, found, mismatches))


def _as_given(analysis: Analysis, found: Alignment | None) -> Alignment:
    """The TextGrid's labels. The aligner's doubts hold only where the user has moved nothing."""
    utterance, edges_s = analysis.take.utterance, list(map(list, analysis.take.given_edges_s or ()))
    if found is None:
        nothing = np.zeros(len(analysis.sound.frames))
        return Alignment(utterance, edges_s, nothing, np.zeros(len(edges_s)))
    pairs = zip(edges_s, found.edges_s, strict=True)
    same = [max(abs(a[0] - b[0]), abs(a[-1] - b[-1])) < _MOVED_S for a, b in pairs]
    return replace(
        found, utterance=utterance, edges_s=edges_s, token_misfits=found.token_misfits * same
    )


def _labels(
    aligned: _Aligned, doubts: Floats, is_doubted: bool, sample_rate: int, options: TextOptions
) -> LabelledRecording:
    """A recording without its samples."""
    (take, sound), mismatch = (aligned.analysis.take, aligned.analysis.sound), aligned.mismatch
    tokens = take.utterance.tokens
    if take.entry.text and (take.entry.pinyin or take.given_edges_s):
        # A sentence is asked for by its text, however its speaker pronounced it.
        written = replace(take.entry, pinyin=None, breaks=None).utterance(options).tokens
        if "".join(t.text for t in written) == "".join(t.text for t in tokens):
            tokens = written
    return LabelledRecording(
        take.entry.name,
        np.zeros(0, np.float32),
        sample_rate,
        aligned.alignment.utterance,
        take.given_edges_s or snap_to_voicing(aligned.alignment, sound.f0_hz),
        sound.f0_hz,
        sound.pitch_marks,
        doubts
        + _SCREENED_DOUBT * is_doubted
        + _MISMATCH_DOUBT * (mismatch.tokens if mismatch else 0),
        reading_key(tokens) if len(tokens) >= _SHORTEST_SENTENCE and not mismatch else "",
    )
