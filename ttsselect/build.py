"""build_voice: `build-index` from Python."""

import os
import warnings
from collections.abc import Sequence
from pathlib import Path

from ttsselect.catalogue.builder import BuildOptions, run_build
from ttsselect.corpus_tools.report.page import SpokenSample
from ttsselect.corpus_tools.report.terminal import problem_lines
from ttsselect.errors import TtsselectWarning
from ttsselect.unitdb.reading import VoiceFile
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
    encoding: str | None = None,
    readings: str = "cn",
    trust_text: bool = False,
    hmm: bool | None = None,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Voice:
    """Turn a folder of recordings, its zip or one recording into a voice file, and open it.

    name             what the voice is called; by default after the folder
    credit, licence  who speaks and how the voice may be used, kept in the file
    speaker          whose recordings to take, where the corpus has several
    language         "zh" or "en"
    encoding         of the transcripts; by default it is detected
    readings         "cn" or "tw": whether the speaker reads as on the mainland or in Taiwan
    trust_text       skips the check against the built-in models, which unusual speech may fail
    hmm              False leaves out the HMM and the acoustic model, for a quicker build
    report           the path of an HTML page to write about the corpus
    progress         whether to show a progress bar

    Problem files are named in one TtsselectWarning. A corpus that cannot be used raises
    TtsselectError, and leaves any earlier file at `output` as it was.
    """
    options = BuildOptions(
        name=name, credit=credit, licence=licence, speaker=speaker, language=language,
        encoding=encoding, readings=readings, trust_text=trust_text, hmm=hmm, report=report,
        progress=progress,
    )  # fmt: skip
    found = run_build(Path(corpus), Path(output), options, speak_samples)
    if lines := problem_lines(found.left_out, found.remarks):
        warnings.warn("\n".join(lines), TtsselectWarning, stacklevel=2)
    return Voice(VoiceFile(Path(output)))


def speak_samples(path: Path, texts: Sequence[str]) -> list[SpokenSample]:
    """The sentences of a build's report, in the voice that it has just written."""
    with Voice(VoiceFile(path)) as voice, warnings.catch_warnings():
        warnings.simplefilter("ignore", TtsselectWarning)  # the report tells what the voice lacks
        return [SpokenSample(text, voice.say(text).samples, voice.sample_rate) for text in texts]
