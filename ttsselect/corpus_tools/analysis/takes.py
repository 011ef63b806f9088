"""Read each recording and its transcript, and measure what does not depend on alignment."""

import math
import zlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from ttsselect.corpus_tools.alignment.given_labels import Edges, apply_labels
from ttsselect.corpus_tools.alignment.textgrids import TextGrid, read_textgrid
from ttsselect.corpus_tools.analysis.audio_files import (
    clipped_share,
    read_audio,
    resampled,
)
from ttsselect.corpus_tools.analysis.cache import AnalysisCache, Sound
from ttsselect.corpus_tools.analysis.frames import alignment_frames
from ttsselect.corpus_tools.analysis.preprocessing import clean
from ttsselect.corpus_tools.entries import Entry, Excerpt, TextOptions
from ttsselect.corpus_tools.problems import Fault, Problem, UnusableError, problem_of
from ttsselect.corpus_tools.progress import Progress, counted, for_each
from ttsselect.dsp.f0 import find_pitch_range, track_f0
from ttsselect.dsp.pitch_marks import mark_periods
from ttsselect.errors import TtsselectError
from ttsselect.records.utterance import LONGEST_PERIOD_S, Seconds, Utterance, reading_key

TOO_SHORT = "is too short to hold its transcript"

_HIGHEST_VOICE_RATE_HZ = 24_000  # speech has little above 12 kHz, and all work grows with the rate
_LONGEST_CORPUS_H = 24  # a unit's place in the audio has 32 bits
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
    """A take with its analysed sound, and whether that came from the cache."""

    take: Take
    sound: Sound
    reused: bool

    @property
    def name(self) -> str:
        """The take's."""
        return self.take.entry.name


def read_takes(
    entries: Sequence[Entry],
    takes_of: Callable[[Entry], list[Take]],
    findings: Findings,
    progress: Progress,
) -> list[Take]:
    """In an order that is mixed, and the same however the files are named or laid out."""
    takes = []
    for entry in counted(entries, len(entries), progress):
        try:
            takes += takes_of(entry)
        except TtsselectError as error:
            findings.left_out.append(problem_of(entry.name, error))
    if (hours := sum(take.length_s for take in takes) / 3600) > _LONGEST_CORPUS_H:
        raise TtsselectError(
            f"the corpus has {hours:.0f} hours, and the limit is {_LONGEST_CORPUS_H}; "
            "use a part of it"
        )
    return sorted(takes, key=lambda take: zlib.crc32(reading_key(take.utterance.tokens).encode()))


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
    seconds_at: Counter[int] = Counter()
    for take in takes:
        seconds_at[min(take.file_rate, _HIGHEST_VOICE_RATE_HZ)] += round(1000 * take.length_s)
    return max(
        rate
        for rate in seconds_at
        if 2 * sum(length for other, length in seconds_at.items() if other >= rate)
        >= seconds_at.total()
    )


def analyse_takes(
    takes: Sequence[Take], sample_rate: int, findings: Findings, progress: Progress
) -> list[Analysis]:
    """Analyse each take. One that fails is left out, and named in `findings`."""
    floor_hz, ceiling_hz = _pitch_range(takes, sample_rate)
    cache = AnalysisCache(sample_rate, floor_hz, ceiling_hz)

    def analyse(take: Take) -> Analysis | Problem:
        try:
            path = cache.path_for(take.entry.audio_path)
            if sound := cache.load(path):
                return Analysis(take, sound, reused=True)
            recorded = read_audio(take.entry.audio_path, take.file_rate)
        except TtsselectError as error:
            return problem_of(take.entry.name, error)
        samples = clean(resampled(recorded, take.file_rate, sample_rate), sample_rate, floor_hz)
        f0_hz = track_f0(samples, sample_rate, floor_hz, ceiling_hz)
        marks = mark_periods(samples, sample_rate, f0_hz)
        frames = alignment_frames(samples, sample_rate, f0_hz)
        sound = cache.store(path, samples, f0_hz, marks, frames, clipped_share(recorded))
        return Analysis(take, sound, reused=False)

    results = for_each(analyse, takes, progress)
    cache.prune()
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
    lowest_hz = 1.05 / LONGEST_PERIOD_S
    steps = round(math.log2(pitch_hz / lowest_hz) / _PITCH_RANGE_STEP_OCTAVES)
    return float(lowest_hz * 2 ** (steps * _PITCH_RANGE_STEP_OCTAVES))
