"""How many wrong transcripts a build catches, and how many good recordings that costs.

One transcript in twenty is swapped with another. In corpora of sentences another one in twenty
loses or gains two characters (in English, two words). With --syllables, one in twenty each has
one, two and three characters replaced by others of another sound instead.
"""

import argparse
import random
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pypinyin import lazy_pinyin

from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.corpus_tools.entries import Entry, TextOptions
from ttsselect.corpus_tools.labelling import label_entries
from ttsselect.corpus_tools.layouts.transcripts import HANZI
from ttsselect.corpus_tools.problems import Fault

TEXT_FAULTS = (Fault.OTHER_TEXT, Fault.OTHER_WORD)


def parts(entry: Entry, language: str) -> list[tuple[str, str]]:
    words = entry.text.split() if language == "en" else list(entry.text)
    has_pinyin = entry.pinyin and len(entry.pinyin) == len(words)
    return list(zip(words, entry.pinyin if has_pinyin else [""] * len(words), strict=True))


def with_wrong_syllables(entry: Entry, count: int, pool: str, chance: random.Random) -> Entry:
    """Half of the time the wrong characters stand together. They are drawn from the pool."""
    characters = list(entry.text)
    places = [place for place, character in enumerate(characters) if HANZI.match(character)]
    first = chance.randrange(len(places) - count + 1)
    together, apart = places[first : first + count], chance.sample(places, count)
    for place in chance.choice([together, apart]):
        while lazy_pinyin(characters[place]) == lazy_pinyin(entry.text[place]):
            characters[place] = chance.choice(pool)
    return replace(entry, text="".join(characters), pinyin=None)


def hanzi_of(entries: Sequence[Entry]) -> str:
    return "".join(HANZI.findall("".join(entry.text for entry in entries)))


def spoil(entries: list[Entry], language: str, seed: int) -> dict[str, list[str]]:
    """Change the entries in place; returns their names by the kind of fault."""
    chance, faults = random.Random(seed), defaultdict(list)
    order = chance.sample(range(len(entries)), len(entries))
    count = len(entries) // 20
    swapped, originals = order[:count], list(entries)
    for index, other in zip(swapped, [*swapped[1:], swapped[0]], strict=True):
        said = originals[other]
        entries[index] = replace(entries[index], text=said.text, pinyin=said.pinyin)
        faults["swapped"].append(entries[index].name)
    sentences = [index for index in order[count:] if len(parts(entries[index], language)) > 7]
    for number, index in enumerate(sentences[:count]):
        pairs = parts(entries[index], language)
        at = chance.randrange(len(pairs) - 1)
        if number % 2:
            del pairs[at : at + 2]
        else:
            pairs[at:at] = parts(originals[chance.choice(sentences)], language)[:2]
        words, pinyin = zip(*pairs, strict=True)
        text = (" " if language == "en" else "").join(words)
        entries[index] = replace(entries[index], text=text, pinyin=pinyin if all(pinyin) else None)
        faults["shortened" if number % 2 else "lengthened"].append(entries[index].name)
    return faults


def spoil_syllables(entries: list[Entry], seed: int) -> dict[str, list[str]]:
    """As `spoil`, for --syllables."""
    chance, faults, pool = random.Random(seed), defaultdict(list), hanzi_of(entries)
    sentences = [index for index, entry in enumerate(entries) if len(hanzi_of([entry])) > 4]
    for number, index in enumerate(chance.sample(sentences, len(entries) // 20 * 3)):
        entries[index] = with_wrong_syllables(entries[index], number % 3 + 1, pool, chance)
        faults[f"{number % 3 + 1} wrong"].append(entries[index].name)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+")
    parser.add_argument("--language", default="zh")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use one recording in N")
    parser.add_argument("--syllables", action="store_true", help="replace a few characters")
    args = parser.parse_args()
    print("| Corpus | Transcripts | Count | Left out | Used, but named |")
    for path in args.corpora:
        corpus = read_corpus(path, language=args.language)
        entries = list(corpus.entries[:: args.every])
        if args.syllables:
            kinds = spoil_syllables(entries, args.seed)
        else:
            kinds = spoil(entries, args.language, args.seed)
        kinds["good"] = list({entry.name for entry in entries}.difference(*kinds.values()))
        corpus = replace(corpus, entries=tuple(entries))
        labelled = label_entries(corpus, TextOptions(args.language))
        left_out = {problem.name for problem in labelled.left_out}
        named = {remark.name for remark in labelled.remarks if remark.fault in TEXT_FAULTS}
        for kind, names in kinds.items():
            counts = (len(names), len(left_out & set(names)), len(named & set(names)))
            print(f"| {corpus.name} | {kind} | {' | '.join(map(str, counts))} |", flush=True)


if __name__ == "__main__":
    main()
