"""Praat's TextGrid files: a recording's labels out, and any file's interval tiers in."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

from opencc import OpenCC
from praatio import textgrid

from ttsselect.corpus_tools.entries import Excerpt
from ttsselect.errors import TtsselectError
from ttsselect.frontend.files.decoding import decode_text
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.records.phones import split_pinyin
from ttsselect.records.utterance import EnglishWord, LabelledRecording, Seconds, Syllable

TEXTGRID_SUFFIXES = (".textgrid", ".interval")
SENTENCES_TIER = "sentences"
WRITTEN_DECIMALS = 4

# The long and short forms are the same strings and numbers; all else is comment. praatio's reader
# goes by lines instead, and takes a file that was cut short for a whole one.
_VALUE = re.compile(
    r'"((?:[^"]|"")*)"|!.*|(?<!\S)([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)'
)


class Interval(NamedTuple):
    """A labelled stretch of a tier."""

    start_s: Seconds
    end_s: Seconds
    label: str


class TextGrid(NamedTuple):
    """Praat's labels of one recording."""

    length_s: Seconds
    tiers: dict[str, list[Interval]]  # without blank intervals

    def between(self, start_s: Seconds, end_s: Seconds) -> "TextGrid":
        """The intervals whose middles lie in this stretch, timed from its start."""

        def moved(time_s: Seconds) -> Seconds:
            return max(round(time_s - start_s, 9), 0.0)

        tiers = {}
        for name, intervals in self.tiers.items():
            first, stop = (
                bisect_left(intervals, time_s, key=lambda span: (span.start_s + span.end_s) / 2)
                for time_s in (start_s, end_s)
            )
            inside = intervals[first:stop]
            tiers[name] = [Interval(moved(a), moved(b), label) for a, b, label in inside]
        return TextGrid(end_s - start_s, tiers)


def write_textgrid(
    parts: Iterable[tuple[LabelledRecording, Excerpt]], path: Path, language: str
) -> None:
    """Write the tiers words, syllables and phones of one file's recordings, in the long form.

    A file that was cut gets a tier of its sentences too. They come in the order of their times.
    """
    tiers: dict[str, list[Interval]] = {}
    length_s = 0.0
    for recording, excerpt in parts:
        part_s = max(len(recording.samples) / recording.sample_rate, recording.edges_s[-1][-1])
        part = _tiers(recording, excerpt.text, language)
        if excerpt.cut_from_s:
            sentence = Interval(0, excerpt.end_s - excerpt.start_s, " ".join(excerpt.text.split()))
            part, part_s = {SENTENCES_TIER: [sentence], **part}, sentence.end_s
        for name, intervals in part.items():
            tiers.setdefault(name, []).extend(
                Interval(excerpt.start_s + start_s, excerpt.start_s + min(end_s, part_s), label)
                for start_s, end_s, label in intervals
            )
        length_s = max(excerpt.cut_from_s or 0, excerpt.start_s + part_s)
    length_s = round(length_s, WRITTEN_DECIMALS)
    grid = textgrid.Textgrid(0, length_s)
    for name, intervals in tiers.items():
        rounded = [
            (round(start_s, WRITTEN_DECIMALS), round(end_s, WRITTEN_DECIMALS), label)
            for start_s, end_s, label in intervals
        ]
        grid.addTier(textgrid.IntervalTier(name, [i for i in rounded if i[0] < i[1]], 0, length_s))
    path.parent.mkdir(parents=True, exist_ok=True)
    grid.save(str(path), format="long_textgrid", includeBlankSpaces=True)


def _tiers(recording: LabelledRecording, text: str, language: str) -> dict[str, list[Interval]]:
    words: list[Interval] = []
    syllables, phones = [], []
    in_word, simplified = False, simplify(text)
    for token, edges_s in zip(recording.utterance.tokens, recording.edges_s, strict=True):
        label = text[token.offset : token.end_offset]
        if token.text not in (label, simplified[token.offset : token.end_offset]):
            # A number is spelled out, in the script of the words around it.
            label = token.text if simplified == text else _to_traditional().convert(token.text)
        whole = Interval(edges_s[0], edges_s[-1], label)
        if in_word or (words and not token.text):  # the later syllables of a letter have no text
            begun = words.pop()
            whole = Interval(begun.start_s, whole.end_s, begun.label + whole.label)
        words.append(whole)
        in_word = not token.ends_word
        token_syllables, token_phones = _parts(token, edges_s, language)
        syllables += token_syllables
        phones += token_phones
    return {"words": words, "syllables": syllables, "phones": phones}


