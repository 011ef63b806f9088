"""Train the engines' models on labelled recordings, and write the voice file."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.dsp.mfcc import mel_bands
from ttsselect.engines.mixed.speaker_profile import measure_speaker
from ttsselect.engines.prompts import recorded_punctuation
from ttsselect.errors import TtsselectError
from ttsselect.hmm.training.trainer import train_hmm
from ttsselect.progress import Progress, unwatched
from ttsselect.prosody_nn.acoustic_training import (
    SMALL_VOICE_CREDIT,
    is_small_voice,
    train_acoustic_model,
)
from ttsselect.prosody_nn.network import with_fitted_breath
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.records.pauses import measure_pauses
from ttsselect.records.units import Inventory, is_unit
from ttsselect.records.utterance import Arrays, LabelledRecording
from ttsselect.selection.tables import search_tables
from ttsselect.unitdb.writing import write_voice
from ttsselect.wsola.differential_filter import frame_samples


@one_blas_thread()
def write_labelled(
    recordings: Sequence[LabelledRecording],
    output: Path,
    facts: Mapping[str, str],
    *,
    hmm: bool = False,
    progress: Progress = unwatched,
) -> Inventory | None:
    """Train a voice's models on labelled recordings, and write its file.

    `hmm` adds two models: the HMM engine's, and the unit engine's acoustic model, which is no HMM.
    """
    sample_rate, is_mandarin = recordings[0].sample_rate, facts["language"] == "zh"
    if is_mandarin and not any(any(map(is_unit, r.utterance.tokens)) for r in recordings):
        raise TtsselectError("no transcript has Mandarin in it; for English use --language en")
    with ThreadPoolExecutor(1) as other_core:
        unit_training = other_core.submit(_train_units, recordings, hmm) if is_mandarin else None
        models = {"speaker": measure_speaker(recordings)}
        if hmm or not is_mandarin:
            models["hmm"] = train_hmm(recordings, facts["language"], progress=progress)
    if unit_training:
        inventory, unit_models, credit = unit_training.result()
        models, facts = models | unit_models, {**facts, **credit}
    else:
        inventory, models["pauses"] = None, measure_pauses(recordings).to_arrays()
    sizes = {
        "sample_rate": sample_rate,
        "recordings": len(recordings),
        "seconds": round(sum(len(r.samples) for r in recordings) / sample_rate, 1),
    }
    write_voice(output, {**facts, **sizes}, models, recordings, inventory)
    return inventory


def _train_units(
    recordings: Sequence[LabelledRecording], with_acoustic_model: bool
) -> tuple[Inventory, dict[str, Arrays], dict[str, str]]:
    """The unit engine's units and models, and any credit that their weights owe, as a fact."""
    inventory, rate = measure_units(recordings), recordings[0].sample_rate
    examples = examples_of(recordings, inventory)
    prosody = train_network(examples)
    models = {
        "prosody": prosody,
        "pauses": with_fitted_breath(measure_pauses(recordings), prosody, recordings).to_arrays(),
        "punctuation": recorded_punctuation(recordings),
        "search": search_tables(inventory.units),
    }
    if not with_acoustic_model:
        return inventory, models, {}
    models["acoustic"] = train_acoustic_model(examples, inventory.units)
    models["filter_bank"] = {"bands": mel_bands(rate, frame_samples(rate))}
    return inventory, models, {"weights": SMALL_VOICE_CREDIT} if is_small_voice(examples) else {}
