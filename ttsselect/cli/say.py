"""ttsselect say"""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ttsselect.catalogue.installed import find_voice
from ttsselect.cli.arguments.speaking import (
    SETTINGS,
    add_speaking_arguments,
    read_input,
    read_settings,
)
from ttsselect.cli.startup.compiling import announcing_compilation
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.documents.sources import Source
from ttsselect.output.delivery import Delivery
from ttsselect.output.formats import FORMATS, AudioFormat, choose_format, timing_kind
from ttsselect.voice import Voice

_FALLBACK_FILE = Path("speech.wav")
_BAR_DELAY_S = 1.0
_LEAST_CHARACTERS_FOR_A_BAR = 1_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `say`."""
    add = add_speaking_arguments(parser).add_argument
    add("--batch", type=Path, metavar="LIST.tsv", help="speak lines of id<TAB>text into -o DIR")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="an audio file, or - for a pipe (default: play)")
    add(
        "--format",
        choices=FORMATS,
        help="default: from the suffix of -o, or else wav; mp3 for --chapters",
    )
    add("--sample-rate", type=int, metavar="HZ", help="default: the voice's own")
    add("--timings", type=Path, metavar="FILE", help="also write a .json, .srt or .vtt file")
    add("--chapters", action="store_true", help="write each chapter of -f FILE into -o DIR")
    add(
        "-j",
        "--jobs",
        type=int,
        metavar="N",
        help="for --batch and --chapters (default: all cores)",
    )


def run(args: argparse.Namespace) -> None:
    """Speak a text, a list or a book."""
    if args.chapters and (args.file in (None, "-") or args.ssml):
        args.parser.error("--chapters needs -f FILE, a book that is not SSML")
    fills_folder = args.batch or args.chapters
    if fills_folder and args.output in (None, "-"):
        flag = "--batch" if args.batch else "--chapters"
        args.parser.error(f"{flag} needs -o DIR, the folder for its files")
    if args.jobs is not None and args.jobs < 1:
        args.parser.error("--jobs must be 1 or more")
    if args.output == "-" and (sys.stdout is None or sys.stdout.isatty()):
        args.parser.error("-o - writes audio to standard output; pipe it into a player or a file")
    if not fills_folder:
        _check_outputs(args)
    kind = timing_kind(args.timings) if args.timings else None
    named_file = None if fills_folder or args.output is None else Path(args.output)
    audio_format = choose_format(args.format or ("mp3" if args.chapters else None), named_file)
    settings = read_settings(args)
    open_delivery = partial(_open_delivery, args.voice, settings, audio_format, args.sample_rate)
    with _ending_cleanly(), announcing_compilation():
        if args.batch:
            _say_batch(args, open_delivery, kind)
        elif args.chapters:
            _say_book(args, open_delivery, kind)
        else:
            _say_text(args, open_delivery)


def _check_outputs(args: argparse.Namespace) -> None:
    if args.output and args.output.endswith(("/", os.sep)):
        raise TtsselectError(f"{args.output} is a folder; give the name of a file")
    outputs = [name for name in (args.output, args.timings) if name not in (None, "-")]
    inputs = [args.file, args.lexicon, args.voice, args.english_voice]
    paths = [os.path.realpath(name) for name in outputs + inputs if name not in (None, "-")]
    for name in outputs:
        path = os.path.realpath(name)
        # A name with no suffix may be an installed voice's as well as a new file's.
        if paths.count(path) > 1 and (Path(name).suffix or os.path.isfile(path)):
            raise TtsselectError(f"{name} is named twice and would be overwritten; choose another")


def _open_delivery(
    voice: str | None, settings: dict[str, Any], audio_format: AudioFormat, sample_rate: int | None
) -> Delivery:
    return Delivery(Voice.open(voice), settings, audio_format, sample_rate)


def _say_text(args: argparse.Namespace, open_delivery: Callable[[], Delivery]) -> None:
    delivery = open_delivery()
    text = read_input(args, delivery.voice.info()["language"])
    bar_length = text.length if text.length >= _LEAST_CHARACTERS_FOR_A_BAR else 0
    with _progress(bar_length, "char") as show:
        delivery = replace(delivery, on_progress=show)
        if args.output is None:
            _play(delivery, text, args.timings)
        else:
            audio = sys.stdout.buffer if args.output == "-" else Path(args.output)
            delivery.write(text, audio, args.timings)


def _play(delivery: Delivery, text: Source, timings: Path | None) -> None:
    from ttsselect.output.playing import find_player, play

    if player := find_player(delivery.voice.sample_rate):
        with delivery.speaking(text, timings) as pieces:
            play(pieces, player)
        return
    path = _FALLBACK_FILE.with_suffix(delivery.audio_format.suffix)
    delivery.write(text, path, timings)
    print(f"ttsselect: nothing here can play sound, so the speech is in {path}", file=sys.stderr)


def _say_batch(
    args: argparse.Namespace, open_delivery: Callable[[], Delivery], kind: str | None
) -> None:
    from ttsselect.output.batch import speak_list
    from ttsselect.output.workers import FolderJob

    job = FolderJob(open_delivery, Path(args.output), kind)
    speak_list(args.batch, args.encoding, job, args.jobs, partial(_progress, unit="line"))


def _say_book(
    args: argparse.Namespace, open_delivery: Callable[[], Delivery], kind: str | None
) -> None:
    from ttsselect.output.audiobook import speak_book
    from ttsselect.output.workers import FolderJob

    job = FolderJob(open_delivery, Path(args.output), kind)
    progress = partial(_progress, unit="char")
    count = speak_book(Path(args.file), args.encoding, job, _recipe(args), args.jobs, progress)
    kept = f"; {count.kept} of them were already there" if count.kept else ""
    print(f"ttsselect: chapters in {job.folder}: {count.chapters}{kept}", file=sys.stderr)


def _recipe(args: argparse.Namespace) -> str:
    """All that decides how a text sounds. A voice or lexicon is known by its size and time."""
    voices = [args.voice, *filter(None, [args.english_voice])]
    files = [path.stat() for path in (*map(find_voice, voices), args.lexicon) if path]
    options = [getattr(args, name) for name in (*SETTINGS, "format", "sample_rate")]
    return repr((options, [(file.st_size, file.st_mtime_ns) for file in files]))


@contextmanager
def _progress(total: int, unit: str) -> Iterator[Callable[[int], object]]:
    """A function to call with how much is done."""
    if not total or not sys.stderr.isatty():
        yield lambda done: None
        return
    from tqdm import tqdm

    bar = tqdm(total=total, unit=unit, delay=_BAR_DELAY_S, leave=False)
    with bar, warnings.catch_warnings():
        show_warning = warnings.showwarning

        def show_above_bar(*warning: Any) -> None:
            bar.clear()
            show_warning(*warning)

        warnings.showwarning = show_above_bar  # type: ignore[assignment]
        yield lambda done: bar.update(done - bar.n)


@contextmanager
def _ending_cleanly() -> Iterator[None]:
    """Let `kill` remove unfinished files, as Ctrl-C does."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
