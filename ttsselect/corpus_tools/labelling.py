"""Label a corpus: clean each recording, track its pitch, and align it to its transcript."""

import os
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from joblib import Parallel, delayed
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from ttsselect.corpus_tools.alignment import ALIGNMENT_STEPS, align, alignment_frames
from ttsselect.corpus_tools.audio_files import probe_audio, read_audio
from ttsselect.corpus_tools.boundaries import find_doubts, snap_to_voicing
from ttsselect.corpus_tools.cleaning import clean
from ttsselect.corpus_tools.corpus import Entry, Problem, read_corpus
from ttsselect.corpus_tools.pitch import find_pitch_range, track_f0
from ttsselect.corpus_tools.pitch_marks import mark_periods
from ttsselect.corpus_tools.tones import with_heard_tones
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.utterance import Floats, Ints, LabelledRecording, Samples, Utterance, reading_key

_HIGHEST_VOICE_RATE_HZ = 24_000  # speech has little above 12 kHz, and all work grows with the rate
_PITCH_RANGE_SAMPLE_S = 90.0
_SHORTEST_SENTENCE = 4  # tokens

T = TypeVar("T")


@dataclass(frozen=True, slots=True)
class LabelledCorpus:
    name: str
    recordings: Sequence[LabelledRecording]
    problems: Sequence[Problem]


@dataclass(frozen=True, slots=True)
class _Analysis:
    entry: Entry
    utterance: Utterance
    samples: Samples
    f0_hz: Floats
    pitch_marks: Ints
    frames: Floats


@threadpool_limits.wrap(limits=1)  # the cores are shared out by recording instead
def label_corpus(
    path: str | os.PathLike[str],
    language: str = "zh",
    *,
    speaker: str | None = None,
    progress: bool = False,
) -> LabelledCorpus:
    corpus = read_corpus(path, speaker=speaker, language=language)
    problems = list(corpus.problems)

    def for_each(work: Callable[[Entry], T], entries: Sequence[Entry], title: str = "") -> list[T]:
        def guarded(entry: Entry) -> T | Problem:
            try:
                return work(entry)
            except TtsselectError as error:
                return Problem(entry.name, str(error))

        jobs = Parallel(n_jobs=-1, prefer="threads", return_as="generator")(
            map(delayed(guarded), entries)
        )
        results = list(tqdm(jobs, title, len(entries), disable=not (progress and title)))
        problems.extend(result for result in results if isinstance(result, Problem))
        kept = [result for result in results if not isinstance(result, Problem)]
        if not kept:
            raise _nothing_usable(path, problems)
        return kept

    probed = for_each(lambda entry: (entry, *probe_audio(entry.audio_path)), corpus.entries)
    seconds_at: Counter[int] = Counter()
    for _, own_rate, length_s in probed:
        seconds_at[own_rate] += round(1000 * length_s)
    sample_rate = min(seconds_at.most_common(1)[0][0], _HIGHEST_VOICE_RATE_HZ)
    entries = [entry for entry, _, _ in probed]
    stride = max(1, int(seconds_at.total() / 1000 / _PITCH_RANGE_SAMPLE_S))
    floor_hz, ceiling_hz = find_pitch_range(
        for_each(lambda entry: read_audio(entry.audio_path, sample_rate), entries[::stride]),
        sample_rate,
    )

    def analyse(entry: Entry) -> _Analysis:
        utterance = entry.utterance(language)
        if not utterance.tokens:
            raise TtsselectError("has a transcript with nothing to say in it")
        samples = clean(read_audio(entry.audio_path, sample_rate), sample_rate, floor_hz)
        f0_hz = track_f0(samples, sample_rate, floor_hz, ceiling_hz)
        marks = mark_periods(samples, sample_rate, f0_hz)
        frames = alignment_frames(samples, sample_rate, f0_hz)
        return _Analysis(entry, utterance, samples, f0_hz, marks, frames)

    analyses = for_each(analyse, entries, "Analysing")
    with tqdm(desc="Aligning", total=ALIGNMENT_STEPS, disable=not progress) as bar:
        alignments = align(
            [a.utterance for a in analyses], [a.frames for a in analyses], language, bar.update
        )
    aligned = []
    for analysis, alignment in zip(analyses, alignments, strict=True):
        if alignment is None:
            problems.append(Problem(analysis.entry.name, "is too short to hold its transcript"))
        else:
            aligned.append((analysis, alignment))
    if not aligned:
        raise _nothing_usable(path, problems)
    doubts = find_doubts([alignment for _, alignment in aligned], [a.f0_hz for a, _ in aligned])
    recordings = [
        LabelledRecording(
            analysis.entry.name,
            analysis.samples,
            sample_rate,
            alignment.utterance,
            snap_to_voicing(alignment, analysis.f0_hz),
            analysis.f0_hz,
            analysis.pitch_marks,
            own_doubts,
            _prompt(analysis, language),
        )
        for (analysis, alignment), own_doubts in zip(aligned, doubts, strict=True)
    ]
    recordings = with_heard_tones(recordings, [bool(a.entry.pinyin) for a, _ in aligned])
    return LabelledCorpus(corpus.name, recordings, sorted(set(problems)))


def _prompt(analysis: _Analysis, language: str) -> str:
    """A sentence is asked for by its text, however its speaker pronounced it."""
    tokens = analysis.utterance.tokens
    if len(tokens) < _SHORTEST_SENTENCE:
        return ""
    if analysis.entry.pinyin and analysis.entry.text:
        tokens = read_transcript(analysis.entry.text, language=language).tokens
    return reading_key(tokens)


def _nothing_usable(path: str | os.PathLike[str], problems: Sequence[Problem]) -> TtsselectError:
    quoted = "".join(f"\n  {problem.name}: {problem.reason}" for problem in problems[:3])
    return TtsselectError(f"no recording in {path} can be used; mend them and try again{quoted}")
