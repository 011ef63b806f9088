"""build_voice: runs the stages of `build-index`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from threadpoolctl import threadpool_limits

from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.corpus_tools.measuring import measure_units
from ttsselect.mixed.profile import measure_speaker
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.selection.tables import search_tables
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.writing import write_voice
from ttsselect.utterance import LabelledRecording
from ttsselect.voice import Voice


def build_voice(
    corpus: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    name: str | None = None,
    credit: str = "",
    licence: str = "",
    speaker: str | None = None,
    language: str = "zh",
    hmm: bool | None = None,
    progress: bool = False,
) -> Voice:
    """Turn a folder of recordings into a voice file, and open it."""
    labelled = label_corpus(corpus, language, speaker=speaker, progress=progress)
    facts = {
        "name": name or labelled.name,
        "language": language,
        "credit": credit,
        "licence": licence,
    }
    write_labelled(labelled.recordings, Path(output), facts, hmm=bool(hmm), progress=progress)
    return Voice(VoiceFile(Path(output)))


@threadpool_limits.wrap(limits=1)  # so that the result does not depend on the number of cores
def write_labelled(
    recordings: Sequence[LabelledRecording],
    output: Path,
    facts: Mapping[str, str],
    *,
    hmm: bool = False,
    progress: bool = False,
) -> None:
    """Train a voice's models on labelled recordings, and write its file."""
    sample_rate = recordings[0].sample_rate
    models = {"speaker": measure_speaker(recordings)}
    inventory = None
    if facts["language"] == "zh":
        inventory = measure_units(recordings)
        models["prosody"] = train_network(examples_of(recordings, inventory))
        models["search"] = search_tables(inventory.units)
    if hmm or inventory is None:
        from ttsselect.hmm.training import train_hmm

        models["hmm"] = train_hmm(recordings, facts["language"], progress=progress)
    sizes = {
        "sample_rate": sample_rate,
        "recordings": len(recordings),
        "seconds": round(sum(len(r.samples) for r in recordings) / sample_rate, 1),
    }
    write_voice(output, {**facts, **sizes}, models, recordings, inventory)
