"""Real sentences, and how a commit or the working tree reads them.

The text is a folder with a file for each genre, GENRE.txt, and a sentence on each line.
"""

import csv
import hashlib
import io
import json
import os
import re
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SAMPLE = Path(__file__).with_name("real_sample.tsv")
_BETWEEN_STRETCHES = "[〇㐀-鿿\U00020000-\U0003ffff、。；]"
_KEPT = Path(os.environ.get("TTSSELECT_CACHE", ROOT / "build")) / "real-readings"


class Place(NamedTuple):
    genre: str
    line: int  # from 1


class Token(NamedTuple):
    text: str  # as normalised
    offset: int  # in the written sentence
    sound: str  # pinyin, or an English word's phones


def read_sentences(folder: Path) -> dict[Place, str]:
    sentences = {
        Place(path.stem, line): text
        for path in sorted(folder.glob("*.txt"))
        for line, text in enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
        if text.strip()
    }
    if not sentences:
        sys.exit(f"{folder} holds no GENRE.txt with sentences")
    return sentences


def read_sample() -> dict[Place, dict[str, str]]:
    """The rows of the held-out sample."""
    with SAMPLE.open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return {Place(row["genre"], int(row["line"])): row for row in rows}


def readings(texts: list[str], commit: str | None = None) -> list[list[Token]]:
    """How a commit reads each text, or the working tree does. A commit's readings are kept."""
    if commit is None:
        return _phonemize(texts, ROOT)
    path = _KEPT / f"{_git('rev-parse', f'{commit}^{{commit}}').decode().strip()}.json"
    kept = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    if missing := [text for text in dict.fromkeys(texts) if digest(text) not in kept]:
        with tempfile.TemporaryDirectory() as checkout:
            with tarfile.open(fileobj=io.BytesIO(_git("archive", commit, "ttsselect"))) as archive:
                archive.extractall(checkout, filter="data")
            kept |= zip(map(digest, missing), _phonemize(missing, Path(checkout)), strict=True)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(f".{os.getpid()}.part")
        partial.write_text(json.dumps(kept, ensure_ascii=False), encoding="utf-8")
        partial.replace(path)
    return [[Token(*token) for token in kept[digest(text)]] for text in texts]


def by_stretch(text: str, tokens: list[Token]) -> list[Token]:
    """A token for each Hanzi, and one for all that is said of the digits and signs between two."""
    merged: list[Token] = []
    for token in tokens:
        if merged and not re.search(_BETWEEN_STRETCHES, text[merged[-1].offset : token.offset + 1]):
            last = merged.pop()
            token = Token(last.text + token.text, last.offset, f"{last.sound} {token.sound}")
        merged.append(token)
    return merged


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _git(*arguments: str) -> bytes:
    return subprocess.run(["git", *arguments], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout


def _phonemize(texts: list[str], checkout: Path) -> list[list[Token]]:
    """Through the command, which every release has."""
    result = subprocess.run(
        [sys.executable, "-m", "ttsselect", "phonemize", "--json", "--encoding", "utf-8"],
        input="".join(f"{text}\n" for text in texts).encode(),
        capture_output=True,
        cwd=checkout,
        env={**os.environ, "PYTHONPATH": str(checkout), "PYTHONUTF8": "1"},
    )
    lines = result.stdout.splitlines()
    if result.returncode or len(lines) != len(texts):
        sys.exit(f"phonemize read {len(lines)} of {len(texts)}:\n{result.stderr.decode()[-2000:]}")
    return [[_token(fields) for fields in json.loads(line)["syllables"]] for line in lines]


def _token(fields: dict) -> Token:
    if "phones" in fields:
        return Token(fields["text"], fields["offset"], "-".join(fields["phones"]))
    # The sandhi of third tones follows the phrasing, and speakers differ in it.
    is_third_tone_sandhi = fields["lexical"].endswith("3") and fields["pinyin"].endswith("2")
    sound = fields["lexical" if is_third_tone_sandhi else "pinyin"]
    return Token(fields["text"], fields["offset"], sound)
