"""The linear network's held-out error, as RMSE over standard deviation (Lin et al.'s table 8).

Each corpus gets two lines: the network with our inputs, and with the paper's alone.
"""

import argparse
import json
from unittest.mock import patch

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.prosody_nn import evaluation, training
from ttsselect.prosody_nn.inputs import PROSODY_INPUTS, InputSet

PAPER_INPUTS = InputSet(
    "bias initial final tone right_initial right_tone word_length next_word_length "
    "place_in_word break_after"
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+", help="folders of recordings, as for build-index")
    for corpus in parser.parse_args().corpora:
        recordings = label_corpus(corpus).recordings
        examples = training.examples_of(recordings, measure_units(recordings))
        for name, inputs in {"ours": PROSODY_INPUTS, "paper": PAPER_INPUTS}.items():
            with (
                patch.object(training, "PROSODY_INPUTS", inputs),
                patch.object(evaluation, "PROSODY_INPUTS", inputs),
            ):
                errors = evaluation.held_out_errors(examples)
            rounded = {quantity: round(error, 2) for quantity, error in errors.items()}
            print(json.dumps({"corpus": corpus, "inputs": name, **rounded}))


if __name__ == "__main__":
    main()
