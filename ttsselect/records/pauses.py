"""How a speaker pauses."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from ttsselect.errors import VoiceFileError
from ttsselect.records.utterance import Arrays, Break, LabelledRecording, Seconds

SHORTEST_PAUSE_S = 0.06
_DEFAULT_WORTH_EXAMPLES = 3


class Pauses(NamedTuple):
    """The defaults stand where a corpus has no example, and for a voice file that holds none."""

    phrase_s: Seconds = 0.15  # where there is no punctuation
    clause_s: Seconds = 0.22
    sentence_s: Seconds = 0.5
    breath_syllables: float = 12.0  # a stretch about this long is broken by a pause

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        usual = arrays.get("usual", np.array(cls()))
        fits = usual.shape == (len(cls._fields),) and usual.dtype.kind == "f"
        if not (fits and np.isfinite(usual).all()):
            raise VoiceFileError("the voice's pauses are damaged; build it again")
        return cls(*usual.clip(_LEAST, _MOST).tolist())

    def to_arrays(self) -> Arrays:
        return {"usual": np.array(self, np.float32)}


_LEAST, _MOST = Pauses(0.06, 0.04, 0.2, 6), Pauses(0.4, 0.7, 1.2, 24)


def measure_pauses(recordings: Iterable[LabelledRecording]) -> Pauses:
    """Their lengths: medians, drawn toward the defaults where they rest on few examples.

    A comma that was read through counts as a pause of no length.
    """
    seen_s: dict[str, list[Seconds]] = {"phrase_s": [], "clause_s": [], "sentence_s": []}
    for recording in recordings:
        for token, gap_s in zip(recording.utterance.tokens, gaps_s(recording), strict=False):
            if token.break_after >= Break.CLAUSE:
                ends_sentence = token.break_after == Break.SENTENCE
                seen_s["sentence_s" if ends_sentence else "clause_s"].append(gap_s)
            elif gap_s >= SHORTEST_PAUSE_S:
                seen_s["phrase_s"].append(gap_s)
        if recording.pause_after_s is not None:
            seen_s["sentence_s"].append(recording.pause_after_s)

    def usual_s(name: str) -> Seconds:
        default_s, count = getattr(Pauses(), name), len(seen_s[name])
        share = count / (count + _DEFAULT_WORTH_EXAMPLES)
        return float(default_s + share * (np.median(seen_s[name] or [0]) - default_s))

    return Pauses(**{name: usual_s(name) for name in seen_s})


def gaps_s(recording: LabelledRecording) -> list[Seconds]:
    """The silence after each token but the last."""
    return [after[0] - before[-1] for before, after in pairwise(recording.edges_s)]
