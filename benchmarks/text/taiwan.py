"""How often a word gets one of the readings that a Taiwanese input method lists for it.

    python benchmarks/text/taiwan.py PHRASES.txt [--errors]

PHRASES.txt is McBopomofo's list: a phrase and its zhuyin on each line. Only words that jieba has
counted at least 50 times are read. The list also holds mainland readings that people type.
"""

import argparse
import warnings
from collections import defaultdict
from pathlib import Path

from ttsselect.errors import TtsselectError
from ttsselect.frontend import read_text
from ttsselect.frontend.dictionary.lookup import count_of
from ttsselect.frontend.g2p.pinyin import parse_reading
from ttsselect.frontend.normalise.script_conversion import simplify

LEAST_COUNT = 50


def listed_readings(path: Path) -> dict[str, list[list[str]]]:
    listed = defaultdict(list)
    for word, *zhuyin in map(str.split, path.read_text(encoding="utf-8").splitlines()):
        if "兒" not in word and count_of(simplify(word)) >= LEAST_COUNT:
            try:
                listed[word].append(list(map(parse_reading, zhuyin)))
            except TtsselectError:
                continue
    return {word: readings for word, readings in listed.items() if readings}


def differences(word: str, choices: list[list[str]], readings: str) -> list[tuple[str, str, str]]:
    """Against the nearest choice. A syllable may agree before or after its change of tone."""
    tokens = [token for sentence in read_text(word, readings=readings) for token in sentence.tokens]
    said = [t.pinyin if t.pinyin.endswith("5") else t.lexical for t in tokens]
    found = []
    for choice in choices:
        columns = zip(tokens, said, choice, strict=False)
        found.append([(t.text, a, b) for t, a, b in columns if b not in (a, t.pinyin)])
    return min(found, key=len)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("phrases", type=Path)
    parser.add_argument("--errors", action="store_true", help="list the commonest differences")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    listed = listed_readings(args.phrases)
    for readings in ("tw",) if args.errors else ("cn", "tw"):
        found = {word: differences(word, choices, readings) for word, choices in listed.items()}
        print(f"{readings}: {sum(not d for d in found.values()) / len(found):.2%} of {len(found)}")
    examples = defaultdict(list)
    for word, differing in found.items() if args.errors else ():
        for difference in differing:
            examples[difference].append(word)
    for difference, words in sorted(examples.items(), key=lambda item: -len(item[1])):
        print(len(words), *difference, *words[:3])


if __name__ == "__main__":
    main()
