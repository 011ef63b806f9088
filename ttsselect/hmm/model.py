"""A trained voice, and its form as named arrays. Nothing in stored arrays is taken on trust."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ttsselect.dsp.deltas import WINDOWS
from ttsselect.errors import TtsselectError, VoiceFileError
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.languages.contexts import VALUES
from ttsselect.hmm.questions import Questions
from ttsselect.hmm.trees import Trees
from ttsselect.hmm.vocoder.excitation import BANDS
from ttsselect.records.utterance import Arrays, Floats

_FORMAT = 1
_LARGEST_VALUE = 1e4
_LEAST_DEVIATION = 1e-4
DAMPED_NOISE = np.array([0.1, 0.2, 0.5, 1.0, 1.0])  # amplitudes, from the lowest band up
# A voice without these arrays was calibrated with these values.
_WHERE_ABSENT = {
    "fine_equaliser": np.ones(1),
    "noise_amplitudes": DAMPED_NOISE,
}


@dataclass(frozen=True, slots=True)
class Model:
    language: str
    sample_rate: int
    features: tuple[str, ...]  # the names of the columns that the questions ask about
    questions: Questions
    streams: Mapping[str, Trees]  # spectrum, pitch, noise; duration has one tree for all states
    # Global variance: mel-cepstra, then log F0, are stretched about their centres by the scales.
    variance_centres: Floats
    variance_scales: Floats
    post_filter: float  # how much more the terms from the second on are stretched
    equaliser: Floats  # a mel-cepstrum, added to restore the long-term spectrum
    fine_equaliser: Floats  # the taps of a filter, for what a mel-cepstrum is too smooth to hold
    noise_amplitudes: Floats  # how much of each band's aperiodicity is played
    tempo: float  # the speed that counts as normal
    gain_db: float

    @property
    def states(self) -> int:
        return len(self.streams["spectrum"].roots)

    @property
    def windows(self) -> int:
        return int(self.streams["pitch"].leaves.means.shape[1])

    def to_arrays(self) -> Arrays:
        arrays = {
            "format": np.array(_FORMAT),
            "language": np.array(self.language),
            "sample_rate": np.array(self.sample_rate),
            "features": np.array("\n".join(self.features)),
            "question_features": self.questions.features.astype(np.int16),
            "question_sets": np.packbits(self.questions.accepted, axis=1),
            "variance_centres": self.variance_centres.astype(np.float32),
            "variance_scales": self.variance_scales.astype(np.float32),
            "post_filter": np.array(self.post_filter, np.float32),
            "equaliser": self.equaliser.astype(np.float32),
            "fine_equaliser": self.fine_equaliser.astype(np.float32),
            "noise_amplitudes": self.noise_amplitudes.astype(np.float32),
            "tempo": np.array(self.tempo, np.float32),
            "gain_db": np.array(self.gain_db, np.float32),
        }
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
            raise VoiceFileError(
                "this voice's HMM was made by another version of ttsselect: "
                "upgrade ttsselect, or build the voice again"
            )
        language = stored.text("language")
        features = tuple(stored.text("features").split("\n"))
        asked = stored.whole("question_features", (None,), 0, len(features) - 1)
        sets = stored.whole("question_sets", (len(asked), VALUES // 8), 0, 255)
        centres = stored.real("variance_centres", (None,), -30, 30)
        states = len(stored.whole("spectrum_roots", (None,)))
        windows = stored.real("pitch_means", (None, None)).shape[1]
        taps = stored.real("fine_equaliser", (None,), -10, 10)
        stored.require("fine_equaliser", len(taps) % 2 and len(taps) < 10_000)
        stored.require("language", language in LANGUAGES)
        stored.require("question_features", len(asked) <= 10_000)
        stored.require("variance_centres", 3 <= len(centres) <= 100)
        stored.require("spectrum_roots", 1 <= states <= 10)
        stored.require("pitch_means", 1 <= windows <= len(WINDOWS))
        shapes = {
            "spectrum": (states, windows * (len(centres) - 1)),
            "pitch": (states, windows),
            "noise": (states, windows * BANDS),
            "duration": (1, states),
        }
        return cls(
            language,
            int(stored.whole("sample_rate", (), 4_000, 192_000)),
            features,
            Questions(asked, np.unpackbits(sets.astype(np.uint8), axis=1).astype(bool)),
            {name: stored.trees(name, *shape, len(asked)) for name, shape in shapes.items()},
            centres,
            stored.real("variance_scales", centres.shape, 0, 10),
            float(stored.real("post_filter", (), 0, 1)),
            stored.real("equaliser", (len(centres) - 1,), -10, 10),
            taps,
            stored.real("noise_amplitudes", (BANDS,), 0.01, 1),
            float(stored.real("tempo", (), 1, 10)),
            float(stored.real("gain_db", (), -100, 100)),
        )


def damaged(place: str) -> TtsselectError:
    return VoiceFileError(f"this voice's HMM is damaged ({place}): copy or build the voice again")


Shape = tuple[int | None, ...]  # None stands for any length


@dataclass(frozen=True, slots=True)
class _Stored:
    arrays: Arrays

    def require(self, name: str, sound: object) -> None:
        if not sound:
            raise damaged(name)

    def text(self, name: str) -> str:
        return str(self._array(name, "U", ()))

    def whole(
        self, name: str, shape: Shape, low: int = -(2**15), high: int = 2**15
    ) -> NDArray[Any]:
        return self._within(name, self._array(name, "iu", shape), low, high).astype(np.intp)

    def real(
        self, name: str, shape: Shape, low: float = -_LARGEST_VALUE, high: float = _LARGEST_VALUE
    ) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            return self._within(name, self._array(name, "f", shape).astype(np.float32), low, high)

    def trees(self, name: str, count: int, dims: int, question_count: int) -> Trees:
        means = self.real(f"{name}_means", (None, dims))
        deviations = self.real(f"{name}_deviations", means.shape, _LEAST_DEVIATION)
        nodes = self.whole(f"{name}_nodes", (None, 3))
        roots = self.whole(f"{name}_roots", (count,), -len(means), len(nodes) - 1)
        self._within(f"{name}_nodes", nodes[:, 0], 0, question_count - 1)
        links = self._within(f"{name}_nodes", nodes[:, 1:], -len(means), len(nodes) - 1)
        # Links that only lead onwards cannot form a loop.
        self.require(
            f"{name}_nodes", ((links < 0) | (links > np.arange(len(nodes))[:, None])).all()
        )
        presence = self.real(f"{name}_presence", (len(means),), 0, 1.01)
        return Trees(roots, nodes, Gaussians(means, np.square(deviations)), presence)

    def _array(self, name: str, kinds: str, shape: Shape) -> NDArray[Any]:
        self.require(name, name in self.arrays)
        array = np.asarray(self.arrays[name])
        self.require(name, array.dtype.kind in kinds and array.ndim == len(shape))
        self.require(name, all(size in (None, array.shape[k]) for k, size in enumerate(shape)))
        return array

    def _within(self, name: str, array: NDArray[Any], low: float, high: float) -> NDArray[Any]:
        self.require(name, array.size == 0 or (low <= array.min() and array.max() <= high))
        return array
