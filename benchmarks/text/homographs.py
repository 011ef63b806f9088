"""How often English homographs get the right reading, on model-labelled sentences.

In homographs.tsv the word is starred, and the label is phones that only the right reading holds.
"""

import json
import re
from pathlib import Path

from ttsselect.frontend.english import read_english
from ttsselect.frontend.english.dictionary import look_up
from ttsselect.frontend.normalise.traced import Traced


def main() -> None:
    lines = Path(__file__).with_suffix(".tsv").read_text(encoding="utf-8").splitlines()
    right = first_entry_right = 0
    for line in lines:
        sentence, label = line.split("\t")
        tokens = read_english(Traced.at(sentence.replace("*", "")))
        word = next(token for token in tokens if token.offset == sentence.index("*"))
        is_right = re.compile(rf"\b{label}\b").search
        first_entry_right += bool(is_right(" ".join(look_up(word.text.lower()).pronunciations[0])))
        if is_right(" ".join(word.phones)):
            right += 1
        else:
            print(f"wrong: {sentence}")
    print(json.dumps({"cases": len(lines), "right": right, "first_entry_right": first_entry_right}))


if __name__ == "__main__":
    main()
