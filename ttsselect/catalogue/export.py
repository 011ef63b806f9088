"""Smaller copies of a voice: its HMM alone, or all of it with the audio compressed."""

from contextlib import closing
from pathlib import Path

from ttsselect.errors import TtsselectError
from ttsselect.hmm.model import Model
from ttsselect.unitdb.compact.writing import write_compact
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.writing import write_voice

# The long-term statistics of "speaker" let English be matched to the voice.
_HMM_VOICE_MODELS = ("hmm", "speaker", "pauses")


def export_voice(source: Path, output: Path, *, compact: bool = False) -> None:
    """Write the source's HMM and none of its recordings, or with `compact` the whole voice."""
    with closing(VoiceFile(source)) as file:
        if output.exists() and output.samefile(source):
            raise TtsselectError(f"{output} is the voice itself; export it under another name")
        file.verify()  # the copy's new checksum would hide any damage
        if compact:
            write_compact(file, output)
            return
        if "hmm" not in file.models:
            raise TtsselectError(
                f"{source} has no HMM to export; build it again without --no-hmm, or use --compact"
            )
        models = {name: file.arrays(name) for name in _HMM_VOICE_MODELS}
    Model.from_arrays(models["hmm"])  # refuses a model that could not speak
    # The HMM began from no one else's weights.
    facts = {name: fact for name, fact in file.facts.items() if name != "weights"}
    write_voice(output, facts, models)
