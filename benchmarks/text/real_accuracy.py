"""Count the sentences of the held-out sample that have a wrong number or a wrong reading.

    python benchmarks/text/real_accuracy.py DATA/real [--commit COMMIT] [--peers]

real_sample.tsv names each sentence by its place, and is model-labelled. A label is a place in the
sentence and a pattern for what may be said there:

    4-7:三到四      the Hanzi said for the digits and signs from character 4 to before 7
    12:wei[25]      the reading of the polyphone at character 12; r is a 儿 that joins its syllable
"""

import argparse
import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path

from real_text import Token, digest, read_sample, read_sentences, readings

_PARTS = {"digits": "With digits, and a wrong number", "other": "Others, with a wrong reading"}
_Reader = Callable[[list[str]], list[list[Token]]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--commit", help="read with this commit, and not the working tree")
    parser.add_argument("--peers", action="store_true", help="also score pypinyin and g2pM")
    parser.add_argument("--errors", action="store_true", help="list them; tune nothing on these")
    args = parser.parse_args()

    sentences, sample = read_sentences(args.folder), read_sample()
    for place, row in sample.items():
        if digest(sentences.get(place, "")) != row["digest"]:
            sys.exit(f"line {place.line} of {place.genre}.txt is not the one that was labelled")

    runs: list[tuple[str, str, _Reader]] = [
        ("ttsselect", part, lambda texts: readings(texts, args.commit)) for part in _PARTS
    ]
    if args.peers:  # neither reads digits
        runs += [("pypinyin", "other", _pypinyin), ("g2pM", "other", _g2pm)]
    for name, part, read in runs:
        places = [place for place, row in sample.items() if row["part"] == part]
        wrong: Counter[str] = Counter()
        for place, tokens in zip(places, read([sentences[place] for place in places]), strict=True):
            text, labels = sentences[place], sample[place]["labels"]
            errors = list(_errors(text, labels, tokens, is_peer=name != "ttsselect"))
            wrong[place.genre] += bool(errors)
            if errors and args.errors:
                print(f"{place.genre}:{place.line}", " | ".join(errors))
        print(f"{_PARTS[part]}, by {name}: {wrong.total() / len(places):.1%}")
        for genre, count in Counter(place.genre for place in places).items():
            print(f"    {genre}: {wrong[genre]} of {count}")


def plain_numerals(said: str) -> str:
    """Only the Hanzi, and one spelling where speakers use two."""
    said = re.sub("[^〇㐀-鿿]", "", said).translate(str.maketrans("幺〇至", "一零到"))
    return re.sub("两(?=[百千万亿到])", "二", said).replace("乘以", "乘")


def _errors(text: str, labels: str, tokens: list[Token], is_peer: bool) -> Iterator[str]:
    by_offset = {token.offset: token for token in tokens}
    for label in labels.split():
        span, pattern = label.split(":")
        start, *end = map(int, span.split("-"))
        if end:
            said = plain_numerals("".join(t.text for t in tokens if start <= t.offset < end[0]))
        elif is_peer and text[start] in "一不儿兒":  # a peer is not asked for sandhi or erhua
            continue
        elif start in by_offset:
            said = re.sub(r"(?<!^e)r(?=\d)", "", by_offset[start].sound)
        else:
            said = "r"
        if not re.fullmatch(pattern, said):
            yield f"{text[max(start - 6, 0) : start]}▸{text[start : start + 12]} {said} ≠ {pattern}"


def _simplified(texts: list[str]) -> list[str]:
    """Both peers know only that script well."""
    from opencc import OpenCC

    return list(map(OpenCC("t2s").convert, texts))


def _by_character(text: str, sounds: list[str]) -> list[Token]:
    pairs = enumerate(zip(text, sounds, strict=True))
    return [Token(character, at, sound.replace("u:", "v")) for at, (character, sound) in pairs]


def _pypinyin(texts: list[str]) -> list[list[Token]]:
    from pypinyin import Style, lazy_pinyin

    return [
        _by_character(text, lazy_pinyin(text, Style.TONE3, list, neutral_tone_with_five=True))
        for text in _simplified(texts)
    ]


def _g2pm(texts: list[str]) -> list[list[Token]]:
    from g2pM import G2pM

    model = G2pM()
    return [_by_character(text, model(text, char_split=True)) for text in _simplified(texts)]


if __name__ == "__main__":
    main()
