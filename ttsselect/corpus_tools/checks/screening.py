"""Finding recordings that would spoil a voice, from their sound alone."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.analysis.takes import Analysis, Findings
from ttsselect.corpus_tools.problems import Fault, Problem
from ttsselect.errors import TtsselectError

POOR_SOUND = (Fault.CLIPPED, Fault.SAMPLE_RATE, Fault.OTHER_PITCH)

_CLIPPED_SHARE, _BADLY_CLIPPED_SHARE = 0.001, 0.02
_FULL_BAND_RATE_HZ = 16_000
# One person's sentences keep much closer than this to their usual pitch; single words do not.
_OTHER_FOLDER_SEMITONES, _OTHER_RECORDING_SEMITONES = 5.0, 7.0
_FEWEST_TOKENS, _FEWEST_SENTENCES = 5, 5


def screen(analyses: Sequence[Analysis], sample_rate: int, findings: Findings) -> list[Analysis]:
    """The recordings to keep. Those to use only for want of others get a remark of POOR_SOUND."""
    # If most are clipped, that is how this voice is going to sound.
    clipped = sum(analysis.sound.clipped_share >= _BADLY_CLIPPED_SHARE for analysis in analyses)
    can_spare_clipped = clipped < len(analyses) / 2
    pitches = _sentence_pitches(analyses)
    usual_pitch = np.median(list(pitches.values())) if pitches else 0.0
    kept = []
    for analysis in analyses:
        take, sound, name = analysis.take, analysis.sound, analysis.name
        if not sound.f0_hz.any():
            findings.left_out.append(Problem(name, Fault.NO_SPEECH))
            continue
        if sound.clipped_share >= _BADLY_CLIPPED_SHARE and can_spare_clipped:
            findings.left_out.append(Problem(name, Fault.CLIPPED, "is badly clipped"))
            continue
        kept.append(analysis)
        if sound.clipped_share >= _CLIPPED_SHARE:
            findings.remarks.append(Problem(name, Fault.CLIPPED))
        if take.file_rate < min(sample_rate, _FULL_BAND_RATE_HZ):
            reason = f"is sampled at only {take.file_rate} Hz, and duller than the rest"
            findings.remarks.append(Problem(name, Fault.SAMPLE_RATE, reason))
        if abs(pitches.get(name, usual_pitch) - usual_pitch) > _OTHER_RECORDING_SEMITONES:
            findings.remarks.append(Problem(name, Fault.OTHER_PITCH))
    return kept


def refuse_several_speakers(analyses: Sequence[Analysis]) -> None:
    """Folders may be sessions or people. Their names do not tell which, but their pitch may."""
    pitches = _sentence_pitches(analyses)
    for depth in range(max((name.count("/") for name in pitches), default=0)):
        by_folder = defaultdict(list)
        for name, pitch in sorted(pitches.items()):
            if name.count("/") > depth:
                by_folder[name.split("/")[depth]].append(pitch)
        usual = {
            folder: float(np.median(values))
            for folder, values in by_folder.items()
            if len(values) >= _FEWEST_SENTENCES
        }
        if usual and np.ptp(list(usual.values())) > _OTHER_FOLDER_SEMITONES:
            listing = ", ".join(
                f"{name} ({2 ** (pitch / 12):.0f} Hz)" for name, pitch in usual.items()
            )
            raise TtsselectError(
                f"by their pitch, these folders hold several speakers: {listing}; choose one "
                "with --speaker, or give --speaker all if they are one person"
            )


def _sentence_pitches(analyses: Sequence[Analysis]) -> dict[str, float]:
    """Median pitch by name, in semitones above 1 Hz."""
    return {
        analysis.name: 12 * float(np.log2(np.median(f0_hz[f0_hz > 0])))
        for analysis in analyses
        if len(analysis.take.utterance.tokens) >= _FEWEST_TOKENS
        and (f0_hz := analysis.sound.f0_hz).any()
    }
