"""ttsselect build-index"""

import argparse
import shlex
import sys
from dataclasses import fields
from functools import partial
from pathlib import Path

from ttsselect.build import speak_samples
from ttsselect.catalogue import installed
from ttsselect.catalogue.builder import BuildOptions, run_build
from ttsselect.catalogue.naming import installing
from ttsselect.cli.arguments.corpus import add_corpus_arguments
from ttsselect.corpus_tools.corpus import corpus_name
from ttsselect.corpus_tools.report.printable import printable
from ttsselect.corpus_tools.report.terminal import summary


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `build-index`."""
    add_corpus_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="VOICE.db", help="default: install as default voice")
    add(
        "--hmm",
        action=argparse.BooleanOptionalAction,
        help="train the HMM engine, and also the acoustic model, which makes the unit engine "
        "clearer (default: yes)",
    )
    add("--report", type=Path, metavar="FILE.html", help="write a page about the corpus")
    add("--name", help="the voice's name (default: the folder's)")
    add("--credit", default="", help="who speaks, kept in the voice file")
    add("--licence", "--license", default="", help="how it may be used, kept in the voice file")
    parser.set_defaults(progress=sys.stderr.isatty())


def run(args: argparse.Namespace) -> None:
    """Build the voice file."""
    options = BuildOptions(**{f.name: getattr(args, f.name) for f in fields(BuildOptions)})
    if args.output:
        output = args.output
        report = run_build(args.corpus, output, options, speak_samples)
    else:
        usual = installed.path_for(args.name or corpus_name(args.corpus))
        usual.parent.mkdir(parents=True, exist_ok=True)
        placing = partial(installing, given_name=args.name)
        report = run_build(args.corpus, usual, options, speak_samples, placing=placing)
        output = installed.path_for(report.name)
        installed.set_default(output.stem)
    print(summary(report), file=sys.stderr)
    choice = f"-v {shlex.quote(str(output))} " if args.output else ""
    greeting = "你好" if args.language == "zh" else "Hello"
    print(printable(str(output)))
    print(printable(f"Try it: ttsselect say {choice}{greeting}"), file=sys.stderr)
