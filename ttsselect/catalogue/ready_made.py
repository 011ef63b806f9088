"""Voices that anyone can have by name. Each is built on the user's machine from public audio."""

import subprocess
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadyMade:
    """What is known of a voice before it is built."""

    name: str
    summary: str
    credit: str
    licence: str
    speaker: str | None = None
    is_compact: bool = False

    def build(self, folder: Path, output: Path, *, progress: bool = False) -> None:
        """Make the voice file from a folder of its recordings."""
        from ttsselect.catalogue.builder import BuildOptions, run_build  # slow to load
        from ttsselect.catalogue.export import export_voice

        output.parent.mkdir(parents=True, exist_ok=True)
        options = BuildOptions(
            name=self.name,
            credit=self.credit,
            licence=self.licence,
            speaker=self.speaker,
            progress=progress,
        )
        if not self.is_compact:
            run_build(folder, output, options)
            return
        with tempfile.TemporaryDirectory(prefix="ttsselect-") as scratch:
            lossless = Path(scratch, output.name)
            run_build(folder, lossless, options)
            export_voice(lossless, output, compact=True)


def run_tool(
    command: list[str],
    folder: Path,
    *,
    timeout_s: float = 300,
    environment: Mapping[str, str] | None = None,
) -> str:
    """Run a command, and return its complaint if it failed."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=timeout_s,
        )
    except subprocess.TimeoutExpired:
        return f"no answer in {timeout_s} s"
    if done.returncode == 0:
        return ""
    lines = done.stderr.strip().splitlines() or ["it failed"]
    # git names the cause first, and ends with general advice.
    return next((line for line in lines if line.startswith("fatal:")), lines[-1])
