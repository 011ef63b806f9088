"""Trains the model of prosodic words and phrases, and reports on a held-out fifth.

    python scripts/train_phrasing.py AISHELL3_TEXT_FOLDER CORPUS...

The folder holds prosodic-words.tsv, and sentences.tsv, whose commas are taken as phrase ends.
data/phrases.txt adds the finer phrasing of a studio reader, and data/pauses.tsv the pauses in the
corpora, whose folders give the text.
The held-out fifth is left out of the model that is saved too, so the figures are its own.
"""

import argparse
import re
import zlib
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from model_packing import pack_model
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.linear_model import LogisticRegression

from ttsselect.frontend.linear_model import LinearModel
from ttsselect.frontend.normalise.normaliser import Normaliser
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.options import ReadingOptions
from ttsselect.frontend.pipeline import read_words
from ttsselect.frontend.prosody.break_features import gap_features
from ttsselect.frontend.prosody.phrasing import MODEL_PATH, mark_breaks
from ttsselect.frontend.records import HANZI_RUN, Word
from ttsselect.records.utterance import Break

OWN_LABELS = Path(__file__).parent / "data" / "phrases.txt"
SMALLEST_WEIGHT = 0.02


class Labelled(NamedTuple):
    words: list[Word]
    ends: set[int]  # offsets of the boundaries
    is_held_out: bool


def labelled(lines: Iterable[str], marks: str) -> Iterator[Labelled]:
    for line in lines:
        pieces = [re.sub("[ /，]", "", piece) for piece in re.split(f"[{marks}]", line.strip())]
        text = "".join(pieces)
        ends = {len("".join(pieces[:count])) for count in range(1, len(pieces))}
        words = read_words(Normaliser(Traced.at(text), None, {}, []).words, ReadingOptions())
        if len(words) > 1 and all(word.characters for word in words):
            yield Labelled(words, ends, zlib.crc32(text.encode()) % 5 == 0)


def fit(sets: list[tuple[list[Labelled], float, str]], strength: float) -> dict[str, float]:
    """Each set has a weight, and a name under which its own rate of boundaries is learnt."""
    cases, labels, weights = [], [], []
    for sentences, weight, name in sets:
        for words, ends, is_held_out in sentences:
            gaps = range(0 if is_held_out else len(words) - 1)
            for word, features in zip(words, gap_features(words, gaps), strict=False):
                own = [
                    f"{name} {f}" for f in features if name and f.startswith(("bias", "< ", "> "))
                ]
                cases.append(features + own)
                labels.append(word.characters[-1].end_offset in ends)
                weights.append(weight)
    vectoriser = CountVectorizer(analyzer=list, min_df=2)
    regression = LogisticRegression(
        C=strength, fit_intercept=False, solver="liblinear", dual=True, random_state=0
    )
    regression.fit(vectoriser.fit_transform(cases), labels, weights)
    found = zip(vectoriser.get_feature_names_out(), regression.coef_[0], strict=True)
    return {feature: weight for feature, weight in found if abs(weight) >= SMALLEST_WEIGHT}


def report(name: str, sentences: list[Labelled], model: LinearModel, strength: Break) -> None:
    right = marked = wanted = 0
    for words, ends, is_held_out in sentences:
        if is_held_out:
            spoken = mark_breaks(list(map(copy, words)), model)[:-1]
            found = {w.characters[-1].end_offset for w in spoken if w.break_after >= strength}
            right += len(found & ends)
            marked += len(found)
            wanted += len(ends)
    scores = right / marked, right / wanted, 2 * right / (marked + wanted)
    print(f"| {name} | {wanted} | " + " | ".join(f"{score:.3f}" for score in scores) + " |")


def second_column(path: Path) -> list[str]:
    return [line.split("\t")[1] for line in path.read_text(encoding="utf-8").splitlines()]


def paused_transcripts(corpora: list[Path]) -> Iterator[str]:
    texts = {}
    for path in (path for corpus in corpora for path in corpus.glob("*.txt")):
        for line in path.read_text(encoding="utf-8").splitlines():
            name = Path(line.split()[0] if path.name == "content.txt" else path).stem
            texts[name] = "".join(HANZI_RUN.findall(line))
    for line in OWN_LABELS.with_name("pauses.tsv").read_text(encoding="utf-8").splitlines():
        name, *ends = line.split()
        if name in texts:
            yield "/".join(texts[name][a:b] for a, b in pairwise([0, *map(int, ends), None]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("corpora", type=Path, nargs="+")
    args = parser.parse_args()
    own = re.split("[\n；]", re.sub("#.*\n", "", OWN_LABELS.read_text(encoding="utf-8")))
    own_words, own_phrases = list(labelled(own, " /")), list(labelled(own, "/"))
    words = list(labelled(second_column(args.folder / "prosodic-words.tsv"), " "))
    with_commas = (line for line in second_column(args.folder / "sentences.tsv") if "，" in line)
    commas = list(labelled(with_commas, "，"))
    pauses = list(labelled(paused_transcripts(args.corpora), "/"))
    of_words = fit([(words, 1, ""), (own_words, 1, "")], 0.15)
    of_phrases = fit([(commas, 1, "commas"), (pauses, 1.5, "pauses"), (own_phrases, 4, "")], 0.04)
    features = of_words | of_phrases
    packed = pack_model({f: (of_words.get(f, 0), of_phrases.get(f, 0)) for f in features})
    model = LinearModel(packed, outputs=2)
    print("| Labels | Boundaries | Precision | Recall | F1 |\n| --- | --- | --- | --- | --- |")
    report("AISHELL-3 prosodic words", words, model, Break.WORD)
    report("Model-labelled prosodic words", own_words, model, Break.WORD)
    report("AISHELL-3 commas", commas, model, Break.PHRASE)
    report("Pauses in the corpora", pauses, model, Break.PHRASE)
    report("Model-labelled phrases", own_phrases, model, Break.PHRASE)
    MODEL_PATH.write_bytes(packed)


if __name__ == "__main__":
    main()
