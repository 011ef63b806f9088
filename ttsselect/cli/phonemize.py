"""ttsselect phonemize: show how a text will be read."""

import argparse
import json
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain, islice
from tempfile import TemporaryFile

from ttsselect.cli.arguments.reading import add_reading_arguments, read_input, reading_settings
from ttsselect.frontend.chat import blank_thoughts
from ttsselect.frontend.text import read_with_normalized
from ttsselect.records.utterance import Break, EnglishWord, Syllable, Utterance

_BREAK_SIGNS = {Break.PHRASE: " |", Break.CLAUSE: " ||", Break.SENTENCE: " ||"}
_MOST_SENTENCES_HELD = 200
_Sentences = Iterator[tuple[str, list[Utterance]]]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments of `phonemize`."""
    add_reading_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one object for each line")


def run(args: argparse.Namespace) -> None:
    """Print the reading of each line."""
    settings = reading_settings(args)
    pieces = _pieces(args)
    # A chat model's thought may span lines.
    lines = _ssml_documents(pieces) if args.ssml else _lines(blank_thoughts(pieces))
    print_line = _print_json if args.json else _print_text
    already_named: set[str] = set()
    for line in lines:
        print_line(read_with_normalized(line, already_named=already_named, **settings))


def _print_text(sentences: _Sentences) -> None:
    """Each sentence as soon as it is read, since a line may be as long as a book."""
    gap = ""  # with any sign of a break, which is shown only if more follows
    for _, utterances in sentences:
        if text := " ".join(map(_as_text, _tokens(utterances))):
            shown = text.rstrip(" |")
            print(gap + shown, end="", flush=True)
            gap = text[len(shown) :] + " "
    print(flush=True)


def _print_json(sentences: _Sentences) -> None:
    # Escapes keep the output whole where standard output cannot carry Hanzi.
    is_utf8 = (sys.stdout.encoding or "").lower().startswith("utf")
    encode = partial(json.dumps, ensure_ascii=not is_utf8)
    first = list(islice(sentences, _MOST_SENTENCES_HELD))
    if len(first) < _MOST_SENTENCES_HELD:
        normalized = "".join(text for text, _ in first).strip()
        tokens = [_as_json(token) for _, utterances in first for token in _tokens(utterances)]
        print(encode({"normalized": normalized, "syllables": tokens}), flush=True)
        return
    # A long line's syllables go out as they are read, and its text waits on the disk.
    with TemporaryFile("w+", encoding="utf-8") as waiting:
        print('{"syllables": [', end="")
        comma, trailing_space = "", ""
        for text, utterances in chain(first, sentences):
            for token in _tokens(utterances):
                print(comma + encode(_as_json(token)), end="")
                comma = ", "
            text = trailing_space + text if waiting.tell() else text.lstrip()
            waiting.write(encode(text.rstrip())[1:-1])  # without the quotes
            trailing_space = text[len(text.rstrip()) :]
        waiting.seek(0)
        print('], "normalized": "', end="")
        shutil.copyfileobj(waiting, sys.stdout)
    print('"}', flush=True)


def _tokens(utterances: list[Utterance]) -> Iterator[Syllable | EnglishWord]:
    return (token for utterance in utterances for token in utterance.tokens)


def _pieces(args: argparse.Namespace) -> Iterable[str]:
    if args.file not in (None, "-") and not args.ssml:
        from ttsselect.frontend.files.documents.reading import iter_document  # slow to import

        return iter_document(args.file, args.encoding)
    pieces = read_input(args).pieces
    return ["".join(pieces).replace("\r\n", "\n") or "\n"] if args.text else pieces


def _lines(pieces: Iterable[str]) -> Iterable[Iterable[str]]:
    """Each line, itself in pieces, which must be read to its end before the next is asked for."""
    parts = (part for piece in pieces for part in re.findall(r".*\n|.+", piece))

    def line(part: str) -> Iterator[str]:
        while part and not part.endswith("\n"):
            yield part
            part = next(parts, "")
        yield part[:-1]

    return map(line, parts)


def _ssml_documents(pieces: Iterable[str]) -> Iterable[Iterable[str]]:
    """SSML that spans lines is one input."""
    lines = ["".join(line) for line in _lines(pieces)]
    is_one_a_line = all(line.rstrip().endswith("</speak>") for line in lines if line.strip())
    return [[line] for line in lines] if is_one_a_line else [["\n".join(lines)]]


def _as_json(token: Syllable | EnglishWord) -> dict[str, object]:
    if isinstance(token, EnglishWord):
        sounds: dict[str, object] = {"phones": list(token.phones)}
    else:
        sounds = {"lexical": token.lexical, "pinyin": token.pinyin}
    return {"text": token.text, "offset": token.offset, **sounds, "break": int(token.break_after)}


def _as_text(token: Syllable | EnglishWord) -> str:
    sounds = "-".join(token.phones) if isinstance(token, EnglishWord) else token.pinyin
    return sounds + _BREAK_SIGNS.get(token.break_after, "")
