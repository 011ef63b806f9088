"""Catching transcripts that do not say what their recordings do.

Both measures compare the transcript's path with the best free choice of sounds, and are judged
against the spread of the corpus itself, which depends on its speaker, room and size.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ttsselect.corpus_tools.alignment import Alignment
from ttsselect.corpus_tools.alignment_graph import HOP_S
from ttsselect.utterance import SPEECH_LEVEL_DB, Floats, Seconds

_AUDIBLE_DB = SPEECH_LEVEL_DB - 12
_WINDOW_FRAMES = 40  # a word of two syllables
_WRONG_DEVIATIONS, _LOCAL_DEVIATIONS = 9.0, 5.0
_LEAST_SPREAD = 0.35  # of log likelihood; a very even corpus must not make small things large
_REACH_S = 0.3
_LONGEST_TOKEN_S = 10.0
_FEWEST_TO_COMPARE = 5


@dataclass(frozen=True, slots=True)
class Mismatch:
    is_whole: bool  # else a word or two are missing or added
    time_s: Seconds  # where it is worst
    tokens: Floats  # 1 for each token that it touches


def find_mismatches(
    alignments: Sequence[Alignment], levels_db: Sequence[Floats]
) -> list[Mismatch | None]:
    """`levels_db` has the level of each of an alignment's frames."""
    means, windows = [], []
    for alignment, own_db in zip(alignments, levels_db, strict=True):
        counts = own_db > _AUDIBLE_DB
        for edges_s in alignment.edges_s:
            counts[round(edges_s[0] / HOP_S) : round(edges_s[-1] / HOP_S)] = True
        means.append(alignment.frame_misfits[counts].mean())
        width = min(_WINDOW_FRAMES, counts.sum())
        windows.append(
            np.convolve(alignment.frame_misfits * counts, np.ones(width) / width, "same")
        )
    wrongness = _deviations(np.array(means), np.array(means))
    peaks = np.array([window.max() for window in windows])
    return [
        _judge(alignment, own, _deviations(window, peaks))
        for alignment, own, window in zip(alignments, wrongness, windows, strict=True)
    ]


def _deviations(values: Floats, population: Floats) -> Floats:
    if len(population) < _FEWEST_TO_COMPARE:
        return np.zeros(len(values))
    usual = np.median(population)
    return (values - usual) / max(1.48 * np.median(np.abs(population - usual)), _LEAST_SPREAD)


def _judge(alignment: Alignment, wrongness: float, local: Floats) -> Mismatch | None:
    spans_s = np.array([(edges_s[0], edges_s[-1]) for edges_s in alignment.edges_s])
    is_whole = wrongness > _WRONG_DEVIATIONS or np.diff(spans_s).max() > _LONGEST_TOKEN_S
    bad_s = np.flatnonzero(local > _LOCAL_DEVIATIONS) * HOP_S
    if not is_whole and not len(bad_s):
        return None
    touched = bad_s.searchsorted(spans_s[:, 1] + _REACH_S) > bad_s.searchsorted(
        spans_s[:, 0] - _REACH_S
    )
    is_whole = is_whole or touched.all()
    return Mismatch(bool(is_whole), float(local.argmax() * HOP_S), (touched | is_whole) * 1.0)


def lengths_agree(token_counts: Sequence[int], speech_s: Sequence[Seconds]) -> bool:
    """False when long transcripts do not go with long recordings, as in a list shifted by a row.

    With most transcripts wrong, none of them stands out.
    """
    counts = np.array(token_counts)
    if len(counts) < 20 or counts.std() < max(0.15 * counts.mean(), 1.5):
        return True
    ranks = [np.argsort(np.argsort(own, kind="stable")) for own in (counts, np.array(speech_s))]
    return bool(np.corrcoef(ranks)[0, 1] > 0.4)
