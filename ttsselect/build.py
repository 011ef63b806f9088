"""build_voice: runs the stages of `build-index`."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.corpus_tools.measuring import measure_units
from ttsselect.corpus_tools.report import Report, make_report, problem_lines
from ttsselect.corpus_tools.report_page import report_page
from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.mixed.profile import measure_speaker
from ttsselect.prosody_nn.evaluation import held_out_errors
from ttsselect.prosody_nn.training import examples_of, train_network
from ttsselect.selection.tables import search_tables
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.replacing import check_target
from ttsselect.unitdb.writing import write_voice
from ttsselect.units import Inventory, is_unit
from ttsselect.utterance import LabelledRecording
from ttsselect.voice import Voice


@dataclass(frozen=True, slots=True, kw_only=True)
class BuildOptions:
    name: str | None = None  # by default the corpus's
    credit: str = ""
    licence: str = ""
    speaker: str | None = None
    language: str = "zh"
    encoding: str | None = None  # of the transcripts; by default detected
    hmm: bool | None = None  # by default only for English, which has no other engine
    report: str | os.PathLike[str] | None = None  # an HTML file to write
    progress: bool = False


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
    hmm: bool | None = None,
    report: str | os.PathLike[str] | None = None,
    progress: bool = False,
) -> Voice:
    """Turn a folder of recordings into a voice file, and open it.

    The options are those of `build-index`. Problem files are named in one TtsselectWarning.
    """
    options = BuildOptions(
        name=name, credit=credit, licence=licence, speaker=speaker, language=language,
        encoding=encoding, hmm=hmm, report=report, progress=progress,
    )  # fmt: skip
    found = run_build(Path(corpus), Path(output), options)
    if lines := problem_lines(found.left_out, found.remarks):
        warnings.warn("\n".join(lines), TtsselectWarning, stacklevel=2)
    return Voice(VoiceFile(Path(output)))


def run_build(corpus: Path, output: Path, options: BuildOptions) -> Report:
    """Whatever can be refused is refused before the work starts."""
    check_target(output)
    page = None if options.report is None else Path(options.report)
    if page:
        _check_report_target(page, output)
    if options.language == "en" and options.hmm is False:
        raise TtsselectError("an English voice is an HMM voice; leave out --no-hmm")
    labelled = label_corpus(
        corpus,
        options.language,
        speaker=options.speaker,
        encoding=options.encoding,
        progress=options.progress,
    )
    facts = {
        "name": options.name or labelled.name,
        "language": options.language,
        "credit": options.credit,
        "licence": options.licence,
    }
    inventory = write_labelled(
        labelled.recordings, output, facts, hmm=bool(options.hmm), progress=options.progress
    )
    report = make_report(
        facts["name"],
        labelled.recordings,
        left_out=labelled.left_out,
        remarks=labelled.remarks,
        reused=labelled.reused,
    )
    if page:
        if inventory:
            errors = held_out_errors(examples_of(labelled.recordings, inventory))
            report = replace(report, prosody_errors=errors)
        page.write_text(report_page(report), "utf-8", errors="replace")
    return report


def _check_report_target(page: Path, output: Path) -> None:
    is_taken = page.exists() and (page.is_dir() or page.suffix.lower() not in (".html", ".htm"))
    if is_taken or page.resolve() == output.resolve():
        raise TtsselectError(f"the report would overwrite {page}; name an .html file of its own")
    if not page.parent.is_dir() or not os.access(page.parent, os.W_OK):
        raise TtsselectError(f"cannot write {page}; choose a folder that exists and can be written")


@threadpool_limits.wrap(limits=1)  # so that the result does not depend on the number of cores
def write_labelled(
    recordings: Sequence[LabelledRecording],
    output: Path,
    facts: Mapping[str, str],
    *,
    hmm: bool = False,
    progress: bool = False,
) -> Inventory | None:
    """Train a voice's models on labelled recordings, and write its file."""
    sample_rate = recordings[0].sample_rate
    models = {"speaker": measure_speaker(recordings)}
    inventory = None
    if facts["language"] == "zh":
        if not any(is_unit(token) for own in recordings for token in own.utterance.tokens):
            raise TtsselectError("no transcript has Mandarin in it; for English use --language en")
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
    return inventory
