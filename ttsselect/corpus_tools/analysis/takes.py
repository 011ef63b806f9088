"""Read each recording and its transcript, and measure what does not depend on alignment."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ttsselect.corpus_tools.alignment.given_labels import Edges, apply_labels
from ttsselect.corpus_tools.alignment.textgrids import TextGrid, read_textgrid
from ttsselect.corpus_tools.analysis.audio_files import read_audio
from ttsselect.corpus_tools.analysis.sounds import Sound, analyse_sound, prune_cache
from ttsselect.corpus_tools.entries import Entry, Excerpt, TextOptions
from ttsselect.corpus_tools.problems import Fault, Problem, UnusableError, problem_of
from ttsselect.dsp.f0 import HUMAN_RANGE_HZ, find_pitch_range
from ttsselect.errors import TtsselectError
from ttsselect.progress import Progress, for_each
from ttsselect.records.utterance import Seconds, Utterance

TOO_SHORT = "is too short to hold its transcript"

_HIGHEST_VOICE_RATE_HZ = 24_000  # speech has little above 12 kHz, and all work grows with the rate
_PITCH_RANGE_SAMPLE_S = 90.0
# The range is rounded so that a few more recordings leave it, and so the cache's keys, the same.
_PITCH_RANGE_STEP_OCTAVES = 0.25
_MOST_CHARACTERS_A_SECOND = 35  # twice as many as in fast English


@dataclass(slots=True)
class Findings:
    """Files that are left out, and files that are used but that the user should look at."""

    left_out: list[Problem] = field(default_factory=list)
    remarks: list[Problem] = field(default_factory=list)
    excerpts: dict[str, Excerpt] = field(default_factory=dict)  # by the name of an entry or take

    def placed(self, problems: Sequence[Problem]) -> list[Problem]:
        """In order, each with what there is to read and hear of it."""
        return sorted(
            replace(problem, excerpt=problem.excerpt or self.excerpts.get(problem.name))
            for problem in problems
        )

    def ignore_textgrid(self, name: str, error: TtsselectError) -> None:
        """Note that a recording's own labels are not used."""
        reason = f"was aligned afresh, as its TextGrid cannot be used: {error}"
        self.remarks.append(Problem(name, Fault.BAD_TEXTGRID, reason))


@dataclass(frozen=True, slots=True)
class Take:
    """A recording whose header and transcript can be read."""

    entry: Entry
    file_rate: int
    length_s: Seconds
    utterance: Utterance
    given_edges_s: Edges | None  # from its TextGrid
    excerpt: Excerpt  # where it is in the user's files
    following: str | None = None  # the take that comes next in its file, after only silence


@dataclass(frozen=True, slots=True)
class Analysis:
    """A take with its analysed sound."""

    take: Take
    sound: Sound

    @property
    def name(self) -> str:
        """The take's."""
        return self.take.entry.name


def read_take(
    entry: Entry, file_rate: int, length_s: Seconds, options: TextOptions, findings: Findings
) -> Take:
    """A recording that says all of its transcript. Raises TtsselectError if it cannot."""
    if len(entry.text) + len(entry.pinyin or ()) > _MOST_CHARACTERS_A_SECOND * (length_s + 1):
        raise UnusableError(Fault.OTHER_TEXT, TOO_SHORT)
    utterance = entry.utterance(options)
    if not utterance.tokens:
        raise TtsselectError("has a transcript with nothing to say in it")
    take = Take(entry, file_rate, length_s, utterance, None, entry.excerpt())
    if entry.textgrid_path:
        try:
            grid = read_textgrid(entry.textgrid_path, options.encoding)
            return with_labels(take, grid, options, findings)
        except TtsselectError as error:
            findings.ignore_textgrid(entry.name, error)
    return take


def with_labels(take: Take, grid: TextGrid, options: TextOptions, findings: Findings) -> Take:
    """The take with the user's own labels, if they fit it."""
    try:
        given = apply_labels(grid, take.utterance, take.length_s, options.language)
    except TtsselectError as error:
        findings.ignore_textgrid(take.entry.name, error)
        return take
    findings.remarks += [
        Problem(take.entry.name, Fault.BAD_TEXTGRID, f"its TextGrid {note}") for note in given.notes
    ]
    return replace(take, utterance=given.utterance, given_edges_s=given.edges_s)


def voice_rate(takes: Sequence[Take]) -> int:
    """The rate that half of the audio has or exceeds."""
    falling = sorted(takes, key=lambda take: -take.file_rate)
    reached_ms = np.cumsum([round(1000 * take.length_s) for take in falling])
    middle = falling[reached_ms.searchsorted(reached_ms[-1] / 2)]
    return min(middle.file_rate, _HIGHEST_VOICE_RATE_HZ)


def analyse_takes(
    takes: Sequence[Take], sample_rate: int, findings: Findings, progress: Progress
) -> list[Analysis]:
    """Analyse each take. One that fails is left out, and named in `findings`."""
    range_hz = _pitch_range(takes, sample_rate)

    def analyse(take: Take) -> Analysis | Problem:
        try:
            sound = analyse_sound(take.entry.audio_path, take.file_rate, sample_rate, range_hz)
        except (TtsselectError, OSError) as error:
            return problem_of(take.entry.name, error)
        return Analysis(take, sound)

    results = for_each(analyse, takes, progress)
    prune_cache()
    findings.left_out += [result for result in results if isinstance(result, Problem)]
    return [result for result in results if isinstance(result, Analysis)]


def _pitch_range(takes: Sequence[Take], sample_rate: int) -> tuple[float, float]:
    sample, sample_s = [], 0.0
    for take in takes:
        try:
            sample.append(read_audio(take.entry.audio_path, sample_rate))
        except TtsselectError:
            continue  # it is named when its turn comes to be analysed
        sample_s += take.length_s
        if sample_s >= _PITCH_RANGE_SAMPLE_S:
            break
    floor_hz, ceiling_hz = map(_rounded_hz, find_pitch_range(sample, sample_rate))
    return floor_hz, ceiling_hz


def _rounded_hz(pitch_hz: float) -> float:
    lowest_hz = HUMAN_RANGE_HZ[0]
    steps = round(math.log2(pitch_hz / lowest_hz) / _PITCH_RANGE_STEP_OCTAVES)
    return float(lowest_hz * 2 ** (steps * _PITCH_RANGE_STEP_OCTAVES))
