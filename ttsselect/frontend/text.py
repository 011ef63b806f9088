"""Reads a text to be spoken, a sentence at a time."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from ttsselect.errors import warn
from ttsselect.frontend.chat import blank_directions, blank_thoughts
from ttsselect.frontend.dictionary.lexicon import Lexicon
from ttsselect.frontend.normalise.footnotes import drop_marks_after_stops
from ttsselect.frontend.normalise.punctuation_names import is_lone_mark
from ttsselect.frontend.normalise.sentence_splitting import split_sentences
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.options import ReadingOptions
from ttsselect.frontend.pipeline import AnalysedSentence, read_sentence
from ttsselect.records.utterance import Break, Utterance

_MOST_TOKENS = 100
_MOST_NAMED = 20  # in one warning


def read_text(text: str | Iterable[str], **settings: Any) -> Iterator[Utterance]:
    """The utterances of `read_with_normalized`, which takes the same arguments."""
    sentences = read_with_normalized(text, **settings)
    return (utterance for _, utterances in sentences for utterance in utterances)


def read_with_normalized(
    text: str | Iterable[str],
    *,
    lexicon: Lexicon | None = None,
    ssml: bool = False,
    language: str = "zh",
    readings: str = "cn",
    punctuation: str = "none",
    brackets: str = "speak",
    already_named: set[str] | None = None,
) -> Iterator[tuple[str, list[Utterance]]]:
    """Each sentence as normalised, and as it is to be spoken, with offsets into the whole text.

    An iterable is consecutive pieces of one text. ``language`` decides how a sentence of nothing
    but numbers is read. ``readings`` is "cn" for the mainland's or "tw" for Taiwan's, and
    ``punctuation="all"`` names every mark. ``brackets="skip"`` leaves out stage directions.
    What cannot be spoken is named once in a warning, and added to ``already_named``.
    """
    options = ReadingOptions(lexicon, language, readings, punctuation, brackets)
    return _read(text, options, ssml, set() if already_named is None else already_named)


def _read(
    text: str | Iterable[str], options: ReadingOptions, ssml: bool, named: set[str]
) -> Iterator[tuple[str, list[Utterance]]]:
    pieces = [text] if isinstance(text, str) else text
    document = None
    if ssml:
        from ttsselect.frontend.ssml.parser import SsmlDocument

        document = SsmlDocument(pieces, options.language)
        pieces = document.plain_text()
    else:
        pieces = blank_thoughts(pieces)
    if options.brackets == "skip":
        pieces = blank_directions(pieces)
    found = split_sentences(pieces)
    footnote_marks: list[str] = []
    if options.punctuation != "all":
        found = drop_marks_after_stops(found, footnote_marks)
    sentences = (sentence for sentence in found if not sentence.text.isspace())
    opening = list(islice(sentences, 1))
    if opening and is_lone_mark(opening[0].text):
        opening += islice(sentences, 1)
        if len(opening) == 1:  # it is the whole text, and would otherwise be silence
            options = replace(options, punctuation="all")
    for offset, written, is_cut_short in chain(opening, sentences):
        traced = Traced.at(written, offset)
        if document:
            traced = replace(document.slice(offset, offset + len(written)), text=written)
        reading = read_sentence(
            traced,
            options,
            given=document.given if document else None,
            last_break=Break.CLAUSE if is_cut_short else Break.SENTENCE,
        )
        _name_skipped(reading.skipped, named)
        utterances = list(_utterances(reading))
        yield reading.normalized, list(map(document.apply, utterances)) if document else utterances
    _name_skipped(footnote_marks, named)


def _utterances(reading: AnalysedSentence) -> Iterator[Utterance]:
    """Numbers can swell a sentence, so it is cut again at its clauses."""
    tokens = reading.tokens
    while len(tokens) > _MOST_TOKENS:
        last = max(range(_MOST_TOKENS), key=lambda i: (min(tokens[i].break_after, Break.CLAUSE), i))
        yield Utterance(tuple(tokens[: last + 1]))
        tokens = tokens[last + 1 :]
    if tokens:
        yield Utterance(tuple(tokens), question=reading.question)


def _name_skipped(skipped: list[str], named: set[str]) -> None:
    if named.issuperset(skipped):
        return
    new = [item for item in dict.fromkeys(skipped) if item not in named]
    named.update(new)
    names = [
        item if item.isprintable() else " ".join(f"U+{ord(character):04X}" for character in item)
        for item in new[:_MOST_NAMED]
    ]
    more = f" and {len(new) - _MOST_NAMED} more" if len(new) > _MOST_NAMED else ""
    message = f"skipped what cannot be spoken: {' '.join(names)}{more}"
    warn(message, code="skipped", subject=" ".join(names) + (" …" if more else ""))
