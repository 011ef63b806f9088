"""Train the engines' models on labelled recordings, and write the voice file."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from ttsselect.corpus_tools.analysis.unit_features import measure_units
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.dsp.mfcc import mel_bands
from ttsselect.engines.mixed.speaker_profile import measure_speaker
from ttsselect.engines.prompts import recorded_punctuation
from ttsselect.errors import TtsselectError
from ttsselect.hmm.training.trainer import train_hmm
from ttsselect.prosody_nn.acoustic_training import (
    SMALL_VOICE_CREDIT,
    is_small_voice,
    train_acoustic_model,
)
from ttsselect.prosody_nn.network import with_fitted_breath
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.records.pauses import measure_pauses
from ttsselect.records.units import Inventory, is_unit
from ttsselect.records.utterance import LabelledRecording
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
    progress: Callable[[float], object] = lambda share_done: None,
) -> Inventory | None:
    """Train a voice's models on labelled recordings, and write its file.

    `hmm` adds two models: the HMM engine's, and the unit engine's acoustic model, which is no HMM.
    """
    sample_rate = recordings[0].sample_rate
    models, pauses = {"speaker": measure_speaker(recordings)}, measure_pauses(recordings)
    inventory = None
    if facts["language"] == "zh":
        if not any(any(map(is_unit, recording.utterance.tokens)) for recording in recordings):
            raise TtsselectError("no transcript has Mandarin in it; for English use --language en")
        inventory = measure_units(recordings)
        examples = examples_of(recordings, inventory)
        models["prosody"] = train_network(examples)
        pauses = with_fitted_breath(pauses, models["prosody"], recordings)
        models["punctuation"] = recorded_punctuation(recordings)
        models["search"] = search_tables(inventory.units)
    models["pauses"] = pauses.to_arrays()
    if hmm or inventory is None:
        with ThreadPoolExecutor(1) as other_core:
            if inventory:
                acoustic = other_core.submit(train_acoustic_model, examples, inventory.units)
            models["hmm"] = train_hmm(recordings, facts["language"], progress=progress)
        if inventory:
            models["acoustic"] = acoustic.result()
            if is_small_voice(examples):
                facts = {**facts, "weights": SMALL_VOICE_CREDIT}
            models["filter_bank"] = {"bands": mel_bands(sample_rate, frame_samples(sample_rate))}
    sizes = {
        "sample_rate": sample_rate,
        "recordings": len(recordings),
        "seconds": round(sum(len(r.samples) for r in recordings) / sample_rate, 1),
    }
    write_voice(output, {**facts, **sizes}, models, recordings, inventory)
    return inventory
