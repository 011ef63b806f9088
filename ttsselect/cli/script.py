"""ttsselect script"""

import argparse
import io
import random
import sys
from contextlib import closing

import numpy as np
from tqdm import tqdm

from ttsselect.catalogue.installed import find_voice
from ttsselect.corpus_tools.script_selection import (
    Candidates,
    choose_script,
    coverage,
    new_sounds,
    sentence_sounds,
    sentences_to_read,
    sounds_in,
)
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.documents.reading import read_document
from ttsselect.unitdb.reading import VoiceFile

_RANDOM_DRAWS = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `script`."""
    add = parser.add_argument
    add("text", metavar="TEXTFILE", help="any Chinese text or book to choose sentences from")
    add("-n", type=int, metavar="SENTENCES", help="default: as few as cover every syllable")
    add("-v", "--voice", help="choose only for what this voice lacks")
    add("--ids", metavar="PREFIX", help="print PREFIX001|sentence, ready to use as a manifest")
    add("--encoding", help="of the text, such as big5 (default: detected)")


def run(args: argparse.Namespace) -> None:
    """Print the chosen sentences, and their coverage on standard error."""
    if args.n is not None and args.n < 1:
        args.parser.error("-n must be 1 or more")
    sentences = sentences_to_read(read_document(args.text, args.encoding))
    recorded = set()
    if args.voice:
        with closing(VoiceFile(find_voice(args.voice))) as file:
            if "units" not in file.models:
                raise TtsselectError(f"{args.voice} holds no Mandarin recordings; leave out -v")
            recorded = sounds_in(file.units.whole())
    shown = tqdm(sentences, "Reading", unit="sentence", leave=False, disable=None)
    candidates = new_sounds(shown, recorded, sentence_sounds)
    if not candidates:
        raise TtsselectError("the text has no Chinese sentences to choose from")
    chosen = choose_script(candidates, args.n)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # the locale's encoding may have no Hanzi
    for number, sentence in enumerate(chosen, 1):
        print(sentence if args.ids is None else f"{args.ids}{number:03}|{sentence}")
    _print_coverage("New to the voice" if args.voice else "Coverage", chosen, candidates)


def _print_coverage(title: str, chosen: list[str], candidates: Candidates) -> None:
    chance, count = random.Random(0), len(chosen)
    draws = [chance.sample(list(candidates), count) for _ in range(_RANDOM_DRAWS)]
    rows = {
        f"these {count} sentences": coverage(chosen, candidates),
        f"{count} at random": np.mean([coverage(draw, candidates) for draw in draws], axis=0),
        f"all {len(candidates)}": coverage(candidates, candidates),
    }
    print(f"{title:<24}toned syllables  contexts", file=sys.stderr)
    for name, (syllables, contexts) in rows.items():
        print(f"{name:<24}{syllables:15.0f}{contexts:10.0f}", file=sys.stderr)
