"""Whether one take says its sentence, for a speaker who is still there to read it again."""

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import adapted_scorer
from ttsselect.corpus_tools.alignment.prior import Scorer, cepstral_mean, prior_scorer
from ttsselect.corpus_tools.analysis.frames import VOICING
from ttsselect.corpus_tools.checks.verification import Misfit, text_misfit
from ttsselect.records.utterance import Floats, Utterance

_PRIOR_LIMITS, _ADAPTED_LIMITS = Misfit(3.0, 6.0, 4.3), Misfit(3.0, 6.0, 3.4)
# A speaker whom the models fit badly is held to this many times their own usual misfit instead.
_USUAL_RATIO = 1.6
_FEWEST_FOR_USUAL, _MOST_FOR_USUAL = 3, 15  # takes
_TAKES_BETWEEN_ADAPTATIONS, _MOST_ADAPTATION_TAKES = 15, 60


class WordCheck:
    """Starts with the shipped phone models, and learns the speaker from the takes that are kept.

    Tones are not judged.
    """

    def __init__(self) -> None:
        self._takes: list[tuple[Utterance, Floats]] = []
        self._misfits: list[Misfit] = []  # of each take, by models that had not yet heard it
        self._take_count = 0
        self._adapted: Scorer | None = None

    def says(self, frames: Floats, utterance: Utterance) -> bool:
        """Whether the frames say all of the Mandarin utterance, and no more."""
        if not utterance.tokens or not frames[:, VOICING].any():
            return False
        limits = np.array(_ADAPTED_LIMITS if self._adapted else _PRIOR_LIMITS)
        if len(self._misfits) >= _FEWEST_FOR_USUAL:
            usual = np.median(self._misfits[-_MOST_FOR_USUAL:], axis=0)
            limits = np.maximum(limits, _USUAL_RATIO * usual)
        return bool((self._misfit(frames, utterance) < limits).all())

    def learn(self, frames: Floats, utterance: Utterance) -> None:
        """Take in a take that was kept."""
        misfit = self._misfit(frames, utterance)
        if not np.isfinite(misfit.mean):
            return
        self._misfits.append(misfit)
        self._takes = [*self._takes, (utterance, frames)][-_MOST_ADAPTATION_TAKES:]
        self._take_count += 1
        if self._take_count % _TAKES_BETWEEN_ADAPTATIONS == 0:
            if not self._adapted:
                self._misfits = self._misfits[-_FEWEST_FOR_USUAL:]  # the new models fit better
            utterances, takes = zip(*self._takes, strict=True)
            self._adapted = adapted_scorer(utterances, takes)

    def _misfit(self, frames: Floats, utterance: Utterance) -> Misfit:
        score = self._adapted or prior_scorer(cepstral_mean([frames]))
        return text_misfit(utterance, frames, score)
