"""ttsselect build-index"""

import argparse
import shlex
import sys
from dataclasses import fields
from pathlib import Path

from ttsselect.build import speak_samples
from ttsselect.catalogue import installed
from ttsselect.catalogue.builder import BuildOptions, run_build
from ttsselect.cli.arguments.corpus import add_corpus_arguments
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
    given = {field.name: getattr(args, field.name) for field in fields(BuildOptions)}
    report = run_build(args.corpus, args.output, BuildOptions(**given), speak_samples)
    print(summary(report), file=sys.stderr)
    output = args.output or installed.path_for(report.name)
    if not args.output:
        installed.set_default(output.stem)
    choice = f"-v {shlex.quote(str(output))} " if args.output else ""
    greeting = "你好" if args.language == "zh" else "Hello"
    print(printable(str(output)))
    print(printable(f"Try it: ttsselect say {choice}{greeting}"), file=sys.stderr)
