"""ttsselect script"""

import argparse
import io
import sys
from contextlib import closing

from tqdm import tqdm

from ttsselect.catalogue.installed import find_voice
from ttsselect.corpus_tools.script_selection import (
    RecordingScript,
    Sound,
    choose_script,
    sentences_to_read,
    sounds_in,
)
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.documents import read_document
from ttsselect.unitdb.reading import VoiceFile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `script`."""
    add = parser.add_argument
    add("text", metavar="TEXTFILE", help="any Chinese text or book to choose sentences from")
    add("-n", type=int, metavar="SENTENCES", help="default: as few as cover every syllable")
    add("-v", "--voice", help="choose only for what this voice lacks")
    add("--ids", metavar="PREFIX", help="print PREFIX001|sentence, ready to use as a manifest")
    add("--encoding", help="of the text, such as big5 (default: detected)")


def run(args: argparse.Namespace) -> None:
    """Print the chosen sentences, and their coverage on standard error."""
    if args.n is not None and args.n < 1:
        args.parser.error("-n must be 1 or more")
    sentences = sentences_to_read(read_document(args.text, args.encoding))
    recorded = _recorded_sounds(args.voice) if args.voice else set()
    shown = tqdm(sentences, "Reading", unit="sentence", leave=False, disable=None)
    script = choose_script(shown, args.n, recorded)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8")  # the locale's encoding may have no Hanzi
    for number, sentence in enumerate(script.sentences, 1):
        print(sentence if args.ids is None else f"{args.ids}{number:03}|{sentence}")
    print(_coverage_table(script, bool(args.voice)), file=sys.stderr)


def _recorded_sounds(voice: str) -> set[Sound]:
    with closing(VoiceFile(find_voice(voice))) as file:
        if "units" not in file.models:
            raise TtsselectError(f"{voice} holds no Mandarin recordings; leave out -v")
        return sounds_in(file.units.whole())


def _coverage_table(script: RecordingScript, only_new: bool) -> str:
    count = len(script.sentences)
    rows = {
        f"these {count} sentences": script.chosen,
        f"{count} at random": script.at_random,
        f"all {script.candidates}": script.whole_text,
    }
    title = "New to the voice" if only_new else "Coverage"
    lines = [f"{title:<24}toned syllables  contexts"]
    lines += [f"{name:<24}{row.syllables:15.0f}{row.contexts:10.0f}" for name, row in rows.items()]
    return "\n".join(lines)
