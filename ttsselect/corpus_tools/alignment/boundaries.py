"""Sharpen aligned boundaries, and doubt the syllables whose boundaries look wrong."""

from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import Alignment
from ttsselect.corpus_tools.alignment.given_labels import Edges
from ttsselect.records.phones import VOICED_INITIALS, split_pinyin
from ttsselect.records.utterance import FRAME_S, Floats, Syllable

_REACH_S = 0.025
_SHORTEST_PHONE_S = 0.015
_SHORTEST_DEVIATIONS, _LONGEST_DEVIATIONS = -2.0, 3.0
_LEAST_VOICED_SHARE = 0.25


def snap_to_voicing(alignment: Alignment, f0_hz: Floats) -> Edges:
    """Start a final where the voice starts, if that is near: models blur this sharp event."""
    onsets_s = np.flatnonzero(np.diff((f0_hz > 0).astype(np.int8)) > 0) * FRAME_S + FRAME_S
    snapped = []
    for token, edges_s in zip(alignment.utterance.tokens, alignment.edges_s, strict=True):
        initial = split_pinyin(token.pinyin).initial if isinstance(token, Syllable) else ""
        if initial and initial not in VOICED_INITIALS and len(onsets_s):
            start_s, middle_s, end_s = edges_s
            onset_s = float(onsets_s[np.abs(onsets_s - middle_s).argmin()])
            has_room = start_s + _SHORTEST_PHONE_S < onset_s < end_s - 2 * _SHORTEST_PHONE_S
            if has_room and abs(onset_s - middle_s) <= _REACH_S:
                edges_s = [start_s, onset_s, end_s]
        snapped.append(tuple(round(edge_s, 4) for edge_s in edges_s))
    return tuple(snapped)


def find_doubts(alignments: Sequence[Alignment], f0s_hz: Sequence[Floats]) -> list[Floats]:
    """For each token of each recording: 0 if all is well, and about 1 for each bad sign."""
    groups: dict[tuple[str, bool], int] = {}
    phone_groups, log_lengths, unvoiced, touches_next = [], [], [], []
    for alignment, f0_hz in zip(alignments, f0s_hz, strict=True):
        starts_s = [edges_s[0] for edges_s in alignment.edges_s[1:]] + [np.inf]
        for token, edges_s, next_s in zip(
            alignment.utterance.tokens, alignment.edges_s, starts_s, strict=True
        ):
            touches_next.append(next_s <= edges_s[-1])
            # An English word counts as one phone of its own kind, and so is seldom doubted.
            initial, final = ("", token.text)
            final_start_s = edges_s[0]
            if isinstance(token, Syllable):
                initial, final = split_pinyin(token.pinyin)[:2]
                final_start_s = edges_s[1]
            keys = ((initial, False), (final, touches_next[-1]))
            phone_groups.append([groups.setdefault(key, len(groups)) for key in keys])
            lengths_s = np.array([final_start_s - edges_s[0], edges_s[-1] - final_start_s])
            log_lengths.append(np.log(lengths_s + 0.02))
            track = f0_hz[int(final_start_s / FRAME_S) : int(edges_s[-1] / FRAME_S) + 1]
            unvoiced.append(np.count_nonzero(track) < _LEAST_VOICED_SHARE * len(track))
    deviations = _deviations(np.ravel(log_lengths), np.ravel(phone_groups)).reshape(-1, 2)
    odd = ((deviations < _SHORTEST_DEVIATIONS) | (deviations > _LONGEST_DEVIATIONS)).any(axis=1)
    # A wrong boundary is also the neighbour's.
    touching = np.array(touches_next)
    beside_odd = np.roll(odd & touching, 1) | (np.roll(odd, -1) & touching)
    misfits = np.concatenate([alignment.token_misfits for alignment in alignments])
    usual, high = np.percentile(misfits, [50, 90])
    misfit_doubts = np.clip((misfits - high) / (high - usual + 0.5), 0, 3)
    doubts = 0.7 * odd + 0.3 * beside_odd + np.array(unvoiced) + misfit_doubts
    return np.split(doubts, np.cumsum([len(a.edges_s) for a in alignments])[:-1])


def _deviations(values: Floats, groups: np.ndarray) -> Floats:
    counts = np.bincount(groups)
    offsets = values - (np.bincount(groups, values) / counts)[groups]
    variances = (np.bincount(groups, offsets**2) + 5 * offsets.var()) / (counts + 5)
    return offsets / np.sqrt(variances + 1e-6)[groups]
