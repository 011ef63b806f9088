"""What a build found in its corpus: the record, and its headline figures."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ttsselect.corpus_tools.analysis.audio_files import LONGEST_WHOLE_S, probe_audio
from ttsselect.corpus_tools.entries import Excerpt
from ttsselect.corpus_tools.problems import Problem, Words
from ttsselect.errors import TtsselectError
from ttsselect.records.units import is_unit
from ttsselect.records.utterance import (
    SPEECH_LEVEL_DB,
    Floats,
    LabelledRecording,
    Seconds,
    Syllable,
    to_samples,
)

PITCH_BINS_HZ = 50 * 2 ** (np.arange(48 + 1) / 12)

_ERHUA = re.compile(r"(?<!^e)r(?=\d)")
_NOISE_FRAME_S = 0.02
_PAUSE_MARGIN_S = 0.05
_QUIETEST_DB = -100.0


@dataclass(slots=True)
class Report:
    """What a build used and left out."""

    name: str
    left_out: Sequence[Problem]
    remarks: Sequence[Problem]  # on recordings that were used all the same
    lost_s: Seconds  # of the audio that was left out
    reused: int  # recordings that had been analysed by an earlier build
    pitch_counts: Floats  # voiced frames between each pair of PITCH_BINS_HZ
    recordings: int = 0  # used
    audio_s: Seconds = 0.0
    speech_s: Seconds = 0.0
    is_from_long_recordings: bool = False  # most of what is used was cut from them
    speech_over_noise_db: dict[str, float] = field(default_factory=dict)  # where there is a pause
    syllable_counts: Counter[str] = field(default_factory=Counter)  # by toned pinyin
    prosody_errors: Mapping[str, float] = field(default_factory=dict)  # by quantity

    def lost_share(self) -> float:
        """Of the audio, not counting the silence between the sentences of a long recording."""
        return self.lost_s / (self.lost_s + self.audio_s)

    def pitch_hz(self, share: float) -> float:
        """The pitch that this share of voiced frames lies below."""
        below = np.concatenate([[0], np.cumsum(self.pitch_counts)])
        return float(np.interp(share * below[-1], below, PITCH_BINS_HZ))

    def usual_speech_over_noise_db(self) -> float | None:
        """The median over the recordings in which it could be measured."""
        ratios = list(self.speech_over_noise_db.values())
        return float(np.median(ratios)) if ratios else None


def make_report(
    name: str,
    recordings: Iterable[LabelledRecording],
    *,
    left_out: Sequence[Problem] = (),
    remarks: Sequence[Problem] = (),
    reused: int = 0,
    excerpts: Collection[Excerpt] = (),
) -> Report:
    """Measure the recordings that are used."""
    lost_s = sum(map(length_s, left_out))
    report = Report(name, left_out, remarks, lost_s, reused, np.zeros(len(PITCH_BINS_HZ) - 1))
    for recording in recordings:
        report.recordings += 1
        report.audio_s += len(recording.samples) / recording.sample_rate
        report.speech_s += sum(edges_s[-1] - edges_s[0] for edges_s in recording.edges_s)
        report.pitch_counts += np.histogram(recording.f0_hz, PITCH_BINS_HZ)[0]
        if (noise_db := _noise_db(recording)) is not None:
            report.speech_over_noise_db[recording.name] = SPEECH_LEVEL_DB - noise_db
        for token in recording.utterance.tokens:
            if isinstance(token, Syllable) and is_unit(token):
                report.syllable_counts[_ERHUA.sub("", token.pinyin)] += 1
    cut_count = sum(excerpt.cut_from_s is not None for excerpt in excerpts)
    report.is_from_long_recordings = cut_count > report.recordings / 2
    return report


def length_s(problem: Problem) -> Seconds:
    """Of the audio that a problem is about."""
    excerpt = problem.excerpt
    if excerpt is None:
        return 0.0
    if math.isfinite(excerpt.end_s):
        return excerpt.end_s - excerpt.start_s
    try:
        file_s = probe_audio(excerpt.audio_path)[1]
    except TtsselectError:
        return 0.0
    return file_s if math.isfinite(file_s) else LONGEST_WHOLE_S


def _noise_db(recording: LabelledRecording) -> float | None:
    """The median level in the pauses, which a breath or a click does not move."""
    rate = recording.sample_rate
    frame = to_samples(_NOISE_FRAME_S, rate)
    frames = recording.samples[: len(recording.samples) // frame * frame].reshape(-1, frame)
    is_pause = np.ones(len(frames), bool)
    for edges_s in recording.edges_s:
        first = max(int((edges_s[0] - _PAUSE_MARGIN_S) / _NOISE_FRAME_S), 0)
        is_pause[first : int((edges_s[-1] + _PAUSE_MARGIN_S) / _NOISE_FRAME_S) + 1] = False
    if is_pause.sum() < 3:
        return None
    power = np.median(np.square(frames[is_pause]).mean(axis=1))
    return float(10 * np.log10(power + 10 ** (_QUIETEST_DB / 10)))


def findings(report: Report) -> dict[Words, Words]:
    """The headline figures, by their titles."""
    audio, speech, lost = map(length_of, (report.audio_s, report.speech_s, report.lost_s))
    used = Words(
        f"{report.recordings} 段录音，共 {audio.zh}，其中语音 {speech.zh}",
        f"{report.recordings} recordings, {audio.en} ({speech.en} of speech)",
    )
    if count := report.reused:
        used = Words(f"{used.zh}；{count} 段此前已分析过", f"{used.en}; {count} analysed before")
    lines = {Words("采用", "Used"): used}
    if report.lost_s:
        share = f"{report.lost_share():.1%}"
        lines[Words("未采用", "Lost")] = Words(
            f"{lost.zh}，占录音的 {share}（不计句间停顿）",
            f"{lost.en}, which is {share} of the audio, pauses aside",
        )
    if toned := len(report.syllable_counts):
        toneless = len({pinyin[:-1] for pinyin in report.syllable_counts})
        lines[Words("音节覆盖", "Coverage")] = Words(
            f"约 1,300 个带调音节中的 {toned} 个，约 400 个不带调音节中的 {toneless} 个",
            f"{toned} of about 1,300 toned syllables, {toneless} of about 400 without tone",
        )
    if report.pitch_counts.any():
        low, middle, high = (round(report.pitch_hz(share)) for share in (0.05, 0.5, 0.95))
        lines[Words("音高", "Pitch")] = Words(
            f"{low} 到 {high} Hz，中位数 {middle} Hz", f"{low} to {high} Hz, median {middle} Hz"
        )
    if (margin_db := report.usual_speech_over_noise_db()) is not None:
        lines[Words("噪声", "Noise")] = Words(
            f"比语音低 {margin_db:.0f} dB", f"{margin_db:.0f} dB below the speech"
        )
    return lines


def length_of(time_s: Seconds) -> Words:
    """In seconds or minutes."""
    if time_s < 60:
        return Words(f"{time_s:.0f} 秒", f"{time_s:.0f} s")
    return Words(f"{time_s / 60:.1f} 分钟", f"{time_s / 60:.1f} minutes")
