"""Text that comes with times: subtitles, Audacity's labels and Kaldi's segments."""

import re
from collections.abc import Iterable

from ttsselect.corpus_tools.entries import CueTime
from ttsselect.corpus_tools.layouts.transcripts import HANZI, Transcript, has_words, tidied
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.cues import Cue
from ttsselect.frontend.files.dialogue import select_dialogue
from ttsselect.frontend.files.unwrapping import gap_between, join_lines

# Audacity writes the decimal mark of the user's language; a spreadsheet may save other separators.
_AUDACITY_LABEL = re.compile(
    r'\s*"?(\d{1,5}(?:[.,]\d+)?)"?(?:[\t; ]+|,)"?(\d{1,5}(?:[.,]\d+)?)"?(?:[\t;, ]+"?(.*?)"?)?\s*'
)
_NOT_SPEECH = re.compile(r"[\[【（(][^\[\]【】（）()]*[\]】）)]|[♪♫].*")
_SENTENCE_GAP_S = 1.0  # between cues, even if each is a third of a second off


def audacity_cues(text: str, language: str) -> list[Cue]:
    """The labels of a label track; none if the text is something else."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("\\")]
    labels = [found for line in lines if (found := _AUDACITY_LABEL.fullmatch(line))]
    cues = []
    for number, found in enumerate(labels, 1):
        start_s, end_s = (float(time.replace(",", ".")) for time in found.groups()[:2])
        if start_s <= end_s and (label := found[3]):
            cues.append(Cue(start_s, end_s, label, number, (label,)))
    # One sentence may well begin with two numbers.
    is_track = len(labels) > len(lines) / 2 and (len(labels) > 1 or text.count("\t") >= 2)
    is_worded = any(has_words(cue.text, language) for cue in cues)
    return sorted(cues) if is_track and is_worded else []


def join_cues(
    cues: Iterable[Cue], language: str, *, are_sentences: bool = False, speaker: str = ""
) -> Transcript:
    """One text, since cues end in mid-sentence unless they `are_sentences`."""
    if not are_sentences:
        cues, _ = select_dialogue([cue for cue in cues if not cue.is_sign], language)
    parts: list[str] = []
    times: list[CueTime] = []
    length, before = 0, None
    for cue in cues:
        if words := _spoken(cue, language):
            if before and parts:
                is_apart = are_sentences or cue.start_s - before.end_s >= _SENTENCE_GAP_S
                parts.append("\n" if is_apart else gap_between(parts[-1], words))
                length += len(parts[-1])
            times.append(CueTime(length, cue.start_s))
            parts.append(words)
            length, before = length + len(words), cue
    if not parts or not has_words("".join(parts), language):
        raise TtsselectError(
            "no cue has words in the voice's language; for English use --language en"
        )
    return Transcript("".join(parts), speaker=speaker, cues=tuple(times))


def _spoken(cue: Cue, language: str) -> str:
    """A cue without its translation, songs or asides, where a doubtful line is better lost."""
    lines = [line for line in cue.lines if not _NOT_SPEECH.fullmatch(line)]
    in_language = [line for line in lines if bool(HANZI.search(line)) == (language == "zh")]
    if len(in_language or lines) == len(cue.lines):
        return tidied(cue.text)
    words = ""
    for line in in_language or lines:
        words = join_lines(words, line)
    return tidied(words)
