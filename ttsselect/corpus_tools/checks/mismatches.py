"""Catching transcripts that do not say what their recordings do.

The measures compare the transcript's path with the best free choice of sounds, and are judged
against the spread of the corpus itself, which depends on its speaker, room and size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.alignment.tones import tone_nlls
from ttsselect.corpus_tools.analysis.frames import AUDIBLE_DB, HOP_S
from ttsselect.corpus_tools.checks.verification import syllable_misfits, two_worst
from ttsselect.corpus_tools.problems import Fault, Problem, shortened
from ttsselect.records.phones import NEUTRAL_TONE
from ttsselect.records.units import is_unit
from ttsselect.records.utterance import (
    Floats,
    Ints,
    Seconds,
    Syllable,
    Utterance,
)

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


def find_mismatches(
    alignments: Sequence[Alignment], levels_db: Sequence[Floats], f0s_hz: Sequence[Floats]
) -> list[Mismatch | None]:
    """`levels_db` has the level of each of an alignment's frames."""
    if len(alignments) < _FEWEST_TO_COMPARE:
        return [
            _judge(alignment, 0.0, np.zeros(1), np.zeros(0, np.int64)) for alignment in alignments
        ]
    means, windows = [], []
    for alignment, level_db in zip(alignments, levels_db, strict=True):
        counts = level_db > AUDIBLE_DB
        for edges_s in alignment.edges_s:
            counts[round(edges_s[0] / HOP_S) : round(edges_s[-1] / HOP_S)] = True
        means.append(alignment.frame_misfits[counts].mean())
        width = min(_WINDOW_FRAMES, counts.sum())
        windows.append(
            np.convolve(alignment.frame_misfits * counts, np.ones(width) / width, "same")
        )
    usual, spread = _centre_and_spread(np.array(means))
    wrongness = (np.array(means) - usual) / spread
    wrongness += _TONE_WEIGHT * _mean_tone_nlls(alignments, f0s_hz)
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


def _mean_tone_nlls(alignments: Sequence[Alignment], f0s_hz: Sequence[Floats]) -> Floats:
    """The aligner is deaf to tone, which is much of the evidence in a single word."""
    owners_and_tones = [
        (index, int(token.pinyin[-1]) - 1)
        for index, alignment in enumerate(alignments)
        for token in alignment.utterance.tokens
        if isinstance(token, Syllable) and is_unit(token)
    ]
    owners, tones = np.array(owners_and_tones, np.int64).reshape(-1, 2).T
    nlls = tone_nlls(alignments, f0s_hz)[np.arange(len(tones)), tones]
    nlls[tones == NEUTRAL_TONE - 1] = 0  # a careful reader often gives these a full tone
    counts = np.bincount(owners, minlength=len(alignments))
    return np.bincount(owners, nlls, len(alignments)) / np.maximum(counts, 1)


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


def lengths_agree(token_counts: Sequence[int], speech_s: Sequence[Seconds]) -> bool:
    """False when long transcripts do not go with long recordings, as in a list shifted by a row.

    With most transcripts wrong, none of them stands out.
    """
    counts = np.array(token_counts)
    if len(counts) < 20 or counts.std() < max(0.15 * counts.mean(), 1.5):
        return True
    first, second = (
        np.argsort(np.argsort(values, kind="stable")) for values in (counts, np.array(speech_s))
    )
    spearman = 1 - np.square(first - second).mean() / (2 * first.var())
    return bool(spearman > 0.4)
