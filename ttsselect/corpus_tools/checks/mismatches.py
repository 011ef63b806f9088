"""Catching transcripts that do not say what their recordings do.

The measures compare the transcript's path with the best free choice of sounds, and are judged
against the spread of the corpus itself, which depends on its speaker, room and size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import spearmanr

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.alignment.tones import tone_nlls, units_of
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, HOP_S, LEVEL
from ttsselect.corpus_tools.checks.verification import syllable_misfits, two_worst
from ttsselect.corpus_tools.problems import Fault, Problem, shortened
from ttsselect.records.phones import NEUTRAL_TONE
from ttsselect.records.utterance import Floats, Ints, Seconds, Syllable, Utterance

_WINDOW_FRAMES = 40  # a word of two syllables
# A sentence may be wrong in one place only, and so is left out less readily than a word.
_WRONG_WORD_DEVIATIONS, _WRONG_SENTENCE_DEVIATIONS, _LOCAL_DEVIATIONS = 6.5, 9.5, 5.0
# In a corpus of this many recordings many sounds occur once, which is worth one deviation more.
_SMALL_CORPUS = 100
_LONGEST_WORD = 4  # tokens
_WRONG_SYLLABLES_RATIO, _WRONG_SYLLABLES_DEVIATIONS = 1.75, 3.5  # both must be passed
_TONE_WEIGHT = 0.7
_LEAST_SPREAD = 0.35  # of log likelihood; a very even corpus must not make small things large
_REACH_S = 0.3
_LONGEST_TOKEN_S = 10.0
_FEWEST_TO_COMPARE = 5


@dataclass(frozen=True, slots=True)
class Mismatch:
    """Where a recording seems not to say its transcript."""

    is_whole: bool  # else a word or two are wrong, missing or added
    time_s: Seconds  # where it starts
    tokens: Floats  # 1 for each token that it touches

    def problem(self, name: str, utterance: Utterance) -> Problem:
        """What to tell the user of it."""
        if self.is_whole:
            return Problem(name, Fault.OTHER_TEXT, "may not match its transcript")
        words = "".join(
            token.text if isinstance(token, Syllable) else f" {token.text} "
            for token, is_touched in zip(utterance.tokens, self.tokens, strict=True)
            if is_touched
        )
        quoted = f" ({shortened(words)})" if words else ""
        detail = f"may have a word wrong, missing or added near {self.time_s:.1f} s{quoted}"
        return Problem(name, Fault.OTHER_WORD, detail)


def find_mismatches(alignments: Sequence[Alignment]) -> list[Mismatch | None]:
    """For each recording, where it seems not to say its transcript."""
    if len(alignments) < _FEWEST_TO_COMPARE:
        return [_judge(item, 0.0, np.zeros(1), np.zeros(0, np.int64)) for item in alignments]
    means, windows = [], []
    for alignment in alignments:
        is_sound = alignment.analysis.sound.frames[:, LEVEL] > AUDIBLE_DB
        for edges_s in alignment.edges_s:
            is_sound[round(edges_s[0] / HOP_S) : round(edges_s[-1] / HOP_S)] = True
        means.append(alignment.frame_misfits[is_sound].mean())
        width = min(_WINDOW_FRAMES, is_sound.sum())
        misfits = alignment.frame_misfits * is_sound
        windows.append(np.convolve(misfits, np.ones(width) / width, "same"))
    usual, spread = _centre_and_spread(np.array(means))
    wrongness = (np.array(means) - usual) / spread
    for index, nlls in enumerate(tone_nlls(alignments)):
        wrongness[index] += _TONE_WEIGHT * _mean_tone_nll(alignments[index], nlls)
    # A word that the text lacks leaves a stretch that fits badly.
    usual, spread = _centre_and_spread(np.array([window.max() for window in windows]))
    allowance = min(_SMALL_CORPUS / len(alignments), 2)
    stretches = [(window - usual) / spread - allowance for window in windows]
    return list(map(_judge, alignments, wrongness, stretches, _wrong_tokens(alignments)))


def _wrong_tokens(alignments: Sequence[Alignment]) -> list[Ints]:
    """The indexes of each recording's tokens that were said otherwise, or not at all."""
    misfits = [
        syllable_misfits(alignment.token_misfits, np.diff(_spans_s(alignment))[:, 0] / HOP_S)
        for alignment in alignments
    ]
    worst = np.array([two_worst(values) for values in misfits])
    usual, spread = _centre_and_spread(worst)
    limit = max(_WRONG_SYLLABLES_RATIO * usual, usual + _WRONG_SYLLABLES_DEVIATIONS * spread)
    return [
        np.flatnonzero((values > (usual + limit) / 2) & (pair > limit))
        for values, pair in zip(misfits, worst, strict=True)
    ]


def _spans_s(alignment: Alignment) -> Floats:
    return np.array([(edges_s[0], edges_s[-1]) for edges_s in alignment.edges_s])


def _mean_tone_nll(alignment: Alignment, nlls: Floats) -> float:
    """The aligner is deaf to tone, which is much of the evidence in a single word."""
    tones = [int(unit.pinyin[-1]) for unit in units_of(alignment.utterance).values()]
    # A careful reader often gives a neutral tone its full one.
    said = [nlls[row, tone - 1] for row, tone in enumerate(tones) if tone != NEUTRAL_TONE]
    return sum(said) / max(len(tones), 1)


def _centre_and_spread(values: Floats) -> tuple[float, float]:
    """Like mean and standard deviation, but unmoved by the very values that are looked for."""
    usual = float(np.median(values))
    return usual, max(1.48 * float(np.median(np.abs(values - usual))), _LEAST_SPREAD)


def _judge(
    alignment: Alignment, wrongness: float, stretches: Floats, wrong_tokens: Ints
) -> Mismatch | None:
    """`wrongness` is of the whole and `stretches` of each frame, both in deviations."""
    spans_s = _spans_s(alignment)
    is_word = len(spans_s) <= _LONGEST_WORD
    limit = _WRONG_WORD_DEVIATIONS if is_word else _WRONG_SENTENCE_DEVIATIONS
    if wrongness > limit or np.diff(spans_s).max() > _LONGEST_TOKEN_S:
        return Mismatch(True, 0.0, np.ones(len(spans_s)))
    bad_frames = np.flatnonzero(stretches > _LOCAL_DEVIATIONS)
    bad_s = np.sort([*(bad_frames * HOP_S), *spans_s[wrong_tokens].mean(axis=1)])
    if is_word or not len(bad_s):
        return None
    firsts, lasts = bad_s.searchsorted(spans_s + np.array([-_REACH_S, _REACH_S])).T
    return Mismatch(False, float(bad_s[0]), (lasts > firsts).astype(np.float64))


def lengths_agree(alignments: Sequence[Alignment]) -> bool:
    """False when long transcripts do not go with long recordings, as in a list shifted by a row.

    With most transcripts wrong, none of them stands out.
    """
    counts = np.array([len(alignment.edges_s) for alignment in alignments])
    if len(counts) < 20 or counts.std() < max(0.15 * counts.mean(), 1.5):
        return True
    voiced_frames = [np.count_nonzero(alignment.f0_hz) for alignment in alignments]
    return bool(spearmanr(counts, voiced_frames)[0] > 0.4)
