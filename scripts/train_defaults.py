"""Train what a voice falls back on where its own corpus is silent.

    python scripts/train_defaults.py AISHELL3_SPEAKER/train AISHELL1_SPEAKER/train

Writes the default prosody weights, the acoustic model that each voice's own starts from, and the
default similar-phone tables into the package. Spectra are learned from the first speaker alone,
who is the built-in voice's: the others lend only their prosody.
"""

import argparse
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

import ttsselect
from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.prosody_nn.acoustic import SHAPES
from ttsselect.prosody_nn.acoustic_training import flattened, prosody_batch, spectrum_batch
from ttsselect.prosody_nn.mlp_training import Batch, Schedule, random_weights, trained
from ttsselect.prosody_nn.outputs import FINAL
from ttsselect.prosody_nn.training import Examples, examples_of, fit_prosody, speaker_scale
from ttsselect.records.units import Records
from ttsselect.records.utterance import Arrays, LabelledRecording
from ttsselect.selection.tables import phone_distances

PACKAGE = Path(ttsselect.__file__).parent
SCHEDULES = {
    "prosody": Schedule(50, (0, 10_000), rate=4e-3, dropout=0.3, decay=1.0),
    "spectrum": Schedule(20, (0, 10_000), rate=2e-3, dropout=0.1, decay=0.3),
}


def prosody_defaults(speakers: Sequence[Examples]) -> Arrays:
    """One network for all the speakers, each brought to a common scale."""
    scaled, shares = [], []
    for examples in speakers:
        centre, spread = speaker_scale(examples)
        scaled.append(replace(examples, outputs=(examples.outputs - centre) / spread))
        lengths_s = np.exp(examples.outputs[:, : FINAL + 1]) * (examples.trust[:, : FINAL + 1] > 0)
        shares.append(centre[: FINAL + 1] - np.log(lengths_s.sum(axis=1).mean()))
    pooled = Examples(
        *(np.concatenate([getattr(s, f.name) for s in scaled]) for f in fields(Examples))
    )
    # syllable_shares: the log lengths of initial and final at one syllable a second.
    return fit_prosody(pooled, None) | {"syllable_shares": np.mean(shares, axis=0)}


def acoustic_defaults(speakers: Sequence[Examples], units: Sequence[Records]) -> Arrays:
    pooled = Batch(*map(np.concatenate, zip(*map(prosody_batch, speakers), strict=True)))
    examples = {"prosody": pooled, "spectrum": spectrum_batch(speakers[0], units[0])[0]}
    return flattened(
        {
            name: trained(random_weights(shape), examples[name], SCHEDULES[name])
            for name, shape in SHAPES.items()
        }
    )


def write_defaults(corpora: Sequence[Sequence[LabelledRecording]]) -> None:
    inventories = [measure_units(recordings) for recordings in corpora]
    speakers = list(map(examples_of, corpora, inventories))
    _save(PACKAGE / "prosody_nn" / "data" / "default.npz", prosody_defaults(speakers))
    networks = acoustic_defaults(speakers, [inventory.units for inventory in inventories])
    np.savez_compressed(PACKAGE / "prosody_nn" / "data" / "acoustic.npz", **networks)
    measured = [phone_distances(inventory.units) for inventory in inventories]
    tables = {}
    for name in measured[0]:
        seen = [np.minimum.outer(found[name][1], found[name][1]) + 1e-9 for found in measured]
        tables[name] = np.average([found[name][0] for found in measured], axis=0, weights=seen)
    _save(PACKAGE / "selection" / "data" / "similar-phones.npz", tables)


def _save(path: Path, arrays: Arrays) -> None:
    np.savez_compressed(path, **{name: array.astype(np.float32) for name, array in arrays.items()})


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", nargs="+", type=Path, help="folders of read sentences")
    write_defaults([label_corpus(path).recordings for path in parser.parse_args().corpora])
