"""The whole text of a long recording, as one run of tokens."""

import re
from bisect import bisect_left
from collections.abc import Set
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ttsselect.corpus_tools.entries import CueTime, Entry, TextOptions
from ttsselect.frontend import read_transcript
from ttsselect.frontend.normalise.sentence_splitting import split_sentences
from ttsselect.records.utterance import Break, EnglishWord, Seconds, Syllable, Utterance

_CLOSING_MARKS = re.compile(r"[^\w\s“‘「『（(《【\[]*")
_PUNCTUATED_SHARE = 0.1  # of cues end a sentence, where subtitles have punctuation


@dataclass(frozen=True, slots=True)
class LongText:
    """Tokens with offsets into `text`, and what else the text tells of some, by their indexes."""

    text: str
    language: str
    tokens: tuple[Syllable | EnglishWord, ...]
    question_ends: Set[int] = frozenset()
    cue_starts_s: dict[int, Seconds] = field(default_factory=dict)
    is_punctuated: bool = True  # else the ends of cues stand for its commas and full stops

    def ends_word(self, index: int) -> bool:
        """Whether a word ends after this token. A number is one word."""
        token, following = self.tokens[index], self.tokens[index + 1 : index + 2]
        return not following or (token.ends_word and token.end_offset <= following[0].offset)

    def ends_clause(self, index: int) -> bool:
        """Whether a clause or a cue ends after this token."""
        return self.tokens[index].break_after >= Break.CLAUSE or index + 1 in self.cue_starts_s

    def starts_clause(self, index: int) -> bool:
        """Whether one starts with this token."""
        return index == 0 or self.ends_clause(index - 1)

    def written(self, span: range) -> str:
        """These tokens as they were written, with the marks that close them."""
        tokens = self.tokens[span.start : span.stop]
        if not self.text or not tokens:
            return " ".join(token.text for token in tokens)
        closing = _CLOSING_MARKS.match(self.text, tokens[-1].end_offset)
        return self.text[tokens[0].offset : closing.end() if closing else None]

    def utterance(self, span: range, breaks: dict[int, Break]) -> Utterance:
        """These tokens with offsets into `written`, and with at least these breaks after them."""
        first = self.tokens[span.start].offset
        tokens = (
            replace(
                token,
                offset=token.offset - first,
                end_offset=token.end_offset - first,
                break_after=max(token.break_after, breaks.get(index, Break.NONE)),
            )
            for index, token in enumerate(self.tokens[span.start : span.stop], span.start)
        )
        return Utterance(tuple(tokens), question=span[-1] in self.question_ends)


def read_long_text(entry: Entry, options: TextOptions) -> LongText:
    """The entry's text, or its pinyin."""
    if entry.pinyin or entry.breaks:
        return LongText(entry.text, options.language, entry.utterance(options).tokens)
    return _read(entry.text, entry.cues, options)


@lru_cache(maxsize=1)  # the chapters of a book may share its text
def _read(text: str, cues: tuple[CueTime, ...], options: TextOptions) -> LongText:
    tokens: list[Syllable | EnglishWord] = []
    question_ends = set()
    for offset, written, is_cut_short in split_sentences([text]):
        sentence = read_transcript(written, language=options.language, readings=options.readings)
        tokens += [
            replace(token, offset=token.offset + offset, end_offset=token.end_offset + offset)
            for token in sentence.tokens
        ]
        if sentence.tokens and is_cut_short:
            strength = Break.WORD if written[-1].isalnum() else Break.CLAUSE
            tokens[-1] = replace(tokens[-1], break_after=strength)
        elif sentence.tokens and sentence.question:
            question_ends.add(len(tokens) - 1)
    offsets = [token.offset for token in tokens]
    starts_s = {bisect_left(offsets, cue.offset): cue.start_s for cue in cues}
    starts_s.pop(len(tokens), None)  # of a cue after the last word
    is_punctuated = len(re.findall(r"[。！？!?]|\.(?!\d)", text)) >= _PUNCTUATED_SHARE * len(cues)
    return LongText(text, options.language, tuple(tokens), question_ends, starts_s, is_punctuated)
