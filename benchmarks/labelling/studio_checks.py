"""How often the studio questions a take that is good, and one that is spoiled in a known way.

The recordings are one session's takes, so the check learns the speaker from the good ones as it
goes; with --alone each is judged as the first of a session is. A sentence is read from the text,
as the studio would show it, and not from any pinyin that the corpus has.
"""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator

import numpy as np
import soundfile
from scipy.signal import fftconvolve
from wrong_transcripts import hanzi_of, with_wrong_syllables

from ttsselect.corpus_tools.analysis.audio_files import resampled
from ttsselect.corpus_tools.checks.word_check import WordCheck
from ttsselect.corpus_tools.corpus import read_corpus
from ttsselect.dsp.level import active_level_db
from ttsselect.records.utterance import Samples
from ttsselect.studio.checks import check_take
from ttsselect.studio.prompts import read_prompt

RATE_HZ = 48_000  # as browsers capture


def in_a_room(samples: Samples, chance: np.random.Generator) -> Samples:
    """An echo 10 dB below the direct sound that fades by 60 dB in 0.4 s, and hiss 35 dB below."""
    echo = chance.normal(size=int(0.4 * RATE_HZ)) * np.logspace(0, -3, int(0.4 * RATE_HZ))
    heard = fftconvolve(samples, [1, *(10 ** (-10 / 20) * echo / np.linalg.norm(echo))])
    hiss = 10 ** ((active_level_db(heard, RATE_HZ) - 35) / 20)
    return heard + chance.normal(0, hiss, len(heard))


def spoiled(samples: Samples, chance: np.random.Generator) -> Iterator[tuple[str, Samples]]:
    level = 10 ** (active_level_db(samples, RATE_HZ) / 20)
    loud = np.flatnonzero(np.abs(samples) > 3 * level)
    yield "good, in a living room", in_a_room(samples, chance)
    yield "1% of samples clipped", (samples / np.quantile(np.abs(samples), 0.99)).clip(-1, 1)
    yield "at -55 dBFS", samples / level * 10 ** (-55 / 20)
    yield "noise 15 dB below", samples + chance.normal(0, level * 10 ** (-15 / 20), len(samples))
    yield "last 0.4 s of speech lost", samples[: loud[-1] - int(0.4 * RATE_HZ)]
    yield "first 0.4 s of speech lost", samples[loud[0] + int(0.4 * RATE_HZ) :]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="use one recording in N")
    parser.add_argument("--spoiled", type=int, default=20, metavar="N", help="spoil the first N")
    parser.add_argument("--alone", action="store_true", help="learn nothing of the speaker")
    args = parser.parse_args()
    print("| Corpus | Takes | Questioned | Faults named |")
    for path in args.corpora:
        corpus, chance = read_corpus(path), np.random.default_rng(0)
        entries = corpus.entries[:: args.every]
        verdicts: dict[str, list[tuple[str, ...]]] = {}
        words, pool, times_s = WordCheck(), hanzi_of(entries), []
        for number, entry in enumerate(entries):
            samples = resampled(*soundfile.read(entry.audio_path, dtype="float32"), RATE_HZ)
            # Length alone must not give the wrong sentence away.
            others = (other.text for other in corpus.entries if other.text != entry.text)
            wrong = min(others, key=lambda text: abs(len(text) - len(entry.text)) + chance.random())
            texts = {"wrong sentence": wrong}
            for count in (1, 2, 3) if len(hanzi_of([entry])) > 4 else ():
                changed = with_wrong_syllables(
                    entry, count, pool, random.Random(3 * number + count)
                )
                texts[f"{count} wrong"] = changed.text
            takes = list(spoiled(samples, chance)) if number < args.spoiled else []
            for kind, take in [*takes, ("good", samples)]:
                utterance, started_s = read_prompt(entry.text, "cn").utterance, time.process_time()
                verdict = check_take(take.astype(np.float32), RATE_HZ, utterance, words)
                times_s.append(time.process_time() - started_s)
                verdicts.setdefault(kind, []).append(verdict.faults)
            if verdict.frames is None:
                continue
            for kind, text in texts.items():
                is_passed = words.says(verdict.frames, read_prompt(text, "cn").utterance)
                verdicts.setdefault(kind, []).append(() if is_passed else ("other_words",))
            if not args.alone:
                words.learn(verdict.frames, utterance)
        for kind, found in verdicts.items():
            named = Counter(fault for faults in found for fault in faults).most_common()
            count = sum(map(bool, found))
            share = f"{count} of {len(found)}, {count / len(found):.1%}"
            print(
                f"| {corpus.name} | {kind} | {share} | {', '.join(f'{a} {b}' for a, b in named)} |"
            )
        later_s = times_s[1:]  # the studio loads its models before the first take
        print(f"CPU time a check: median {np.median(later_s):.3f} s, most {max(later_s):.3f} s")


if __name__ == "__main__":
    main()
