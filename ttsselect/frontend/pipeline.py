"""Runs the front end's steps on one sentence."""

import re
from dataclasses import replace
from typing import NamedTuple

from ttsselect.frontend.dictionary.tokenisation import split_compounds, split_words
from ttsselect.frontend.g2p.inline_readings import Given, take_glosses, take_inline_readings
from ttsselect.frontend.g2p.polyphones import choose_readings, offer_everyday_readings
from ttsselect.frontend.normalise.formulas import MINUS
from ttsselect.frontend.normalise.normaliser import Normaliser
from ttsselect.frontend.normalise.punctuation_names import name_english_marks
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.options import ReadingOptions
from ttsselect.frontend.prosody.phrasing import mark_breaks
from ttsselect.frontend.prosody.sandhi import apply_sandhi, merge_erhua
from ttsselect.frontend.records import BREAK_MARKS, Kind, Tokens, Word
from ttsselect.records.utterance import Break, EnglishWord, Syllable

_ENGLISH_WORD = re.compile("[A-Za-z][a-z]|[A-Z]{2} [A-Z]{2}")
_JIEBA_TAGS = {"v": "v", "adj": "a", "adv": "d"}
_QUESTION_MARK = re.compile(r"[?？]\W*$")
_QUESTION_WORDING = re.compile(
    r"吗\W*$|^(?!.*(?:知道|清楚|明白|告诉|没|不管|无论|问))"
    r".*(?:(?<!不)(.)不\1|什么|哪[儿里]|谁|多少钱?|怎么[样办]|几[点岁])[了呢啊呀]?$"
)
# The English front end knows no marks of ours.
_ENGLISH_MARKS = {ord(MINUS): "-"} | {
    ord(mark): "," if strength >= Break.PHRASE else " " for strength, mark in BREAK_MARKS.items()
}


class AnalysedSentence(NamedTuple):
    """A sentence's normalised text and tokens, and what in it could not be spoken."""

    normalized: str
    tokens: Tokens
    question: bool
    skipped: list[str]


def read_sentence(
    text: Traced,
    options: ReadingOptions,
    *,
    given: Given | None = None,
    last_break: Break = Break.SENTENCE,
    is_transcript: bool = False,
) -> AnalysedSentence:
    """Take one sentence through every stage of the front end."""
    given = {} if given is None else given
    skipped: list[str] = []
    text = take_glosses(take_inline_readings(text, given), given)
    name_marks = options.punctuation == "all"
    scanned = Normaliser(text, options.lexicon, given, skipped, name_marks=name_marks)
    has_hanzi = any(word.kind is Kind.HANZI for word in scanned.words)
    if not has_hanzi and (options.language == "en" or any(map(_is_english, scanned.words))):
        english = replace(scanned.cleaned, text=scanned.cleaned.text.translate(_ENGLISH_MARKS))
        english = name_english_marks(english) if name_marks else english
        normalized, tokens = english.text, _read_latin(english, options, among_chinese=False)
        if tokens:
            tokens[-1] = replace(tokens[-1], break_after=last_break)
    else:
        normalized = scanned.normalized
        tokens = _read_mandarin(scanned.words, options, last_break, is_transcript)
    question = _QUESTION_MARK.search(normalized) or _QUESTION_WORDING.search(normalized[-30:])
    is_question = bool(question) and last_break == Break.SENTENCE
    return AnalysedSentence(normalized, tokens, is_question, skipped)


def read_words(stretches: list[Word], options: ReadingOptions) -> list[Word]:
    """The words of normalised text, with their readings before sandhi."""
    words = split_words(stretches)
    for word in words:
        if word.kind is Kind.LATIN:
            starts = [c.offset for c in word.characters]
            text = Traced(word.text, starts, [c.end_offset for c in word.characters])
            word.latin_tokens = _read_latin(text, options, among_chinese=True)
            if word.latin_tokens:
                word.tag = _JIEBA_TAGS.get(word.latin_tokens[-1].part_of_speech, "n")
    choose_readings(words)
    if options.readings == "tw":
        from ttsselect.frontend.g2p.taiwan import use_taiwan_readings

        use_taiwan_readings(words)
    return merge_erhua(list(split_compounds(words)))


def _is_english(word: Word) -> bool:
    """The parts of an address have no tag, and are no words."""
    return word.kind is Kind.LATIN and bool(word.tag and _ENGLISH_WORD.search(word.text))


def _read_latin(text: Traced, options: ReadingOptions, among_chinese: bool) -> Tokens:
    from ttsselect.frontend.english import read_english

    entries = options.lexicon.english if options.lexicon else None
    return read_english(text, entries, among_chinese=among_chinese)


def _read_mandarin(
    stretches: list[Word], options: ReadingOptions, last_break: Break, is_transcript: bool
) -> Tokens:
    words = read_words(stretches, options)
    if not is_transcript:  # an aligner should not be tempted by what nobody says
        offer_everyday_readings(words)
    words = mark_breaks(words)
    if words:
        words[-1].break_after = last_break
    apply_sandhi(words, keep_full_tones=options.readings == "tw")
    return [token for word in words for token in _tokens(word)]


def _tokens(word: Word) -> Tokens:
    if word.kind is Kind.LATIN:
        *first, last = word.latin_tokens
        # Half of a prosodic word cannot be English.
        least = Break.WORD if isinstance(last, EnglishWord) else Break.NONE
        return [*first, replace(last, break_after=max(word.break_after, least))]
    final = word.characters[-1]
    return [
        Syllable(
            text=character.text,
            offset=character.offset,
            end_offset=character.end_offset,
            part_of_speech=word.tag,
            ends_word=character is final,
            break_after=word.break_after if character is final else Break.NONE,
            lexical=character.lexical,
            pinyin=character.pinyin,
            other_readings=character.other_readings,
        )
        for character in word.characters
    ]
