"""Sort the studio's sentences, so that the first minutes of reading cover the most.

    python scripts/order_studio_script.py

Run it after adding to ttsselect/studio/data/sentences.txt, which it rewrites: the script, an empty
line, and the spare sentences. It prints their coverage beside that of random ones.
"""

import random
from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from statistics import mean

from ttsselect.corpus_tools.script_selection import (
    Coverage,
    choose_script,
    reading_time_s,
    sentence_sounds,
)
from ttsselect.studio.sentences import SENTENCES_PATH

SCRIPT_SENTENCES, RANDOM_DRAWS = 400, 20
sounds = cache(sentence_sounds)


def coverage(sentences: Sequence[str], minutes: float) -> Coverage:
    ends_s = accumulate(map(reading_time_s, sentences))
    read = (
        sentence for sentence, end_s in zip(sentences, ends_s, strict=True) if end_s <= 60 * minutes
    )
    return Coverage.of(set().union(*map(sounds, read)))


def main() -> None:
    pool = sorted(set(SENTENCES_PATH.read_text("utf-8").split()))
    chosen = choose_script(pool, len(pool), by_time=True, read=sounds)
    ordered = list(dict.fromkeys([*chosen.sentences, *pool]))
    script, spare = ordered[:SCRIPT_SENTENCES], ordered[SCRIPT_SENTENCES:]
    SENTENCES_PATH.write_text("\n".join([*script, "", *spare, ""]), "utf-8", newline="\n")

    print(f"The script takes about {sum(map(reading_time_s, script)) / 60:.0f} minutes.")
    print(f"All {len(pool)} sentences: {chosen.whole_text}")
    print("| Minutes | Toned syllables | at random | Contexts | at random |")
    chance = random.Random(0)
    draws = [chance.sample(pool, len(pool)) for _ in range(RANDOM_DRAWS)]
    for minutes in (5, 10, 30):
        ours, others = coverage(ordered, minutes), [coverage(draw, minutes) for draw in draws]
        print(
            f"| {minutes} | {ours.syllables} | {mean(other.syllables for other in others):.0f} "
            f"| {ours.contexts} | {mean(other.contexts for other in others):.0f} |"
        )


if __name__ == "__main__":
    main()
