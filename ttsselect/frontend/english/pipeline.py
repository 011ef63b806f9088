"""English text to tokens: words, parts of speech, phones, accents and phrase breaks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ttsselect.errors import TtsselectError
from ttsselect.frontend.english.arpabet import (
    CONSONANTS,
    VOWELS,
    Pronunciation,
    is_vowel,
    syllabify,
    word_set,
)
from ttsselect.frontend.english.g2p import pronounce
from ttsselect.frontend.english.initialisms import letter_name
from ttsselect.frontend.english.tagging import CONTENT_CLASSES, tag_clause, word_class
from ttsselect.frontend.english.tokenisation import WrittenWord, split_words
from ttsselect.records.utterance import Break, EnglishWord, Token

_SHORTEST_PHRASE = 6  # words, on each side of a break that has no punctuation
_ACCENTED_FUNCTION_WORDS = word_set("no all both every each why how what never nothing")
_NEIGHBOURHOOD = 4  # words on each side that may decide a homograph


@dataclass(frozen=True, slots=True, kw_only=True)
class Letter(Token):
    """A capital letter for the Mandarin voice to name."""


def read_english(
    text: str,
    offset: int = 0,
    entries: Mapping[str, Pronunciation] | None = None,
    *,
    among_chinese: bool = False,
) -> list[EnglishWord | Letter]:
    """The tokens of a stretch of English that starts at `offset` of the whole input.

    `entries` are the user's pronunciations. Letters come only `among_chinese`; otherwise an
    acronym is one English word for each letter.
    """
    tokens: list[EnglishWord | Letter] = []
    for clause in _clauses(split_words(text, entries or {})):
        spoken = _mark_phrases(_weaken(_read_clause(clause, offset)))
        for word, token in zip(clause, spoken, strict=True):
            is_letter = among_chinese and word.spelled and not word.phones
            tokens.append(_as_letter(token) if is_letter else token)
    return tokens


def parse_pronunciation(written: str) -> Pronunciation:
    """A lexicon entry's phones, given in ARPAbet ("K Y UW1 B") or respelled ("cube control")."""
    parts = tuple(written.split())
    phones = CONSONANTS | {vowel + stress for vowel in VOWELS for stress in "012"}
    if set(parts) <= phones and any(map(is_vowel, parts)):
        return parts
    stressless = VOWELS.intersection(parts) and set(parts) <= VOWELS | CONSONANTS
    if not stressless and re.fullmatch(r"[A-Za-z][A-Za-z' -]*", written.strip()):
        words = read_english(written)
        return tuple(p for word in words if isinstance(word, EnglishWord) for p in word.phones)
    raise TtsselectError(
        f"{written!r} is not an English pronunciation; write ARPAbet with a stress digit on "
        "every vowel (K Y UW1 B) or English words that sound alike (cube control)"
    )


def _clauses(words: Sequence[WrittenWord]) -> Iterator[Sequence[WrittenWord]]:
    start = 0
    for end, word in enumerate(words, 1):
        if word.break_after >= Break.CLAUSE or end == len(words):
            yield words[start:end]
            start = end


def _read_clause(clause: Sequence[WrittenWord], offset: int) -> list[EnglishWord]:
    lower = ["alphabet" if word.spelled else word.text.lower() for word in clause]
    tokens = []
    for index, (word, tag) in enumerate(zip(clause, tag_clause(lower), strict=True)):
        if word.spelled:
            phones = word.phones or letter_name(word.text)
        else:
            neighbours = lower[max(0, index - _NEIGHBOURHOOD) : index + _NEIGHBOURHOOD + 1]
            phones = word.phones or pronounce(word.text, tag, neighbours)
        part_of_speech = word_class(lower[index], tag)
        # A clause never trails off on a preposition or an auxiliary: "turned in", "yes it is".
        stranded = index == len(clause) - 1 and (part_of_speech != "pro" or index == 0)
        stressed = lower[index] in _ACCENTED_FUNCTION_WORDS or lower[index].endswith("n't")
        tokens.append(
            EnglishWord(
                text=word.text,
                offset=offset + word.start,
                end_offset=offset + word.end,
                part_of_speech=part_of_speech,
                ends_word=word.ends_word,
                break_after=word.break_after if word.ends_word else Break.NONE,
                syllables=syllabify(phones),
                accented=part_of_speech in CONTENT_CLASSES or stranded or stressed,
            )
        )
    return tokens


def _weaken(clause: list[EnglishWord]) -> list[EnglishWord]:
    """The forms of "the" and "to" that depend on the next sound."""
    for index, following in enumerate(clause[1:]):
        written, before_vowel = clause[index].text.lower(), is_vowel(following.phones[0])
        if written == "the" and before_vowel:
            clause[index] = replace(clause[index], syllables=(("DH", "IY0"),))
        elif written == "to":
            vowel = "UW0" if before_vowel else "AH0"
            clause[index] = replace(clause[index], syllables=(("T", vowel),))
    return clause


def _mark_phrases(clause: list[EnglishWord]) -> list[EnglishWord]:
    """Festival's rule: break between a content word and a function word, far from other breaks."""
    start = 0
    for index in range(len(clause) - _SHORTEST_PHRASE):
        word, following = clause[index : index + 2]
        if (
            index + 1 - start >= _SHORTEST_PHRASE
            and word.part_of_speech in CONTENT_CLASSES
            and following.part_of_speech not in CONTENT_CLASSES
            and following.part_of_speech != "pro"
            and following.text.lower() != "of"
            and not (word.part_of_speech == "v" and following.part_of_speech in ("det", "pps"))
        ):
            clause[index] = replace(word, break_after=Break.PHRASE)
            start = index + 1
    return clause


def _as_letter(token: EnglishWord) -> Letter:
    return Letter(
        text=token.text,
        offset=token.offset,
        end_offset=token.end_offset,
        part_of_speech=token.part_of_speech,
        ends_word=token.ends_word,
        break_after=token.break_after,
    )
