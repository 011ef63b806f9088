"""Cut a long recording into a short file for each sentence, which the other steps then label."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from joblib import Parallel, delayed

from ttsselect.corpus_tools.alignment.textgrids import (
    SENTENCES_TIER,
    Interval,
    TextGrid,
    read_textgrid,
)
from ttsselect.corpus_tools.analysis.audio_files import (
    LONGEST_WHOLE_S,
    probe_audio,
    read_blocks,
    read_spans,
)
from ttsselect.corpus_tools.analysis.frames import (
    HOP_S,
    frames_of_any_speaker,
)
from ttsselect.corpus_tools.analysis.takes import Findings, Take, read_take, with_labels
from ttsselect.corpus_tools.entries import Entry, Excerpt, TextOptions, clock
from ttsselect.corpus_tools.layouts.tiers import sentences_of
from ttsselect.corpus_tools.layouts.transcripts import parse_transcript
from ttsselect.corpus_tools.problems import (
    TRUST_TEXT_ADVICE,
    Fault,
    Problem,
    UnusableError,
    shortened,
)
from ttsselect.corpus_tools.segmentation.long_text import LongText, read_long_text
from ttsselect.corpus_tools.segmentation.search import search_text
from ttsselect.corpus_tools.segmentation.sentences import Gap, find_gaps, voiced_frames
from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import Floats, Seconds, Syllable, Utterance

# A longer recording is searched for its text, and a shorter one taken to say all of it.
_LONGEST_EXACT_S = {"zh": 30.0, "en": LONGEST_WHOLE_S}
_BLOCK_S = 20  # is brought to one level
_LENGTH_TOLERANCE_S = 0.15
_CONTEXT_TOKENS = 6
_FEWEST_SKIPPED_TOKENS = 6  # fewer may have been said, and taken for part of their neighbours
_LOUD_ENOUGH_FOR_16_BITS = 0.1


class _Cut(NamedTuple):
    start_s: Seconds
    end_s: Seconds
    text: str
    utterance: Utterance
    runs_on: bool
    grid: TextGrid | None = None


def takes_of(entry: Entry, options: TextOptions, findings: Findings, scratch: Path) -> list[Take]:
    """A recording as one take, or cut into files under `scratch`. Raises TtsselectError."""
    file_rate, length_s = probe_audio(entry.audio_path)
    is_exact = length_s <= _LONGEST_EXACT_S[options.language]
    is_exact &= not entry.cues and not entry.shares_text
    if entry.textgrid_path and not is_exact:
        try:
            grid = read_textgrid(entry.textgrid_path, options.encoding)
            if SENTENCES_TIER in grid.tiers or length_s > LONGEST_WHOLE_S:
                return _as_labelled(entry, grid, options, findings, scratch)
            is_exact = True
        except TtsselectError as error:
            findings.ignore_textgrid(entry.name, error)
    if is_exact:
        return [read_take(entry, file_rate, length_s, options, findings)]
    cuts, length_s = _search(entry, options, findings)
    return _write(entry, cuts, length_s, options, findings, scratch)


def _search(entry: Entry, options: TextOptions, findings: Findings) -> tuple[list[_Cut], Seconds]:
    if options.language == "en" and not entry.cues:
        raise TtsselectError(
            "English is not searched for its sentences; give subtitles or labels with times, or "
            f"recordings of under {LONGEST_WHOLE_S / 60:g} minutes that each have their own text"
        )
    text = read_long_text(entry, options)
    if not text.tokens:
        raise TtsselectError("has a transcript with nothing to say in it")
    frames = _frames_of(entry.audio_path)
    length_s = len(frames) * HOP_S
    if not voiced_frames(frames).any():
        raise UnusableError(Fault.NO_SPEECH)
    sentences = search_text(text, frames, options)
    if not sentences:
        raise UnusableError(
            Fault.OTHER_TEXT if options.trust_text else Fault.NOT_RECOGNISED,
            f"does not say its text, which begins “{shortened(text.text)}”; check that the two "
            "belong together, and that the speech is one person's and has no music over it"
            + ("" if options.trust_text else f". {TRUST_TEXT_ADVICE}"),
        )
    for gap in find_gaps(sentences, len(text.tokens), frames):
        is_at_an_end = gap.tokens.start == 0 or gap.tokens.stop == len(text.tokens)
        if entry.shares_text and is_at_an_end:  # that text is the other chapters'
            edge = gap.tokens.start or gap.tokens.stop
            gap = gap._replace(tokens=range(edge, edge))
        if gap.tokens or gap.frames:
            findings.left_out.append(_gap_problem(entry, text, gap, length_s))
    cuts = [
        _Cut(
            sentence.frames.start * HOP_S,
            sentence.frames.stop * HOP_S,
            text.written(sentence.tokens),
            text.utterance(sentence.tokens, sentence.breaks),
            sentence.runs_on,
        )
        for sentence in sentences
    ]
    return cuts, length_s


def _frames_of(path: Path) -> Floats:
    def analyse(samples: np.ndarray, sample_rate: int) -> Floats:
        frames = frames_of_any_speaker(samples, sample_rate)
        # Rounding must not lose a frame, or every later time would be early.
        lacking = round(len(samples) / sample_rate / HOP_S) - len(frames)
        return np.pad(frames, ((0, max(lacking, 0)), (0, 0)), "edge")

    blocks = (delayed(analyse)(*block) for block in read_blocks(path, _BLOCK_S))
    return np.concatenate(Parallel(n_jobs=-1, prefer="threads")(blocks))


def _gap_problem(entry: Entry, text: LongText, gap: Gap, length_s: Seconds) -> Problem:
    first, stop = gap.tokens.start, gap.tokens.stop
    before = text.written(range(max(first - _CONTEXT_TOKENS, 0), first))
    after = text.written(range(stop, min(stop + _CONTEXT_TOKENS, len(text.tokens))))
    words, start_s, end_s = (
        text.written(gap.tokens),
        gap.frames.start * HOP_S,
        gap.frames.stop * HOP_S,
    )
    if not gap.tokens:
        fault = Fault.NOT_WRITTEN
    elif not gap.frames and len(gap.tokens) >= _FEWEST_SKIPPED_TOKENS:
        fault = Fault.NOT_READ
    else:
        fault = Fault.UNMATCHED
    times = f"{clock(start_s)}-{clock(end_s)}" if gap.frames else clock(start_s)
    excerpt = Excerpt(
        entry.name, entry.audio_path, start_s, end_s, words, length_s, (before, after)
    )
    return Problem(f"{entry.name}@{times}", fault, excerpt=excerpt)


def _as_labelled(
    entry: Entry, grid: TextGrid, options: TextOptions, findings: Findings, scratch: Path
) -> list[Take]:
    """The sentences of a TextGrid, each with its own part of the labels."""
    length_s = sum(len(block) / rate for block, rate in read_blocks(entry.audio_path, _BLOCK_S))
    if abs(grid.length_s - length_s) > _LENGTH_TOLERANCE_S:
        raise TtsselectError(
            f"is {grid.length_s:.2f} s long but its recording {length_s:.2f} s; align it again"
        )
    sentences = sentences_of(grid)
    cuts = []
    for (start_s, end_s, label), following in zip(sentences, [*sentences[1:], None], strict=True):
        said = parse_transcript([label], options.language)
        utterance = Entry("", entry.audio_path, said.text, said.pinyin).utterance(options)
        labels = grid.between(start_s, end_s)
        cuts.append(_Cut(start_s, end_s, said.text, utterance, _adjoins(end_s, following), labels))
    cuts = [cut for cut in cuts if cut.utterance.tokens]
    return _write(entry, cuts, length_s, options, findings, scratch)


def _adjoins(end_s: Seconds, following: Interval | None) -> bool:
    """Labels do not tell what lies between two sentences, but a short gap holds no other."""
    return following is not None and following.start_s - end_s < 1.0


def _write(
    entry: Entry,
    cuts: Sequence[_Cut],
    length_s: Seconds,
    options: TextOptions,
    findings: Findings,
    scratch: Path,
) -> list[Take]:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    names = [f"{entry.name}@{clock(cut.start_s, 2)}" for cut in cuts]
    sounds = read_spans(entry.audio_path, [(cut.start_s, cut.end_s) for cut in cuts])
    takes = []
    for number, (cut, (samples, rate)) in enumerate(zip(cuts, sounds, strict=True)):
        path = folder / f"{number}.wav"
        is_loud = np.abs(samples).max(initial=0) > _LOUD_ENOUGH_FOR_16_BITS
        try:
            soundfile.write(path, samples.clip(-1, 1), rate, "PCM_16" if is_loud else "PCM_24")
        except soundfile.LibsndfileError as error:
            raise OSError(f"{scratch} has no room for the sentences; set TMPDIR") from error
        before = cuts[number - 1].text[-_CONTEXT_TOKENS:] if number else ""
        after = cuts[number + 1].text[:_CONTEXT_TOKENS] if number + 1 < len(cuts) else ""
        span_s = (cut.start_s, cut.end_s)
        excerpt = Excerpt(
            entry.name, entry.audio_path, *span_s, cut.text, length_s, (before, after)
        )
        following = names[number + 1] if cut.runs_on and number + 1 < len(cuts) else None
        said = [token.pinyin for token in cut.utterance.tokens if isinstance(token, Syllable)]
        sentence = Entry(names[number], path, cut.text, tuple(said) if entry.pinyin else None)
        take = Take(sentence, rate, len(samples) / rate, cut.utterance, None, excerpt, following)
        takes.append(with_labels(take, cut.grid, options, findings) if cut.grid else take)
    return takes
