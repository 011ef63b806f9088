"""Sort the studio's sentences, so that the first minutes of reading cover the most.

    python scripts/order_studio_script.py

Run it after adding to ttsselect/studio/data/sentences.txt, which it rewrites: the script, an empty
line, and the spare sentences. It prints their coverage beside that of random ones.
"""

import random
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from ttsselect.corpus_tools.script_selection import (
    choose_script,
    coverage,
    new_sounds,
    sentence_sounds,
)
from ttsselect.studio.prompts import SENTENCES_PATH

SCRIPT_SENTENCES, RANDOM_DRAWS = 400, 20
CHARACTER_S, MARGINS_S = 0.24, 0.3  # unhurried reading, where a comma takes a syllable's time


def reading_time_s(sentence: str) -> float:
    return MARGINS_S + CHARACTER_S * len(sentence)


def first_minutes(sentences: Sequence[str], minutes: float) -> Sequence[str]:
    ends_s = accumulate(map(reading_time_s, sentences))
    return sentences[: sum(end_s <= 60 * minutes for end_s in ends_s)]


def main() -> None:
    pool = sorted(set(SENTENCES_PATH.read_text("utf-8").split()))
    sounds = new_sounds(pool, set(), sentence_sounds)
    ordered = list(dict.fromkeys([*choose_script(sounds, len(pool), reading_time_s), *pool]))
    script, spare = ordered[:SCRIPT_SENTENCES], ordered[SCRIPT_SENTENCES:]
    SENTENCES_PATH.write_text("\n".join([*script, "", *spare, ""]), "utf-8", newline="\n")

    print(f"The script takes about {sum(map(reading_time_s, script)) / 60:.0f} minutes.")
    syllables, contexts = coverage(pool, sounds)
    print(f"All {len(pool)} sentences hold {syllables} toned syllables and {contexts} contexts.")
    print("| Minutes | Toned syllables | at random | Contexts | at random |")
    chance = random.Random(0)
    draws = [chance.sample(pool, len(pool)) for _ in range(RANDOM_DRAWS)]
    for minutes in (5, 10, 30):
        syllables, contexts = coverage(first_minutes(ordered, minutes), sounds)
        usual = np.mean([coverage(first_minutes(draw, minutes), sounds) for draw in draws], axis=0)
        print(f"| {minutes} | {syllables} | {usual[0]:.0f} | {contexts} | {usual[1]:.0f} |")


if __name__ == "__main__":
    main()
