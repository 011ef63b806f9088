"""Utterance verification: whether a recording says its text, by the shipped models alone.

The corpus's own models learn whatever they are given, so they cannot tell when most of it is wrong.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.graph import NO_TOKEN, transcript_graph
from ttsselect.corpus_tools.alignment.prior import PRIOR_SCALE, Scorer, cepstral_mean, prior_scorer
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL
from ttsselect.corpus_tools.progress import for_each
from ttsselect.frontend import read_transcript
from ttsselect.hmm.trellis import best_path
from ttsselect.records.utterance import Floats, Ints, Utterance

_WINDOW_FRAMES, _WINDOW_TOKENS = 60, 3
_DAMPING_FRAMES = 5
_MOST_MEAN_MISFIT = 3.0
# An odd voice or room makes any text fit badly, but its own still fits far better than another.
_DECOY_SHARES = {"zh": 0.72, "en": 0.94}
_DECOY = "他们今天下午要去学校门口的书店买几本很有意思的故事书"
_SAMPLED_RECORDINGS, _USUAL_WRONG_SHARE = 40, 0.1
_FEWEST_ENGLISH_WORDS = 40


class Misfit(NamedTuple):
    """By how much a free choice of sounds beats the text, in log likelihood for each frame."""

    mean: float
    worst: float  # over a word or two
    syllables: float  # of the two worst syllables, wherever they are


def syllable_misfits(token_misfits: Floats, token_frames: Floats | Ints) -> Floats:
    """Each token's mean misfit, which counts for less where a few frames are all its evidence."""
    return token_misfits * token_frames / (token_frames + _DAMPING_FRAMES)


def two_worst(misfits: Floats) -> float:
    """Their mean. One odd syllable is usual in a good sentence, and two are not."""
    return float(np.sort(misfits)[-2:].mean())


def frame_misfits(
    utterance: Utterance, frames: Floats, score: Scorer, language: str = "zh"
) -> tuple[Ints, Floats] | None:
    """Each frame's token and misfit in a forced alignment; NaN in a word that has no models.

    None where the frames are too few for the words.
    """
    model_ids = {PAUSE: 0, ANY_SPEECH: 1}
    graph = transcript_graph(utterance, language, model_ids)
    states = list(model_ids)
    scores = score(frames, [states[model] for model in graph.models])
    path = best_path(graph.graph, PRIOR_SCALE * scores)
    if path is None:
        return None
    columns = graph.graph.columns[path]
    is_unmodelled = graph.models[columns] == model_ids[ANY_SPEECH]
    misfits = np.where(is_unmodelled, np.nan, -scores[np.arange(len(path)), columns])
    return graph.tokens[path], misfits


def text_misfit(
    utterance: Utterance, frames: Floats, score: Scorer, language: str = "zh"
) -> Misfit:
    """Infinite where the frames are too few for the words."""
    aligned = frame_misfits(utterance, frames, score, language)
    if aligned is None:
        return Misfit(np.inf, np.inf, np.inf)
    tokens, misfits = aligned
    counts = ((tokens != NO_TOKEN) | (frames[:, LEVEL] > AUDIBLE_DB)) & ~np.isnan(misfits)
    misfits = np.where(counts, misfits, 0)
    # Words that the text lacks show in a stretch of time, and words that were not said in a few
    # tokens that are squeezed into no time.
    token_frames = np.bincount(tokens + 1)[1:]
    by_token = np.bincount(tokens + 1, misfits)[1:] / token_frames
    worst = max(
        np.convolve(values, np.ones(width) / width).max()
        for values, width in ((misfits, _WINDOW_FRAMES), (by_token, _WINDOW_TOKENS))
    )
    mean = float(misfits.sum() / max(counts.sum(), 1))
    return Misfit(mean, float(worst), two_worst(syllable_misfits(by_token, token_frames)))


def find_unsaid(
    utterances: Sequence[Utterance], frames: Sequence[Floats], language: str
) -> list[bool]:
    """For each recording, whether it plainly says something other than its utterance.

    Where a sample shows few such, they are left to the finer check against the corpus itself.
    """
    prior = prior_scorer(cepstral_mean(frames))

    def misfit(index: int, utterance: Utterance) -> float:
        return text_misfit(utterance, frames[index], prior, language).mean

    def decoy_share(index: int, written: float) -> float:
        others = [misfit(index, decoy) for decoy in _decoys(utterances[index], language)]
        # A text that barely fits in its recording may leave no room for a decoy.
        return written / (
            float(np.mean([fit for fit in others if fit < np.inf] or [written])) + 1e-6
        )

    def is_unsaid(index: int) -> bool:
        fit = misfit(index, utterances[index])
        return _MOST_MEAN_MISFIT < fit < np.inf and decoy_share(index, fit) > _DECOY_SHARES["zh"]

    everything = range(len(frames))
    sample = everything[:: -(-len(frames) // _SAMPLED_RECORDINGS)]
    if language == "en":
        # The prior hears English too roughly to judge one sentence.
        fits = {i: fit for i in sample if (fit := misfit(i, utterances[i])) < np.inf}
        if sum(len(utterances[index].tokens) for index in fits) < _FEWEST_ENGLISH_WORDS:
            return [False] * len(frames)
        usual = np.median([decoy_share(*pair) for pair in fits.items()])
        return [bool(usual > _DECOY_SHARES["en"])] * len(frames)
    verdicts = for_each(is_unsaid, sample)
    if sample == everything:
        return verdicts
    if np.mean(verdicts) <= _USUAL_WRONG_SHARE:
        return [False] * len(frames)
    return for_each(is_unsaid, everything)


def _decoys(utterance: Utterance, language: str) -> list[Utterance]:
    """Other things to say that are just as long."""
    if language == "en":
        return [replace(utterance, tokens=utterance.tokens[::-1])]
    known = _decoy().tokens
    return [
        Utterance(tuple(known[(start + i) % len(known)] for i in range(len(utterance.tokens))))
        for start in (0, 7, 16)
    ]


@cache
def _decoy() -> Utterance:
    return read_transcript(_DECOY)
