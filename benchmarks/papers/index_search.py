"""The time to find a sentence's longest recorded pieces, in the four ways of Lin et al.'s table 9.

The index is of the first 35,000 syllables of the text, and then of ten
times as many. Where the text runs out, it is used again with each line's words shuffled.
All four ways run in memory on word ids, and the scans are vectorised.
"""

import argparse
import json
import random
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, pairwise
from pathlib import Path

import numpy as np

from ttsselect.frontend import read_transcript
from ttsselect.frontend.files.batch_lists import read_batch
from ttsselect.records.units import is_unit
from ttsselect.records.utterance import Utterance, reading_key, words_of
from ttsselect.selection.word_runs import run_lengths
from ttsselect.unitdb.inverted_file import NO_ENTRY, IndexedWords, invert
from ttsselect.unitdb.layout import OCCURRENCE

SIZES = (35_000, 350_000)
GAP, UNKNOWN = -1, -2
Keys = Sequence[str]


def longest_runs(words: IndexedWords) -> list[int]:
    """The paper's table: the longest recorded run that starts at each word."""
    lengths = run_lengths(words)
    return [int(lengths[start:end].max(initial=0)) for start, end in pairwise(words.starts)]


def greedy_pieces(table: Sequence[int]) -> list[range]:
    """Take out the longest run, then the longest of what is left, until every word is taken."""
    remaining = [max(length, 1) for length in table]
    pieces = []
    while any(remaining):
        start = remaining.index(max(remaining))
        piece = range(start, start + remaining[start])
        pieces.append(piece)
        for index in range(piece.stop):
            remaining[index] = min(remaining[index], max(start - index, 0))
    return sorted(pieces, key=lambda piece: piece.start)


class Index:
    def __init__(self, utterances: Sequence[Utterance]) -> None:
        self.entries = invert(utterances)
        self.ids = {key: word_id for key, (word_id, _) in self.entries.items()}
        self.occurrences = [np.frombuffer(blob, OCCURRENCE) for _, blob in self.entries.values()]
        ids = []
        for utterance in utterances:
            for word in words_of(utterance.tokens):
                ids.append(self.ids[reading_key(word)] if all(map(is_unit, word)) else GAP)
            ids.append(GAP)
        self.text = np.array(ids, np.int32)

    def scanned_run(self, keys: Keys) -> int:
        """Slide the words along the whole text, and count how many match at the best place."""
        matching = np.ones(len(self.text), bool)
        for length, key in enumerate(keys):
            word = self.ids.get(key, UNKNOWN)
            matching = matching[: len(self.text) - length] & (self.text[length:] == word)
            if not matching.any():
                return length
        return len(keys)

    def linked_run(self, keys: Keys) -> int:
        """Follow the links from every occurrence of the first word."""
        if keys[0] not in self.ids:
            return 0
        alive = self.occurrences[self.ids[keys[0]]]
        for length, key in enumerate(keys[1:], 1):
            word = self.ids.get(key)
            if word is None or not (linked := alive["next_word"] == word).any():
                return length
            alive = self.occurrences[word][alive["next_position"][linked]]
        return len(keys)

    def linked_table(self, keys: Keys) -> list[int]:
        return longest_runs(IndexedWords.of([self.entries.get(key, NO_ENTRY) for key in keys]))

    def ways(self) -> dict[str, Callable[[Keys], list[range]]]:
        return {
            "scan": partial(without_table, self.scanned_run),
            "inverted file": partial(without_table, self.linked_run),
            "scan with table": lambda keys: greedy_pieces(
                [self.scanned_run(keys[start:]) for start in range(len(keys))]
            ),
            "inverted file with table": lambda keys: greedy_pieces(self.linked_table(keys)),
        }


def without_table(run_from: Callable[[Keys], int], keys: Keys, offset: int = 0) -> list[range]:
    """Take out the longest piece, then search afresh in what is left on each side."""
    if not keys:
        return []
    lengths = [max(run_from(keys[start:]), 1) for start in range(len(keys))]
    start = lengths.index(max(lengths))
    end = start + lengths[start]
    return [
        *without_table(run_from, keys[:start], offset),
        range(offset + start, offset + end),
        *without_table(run_from, keys[end:], offset + end),
    ]


def corpus_of(lines: Sequence[Utterance], syllables: int) -> Iterator[Utterance]:
    shuffler = random.Random(0)
    for repeat in count():
        for line in lines:
            words = words_of(line.tokens)
            if repeat:
                shuffler.shuffle(words)
            yield Utterance(tuple(token for word in words for token in word))
            syllables -= len(line.tokens)
            if syllables <= 0:
                return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="the text to index, a sentence to a line")
    parser.add_argument("sentences", type=Path, help="a batch list of the sentences to look up")
    args = parser.parse_args()
    lines, syllables = [], 0
    for line in args.text.read_text("utf-8").splitlines():
        if syllables < SIZES[0]:
            lines.append(read_transcript(line.replace("▁", "")))
            syllables += len(lines[-1].tokens)
    queries = [
        [reading_key(word) for word in words_of(read_transcript(text).tokens)]
        for _, text in read_batch(args.sentences)
    ]
    for size in SIZES:
        times_ms, found = {}, []
        for name, way in Index(list(corpus_of(lines, size))).ways().items():
            way(queries[0])  # loads the compiled code
            started_s = time.process_time()
            found.append([way(keys) for keys in queries * 5])
            times_ms[name] = round(1000 * (time.process_time() - started_s) / len(found[-1]), 3)
        if any(pieces != found[0] for pieces in found):
            sys.exit("the four ways found different pieces")
        print(json.dumps({"syllables": size, "ms_for_a_sentence": times_ms}))


if __name__ == "__main__":
    main()
