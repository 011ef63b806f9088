"""A trained voice, and its form as named arrays. Nothing in stored arrays is taken on trust."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ttsselect.dsp.deltas import WINDOWS
from ttsselect.errors import VoiceFileError
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.languages.contexts import VALUES, Contexts
from ttsselect.hmm.trees import Questions, Tied, Trees
from ttsselect.hmm.vocoder.excitation import BANDS
from ttsselect.hmm.vocoder.mel_cepstrum import ORDER
from ttsselect.records.utterance import Arrays, Floats

_FORMAT = 1
_LARGEST_VALUE = 1e4
_LEAST_DEVIATION = 1e-4
DAMPED_NOISE = np.array([0.1, 0.2, 0.5, 1.0, 1.0])  # amplitudes, from the lowest band up
# A voice without these arrays was calibrated with these values.
_WHERE_ABSENT = {"fine_equaliser": np.ones(1), "noise_amplitudes": DAMPED_NOISE}


class Calibration(NamedTuple):
    """What makes up for averaging. The defaults change nothing."""

    # Global variance: mel-cepstra, then log F0, are stretched about their centres by the scales.
    variance_centres: Floats = np.zeros(ORDER + 2)
    variance_scales: Floats = np.ones(ORDER + 2)
    post_filter: float = 0.0  # how much more the terms from the second on are stretched
    equaliser: Floats = np.zeros(ORDER + 1)  # a mel-cepstrum that restores the long-term spectrum
    fine_equaliser: Floats = np.ones(1)  # filter taps, for what a mel-cepstrum is too smooth for
    noise_amplitudes: Floats = np.ones(BANDS)  # how much of each band's aperiodicity is played
    tempo: float = 1.0  # the speed that counts as normal
    gain_db: float = 0.0


class Model(NamedTuple):
    language: str
    sample_rate: int
    features: tuple[str, ...]  # the names of the columns that the questions ask about
    questions: Questions
    streams: Mapping[str, Trees]  # spectrum, pitch, noise; duration has one tree for all states
    calibration: Calibration

    def look_up(self, contexts: Contexts) -> dict[str, Tied]:
        """Each stream's Gaussians for the states of a clause."""
        columns = {name: column for column, name in enumerate(contexts.names)}
        if not columns.keys() >= set(self.features):
            raise _from_another_version()
        values = contexts.values[:, [columns[name] for name in self.features]]
        return {name: trees.tie(self.questions, values) for name, trees in self.streams.items()}

    def to_arrays(self) -> Arrays:
        arrays = {
            "format": np.array(_FORMAT),
            "language": np.array(self.language),
            "sample_rate": np.array(self.sample_rate),
            "features": np.array("\n".join(self.features)),
            "question_features": self.questions.features.astype(np.int16),
            "question_sets": np.packbits(self.questions.accepted, axis=1),
        }
        for name, value in self.calibration._asdict().items():
            arrays[name] = np.array(value, np.float32)
        for name, trees in self.streams.items():
            # Half precision would round log F0 by a few cents, but is ample for the rest.
            precision = np.float32 if name == "pitch" else np.float16
            deviations = np.sqrt(trees.leaves.variances).clip(2 * _LEAST_DEVIATION)
            arrays[f"{name}_roots"] = trees.roots.astype(np.int16)
            arrays[f"{name}_nodes"] = trees.nodes.astype(np.int16)
            arrays[f"{name}_means"] = trees.leaves.means.astype(precision)
            arrays[f"{name}_deviations"] = deviations.astype(np.float16)
            arrays[f"{name}_presence"] = trees.presence.astype(np.float16)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        stored = _Stored({**_WHERE_ABSENT, **arrays})
        if stored.whole("format", (), 0, 2**31) != _FORMAT:
            raise _from_another_version()
        language = str(stored.array("language", "U", ()))
        features = tuple(str(stored.array("features", "U", ())).split("\n"))
        asked = stored.whole("question_features", (range(10_001),), 0, len(features) - 1)
        sets = stored.whole("question_sets", (len(asked), VALUES // 8), 0, 255)
        centres = stored.real("variance_centres", (range(3, 101),), -30, 30)
        states = len(stored.array("spectrum_roots", "iu", (range(1, 11),)))
        windows = stored.array("pitch_means", "f", (_ANY, range(1, len(WINDOWS) + 1))).shape[1]
        require("language", language in LANGUAGES)
        streams = {
            "spectrum": stored.trees("spectrum", states, windows * (len(centres) - 1)),
            "pitch": stored.trees("pitch", states, windows),
            "noise": stored.trees("noise", states, windows * BANDS),
            "duration": stored.trees("duration", 1, states),
        }
        calibration = Calibration(
            centres,
            stored.real("variance_scales", centres.shape, 0, 10),
            float(stored.real("post_filter", (), 0, 1)),
            stored.real("equaliser", (len(centres) - 1,), -10, 10),
            stored.real("fine_equaliser", (range(1, 10_000, 2),), -10, 10),
            stored.real("noise_amplitudes", (BANDS,), 0.01, 1),
            float(stored.real("tempo", (), 1, 10)),
            float(stored.real("gain_db", (), -100, 100)),
        )
        sample_rate = int(stored.whole("sample_rate", (), 4_000, 192_000))
        questions = Questions(asked, np.unpackbits(sets.astype(np.uint8), axis=1).astype(bool))
        return cls(language, sample_rate, features, questions, streams, calibration)


def require(place: str, is_sound: object) -> None:
    if not is_sound:
        raise VoiceFileError(
            f"this voice's HMM is damaged ({place}): copy or build the voice again"
        )


def _from_another_version() -> VoiceFileError:
    return VoiceFileError(
        "this voice's HMM was made by another version of ttsselect: "
        "upgrade ttsselect, or build the voice again"
    )


Shape = tuple[int | range, ...]  # each length, or those that it may have
_ANY = range(2**31)


@dataclass(frozen=True, slots=True)
class _Stored:
    arrays: Arrays

    def array(self, name: str, kinds: str, shape: Shape) -> NDArray[Any]:
        require(name, name in self.arrays)
        array = np.asarray(self.arrays[name])
        require(name, array.dtype.kind in kinds and array.ndim == len(shape))
        for length, allowed in zip(array.shape, shape, strict=True):
            require(name, length in allowed if isinstance(allowed, range) else length == allowed)
        return array

    def whole(self, name: str, shape: Shape, low: int, high: int) -> NDArray[Any]:
        array = self.array(name, "iu", shape)
        require(name, _are_within(array, low, high))
        return array.astype(np.intp)

    def real(self, name: str, shape: Shape, low: float, high: float) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            array = self.array(name, "f", shape).astype(np.float32)
        require(name, _are_within(array, low, high))
        return array

    def trees(self, name: str, count: int, dims: int) -> Trees:
        means = self.real(f"{name}_means", (_ANY, dims), -_LARGEST_VALUE, _LARGEST_VALUE)
        deviations = self.real(f"{name}_deviations", means.shape, _LEAST_DEVIATION, _LARGEST_VALUE)
        presence = self.real(f"{name}_presence", (len(means),), 0, 1.01)
        nodes = self.whole(f"{name}_nodes", (_ANY, 3), -len(means), 2**15)
        roots = self.whole(f"{name}_roots", (count,), -len(means), len(nodes) - 1)
        asked, links = nodes[:, 0], nodes[:, 1:]
        require(f"{name}_nodes", _are_within(asked, 0, len(self.arrays["question_features"]) - 1))
        # Links that only lead onwards cannot form a loop.
        leads_onwards = (links > np.arange(len(nodes))[:, None]) & (links < len(nodes))
        require(f"{name}_nodes", np.all(leads_onwards | (links < 0)))
        return Trees(roots, nodes, Gaussians(means, np.square(deviations)), presence)


def _are_within(array: NDArray[Any], low: float, high: float) -> bool:
    return array.size == 0 or bool(low <= array.min() and array.max() <= high)
