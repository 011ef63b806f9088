"""Decision trees, whose questions about a phone's context lead to the Gaussian of each state."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from ttsselect.dsp.kernel import kernel
from ttsselect.hmm.gaussians import Gaussians
from ttsselect.hmm.languages.contexts import VALUES, Language
from ttsselect.records.utterance import Flags, Floats, Ints

_LARGEST_COUNT = 20
_LARGEST_EXACT_COUNT = 7  # "exactly 13 syllables" could only single out a recording


class Questions(NamedTuple):
    """Each asks whether one feature's value lies in a set."""

    features: Ints  # (questions,): the column that each asks about
    accepted: Flags  # (questions, VALUES)

    @classmethod
    def that_divide(cls, values: Ints, names: Sequence[str], language: Language) -> Self:
        """The language's questions that divide these (phones, names), each in a way of its own."""
        features, accepted, divisions = [], [], set()
        is_spoken = values[:, names.index("phone")] != 0
        for column, name in enumerate(names):
            feature = values[:, column].astype(np.intp)
            # In a corpus of single syllables only the silences have a syllable beside them.
            # A tree that knew them by that would take every phone of a sentence for silence.
            to_divide = np.unique(feature if name == "phone" else feature[is_spoken])
            for members in _value_sets(name, language):
                mask = np.zeros(VALUES, bool)
                mask[list(members)] = True
                if mask[to_divide].all() or not mask[to_divide].any():
                    continue
                # A question and its opposite divide alike.
                division = np.packbits(mask[feature] == mask[feature[0]]).tobytes()
                if division not in divisions:
                    divisions.add(division)
                    features.append(column)
                    accepted.append(mask)
        return cls(np.array(features, np.intp), np.array(accepted))


def _value_sets(name: str, language: Language) -> Iterator[frozenset[int] | range]:
    trait = name.partition("@")[0]
    if trait in language.classes:
        yield from language.classes[trait].values()
    else:
        yield from (range(count + 1) for count in range(_LARGEST_COUNT))
        yield from (range(count, count + 1) for count in range(1, _LARGEST_EXACT_COUNT + 1))


class Tied(NamedTuple):
    """One stream's Gaussians, and which of them each state of some phones has."""

    gaussians: Gaussians
    presence: Floats  # for each, the share of frames in which the stream has a value (is voiced)
    owners: Ints  # (phones, states); a phone's durations are one Gaussian, so theirs is (phones, 1)


class Trees(NamedTuple):
    """One stream's trees in one table. A link leads to a later node or, below 0, to leaf ~link."""

    roots: Ints  # (trees,) links
    nodes: Ints  # (nodes, 3): question, link for no, link for yes
    leaves: Gaussians
    presence: Floats

    def tie(self, questions: Questions, values: Ints) -> Tied:
        """Find the leaves of the phones that have these (phones, features)."""
        owners = _find_leaves(self.roots, self.nodes, questions, np.ascontiguousarray(values))
        return Tied(self.leaves, self.presence, owners)


@kernel()
def _find_leaves(roots: Ints, nodes: Ints, questions: Questions, values: Ints) -> Ints:
    leaves = np.empty((len(values), len(roots)), np.int64)
    for phone in range(len(values)):
        for tree, link in enumerate(roots):
            while link >= 0:
                question, if_no, if_yes = nodes[link]
                value = values[phone, questions.features[question]]
                link = if_yes if questions.accepted[question, value] else if_no
            leaves[phone, tree] = ~link
    return leaves
