"""Utterance verification: whether a recording says its text, by the shipped models alone.

The corpus's own models learn whatever they are given, so they cannot tell when most of it is wrong.
"""

import math
from collections.abc import Sequence
from itertools import compress, cycle, islice
from typing import NamedTuple

import numpy as np

from ttsselect.corpus_tools.alignment.graph import NO_TOKEN, token_means, transcript_graph
from ttsselect.corpus_tools.alignment.prior import PRIOR_SCALE, Scorer, cepstral_mean, prior_scorer
from ttsselect.corpus_tools.alignment.states import ANY_SPEECH, PAUSE
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, LEVEL
from ttsselect.corpus_tools.analysis.takes import Analysis, Findings
from ttsselect.corpus_tools.problems import TRUST_TEXT_ADVICE, Fault, Problem, shortened
from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_transcript
from ttsselect.hmm.trellis import best_path
from ttsselect.progress import for_each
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
    is_judged = ((tokens != NO_TOKEN) | (frames[:, LEVEL] > AUDIBLE_DB)) & ~np.isnan(misfits)
    misfits = np.where(is_judged, misfits, 0)
    # Words that the text lacks show in a stretch of time, and words that were not said in a few
    # tokens that are squeezed into no time.
    by_token, token_frames = token_means(tokens, misfits), np.bincount(tokens[tokens != NO_TOKEN])
    worst = max(
        np.convolve(values, np.ones(width) / width).max()
        for values, width in ((misfits, _WINDOW_FRAMES), (by_token, _WINDOW_TOKENS))
    )
    mean = float(misfits.sum() / max(is_judged.sum(), 1))
    return Misfit(mean, float(worst), two_worst(syllable_misfits(by_token, token_frames)))


def without_unsaid(
    analyses: Sequence[Analysis], language: str, findings: Findings
) -> list[Analysis]:
    """Those that may say their transcripts. Raises TtsselectError if most plainly do not."""
    found = _find_unsaid(analyses, language)
    unsaid = {item.name: item.take.utterance for item in found if not item.take.given_edges_s}
    if len(unsaid) > len(analyses) / 2:
        name, space = min(unsaid), " " if language == "en" else ""
        words = space.join(token.text for token in unsaid[name].tokens)
        raise TtsselectError(
            f"the transcripts are not what is said in {len(unsaid)} of {len(analyses)} recordings: "
            f"{name} does not say “{shortened(words)}”. Check that the text belongs to "
            "these recordings and is in their language, and that a list has the words beside each "
            f"name and is not shifted by a row. {TRUST_TEXT_ADVICE}"
        )
    findings.left_out += [Problem(name, Fault.NOT_RECOGNISED) for name in unsaid]
    return [analysis for analysis in analyses if analysis.name not in unsaid]


def _find_unsaid(analyses: Sequence[Analysis], language: str) -> Sequence[Analysis]:
    """Where a sample shows few, they are left to the finer check against the corpus itself."""
    prior = prior_scorer(cepstral_mean(analysis.sound.frames for analysis in analyses))

    def misfit(analysis: Analysis, decoy: Utterance | None = None) -> float:
        utterance = decoy or analysis.take.utterance
        return text_misfit(utterance, analysis.sound.frames, prior, language).mean

    def decoy_share(analysis: Analysis, written: float) -> float:
        others = [misfit(analysis, decoy) for decoy in _decoys(analysis.take.utterance, language)]
        # A text that barely fits in its recording may leave no room for a decoy.
        others = [other for other in others if other < np.inf] or [written]
        return written / (float(np.mean(others)) + 1e-6)

    def is_unsaid(analysis: Analysis) -> bool:
        written = misfit(analysis)
        is_poor = _MOST_MEAN_MISFIT < written < np.inf
        return is_poor and decoy_share(analysis, written) > _DECOY_SHARES["zh"]

    sample = analyses[:: math.ceil(len(analyses) / _SAMPLED_RECORDINGS)]
    if language == "en":  # the prior hears it too roughly to judge one sentence
        fits = [(item, written) for item in sample if (written := misfit(item)) < np.inf]
        if sum(len(item.take.utterance.tokens) for item, _ in fits) < _FEWEST_ENGLISH_WORDS:
            return []
        usual = np.median([decoy_share(*fit) for fit in fits])
        return analyses if usual > _DECOY_SHARES["en"] else []
    if len(sample) < len(analyses) and np.mean(for_each(is_unsaid, sample)) <= _USUAL_WRONG_SHARE:
        return []
    return list(compress(analyses, for_each(is_unsaid, analyses)))


def _decoys(utterance: Utterance, language: str) -> list[Utterance]:
    """Other things to say that are just as long."""
    if language == "en":
        return [Utterance(utterance.tokens[::-1])]
    known, count = read_transcript(_DECOY).tokens, len(utterance.tokens)
    return [Utterance(tuple(islice(cycle(known), start, start + count))) for start in (0, 7, 16)]
