"""The best path of frames through a left-to-right graph of HMM states."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Ints

START = -1  # as a predecessor: the path may begin in this state


class StateGraph(NamedTuple):
    """States in topological order. Each may repeat, or be entered from its predecessors."""

    columns: Ints  # each state's column in the score matrix
    entry_costs: Floats  # paid once on entering a state
    first_arcs: Ints  # state s is entered from predecessors[first_arcs[s]:first_arcs[s + 1]]
    predecessors: Ints
    last_states: Ints

    @classmethod
    def of(
        cls,
        columns: Sequence[int] | Ints,
        entry_costs: Sequence[float],
        predecessors: Sequence[Sequence[int]],
        last_states: Sequence[int],
    ) -> Self:
        return cls(
            np.asarray(columns, np.int32),
            np.asarray(entry_costs, np.float32),
            np.cumsum([0, *map(len, predecessors)], dtype=np.int32),
            np.array([state for states in predecessors for state in states], np.int32),
            np.asarray(last_states, np.int32),
        )


def best_path(graph: StateGraph, scores: Floats) -> Ints | None:
    """Viterbi: the state of each frame, given (frames, columns) log likelihoods.

    None when there are too few frames to get through the graph.
    """
    path = _viterbi(graph, np.ascontiguousarray(scores, np.float32))
    return path if len(path) else None


@kernel()
def _viterbi(graph: StateGraph, scores: Floats) -> Ints:
    columns, entry_costs, first_arcs, predecessors, last_states = graph
    frame_count, state_count = len(scores), len(columns)
    # One byte for each cell keeps a two-minute recording small: 0 stays, k takes the kth arc.
    arcs_taken = np.zeros((frame_count, state_count), np.uint8)
    # Most states are entered only from the one before, and are then updated as one vector.
    junctions = [
        state
        for state in range(state_count)
        if first_arcs[state + 1] - first_arcs[state] != 1
        or predecessors[first_arcs[state]] != state - 1
    ]
    totals = np.full(state_count + 1, -np.inf)  # of START, and then of each state
    totals[0] = 0.0
    best = np.empty(state_count)
    for frame in range(frame_count):
        taken = arcs_taken[frame]
        for state in range(state_count):
            entering, staying = totals[state] - entry_costs[state], totals[state + 1]
            best[state], taken[state] = max(entering, staying), entering > staying
        for state in junctions:
            best[state], taken[state] = totals[state + 1], 0
            for arc in range(first_arcs[state], first_arcs[state + 1]):
                entering = totals[predecessors[arc] + 1] - entry_costs[state]
                if entering > best[state]:
                    best[state], taken[state] = entering, arc - first_arcs[state] + 1
        for state in range(state_count):
            totals[state + 1] = best[state] + scores[frame, np.uintp(columns[state])]
        totals[0] = -np.inf
    state = last_states[np.argmax(totals[last_states + 1])]
    path = np.empty(frame_count if totals[state + 1] > -np.inf else 0, np.int32)
    for frame in range(len(path) - 1, -1, -1):
        path[frame] = state
        if arcs_taken[frame, state]:
            state = predecessors[first_arcs[state] + arcs_taken[frame, state] - 1]
    return path


def best_passages(columns: Ints, scores: Floats) -> tuple[Floats, Ints]:
    """Keyword spotting turned round: where in one long chain of states a few frames fit.

    For each state, the log likelihood of the best path that ends in it, and that path's first
    state. `columns` has each state's column in the (frames, columns) scores. Unlike `best_path`, it
    keeps no path, as a whole book's would not fit in memory.
    """
    return _spot(np.ascontiguousarray(scores, np.float32), np.asarray(columns, np.uint32))


@kernel()
def _spot(scores: Floats, columns: Ints) -> tuple[Floats, Ints]:
    count = len(columns)
    totals, firsts = np.zeros(count, np.float32), np.zeros(count, np.int32)
    for state in range(count):
        totals[state], firsts[state] = scores[0, columns[state]], state
    for frame in range(1, len(scores)):
        row = scores[frame]
        entering, entering_first = np.float32(-np.inf), np.int32(0)
        for state in range(count):
            staying, staying_first = totals[state], firsts[state]
            firsts[state] = entering_first if entering > staying else staying_first
            totals[state] = max(entering, staying) + row[columns[state]]
            entering, entering_first = staying, staying_first
    return totals, firsts
