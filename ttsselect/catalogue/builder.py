"""The steps of `build-index`: label a corpus, train on it, and report."""

import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path

from ttsselect.corpus_tools.corpus import unpacked
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.labelling import LabelledCorpus, label_corpus
from ttsselect.corpus_tools.report.page import SpokenSample, report_page
from ttsselect.corpus_tools.report.summary import Report, make_report
from ttsselect.dsp.kernel_cache import direct_library_kernels
from ttsselect.engines.training import write_labelled
from ttsselect.errors import TtsselectError
from ttsselect.files import whole_file
from ttsselect.progress import Progress, part, progress_bar
from ttsselect.prosody_nn.evaluation import held_out_errors
from ttsselect.prosody_nn.training import examples_of
from ttsselect.unitdb.atomic_write import check_target

# From a voice file and some sentences to their speech.
Speak = Callable[[Path, Sequence[str]], Sequence[SpokenSample]]
# From a corpus to its voice's name and file, which are held while the voice is written.
Placing = Callable[[LabelledCorpus], AbstractContextManager[tuple[str, Path]]]

_SAMPLE_TEXTS = {
    "zh": (
        "你好，这是用你的录音做成的声音。",
        "开往南京的列车将在下午三点二十分出发，请提前检票。",
        "外面下雨了，你带伞了吗？",
    ),
    "en": (
        "Hello, this voice was made from your recordings.",
        "The train to Boston leaves at twenty past three, from platform nine.",
        "It has started to rain. Did you bring an umbrella?",
    ),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class BuildOptions(TextOptions):
    """The options of `build_voice`, which explains them."""

    name: str | None = None  # by default the corpus's
    credit: str = ""
    licence: str = ""
    speaker: str | None = None
    hmm: bool | None = None  # whether to train the HMM and the acoustic model; by default they are
    report: str | os.PathLike[str] | None = None  # an HTML file to write
    progress: bool = False


def run_build(
    corpus: Path,
    output: Path,
    options: BuildOptions,
    speak: Speak | None = None,
    on_progress: Progress | None = None,
    placing: Placing | None = None,
) -> Report:
    """Whatever can be refused is refused before the work starts.

    `speak` gives the report its sentences in the new voice. `on_progress` takes the place of the
    bar of `options.progress`. `placing` may choose another name, and another file beside `output`.
    """
    direct_library_kernels()
    check_target(output)
    if options.report is not None:
        _check_report_target(Path(options.report), output)
    if options.language == "en" and options.hmm is False:
        raise TtsselectError("an English voice is an HMM voice; leave out --no-hmm")
    with (
        unpacked(corpus, options.encoding) as place,  # the report plays from its files
        progress_bar("Building", options.progress and not on_progress) as bar,
    ):
        progress = on_progress or bar
        labelled = label_corpus(place, options, options.speaker, part(progress, 0, 0.45))
        facts = {"language": options.language, "credit": options.credit, "licence": options.licence}
        if options.readings != "cn":
            facts["readings"] = options.readings
        as_given = nullcontext((options.name or labelled.name, output))
        with placing(labelled) if placing else as_given as (name, path):
            inventory = write_labelled(
                labelled.recordings,
                path,
                {"name": name, **facts},
                hmm=options.hmm is not False,
                progress=part(progress, 0.5, 0.95),
            )
        report = make_report(
            name,
            labelled.recordings,
            left_out=labelled.left_out,
            remarks=labelled.remarks,
            reused=labelled.reused,
            excerpts=labelled.excerpts.values(),
        )
        if options.report is not None:
            if inventory:
                errors = held_out_errors(examples_of(labelled.recordings, inventory))
                report = replace(report, prosody_errors=errors)
            spoken = speak(path, _SAMPLE_TEXTS[options.language]) if speak else ()
            with whole_file(Path(options.report)) as page:
                page.write(report_page(report, spoken).encode(errors="replace"))
        progress(1.0)
        return report


def _check_report_target(page: Path, output: Path) -> None:
    is_taken = page.exists() and (page.is_dir() or page.suffix.lower() not in (".html", ".htm"))
    if is_taken or page.resolve() == output.resolve():
        raise TtsselectError(f"the report would overwrite {page}; name an .html file of its own")
    if not page.parent.is_dir() or not os.access(page.parent, os.W_OK):
        raise TtsselectError(f"cannot write {page}; choose a folder that exists and can be written")
