"""A Kaldi `text`, with the wav.scp, utt2spk and segments that may stand beside it."""

import math
from pathlib import Path

from ttsselect.corpus_tools.analysis.audio_files import AUDIO_SUFFIXES
from ttsselect.corpus_tools.layouts.manifests import Row, parse_manifest
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.cues import make_cue
from ttsselect.frontend.files.decoding import read_text_file
from ttsselect.frontend.files.tables import IsKey


def read_kaldi(path: Path, is_recording: IsKey, language: str, encoding: str | None) -> list[Row]:
    """Its rows, each of which refers to its recording in place of its utterance."""

    def table(name: str) -> dict[str, str]:
        beside = path.with_name(name)
        lines = read_text_file(beside, encoding).splitlines() if beside.is_file() else []
        pairs = (line.strip().split(maxsplit=1) for line in lines)
        return dict(pair for pair in pairs if len(pair) == 2)

    recordings = {name: _path_in(source) for name, source in table("wav.scp").items()}
    paths, segments, speakers = recordings.copy(), {}, table("utt2spk")
    for name, place in table("segments").items():
        try:
            recording, start, end = place.split()[:3]
            segments[name] = float(start), float(end)
            if not math.isfinite(float(start)):
                raise ValueError(start)
        except ValueError:
            message = f"the line of {name} in segments is not: utterance recording start end"
            raise TtsselectError(message) from None
        paths[name] = recordings.get(recording, recording)
    text = read_text_file(path, encoding)
    rows = parse_manifest(text, lambda name: is_recording(paths.get(name, name)), language)
    for row in rows:
        name = row.reference
        row.reference = paths.get(name, name)
        if name in segments:
            row.segment = make_cue(*segments[name], row.line_number, row.lines)
        if speakers.get(name, name) != name:  # Kaldi repeats the name for an unknown speaker
            row.speaker = speakers[name]
    return rows


def _path_in(source: str) -> str:
    """A source that ends in | is a command: it is never run, only searched for its file."""
    if not source.endswith("|"):
        return source
    return next((word for word in source.split() if word.lower().endswith(AUDIO_SUFFIXES)), source)
