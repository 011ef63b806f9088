"""Doubt the syllables whose boundaries look wrong."""

from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.alignment.tones import voiced_share
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import Floats, Ints, Syllable

_SHORTEST_DEVIATIONS, _LONGEST_DEVIATIONS = -2.0, 3.0
_LEAST_VOICED_SHARE = 0.25


def find_doubts(alignments: Sequence[Alignment]) -> list[Floats]:
    """For each token of each recording: 0 if all is well, and about 1 for each bad sign."""
    groups: dict[tuple[str, bool], int] = {}  # of phones that should be about as long
    phone_groups, lengths_s, unvoiced, touches_next = [], [], [], []
    for alignment in alignments:
        next_starts_s = [edges_s[0] for edges_s in alignment.edges_s[1:]] + [np.inf]
        for token, edges_s, next_s in zip(
            alignment.utterance.tokens, alignment.edges_s, next_starts_s, strict=True
        ):
            start_s, end_s = edges_s[0], edges_s[-1]
            if isinstance(token, Syllable):
                initial, final, _, _ = split_pinyin(token.pinyin)
                final_s = edges_s[1]
            else:  # an English word counts as one phone of its own kind, and so is seldom doubted
                initial, final, final_s = "", token.text, start_s
            touches_next.append(next_s <= end_s)
            for key in (initial, False), (final, touches_next[-1]):
                phone_groups.append(groups.setdefault(key, len(groups)))
            lengths_s += [final_s - start_s, end_s - final_s]
            unvoiced.append(voiced_share(alignment.f0_hz, final_s, end_s) < _LEAST_VOICED_SHARE)
    log_lengths = np.log(np.array(lengths_s) + 0.02)
    deviations = _deviations(log_lengths, np.array(phone_groups)).reshape(-1, 2)
    odd = ((deviations < _SHORTEST_DEVIATIONS) | (deviations > _LONGEST_DEVIATIONS)).any(axis=1)
    # A wrong boundary is also the neighbour's.
    touching = np.array(touches_next)
    beside_odd = np.roll(odd & touching, 1) | (np.roll(odd, -1) & touching)
    misfits = np.concatenate([alignment.token_misfits for alignment in alignments])
    usual, high = np.percentile(misfits, [50, 90])
    misfit_doubts = np.clip((misfits - high) / (high - usual + 0.5), 0, 3)
    doubts = 0.7 * odd + 0.3 * beside_odd + np.array(unvoiced) + misfit_doubts
    return np.split(doubts, np.cumsum([len(a.edges_s) for a in alignments])[:-1])


def _deviations(values: Floats, groups: Ints) -> Floats:
    """Each value's distance from its group's mean. A small group borrows the spread of all."""
    counts = np.bincount(groups)
    offsets = values - (np.bincount(groups, values) / counts)[groups]
    variances = (np.bincount(groups, offsets**2) + 5 * offsets.var()) / (counts + 5)
    return offsets / np.sqrt(variances + 1e-6)[groups]
