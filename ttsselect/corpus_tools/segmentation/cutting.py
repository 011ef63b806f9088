"""Cut a long recording into a short file for each sentence, which the other steps then label."""

import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import soundfile
from joblib import Parallel, delayed

from ttsselect.corpus_tools.alignment.given_labels import check_length
from ttsselect.corpus_tools.alignment.textgrids import SENTENCES_TIER, TextGrid, read_textgrid
from ttsselect.corpus_tools.analysis.audio_files import (
    LONGEST_WHOLE_S,
    probe_audio,
    read_blocks,
    read_spans,
)
from ttsselect.corpus_tools.analysis.frames import HOP_S, frames_of_any_speaker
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
from ttsselect.records.utterance import Floats, Samples, Seconds, Syllable, Utterance

# A longer recording is searched for its text, and a shorter one taken to say all of it.
_LONGEST_EXACT_S = {"zh": 30.0, "en": LONGEST_WHOLE_S}
_BLOCK_S = 20  # is brought to one level
_LONGEST_SILENT_GAP_S = 1.0  # labels do not tell what lies between two sentences
_CONTEXT_TOKENS = 6
_FEWEST_SKIPPED_TOKENS = 6  # fewer may have been said, and taken for part of their neighbours
_LOUD_ENOUGH_FOR_16_BITS = 0.1


class _Cut(NamedTuple):
    start_s: Seconds
    end_s: Seconds
    text: str
    utterance: Utterance
    runs_on: bool  # there is only silence up to the next
    labels: TextGrid | None = None


def takes_of(entry: Entry, options: TextOptions, findings: Findings, scratch: Path) -> list[Take]:
    """A recording as one take, or cut into files under `scratch`. Raises TtsselectError."""
    file_rate, length_s = probe_audio(entry.audio_path)
    is_short = length_s <= _LONGEST_EXACT_S[options.language]
    is_exact = is_short and not entry.cues and not entry.shares_text
    cuts = None
    if entry.textgrid_path and not is_exact:
        try:
            grid = read_textgrid(entry.textgrid_path, options.encoding)
            if SENTENCES_TIER in grid.tiers or length_s > LONGEST_WHOLE_S:
                cuts, length_s = _as_labelled(entry, grid, options)
            else:
                is_exact = True
        except TtsselectError as error:
            findings.ignore_textgrid(entry.name, error)
    if is_exact:
        return [read_take(entry, file_rate, length_s, options, findings)]
    if cuts is None:
        cuts, length_s = _search(entry, options, findings)
    return [
        with_labels(take, cut.labels, options, findings) if cut.labels else take
        for cut, take in zip(cuts, _write(entry, cuts, length_s, scratch), strict=True)
    ]


def _search(entry: Entry, options: TextOptions, findings: Findings) -> tuple[list[_Cut], Seconds]:
    if options.language == "en" and not entry.cues:
        raise TtsselectError(
            "English is not searched for its sentences; give subtitles or labels with times, or "
            f"recordings of under {LONGEST_WHOLE_S / 60:g} minutes that each have their own text"
        )
    text = read_long_text(entry, options)
    if not text.tokens:
        raise TtsselectError("has a transcript with nothing to say in it")
    blocks = (delayed(_frames_of)(*block) for block in read_blocks(entry.audio_path, _BLOCK_S))
    frames = np.concatenate(Parallel(n_jobs=-1, prefer="threads")(blocks))
    length_s = len(frames) * HOP_S
    if not voiced_frames(frames).any():
        raise UnusableError(Fault.NO_SPEECH)
    sentences = search_text(text, frames, options.trust_text)
    if not sentences:
        raise UnusableError(
            Fault.OTHER_TEXT if options.trust_text else Fault.NOT_RECOGNISED,
            f"does not say its text, which begins “{shortened(text.text)}”; check that the two "
            "belong together, and that the speech is one person's and has no music over it"
            + ("" if options.trust_text else f". {TRUST_TEXT_ADVICE}"),
        )
    for gap in find_gaps(sentences, len(text.tokens), frames):
        # The text before and after a chapter is the other chapters'.
        if entry.shares_text and gap.tokens.start == 0:
            gap = gap._replace(tokens=range(gap.tokens.stop, gap.tokens.stop))
        elif entry.shares_text and gap.tokens.stop == len(text.tokens):
            gap = gap._replace(tokens=range(gap.tokens.start, gap.tokens.start))
        if gap.tokens or gap.frames:
            findings.left_out.append(_gap_problem(entry, text, gap, length_s))
    cuts = []
    for tokens, rows, breaks, runs_on in sentences:
        words, utterance = text.written(tokens), text.utterance(tokens, breaks)
        cuts.append(_Cut(rows.start * HOP_S, rows.stop * HOP_S, words, utterance, runs_on))
    return cuts, length_s


