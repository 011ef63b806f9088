"""English text to tokens: words, parts of speech, phones, accents and phrase breaks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ttsselect.errors import TtsselectError
from ttsselect.frontend.english.arpabet import (
    CONSONANTS,
    VOWELS,
    Pronunciation,
    is_vowel,
    syllabify,
)
from ttsselect.frontend.english.g2p import pronounce
from ttsselect.frontend.english.initialisms import letter_name
from ttsselect.frontend.english.tagging import CONTENT_CLASSES, tag_clause, word_class
from ttsselect.frontend.english.tokenisation import WrittenWord, split_words
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import Tokens
from ttsselect.records.utterance import Break, EnglishWord, Syllable

_SHORTEST_PHRASE = 6  # words, on each side of a break that has no punctuation
_ALWAYS_ACCENTED = {"no", "all", "both", "every", "each", "why", "how", "what", "never", "nothing"}
_NEIGHBOURHOOD = 4  # words on each side that may decide a homograph
_MANDARIN_LETTERS = {
    "A": "ei1", "B": "bi4", "C": "xi1", "D": "di4", "E": "yi4", "F": "ai1 fu5", "G": "ji4",
    "H": "ei1 chi5", "I": "ai4", "J": "zhei4", "K": "kei4", "L": "ai1 lou5", "M": "ai1 mu5",
    "N": "en1", "O": "ou1", "P": "pi1", "Q": "kiu4", "R": "a4 er5", "S": "ai1 si5", "T": "ti4",
    "U": "you1", "V": "wei1", "W": "da2 bu5 liu5", "X": "ai1 ke4 si5", "Y": "wai4", "Z": "zei4",
}  # fmt: skip
# These fall only at the end of an acronym, and are high and level before it. B always falls,
# since bi1 is an obscenity.
_LEVEL_INSIDE_ACRONYM = frozenset("DEGJKQT")


def read_english(
    text: Traced, entries: Mapping[str, Pronunciation] | None = None, *, among_chinese: bool = False
) -> Tokens:
    """The tokens of a stretch of English. `entries` are the user's pronunciations.

    Letters have their Mandarin names `among_chinese`, and otherwise each is an English word.
    """
    tokens: Tokens = []
    for clause in _clauses(split_words(text.text, entries or {})):
        spoken = _mark_phrases(_weaken(_read_clause(clause, text)))
        for word, token in zip(clause, spoken, strict=True):
            if among_chinese and word.spelled and not word.phones:
                tokens += _in_mandarin(token, text.text[word.start])
            else:
                tokens.append(token)
    return tokens


def parse_pronunciation(written: str) -> Pronunciation:
    """A lexicon entry's phones, given in ARPAbet ("K Y UW1 B") or respelled ("cube control")."""
    parts = tuple(written.split())
    phones = CONSONANTS | {vowel + stress for vowel in VOWELS for stress in "012"}
    if set(parts) <= phones and any(map(is_vowel, parts)):
        return parts
    stressless = VOWELS.intersection(parts) and set(parts) <= VOWELS | CONSONANTS
    if not stressless and re.fullmatch(r"[A-Za-z][A-Za-z' -]*", written.strip()):
        words = read_english(Traced.at(written))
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


def _read_clause(clause: Sequence[WrittenWord], text: Traced) -> list[EnglishWord]:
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
        stressed = lower[index] in _ALWAYS_ACCENTED or lower[index].endswith("n't")
        tokens.append(
            EnglishWord(
                text=word.text,
                offset=text.starts[word.start],
                end_offset=text.ends[word.end - 1],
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
        kind, next_kind = word.part_of_speech, following.part_of_speech
        opens_phrase = next_kind not in {*CONTENT_CLASSES, "pro"} and following.text.lower() != "of"
        is_object = kind == "v" and next_kind in ("det", "pps")
        is_far = index + 1 - start >= _SHORTEST_PHRASE
        if is_far and kind in CONTENT_CLASSES and opens_phrase and not is_object:
            clause[index] = replace(word, break_after=Break.PHRASE)
            start = index + 1
    return clause


def _in_mandarin(letter: EnglishWord, written: str) -> Iterator[Syllable]:
    name = _MANDARIN_LETTERS[letter.text].split()
    if letter.text in _LEVEL_INSIDE_ACRONYM and not letter.ends_word:
        name = [name[0].replace("4", "1")]
    for index, reading in enumerate(name):
        is_last = index == len(name) - 1
        yield Syllable(
            text="" if index else written,
            offset=letter.offset,
            end_offset=letter.end_offset,
            part_of_speech="eng",
            ends_word=is_last and letter.ends_word,
            break_after=letter.break_after if is_last else Break.NONE,
            lexical=reading,
            pinyin=reading,
            spelled=True,
        )
