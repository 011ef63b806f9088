"""The cheapest chain through a lattice of candidates (Viterbi, 1967).

    D[slot, j] = S[slot, j] + min over i of (D[slot - 1, i] + T[slot, i, j])

State costs S are (slots, candidates), and transition costs T (slots, candidates, candidates).
"""

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints


@kernel()
def viterbi(counts: Ints, state_costs: Floats, transition_costs: Floats) -> Ints:
    """The candidate to take in each slot, of the first counts[slot].

    state_costs[slot, j] is paid for taking j, and transition_costs[slot, i, j] for taking it
    after i of the slot before. Costs are minus the logarithms of probabilities, as in Lin et al.
    """
    came_from = np.zeros(state_costs.shape, np.int32)
    totals = state_costs[0].copy()
    for slot in range(1, len(counts)):
        best = np.full(len(totals), np.inf, totals.dtype)
        for i in range(counts[slot - 1]):
            for j in range(counts[slot]):
                total = totals[i] + transition_costs[slot, i, j]
                if total < best[j]:
                    best[j] = total
                    came_from[slot, j] = i
        totals = best + state_costs[slot]
    chain = np.empty(len(counts), np.int64)
    chain[-1] = np.argmin(totals[: counts[-1]])
    for slot in range(len(counts) - 1, 0, -1):
        chain[slot - 1] = came_from[slot, chain[slot]]
    return chain