def _frames_of(block: Samples, sample_rate: int) -> Floats:
    frames = frames_of_any_speaker(block, sample_rate)
    # Rounding must not lose a frame, or every later time would be early.
    lacking = round(len(block) / sample_rate / HOP_S) - len(frames)
    return np.pad(frames, ((0, max(lacking, 0)), (0, 0)), "edge")


def _gap_problem(entry: Entry, text: LongText, gap: Gap, length_s: Seconds) -> Problem:
    before = text.written(range(max(gap.tokens.start - _CONTEXT_TOKENS, 0), gap.tokens.start))
    after = text.written(range(gap.tokens.stop, gap.tokens.stop + _CONTEXT_TOKENS))
    start_s, end_s = gap.frames.start * HOP_S, gap.frames.stop * HOP_S
    if not gap.tokens:
        fault = Fault.NOT_WRITTEN
    elif not gap.frames and len(gap.tokens) >= _FEWEST_SKIPPED_TOKENS:
        fault = Fault.NOT_READ
    else:
        fault = Fault.UNMATCHED
    times = f"{clock(start_s)}-{clock(end_s)}" if gap.frames else clock(start_s)
    words, around = text.written(gap.tokens), (before, after)
    excerpt = Excerpt(entry.name, entry.audio_path, start_s, end_s, words, length_s, around)
    return Problem(f"{entry.name}@{times}", fault, excerpt=excerpt)


def _as_labelled(entry: Entry, grid: TextGrid, options: TextOptions) -> tuple[list[_Cut], Seconds]:
    """The sentences of a TextGrid, each with its own part of the labels."""
    length_s = sum(len(block) / rate for block, rate in read_blocks(entry.audio_path, _BLOCK_S))
    check_length(grid, length_s)
    sentences = sentences_of(grid)
    cuts = []
    for (start_s, end_s, label), following in zip(sentences, [*sentences[1:], None], strict=True):
        said = parse_transcript([label], options.language)
        utterance = Entry("", entry.audio_path, said.text, said.pinyin).utterance(options)
        runs_on = following is not None and following.start_s - end_s < _LONGEST_SILENT_GAP_S
        labels = grid.between(start_s, end_s)
        cuts.append(_Cut(start_s, end_s, said.text, utterance, runs_on, labels))
    return [cut for cut in cuts if cut.utterance.tokens], length_s


def _write(entry: Entry, cuts: Sequence[_Cut], length_s: Seconds, scratch: Path) -> Iterator[Take]:
    folder = Path(tempfile.mkdtemp(dir=scratch))
    names = [f"{entry.name}@{clock(cut.start_s, 2)}" for cut in cuts]
    sounds = read_spans(entry.audio_path, [(cut.start_s, cut.end_s) for cut in cuts])
    for number, (cut, (samples, rate)) in enumerate(zip(cuts, sounds, strict=True)):
        path, is_last = folder / f"{number}.wav", number == len(cuts) - 1
        is_loud = np.abs(samples).max(initial=0) > _LOUD_ENOUGH_FOR_16_BITS
        try:
            soundfile.write(path, samples.clip(-1, 1), rate, "PCM_16" if is_loud else "PCM_24")
        except soundfile.LibsndfileError as error:
            raise OSError(f"{scratch} has no room for the sentences; set TMPDIR") from error
        before = cuts[number - 1].text[-_CONTEXT_TOKENS:] if number else ""
        after = "" if is_last else cuts[number + 1].text[:_CONTEXT_TOKENS]
        excerpt = Excerpt(
            entry.name,
            entry.audio_path,
            cut.start_s,
            cut.end_s,
            cut.text,
            length_s,
            (before, after),
        )
        following = names[number + 1] if cut.runs_on and not is_last else None
        said = [token.pinyin for token in cut.utterance.tokens if isinstance(token, Syllable)]
        sentence = Entry(names[number], path, cut.text, tuple(said) if entry.pinyin else None)
        yield Take(sentence, rate, len(samples) / rate, cut.utterance, None, excerpt, following)
