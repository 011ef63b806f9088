"""Show the real sentences that the working tree reads differently from a commit.

    python benchmarks/text/real_changes.py DATA/real 690b011

They are grouped by what changed, the commonest first. Phrase breaks and the sandhi of third tones
are not compared. The held-out sample is left out, so that nothing is tuned on it.
"""

import argparse
import random
import re
from collections import defaultdict
from collections.abc import Iterator
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

from real_text import Place, Token, by_stretch, read_sample, read_sentences, readings

_CONTEXT_CHARACTERS = 14
_NUMERALS = re.compile("[零〇一幺二两三四五六七八九十百千]+")


class Change(NamedTuple):
    kind: str  # the same for all changes of a group
    shown: str


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("commit")
    parser.add_argument("--matching", default="", help="read only sentences with this pattern")
    parser.add_argument("--every", type=int, default=1, help="read only every Nth sentence")
    parser.add_argument("--examples", type=int, default=5, help="how many to show of each group")
    parser.add_argument("--random", type=int, help="list this many changed sentences, ungrouped")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    sentences = read_sentences(args.folder)
    held_out = {sentences.get(place) for place in read_sample()}
    places = [
        place
        for place, text in sentences.items()
        if text not in held_out and re.search(args.matching, text)
    ][:: args.every]
    texts = [sentences[place] for place in places]
    pairs = zip(places, texts, readings(texts, args.commit), readings(texts), strict=True)
    changed = {
        place: list(_changes(text, old, new)) for place, text, old, new in pairs if old != new
    }
    changed = {place: changes for place, changes in changed.items() if changes}
    print(f"{len(changed)} of {len(places)} sentences read differently from {args.commit}")

    generator = random.Random(args.seed)
    if args.random:
        for place in generator.sample(list(changed), min(args.random, len(changed))):
            print(f"{place.genre}:{place.line}", " | ".join(one.shown for one in changed[place]))
    else:
        _print_groups(changed, args.examples, generator)


def _print_groups(
    changed: dict[Place, list[Change]], examples: int, generator: random.Random
) -> None:
    groups = defaultdict(list)
    for place, changes in changed.items():
        for change in changes:
            groups[change.kind].append(f"{place.genre}:{place.line} {change.shown}")
    for kind, lines in sorted(groups.items(), key=lambda group: -len(group[1])):
        print(f"\n{len(lines)}  {kind}")
        for line in generator.sample(lines, min(examples, len(lines))):
            print(f"    {line}")


def _changes(text: str, old: list[Token], new: list[Token]) -> Iterator[Change]:
    """Where the words differ, and where the same word has another sound."""
    old, new = by_stretch(text, old), by_stretch(text, new)
    matcher = SequenceMatcher(None, _words(old), _words(new), autojunk=False)
    for action, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        before, after = old[old_start:old_end], new[new_start:new_end]
        if action == "equal":
            for was, now in zip(before, after, strict=True):
                if was.sound != now.sound:
                    kind = f"{now.text} {was.sound} → {now.sound}"
                    yield Change(kind, f"{_context(text, now.offset)}  {kind}")
            continue
        offset = (before or after)[0].offset
        written = re.match("[^一-鿿]{0,12}", text[offset:])[0].rstrip("，。、； ")
        # Where only the cuts differ, as when 儿 joins its syllable, spaces show them.
        gap = " " if "".join(_words(before)) == "".join(_words(after)) else ""
        said = f"{gap.join(_words(before)) or '∅'} → {gap.join(_words(after)) or '∅'}"
        kind = re.sub(r"\d+", "N", written) + "  " + _NUMERALS.sub("N", said)
        yield Change(kind, f"{_context(text, offset)}  {said}")


def _words(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def _context(text: str, offset: int) -> str:
    start = max(offset - _CONTEXT_CHARACTERS, 0)
    return f"{text[start:offset]}▸{text[offset : offset + _CONTEXT_CHARACTERS]}"


if __name__ == "__main__":
    main()
