"""ttsselect info"""

import argparse
import json

from ttsselect.catalogue.installed import find_voice
from ttsselect.catalogue.verify import verify_voice
from ttsselect.corpus_tools.report.printable import printable
from ttsselect.unitdb.layout import COMPACT_FORMAT
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.voice import Voice


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `info`."""
    add = parser.add_argument
    add("voice", nargs="?", metavar="VOICE", help="a voice file or name (default: the default)")
    add("-v", "--voice", dest="named", metavar="VOICE", help=argparse.SUPPRESS)
    add("--json", action="store_true", help="print one JSON object")
    add("--verify", action="store_true", help="read the whole file and check it")


def run(args: argparse.Namespace) -> None:
    """Describe or verify the voice."""
    file = VoiceFile(find_voice(args.voice or args.named))
    with Voice(file) as voice:
        facts = {**voice.info(), "path": str(file.path), "bytes": file.path.stat().st_size}
        if file.format == COMPACT_FORMAT:
            facts["compact"] = True
        if args.verify:
            verify_voice(file)
            facts["verified"] = True
    if args.json:
        print(json.dumps(facts))
        return
    for name, value in facts.items():
        label = name.replace("_", " ") + ":"
        print(printable(f"{label:<13}{_shown(value)}"))


def _shown(value: object) -> str:
    if isinstance(value, list):
        return ", ".join(value)
    if value is True:
        return "yes"
    return str(value) or "not given"
