"""A recording's own text file: a sentence, a whole document, subtitles or Audacity's labels."""

import re
from collections.abc import Sequence
from functools import reduce

from ttsselect.corpus_tools.entries import CueTime
from ttsselect.corpus_tools.layouts.folder import File
from ttsselect.corpus_tools.layouts.transcripts import (
    HANZI,
    Transcript,
    has_words,
    looks_spelled,
    parse_transcript,
    tidied,
)
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.cues import Cue
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.frontend.files.dialogue import select_dialogue
from ttsselect.frontend.files.documents.reading import DOCUMENT_SUFFIXES, read_document
from ttsselect.frontend.files.timed_text import TIMED_TEXT_SUFFIXES, parse_cues, read_cues
from ttsselect.frontend.files.unwrapping import gap_between, join_lines

# Of several for one recording the earlier is used: a book has punctuation, which subtitles drop.
SIDECAR_SUFFIXES = (".trn", ".lab", *DOCUMENT_SUFFIXES, *TIMED_TEXT_SUFFIXES)
# HTK's "start end phone" and Festival's "end colour phone".
_TIMED_LABEL = re.compile(r"^\s*[\d.]+\s+[\d.]+\s+\S+", re.M)
_CUE_TIMES = re.compile(r"\d *--> *\d|^\[\d+:\d\d[\].:]", re.M)
_ANNOTATION, _CHARACTERS_A_MARK = re.compile(r"#[1-4]|\b[a-z]{1,6}[1-5]\b"), 40
_LONGEST_SENTENCE = 80  # characters; in a longer text a line is a paragraph
# Audacity writes the decimal mark of the user's language; a spreadsheet may save other separators.
_AUDACITY_LABEL = re.compile(
    r'\s*"?(\d{1,5}(?:[.,]\d+)?)"?(?:[\t; ]+|,)"?(\d{1,5}(?:[.,]\d+)?)"?(?:[\t;, ]+"?(.*?)"?)?\s*'
)
_NOT_SPEECH = re.compile(r"[\[【（(][^\[\]【】（）()]*[\]】）)]|[♪♫].*")
_SENTENCE_GAP_S = 1.0  # between cues, even if each is a third of a second off


def read_sidecar(file: File, language: str, encoding: str | None) -> Transcript:
    """Raises TtsselectError if it has no words."""
    if file.suffix in TIMED_TEXT_SUFFIXES:
        return join_cues(read_cues(file.path, encoding), language)
    if file.suffix not in (".trn", ".lab", ".txt"):
        return _prose(file, language, encoding)
    text = read_text_file(file.path, encoding).strip()
    if file.suffix == ".trn" and text.endswith(".trn"):
        # THCHS-30's train and test folders hold only the path of the real transcript.
        text = read_text_file(file.path.parent / text, encoding)
    lines = [line for line in text.splitlines() if line.strip()]
    if file.suffix == ".txt" and _CUE_TIMES.search(text):
        return join_cues(parse_cues(text, file.relative.name), language)
    if file.suffix == ".txt" and (labels := _audacity_cues(lines, language)):
        return join_cues(labels, language)
    if len(_TIMED_LABEL.findall(text)) > max(len(lines) / 2, 1):
        raise TtsselectError("holds timed phones, not a transcript; only TextGrid labels are read")
    if len(text) > _LONGEST_SENTENCE and file.suffix == ".txt" and not _is_annotated(lines):
        return _prose(file, language, encoding)
    return parse_transcript(lines, language)


def _is_annotated(lines: list[str]) -> bool:
    """Whether it has pinyin or break marks throughout, and not by chance as a book may."""
    marks = sum(len(_ANNOTATION.findall(line)) for line in lines)
    is_dense = marks * _CHARACTERS_A_MARK > sum(map(len, lines))
    return is_dense or 3 * sum(map(looks_spelled, lines)) >= len(lines)


def _prose(file: File, language: str, encoding: str | None) -> Transcript:
    lines = [tidied(line) for line in read_document(file.path, encoding).splitlines()]
    if not any(has_words(line, language) for line in lines):
        return parse_transcript(lines, language)  # which says what is wrong with it
    return Transcript("\n".join(filter(None, lines)))


def _audacity_cues(lines: list[str], language: str) -> list[Cue]:
    """The labels of a label track; none if the text is something else."""
    lines = [line for line in lines if not line.startswith("\\")]  # a label's frequencies
    labels = [found for line in lines if (found := _AUDACITY_LABEL.fullmatch(line))]
    cues = []
    for number, found in enumerate(labels, 1):
        start_s, end_s = (float(time.replace(",", ".")) for time in found.group(1, 2))
        if start_s <= end_s and (label := found[3]):
            cues.append(Cue(start_s, end_s, label, number, (label,)))
    # One sentence may well begin with two numbers.
    is_track = len(labels) > len(lines) / 2 and (len(labels) > 1 or lines[0].count("\t") >= 2)
    is_worded = any(has_words(cue.text, language) for cue in cues)
    return sorted(cues) if is_track and is_worded else []


def join_cues(cues: Sequence[Cue], language: str, *, are_sentences: bool = False) -> Transcript:
    """One text, since cues end in mid-sentence unless they `are_sentences`."""
    if not are_sentences:
        cues, _ = select_dialogue([cue for cue in cues if not cue.is_sign], language)
    text, times, reached_s = "", [], 0.0
    for cue in cues:
        if words := _spoken(cue, language):
            if text:
                is_apart = are_sentences or cue.start_s - reached_s >= _SENTENCE_GAP_S
                text += "\n" if is_apart else gap_between(text, words)
            times.append(CueTime(len(text), cue.start_s))
            text += words
            reached_s = cue.end_s
    if not has_words(text, language):
        message = "no cue has words in the voice's language; for English use --language en"
        raise TtsselectError(message)
    return Transcript(text, cues=tuple(times))


def _spoken(cue: Cue, language: str) -> str:
    """A cue without its translation, songs or asides, where a doubtful line is better lost."""
    lines = [line for line in cue.lines if not _NOT_SPEECH.fullmatch(line)]
    lines = [line for line in lines if bool(HANZI.search(line)) == (language == "zh")] or lines
    return tidied(cue.text if len(lines) == len(cue.lines) else reduce(join_lines, lines, ""))
