"""Lin et al.'s table 9: finding a sentence's longest recorded pieces in four ways.

    index_search.py TEXT_FILE SENTENCES.tsv

The index is of the first 35,000 syllables of TEXT_FILE, a sentence to a line, and then of ten
times as many. Where the text runs out, it is used again with each line's words shuffled.
All four ways run in memory on word ids, and the scans are vectorised.
"""

import json
import random
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count
from pathlib import Path

import numpy as np

from ttsselect.frontend import read_transcript
from ttsselect.frontend.files.batch_lists import read_batch
from ttsselect.records.units import is_unit
from ttsselect.records.utterance import Utterance, reading_key, words_of
from ttsselect.selection.word_runs import greedy_pieces, longest_runs, run_lengths
from ttsselect.unitdb.inverted_file import invert
from ttsselect.unitdb.reading import IndexedWord

SIZES = (35_000, 350_000)
GAP, UNKNOWN = -1, -2
Keys = Sequence[str]


class Index:
    def __init__(self, utterances: Sequence[Utterance]) -> None:
        self.words = {
            key: IndexedWord(i, occurrences)
            for i, (key, occurrences) in enumerate(invert(utterances).items())
        }
        ids = []
        for utterance in utterances:
            for word in words_of(utterance.tokens):
                ids.append(self.words[reading_key(word)].id if all(map(is_unit, word)) else GAP)
            ids.append(GAP)
        self.text = np.array(ids, np.int32)

    def scanned_run(self, keys: Keys) -> int:
        """Slide the words along the whole text, and count how many match at the best place."""
        matching = np.ones(len(self.text), bool)
        for length, key in enumerate(keys):
            word = self.words[key].id if key in self.words else UNKNOWN
            matching = matching[: len(self.text) - length] & (self.text[length:] == word)
            if not matching.any():
                return length
        return len(keys)

    def linked_run(self, keys: Keys) -> int:
        """Follow the links from every occurrence of the first word."""
        if keys[0] not in self.words:
            return 0
        alive = self.words[keys[0]].occurrences
        for length, key in enumerate(keys[1:], 1):
            word = self.words.get(key)
            if word is None or not (linked := alive["next_word"] == word.id).any():
                return length
            alive = word.occurrences[alive["next_position"][linked]]
        return len(keys)

    def ways(self) -> dict[str, Callable[[Keys], list[range]]]:
        return {
            "scan": partial(without_table, self.scanned_run),
            "inverted file": partial(without_table, self.linked_run),
            "scan with table": lambda keys: greedy_pieces(
                [self.scanned_run(keys[start:]) for start in range(len(keys))]
            ),
            "inverted file with table": lambda keys: greedy_pieces(
                longest_runs(run_lengths([self.words.get(key) for key in keys]))
            ),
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
    text, sentences = map(Path, sys.argv[1:])
    lines, syllables = [], 0
    for line in text.read_text("utf-8").splitlines():
        if syllables < SIZES[0]:
            lines.append(read_transcript(line.replace("▁", "")))
            syllables += len(lines[-1].tokens)
    queries = [
        [reading_key(word) for word in words_of(read_transcript(text).tokens)]
        for _, text in read_batch(sentences)
    ]
    for size in SIZES:
        times_ms, found = {}, []
        for name, way in Index(list(corpus_of(lines, size))).ways().items():
            started_s = time.process_time()
            found.append([way(keys) for keys in queries * 5])
            times_ms[name] = round(1000 * (time.process_time() - started_s) / len(found[-1]), 3)
        if any(pieces != found[0] for pieces in found):
            sys.exit("the four ways found different pieces")
        print(json.dumps({"syllables": size, "ms_for_a_sentence": times_ms}))


if __name__ == "__main__":
    main()
