"""ttsselect say"""

import argparse
import os
import signal
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ttsselect.errors import TtsselectError, TtsselectWarning
from ttsselect.frontend import Lexicon
from ttsselect.frontend.decoding import decode_text, iter_text_file, iter_text_stream
from ttsselect.output.delivery import Delivery
from ttsselect.output.formats import FORMATS, AudioFormat, choose_format
from ttsselect.output.timings import timing_kind
from ttsselect.voice import METHODS, Voice

_FALLBACK_FILE = Path("speech.wav")
_BAR_DELAY_S = 1.0
_LEAST_CHARACTERS_FOR_A_BAR = 1_000
_SETTINGS = ("speed", "pitch", "volume", "engine", "method", "ssml", "english_voice")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    add = source.add_argument
    add("text", nargs="*", default=[], metavar="TEXT", help="what to say (default: standard input)")
    add("-f", "--file", help="speak a text file")
    add("--batch", type=Path, metavar="LIST.tsv", help="speak lines of id<TAB>text into -o DIR")

    add = parser.add_argument_group("reading").add_argument
    add("--encoding", help="of the text, list and lexicon, such as big5 (default: detected)")
    add("--lexicon", type=Path, metavar="FILE", help="your own readings of words")
    add("--ssml", action="store_true", help="the text is SSML")

    add = parser.add_argument_group("speaking").add_argument
    add("-v", "--voice", help="a voice file, or the name of an installed voice")
    add("--english-voice", metavar="VOICE", help="for English words (default: built in)")
    add("--speed", type=float, default=1.0, metavar="X", help="0.25 to 4 (default: 1)")
    add("--pitch", type=float, default=0.0, metavar="SEMITONES", help="-12 to 12")
    add("--volume", type=float, default=0.0, metavar="DB", help="louder or softer, in decibels")
    add("--engine", choices=("unit", "hmm"), help="recorded pieces, or the statistical model")
    add("--method", choices=METHODS, default="auto", help="how length and pitch are changed")

    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="FILE", help="an audio file, or - for a pipe (default: play)")
    add("--format", choices=FORMATS, help="default: from the suffix of -o, or else wav")
    add("--sample-rate", type=int, metavar="HZ", help="default: the voice's own")
    add("--timings", type=Path, metavar="FILE", help="also write a .json, .srt or .vtt file")
    add("-j", "--jobs", type=int, metavar="N", help="processes for --batch (default: all cores)")


def run(args: argparse.Namespace) -> None:
    if args.batch and args.output in (None, "-"):
        args.parser.error("--batch needs -o DIR, the folder for its files")
    if args.jobs is not None and args.jobs < 1:
        args.parser.error("--jobs must be 1 or more")
    if args.output == "-" and (sys.stdout is None or sys.stdout.isatty()):
        args.parser.error("-o - writes audio to standard output; pipe it into a player or a file")
    if not args.batch:
        _check_outputs(args)
    kind = timing_kind(args.timings) if args.timings else None
    named_file = None if args.batch or args.output is None else Path(args.output)
    audio_format = choose_format(args.format, named_file)
    settings = {name: getattr(args, name) for name in _SETTINGS}
    open_delivery = partial(
        _open_delivery,
        args.voice,
        settings,
        args.lexicon,
        args.encoding,
        audio_format,
        args.sample_rate,
    )
    with _ending_cleanly():
        if args.batch:
            _say_batch(args, open_delivery, kind)
        else:
            _say_text(args, open_delivery)


def _check_outputs(args: argparse.Namespace) -> None:
    if args.output and args.output.endswith(("/", os.sep)):
        raise TtsselectError(f"{args.output} is a folder; give the name of a file")
    names = (args.output, args.timings, args.file, args.lexicon, args.voice)
    places = [None if name in (None, "-") else os.path.realpath(name) for name in names]
    for name, place in zip(names[:2], places, strict=False):
        # A name with no suffix may be an installed voice's as well as a new file's.
        if place and places.count(place) > 1 and (Path(name).suffix or os.path.isfile(place)):
            raise TtsselectError(f"{name} is named twice and would be overwritten; choose another")


def _open_delivery(
    voice: str | None,
    settings: dict[str, Any],
    lexicon: Path | None,
    encoding: str | None,
    audio_format: AudioFormat,
    sample_rate: int | None,
) -> Delivery:
    if lexicon is not None:
        settings = {**settings, "lexicon": Lexicon.load(lexicon, encoding)}
    return Delivery(Voice.open(voice), settings, audio_format, sample_rate)


def _say_text(args: argparse.Namespace, open_delivery: Callable[[], Delivery]) -> None:
    text, length = _read_input(args)
    delivery = open_delivery()
    with _progress(length if length >= _LEAST_CHARACTERS_FOR_A_BAR else 0, "char") as show:
        delivery = replace(delivery, on_progress=show)
        if args.output is None:
            _play(delivery, text, args.timings)
        else:
            audio = sys.stdout.buffer if args.output == "-" else Path(args.output)
            delivery.write(text, audio, args.timings)


def _read_input(args: argparse.Namespace) -> tuple[Iterable[str], int]:
    """The text in pieces, and its length in characters where that can be known."""
    if args.text:
        text = " ".join(args.text)
        if any("\udc80" <= character <= "\udcff" for character in text):
            # Python's mark on bytes that are not in the locale's encoding, as from a GBK script.
            text = decode_text(os.fsencode(text), "the command line", args.encoding)
        return [text], len(text)
    if args.file not in (None, "-"):
        # Reading it through first finds a bad byte now, not after an hour of speech.
        is_pipe = Path(args.file).exists() and not Path(args.file).is_file()
        length = 0 if is_pipe else sum(map(len, iter_text_file(args.file, args.encoding)))
        return iter_text_file(args.file, args.encoding), length
    if sys.stdin is None:
        args.parser.error("standard input is closed; give TEXT or -f FILE")
    if sys.stdin.isatty():
        print("ttsselect: type the text; Ctrl-D ends it", file=sys.stderr)
    return iter_text_stream(sys.stdin.buffer, "standard input", args.encoding), 0


def _play(delivery: Delivery, text: Iterable[str], timings: Path | None) -> None:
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
    from ttsselect.frontend.batch import read_batch
    from ttsselect.output.batch import BatchJob, speak_batch

    with warnings.catch_warnings(record=True) as skipped:
        warnings.simplefilter("always", TtsselectWarning)
        lines = read_batch(args.batch, args.encoding)
    job = BatchJob(open_delivery, Path(args.output), kind)
    failures = [f"\n  {line.message}" for line in skipped if line.category is TtsselectWarning]
    total = len(lines) + len(failures)
    with _progress(len(lines), "line") as show:
        for done, outcome in enumerate(speak_batch(lines, job, args.jobs), 1):
            for message in outcome.warnings:
                warnings.warn(f"{outcome.id}: {message}", TtsselectWarning, stacklevel=1)
            if outcome.error is not None:
                failures.append(f"\n  {outcome.id}: {outcome.error}")
            show(done)
    if failures:
        raise TtsselectError(
            f"{len(failures)} of {total} lines were not spoken; "
            f"the rest are in {job.folder}{''.join(failures)}"
        )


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
