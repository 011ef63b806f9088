"""How many wrong transcripts a build catches, and how many good recordings that costs.

One transcript in twenty is swapped with another. In corpora of sentences another one in twenty
loses or gains two characters (in English, two words).
"""

import argparse
import random
from dataclasses import replace

from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.corpus_tools.entries import Entry, TextOptions
from ttsselect.corpus_tools.labelling import label_entries
from ttsselect.corpus_tools.problems import Fault

TEXT_FAULTS = (Fault.OTHER_TEXT, Fault.OTHER_WORD)


def parts(entry: Entry, language: str) -> list[tuple[str, str]]:
    words = entry.text.split() if language == "en" else list(entry.text)
    has_pinyin = entry.pinyin and len(entry.pinyin) == len(words)
    return list(zip(words, entry.pinyin if has_pinyin else [""] * len(words), strict=True))


def spoil(entries: list[Entry], language: str, seed: int) -> dict[str, list[str]]:
    """Change the entries in place; returns their names by the kind of fault."""
    chance = random.Random(seed)
    order = chance.sample(range(len(entries)), len(entries))
    count = len(entries) // 20
    swapped, originals = order[:count], list(entries)
    for index, other in zip(swapped, [*swapped[1:], swapped[0]], strict=True):
        said = originals[other]
        entries[index] = replace(entries[index], text=said.text, pinyin=said.pinyin)
    faults = {"swapped": [entries[index].name for index in swapped], "missing": [], "added": []}
    sentences = [index for index in order[count:] if len(parts(entries[index], language)) > 7]
    for number, index in enumerate(sentences[:count]):
        own = parts(entries[index], language)
        at = chance.randrange(len(own) - 1)
        if number % 2:
            del own[at : at + 2]
        else:
            own[at:at] = parts(originals[chance.choice(sentences)], language)[:2]
        words, pinyin = zip(*own, strict=True)
        text = (" " if language == "en" else "").join(words)
        entries[index] = replace(entries[index], text=text, pinyin=pinyin if all(pinyin) else None)
        faults["missing" if number % 2 else "added"].append(entries[index].name)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+")
    parser.add_argument("--language", default="zh")
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use one recording in N")
    args = parser.parse_args()
    print("| Corpus | Swapped: left out | Missing: named | Added: named | Good: lost | named |")
    for path in args.corpora:
        corpus = read_corpus(path, language=args.language)
        entries = list(corpus.entries[:: args.every])
        faults = spoil(entries, args.language, args.seed)
        labelled = label_entries(
            replace(corpus, entries=tuple(entries)), TextOptions(args.language)
        )
        left_out = {problem.name for problem in labelled.left_out}
        remarked = {remark.name for remark in labelled.remarks if remark.fault in TEXT_FAULTS}
        good = {entry.name for entry in entries}.difference(*faults.values())
        cells = [
            f"{len(found.intersection(names))} of {len(names)}"
            for found, names in (
                (left_out, faults["swapped"]),
                (left_out | remarked, faults["missing"]),
                (left_out | remarked, faults["added"]),
                (left_out, good),
                (remarked, good),
            )
        ]
        print(f"| {corpus.name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
