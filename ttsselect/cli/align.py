"""ttsselect align"""

import argparse
import sys
from collections import defaultdict
from pathlib import Path

from ttsselect.cli.arguments.corpus import add_corpus_arguments
from ttsselect.corpus_tools.alignment.textgrids import write_textgrid
from ttsselect.corpus_tools.corpus import is_zip
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.corpus_tools.report.terminal import problem_lines
from ttsselect.progress import progress_bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `align`."""
    add_corpus_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="for the TextGrids"
    )


def run(args: argparse.Namespace) -> None:
    """Label the corpus and write its TextGrids."""
    corpus, output = args.corpus.resolve(), args.output.resolve()
    is_beside = corpus.is_file() and output == corpus.parent
    is_in_corpus = (output.is_relative_to(corpus) or is_beside) and not is_zip(corpus)
    if corpus.exists():
        args.output.mkdir(parents=True, exist_ok=True)  # fails now rather than after the work
    options = TextOptions(args.language, args.readings, args.encoding, args.trust_text)
    with progress_bar("Aligning", sys.stderr.isatty()) as progress:
        labelled = label_corpus(args.corpus, options, args.speaker, progress)
    excerpts = list(labelled.excerpts.values())
    by_file = defaultdict(list)
    for index in sorted(range(len(excerpts)), key=lambda index: excerpts[index].start_s):
        by_file[excerpts[index].recording].append(index)
    written = 0
    for name, indexes in by_file.items():
        # A TextGrid in the corpus may hold hours of corrections.
        if not (is_in_corpus and name in labelled.with_textgrids):
            parts = ((labelled.recordings[index], excerpts[index]) for index in indexes)
            write_textgrid(parts, args.output / f"{name}.TextGrid", args.language)
            written += 1
    lines = problem_lines(labelled.left_out, labelled.remarks)
    lines.append(f"Wrote {written} TextGrids to {args.output}.")
    if kept := len(by_file) - written:
        lines.append(f"Kept the {kept} that the corpus has; delete one to have it aligned afresh.")
    if not is_in_corpus:
        lines.append("To build with your corrections, put the TextGrids beside the recordings.")
    print("\n".join(lines), file=sys.stderr)
