"""Speech through the loudspeaker, by way of whichever player the machine has."""

import queue
import shutil
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ttsselect.dsp.pcm import to_pcm16
from ttsselect.errors import TtsselectError, is_closed_pipe
from ttsselect.output.audio import write_audio
from ttsselect.output.formats import FORMATS
from ttsselect.records.utterance import Samples, to_samples

# Each reads headerless 16-bit mono from standard input, and fails if it finds no sound device.
_PLAYERS = (
    "paplay --raw --format=s16le --channels=1 --rate={rate}",
    "pw-play --format=s16 --channels=1 --rate={rate} -",
    "aplay -q -t raw -f S16_LE -c 1 -r {rate}",
    "play -q -t raw -e signed -b 16 -L -c 1 -r {rate} -",
)
# In a process of its own, because Ctrl-C cannot interrupt PlaySound.
_WINSOUND = "import sys, winsound as w; w.PlaySound(sys.argv[1], w.SND_FILENAME | w.SND_NODEFAULT)"
# What these systems ship plays only files.
_FILE_PLAYERS = {"darwin": ["afplay"], "win32": [sys.executable, "-I", "-c", _WINSOUND]}
_MOST_PIECES_WAITING = 16
_TRIAL_S = 0.01
_TRIAL_TIMEOUT_S = 3.0


class Player(NamedTuple):
    """A command that reads samples from a pipe, or else is given the name of a WAV file."""

    command: list[str]
    sample_rate: int
    needs_file: bool = False


def find_player(sample_rate: int) -> Player | None:
    """The first player that can really play: one may be there with no device."""
    players = [Player(line.format(rate=sample_rate).split(), sample_rate) for line in _PLAYERS]
    if sys.platform in _FILE_PLAYERS:
        players.append(Player(_FILE_PLAYERS[sys.platform], sample_rate, needs_file=True))
    installed = (player for player in players if shutil.which(player.command[0]))
    return next(filter(_works, installed), None)


def _works(player: Player) -> bool:
    silence = np.zeros(to_samples(_TRIAL_S, player.sample_rate), np.float32)
    with suppress(subprocess.SubprocessError, OSError), ExitStack() as stack:
        command = player.command
        if player.needs_file:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="ttsselect-"))
            command = _command_for_file([silence], player, folder)
        pcm = to_pcm16(silence).tobytes()
        trial = subprocess.run(command, input=pcm, capture_output=True, timeout=_TRIAL_TIMEOUT_S)
        return trial.returncode == 0
    return False


def play(pieces: Iterable[Samples], player: Player) -> None:
    """Hand on each piece as it comes, and wait until the last has been heard."""
    has_played = _play_files(pieces, player) if player.needs_file else _play_pipe(pieces, player)
    if not has_played:
        name = "winsound" if _WINSOUND in player.command else player.command[0]
        raise TtsselectError(
            f"{name} stopped playing; check the sound device, or write a file with -o"
        )


def _play_pipe(pieces: Iterable[Samples], player: Player) -> bool:
    process = subprocess.Popen(player.command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert process.stdin is not None
    try:
        with process.stdin:
            for samples in pieces:
                process.stdin.write(to_pcm16(samples).tobytes())
                process.stdin.flush()
        process.wait()
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        process.wait()
    finally:
        process.kill()
        process.wait()
    return process.returncode == 0


def _play_files(pieces: Iterable[Samples], player: Player) -> bool:
    with tempfile.TemporaryDirectory(prefix="ttsselect-", ignore_cleanup_errors=True) as folder:
        files = _FileQueue(player, folder)
        files.start()
        try:
            for samples in pieces:
                files.waiting.put(samples)
                if files.has_stopped:
                    break
            files.waiting.put(None)
            while files.is_alive():
                files.join(0.1)  # on Windows an endless wait would not notice Ctrl-C
            return not files.has_stopped
        finally:
            files.end()


class _FileQueue(threading.Thread):
    """Each file holds all that was made while the last one played, so that gaps are few."""

    def __init__(self, player: Player, folder: str) -> None:
        super().__init__(daemon=True)
        self.waiting: queue.Queue[Samples | None] = queue.Queue(_MOST_PIECES_WAITING)
        self.has_stopped = False  # the player failed, or `end` was called
        self._player, self._folder = player, folder
        self._process: subprocess.Popen[bytes] | None = None
        self._starting = threading.Lock()

    def run(self) -> None:
        """Until None comes. After a failure it goes on emptying the queue, so no one blocks."""
        while True:
            taken = [self.waiting.get()]
            taken += [self.waiting.get() for _ in range(self.waiting.qsize())]
            pieces = [samples for samples in taken if samples is not None]
            if pieces and not self._play(pieces):
                self.has_stopped = True
            if any(samples is None for samples in taken):
                return

    def _play(self, pieces: list[Samples]) -> bool:
        with suppress(OSError, TtsselectError):
            with self._starting:
                if self.has_stopped:
                    return False
                command = _command_for_file(pieces, self._player, self._folder)
                self._process = subprocess.Popen(
                    command, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )
            return self._process.wait() == 0
        return False

    def end(self) -> None:
        """Silence the player now."""
        with self._starting:
            self.has_stopped = True
            if self._process:
                self._process.kill()
                self._process.wait()
        self.waiting.put(None)


def _command_for_file(pieces: list[Samples], player: Player, folder: str) -> list[str]:
    path = Path(folder, "speech.wav")
    write_audio(pieces, player.sample_rate, path, FORMATS["wav"])
    return [*player.command, str(path)]
