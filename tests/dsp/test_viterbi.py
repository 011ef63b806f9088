from itertools import product

import numpy as np
import pytest

from ttsselect.dsp.viterbi import viterbi


@pytest.mark.parametrize("seed", range(20))
def test_viterbi_equals_brute_force(seed):
    random = np.random.default_rng(seed)
    slots = random.integers(1, 6)
    counts = random.integers(1, 5, slots).astype(np.int32)
    states = random.uniform(size=(slots, 4)).astype(np.float32)
    transitions = random.uniform(size=(slots, 4, 4)).astype(np.float32)

    def total(chain):
        joins = sum(transitions[slot, chain[slot - 1], chain[slot]] for slot in range(1, slots))
        return states[range(slots), list(chain)].sum() + joins

    best = min(product(*map(range, counts)), key=total)
    assert tuple(viterbi(counts, states, transitions)) == best
