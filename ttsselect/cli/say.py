"""ttsselect say"""

import argparse
import os
import sys
from pathlib import Path

from ttsselect.catalogue.installed import find_voice
from ttsselect.cli.arguments.reading import read_input
from ttsselect.cli.arguments.speaking import SETTINGS, add_speaking_arguments, read_settings
from ttsselect.errors import TtsselectError, tell
from ttsselect.interrupts import kill_as_ctrl_c
from ttsselect.output.delivery import Delivery, progress_bar
from ttsselect.output.formats import FORMATS, choose_format, timing_kind

_FALLBACK_FILE = Path("speech.wav")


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
    with kill_as_ctrl_c():  # unfinished files are removed
        delivery = Delivery(find_voice(args.voice), settings, audio_format, args.sample_rate)
        if fills_folder:
            _fill_folder(args, delivery, kind)
        else:
            _say_text(args, delivery)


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


def _say_text(args: argparse.Namespace, delivery: Delivery) -> None:
    text = read_input(args, delivery.voice.info()["language"])
    with progress_bar(text.length) as show:
        if args.output is not None:
            audio = sys.stdout.buffer if args.output == "-" else Path(args.output)
            delivery.write(text, audio, args.timings, show)
            return
        from ttsselect.output.playing import find_player, play

        if player := find_player(delivery.voice.sample_rate):
            with delivery.speaking(text, args.timings, show) as pieces:
                play(pieces, player)
        else:
            path = _FALLBACK_FILE.with_suffix(delivery.audio_format.suffix)
            delivery.write(text, path, args.timings, show)
            tell(f"nothing here can play sound, so the speech is in {path}")


def _fill_folder(args: argparse.Namespace, delivery: Delivery, kind: str | None) -> None:
    from ttsselect.output.folder import FolderJob
    from ttsselect.output.tracks import chapter_tracks, list_tracks

    folder = Path(args.output)
    if args.batch:
        tracks, skipped = list_tracks(args.batch, args.encoding)
        failures = skipped + FolderJob(delivery, folder, kind).speak(tracks, args.jobs)
        _raise_if_any(failures, f"{len(tracks) + len(skipped)} lines", folder)
        return
    tracks = chapter_tracks(Path(args.file), args.encoding)
    job = FolderJob(delivery, folder, kind, _recipe(args, delivery.voice_path))
    waiting = job.unfinished(tracks)
    _raise_if_any(job.speak(waiting, args.jobs), f"{len(tracks)} chapters", folder)
    kept = len(tracks) - len(waiting)
    remark = f"; {kept} of them were already there" if kept else ""
    tell(f"chapters in {folder}: {len(tracks)}{remark}")


def _raise_if_any(failures: list[str], total: str, folder: Path) -> None:
    if failures:
        summary = f"{len(failures)} of {total} were not spoken; the rest are in {folder}"
        raise TtsselectError("\n  ".join([summary, *failures]))


def _recipe(args: argparse.Namespace, voice: Path) -> str:
    """All that decides how a text sounds. A voice or lexicon is known by its size and time."""
    english_voice = find_voice(args.english_voice) if args.english_voice else None
    files = [path.stat() for path in (voice, english_voice, args.lexicon) if path]
    options = [getattr(args, name) for name in (*SETTINGS, "format", "sample_rate")]
    return repr((options, [(file.st_size, file.st_mtime_ns) for file in files]))
