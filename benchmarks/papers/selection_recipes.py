"""The selection of Lin, Hsieh, Chen and Jang's paper and its random baseline, as published.

They are the yardsticks of `quality.py selection`. Each narrows the usual search's candidates, so
syllables that were never recorded whole keep the usual candidates and costs.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ttsselect.records.units import FIRST_FINAL_POINT, REFERENCE_HZ, Choice, Records, Targets
from ttsselect.records.utterance import Floats, Ints, Syllable
from ttsselect.selection.candidates import Request, add_neighbours, fill_slots
from ttsselect.selection.join_costs import join_costs
from ttsselect.selection.search import Search, cheapest_chain
from ttsselect.selection.slots import SLOT
from ttsselect.selection.target_costs import BLOCK
from ttsselect.selection.weights import Weights
from ttsselect.selection.word_runs import run_lengths
from ttsselect.unitdb.reading import VoiceFile

from .index_search import greedy_pieces, longest_runs

_CANDIDATES = 3


class PaperSearch(Search):
    """Greedy longest runs, three candidates for each, and the paper's two probabilities."""

    def __init__(self, file: VoiceFile) -> None:
        super().__init__(file)
        self._by_id = file.units.whole()

    def choose(self, syllables: Sequence[Syllable], targets: Targets, weights: Weights) -> Choice:
        request = self.request(syllables, targets)
        slots = np.zeros(len(request.half_phones), SLOT)
        fill_slots(slots, self.store, request, weights)
        add_neighbours(slots, np.empty(1, BLOCK)[0], self.store, weights)
        transitions = self._narrow(slots, request)
        return self.choice(request, cheapest_chain(slots, transitions))

    def _narrow(self, slots: Records, request: Request) -> Floats:
        """Change the candidates in place, and give the costs of joining them."""
        pieces = []
        for span, firsts in self._pieces(request):
            distances = self._distances(request, span, firsts)
            best = np.argsort(distances, kind="stable")[:_CANDIDATES]
            closeness = 1 / (distances[best] + 1e-6)
            piece = _fill(slots, span, firsts[best])
            slots["costs"][piece[0], : len(best)] = -np.log(closeness / closeness.sum())
            pieces.append(piece)
        transitions = join_costs(slots, self.store.units, self.store.rows, Weights())
        ends = {piece[-1] for piece in pieces}
        initials, _, tails = self.store.distances
        for piece in pieces:
            transitions[piece[1:]] = np.where(np.eye(transitions.shape[1]), 0, np.inf)
            if piece[0] - 1 in ends:
                left, right = (
                    self._by_id[slot["unit_ids"][: slot["count"]]]
                    for slot in slots[piece[0] - 1 : piece[0] + 1]
                )
                unlike = initials[left["right_initial"][:, None], right["initial"]]
                unlike = unlike + tails[left["final"][:, None], right["left_final"]]
                similarity = np.exp(-unlike)
                probabilities = similarity / similarity.sum(axis=1, keepdims=True)
                transitions[piece[0], : len(left), : len(right)] = -np.log(probabilities)
        return transitions

    def _pieces(self, request: Request) -> Iterator[tuple[range, Ints]]:
        """Spans of syllables, each with the first unit of every recording of it."""
        words, edges = request.words, request.word_edges
        lengths = run_lengths(words)
        for piece in greedy_pieces(longest_runs(words)):
            span = range(edges[piece.start], edges[piece.stop])
            recorded = slice(words.starts[piece.start], words.starts[piece.start + 1])
            if recorded.start < recorded.stop:
                yield span, words.occurrences["unit"][recorded][lengths[recorded] >= len(piece)]
                continue
            for syllable in span:
                wanted = request.contexts[syllable]
                same = [self._by_id[name] == wanted[name] for name in ("initial", "final", "erhua")]
                same_sound = np.all(same, axis=0)
                same_tone = same_sound & (self._by_id["tone"] == wanted["tone"])
                if same_sound.any():
                    found = np.flatnonzero(same_tone if same_tone.any() else same_sound)
                    yield range(syllable, syllable + 1), found

    def _distances(self, request: Request, span: range, firsts: Ints) -> Floats:
        """The paper's dist: relative errors of mean pitch and duration, summed over syllables."""
        units = self._by_id[firsts[:, None] + np.arange(len(span))]
        pitch_hz, wanted_hz = (
            REFERENCE_HZ * 2 ** (pitch[..., FIRST_FINAL_POINT:].mean(axis=-1) / 12)
            for pitch in (units["pitch"], request.pitch[span])
        )
        lengths_s = (units["cuts"][..., -1] - units["cuts"][..., 0]) / self.store.sample_rate
        wanted_s = request.initial_s[span] + request.final_s[span]
        errors = np.abs(pitch_hz - wanted_hz) / pitch_hz + np.abs(lengths_s - wanted_s) / lengths_s
        return errors.sum(axis=1)


class RandomSearch(PaperSearch):
    """The same pieces as the paper's, each from any of its occurrences."""

    def __init__(self, file: VoiceFile, seed: int = 0) -> None:
        super().__init__(file)
        self._generator = np.random.default_rng(seed)

    def _narrow(self, slots: Records, request: Request) -> Floats:
        for span, firsts in self._pieces(request):
            _fill(slots, span, self._generator.choice(firsts, 1))
        return join_costs(slots, self.store.units, self.store.rows, Weights())


def _fill(slots: Records, span: range, firsts: Ints) -> Ints:
    """Make these recordings the only candidates for the span, at no cost. Returns its slots."""
    piece = np.flatnonzero(np.isin(slots["syllable"], span))
    slots["count"][piece] = len(firsts)
    slots["unit_ids"][piece] = -1
    slots["unit_ids"][piece, : len(firsts)] = firsts + slots["syllable"][piece, None] - span.start
    slots["costs"][piece] = 0
    return piece
