"""Train the spectrum network that a voice of a few minutes starts from.

    python scripts/train_small_voice_spectrum.py aishell3-ssb0139.db hsk-words.db

The voice files give their measured units. One speaker has sentences, and the other nearly every
syllable. They share the hidden layers, and each has outputs of its own.
"""

import argparse
from pathlib import Path

import numpy as np

import ttsselect
from ttsselect.prosody_nn.acoustic_training import default_networks, spectrum_batch
from ttsselect.prosody_nn.mlp_training import Batch, Schedule, trained
from ttsselect.prosody_nn.training import examples_of_units
from ttsselect.unitdb.reading import VoiceFile

TARGET = Path(ttsselect.__file__).parent / "prosody_nn" / "data" / "small-voice-spectrum.npz"
SCHEDULE = Schedule(10, (0, 10_000), rate=2e-3, dropout=0.1, decay=0.1)
PARTS_OF_EACH = 60_000  # a smaller corpus is repeated, so that the speakers count alike


def speaker_batch(path: Path, is_speaker: np.ndarray) -> Batch:
    """`is_speaker` flags this one among all. The others' outputs are given no trust."""
    file = VoiceFile(path)
    units = file.units.whole()
    batch, _ = spectrum_batch(examples_of_units(units, file.facts["sample_rate"]), units)
    shuffled = np.random.default_rng(0).permutation(len(batch.rows))
    batch = batch.taken(np.resize(shuffled, PARTS_OF_EACH))
    trust = batch.trust * is_speaker.repeat(batch.wanted.shape[1])
    return batch._replace(wanted=np.tile(batch.wanted, len(is_speaker)), trust=trust)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("voices", nargs="+", type=Path)
    paths = parser.parse_args().voices
    batches = map(speaker_batch, paths, np.eye(len(paths), dtype=bool))
    pooled = Batch(*map(np.concatenate, zip(*batches, strict=True)))
    start = dict(default_networks()["spectrum"])
    for name in ("output", "output_bias"):
        start[name] = np.tile(start[name], len(paths))
    weights = trained(start, pooled, SCHEDULE)
    np.savez_compressed(TARGET, **{name: w.astype(np.float16) for name, w in weights.items()})