@cache
def _to_traditional() -> OpenCC:
    return OpenCC("s2tw")


def _parts(
    token: Syllable | EnglishWord, edges_s: tuple[Seconds, ...], language: str
) -> tuple[list[Interval], list[Interval]]:
    """A token's intervals on the syllables tier and on the phones tier."""
    if isinstance(token, Syllable):
        initial, final, tone, erhua = split_pinyin(token.pinyin)
        start_s, middle_s, end_s = edges_s
        phones = [Interval(start_s, middle_s, initial)] if initial else []
        final_label = f"{final}{'r' if erhua else ''}{tone}"
        phones.append(Interval(middle_s if initial else start_s, end_s, final_label))
        return [Interval(start_s, end_s, token.pinyin)], phones
    if language != "en":
        whole = [Interval(edges_s[0], edges_s[-1], token.text)]
        return whole, whole
    bounds = pairwise(accumulate(map(len, token.syllables), initial=0))
    syllables = [Interval(edges_s[a], edges_s[b], " ".join(token.phones[a:b])) for a, b in bounds]
    return syllables, list(map(Interval, edges_s, edges_s[1:], token.phones))


def read_textgrid(path: Path, encoding: str | None = None) -> TextGrid:
    """The interval tiers of a long or short TextGrid. Raises TtsselectError for anything else."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise TtsselectError(f"cannot be opened: {error.strerror}") from error
    if data.startswith(b"ooBinaryFile"):
        raise TtsselectError("is a binary TextGrid; in Praat choose Save as text file")
    try:
        text = data.decode("utf-8-sig")  # as `align` wrote it, whatever the transcripts are in
    except UnicodeDecodeError:
        is_marked = data[:2] in (b"\xff\xfe", b"\xfe\xff")
        text = decode_text(data, path.name, None if is_marked else encoding)
    return parse_textgrid(decode_text(data, path.name) if "\0" in text else text)


def parse_textgrid(text: str) -> TextGrid:
    """Read Praat's long or short text format."""
    values = _values(text)

    def take(*kinds: type) -> list[Any]:
        taken = list(islice(values, len(kinds)))
        if tuple(map(type, taken)) != kinds or math.inf in taken or -math.inf in taken:
            raise TtsselectError(
                "is a TextGrid that is damaged or cut short; save it again from Praat"
            )
        return taken

    if not str(next(values, "")).startswith("ooTextFile") or next(values, "") != "TextGrid":
        raise TtsselectError("is not a Praat TextGrid")
    _, length_s, tier_count = take(float, float, float)
    tiers: dict[str, list[Interval]] = {}
    for _ in range(int(tier_count)):
        kind, name, _, _, count = take(str, str, float, float, float)
        columns = (float, float, str) if kind == "IntervalTier" else (float, str)
        rows = [take(*columns) for _ in range(int(count))]
        if kind != "IntervalTier":
            continue
        intervals = [Interval(start_s, end_s, label.strip()) for start_s, end_s, label in rows]
        times_s = [time_s for interval in intervals for time_s in interval[:2]]
        if any(later < earlier - 1e-6 for earlier, later in pairwise([0, *times_s, length_s])):
            raise TtsselectError(f"has intervals that overlap or run backwards on tier {name!r}")
        tiers.setdefault(name, [interval for interval in intervals if interval.label])
    return TextGrid(length_s, tiers)


def _values(text: str) -> Iterator[str | float]:
    for found in _VALUE.finditer(text):
        if found[1] is not None:
            yield found[1].replace('""', '"')
        elif found[2]:
            yield float(found[2])
