"""Cuts written English into the words to be said, each with the span that it is read from.

The text has been folded, so its letters have no accents.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ttsselect.errors import warn
from ttsselect.frontend.english.arpabet import Pronunciation
from ttsselect.frontend.english.dictionary import DATA, likeliest_tag, terms
from ttsselect.frontend.english.g2p import add_s, is_listed
from ttsselect.frontend.english.initialisms import is_spelled_out, letter_name
from ttsselect.frontend.english.numbers import read_number
from ttsselect.frontend.records import data_rows
from ttsselect.records.utterance import Break

_ABBREVIATIONS = {row[0]: row[1] for row in data_rows(DATA / "abbreviations.tsv")}
_AFTER_A_NAME = {"St": "street", "Dr": "drive"}
_MAY_END_A_SENTENCE = {"etc", "Inc", "Ltd", "Corp", "Jr", "Sr", "a.m", "p.m"}
_SYMBOLS = {
    "&": "and", "+": "plus", "@": "at", "=": "equals", "%": "percent", "#": "hash", "$": "dollar",
    "€": "euro", "£": "pound", "¥": "yuan", "°": "degrees", "×": "times", "÷": "divided by",
    "±": "plus or minus", "§": "section", "©": "copyright", "²": "squared", "³": "cubed",
    "≈": "approximately",
}  # fmt: skip
_SYMBOLS_IN_CONTEXT = [
    (re.compile(r"(?<=\b[A-Ga-g])#"), "sharp"),
    (re.compile(r"(?<=\w)\.(?=[a-z]|[A-Z]{2})|(?<![^\s(])\.(?=[A-Za-z]{2})"), "dot"),
    (re.compile(r"://"), "colon slash slash"),
    (re.compile(r"(?<!\b[A-Z])/(?=\w)|/(?=\w\w)"), "slash"),
    (re.compile(r"(?<=[\d ])<(?=[\d ])"), "less than"),
    (re.compile(r"(?<=[\d ])>(?=[\d ])"), "greater than"),
]
_SENTENCE_END = re.compile(r"[!?]+|\.(?!\.)")
_CLAUSE_END = re.compile(r"\.{2,}|[,;:()\[\]—–…]|--+|(?<= )-(?= )")
_WORD = re.compile(r"(?:(?<!\w)'(?=(?:em|tis|twas|til)\b))?[A-Za-z]+(?:'[A-Za-z]+)*")
_ABBREVIATION = re.compile(
    f"({'|'.join(map(re.escape, sorted(_ABBREVIATIONS, key=len, reverse=True)))})"
    r"(?:(?<=\.)|(?![\w'])\.?)"
)
_INITIALS = re.compile(r"(?:[A-Z]\.)+[A-Z]\b\.?|(?!I)[A-Z]\.(?= [A-Z])")
_CAMEL_PART = re.compile(r"[A-Z]{2,}'?s(?![a-z])|[A-Z]+(?![a-z'])|(?:Mc|[DO]')?[A-Z]?[a-z']+")
_PLAIN_MARKS = str.maketrans("’‘，；！？（）。、", "'',;!?().,")
_LONGEST_ENTRY = 60  # characters


@dataclass(slots=True)
class WrittenWord:
    """An English word or letter to be spoken, and its span in the text."""

    text: str
    start: int
    end: int
    phones: Pronunciation | None = None  # already settled, as by the user's lexicon
    spelled: bool = False  # a letter; with no phones, a Mandarin voice may name it
    ends_word: bool = True
    break_after: Break = Break.WORD


def is_abbreviation(word: str) -> bool:
    """Whether a dot after `word` belongs to it, and so does not end the sentence."""
    if word in _MAY_END_A_SENTENCE:
        return False
    listed = word in _ABBREVIATIONS or f"{word}." in _ABBREVIATIONS
    return listed or bool(re.fullmatch(r"(?:[A-Z]\.)+[A-Z]|(?!I)[A-Z]", word))


def split_words(text: str, entries: Mapping[str, Pronunciation]) -> list[WrittenWord]:
    """The words to be spoken. `entries` are the user's own pronunciations."""
    text = text.translate(_PLAIN_MARKS)
    shouted = _is_shouted(text)
    words: list[WrittenWord] = []
    position = 0
    while position < len(text):
        found = (
            _user_entry(text, position, entries)
            or _expansion(text, position)
            or _written_word(text, position, entries, shouted)
        )
        if found:
            words += found
            position = found[-1].end
        elif mark := _SENTENCE_END.match(text, position) or _CLAUSE_END.match(text, position):
            strength = Break.SENTENCE if mark.re is _SENTENCE_END else Break.CLAUSE
            if words:
                words[-1].break_after = max(words[-1].break_after, strength)
            position = mark.end()
        else:
            if text[position].isalnum():
                message = f"skipped {text[position]!r}, which has no English reading"
                warn(message, code="not_english", subject=text[position])
            position += 1
    return words


def _is_shouted(text: str) -> bool:
    """Several words, all in capitals, and most of them ordinary ones."""
    words = re.findall("[A-Z]{2,}", text) if text.isupper() else []
    ordinary = sum(bool(likeliest_tag(word.lower())) for word in words)
    return ordinary >= 2 and ordinary > 0.7 * len(words)


def _user_entry(text: str, start: int, entries: Mapping[str, Pronunciation]) -> list[WrittenWord]:
    """The longest entry that starts here and does not end inside a word."""
    if entries and not text[start].isspace():
        for end in range(min(len(text), start + _LONGEST_ENTRY), start, -1):
            written = text[start:end]
            phones = entries.get(written) or entries.get(written.lower())
            if phones and not re.fullmatch(r"[A-Za-z][A-Za-z']|\d\d", text[end - 1 : end + 1]):
                return [WrittenWord(written, start, end, phones)]
    return []


def _expansion(text: str, start: int) -> list[WrittenWord]:
    """A number, abbreviation or symbol in words."""
    if text[start].isspace() and not text[start - 1 : start].isdigit():
        return []
    if number := read_number(text, start):
        return _say(number[0], start, number[1])
    if match := _ABBREVIATION.match(text, start):
        words = _ABBREVIATIONS[match[1]]
        follows_name = re.search(r"\s[A-Z\d]\w* $", text[max(0, start - 30) : start])
        if follows_name and not re.match(" [A-Z]", text[match.end() : match.end() + 2]):
            words = _AFTER_A_NAME.get(match[1], words)
        has_capital_next = text[match.end() : match.end() + 2].strip().isupper()
        ends_sentence = match[1] in _MAY_END_A_SENTENCE and has_capital_next
        return _say(words, start, match.end(1) if ends_sentence else match.end())
    if match := _INITIALS.match(text, start):
        letters = _letters(match[0].replace(".", ""), start)
        for index, letter in enumerate(letters):
            letter.start, letter.end = start + 2 * index, min(start + 2 * index + 2, match.end())
        return letters
    for pattern, words in _SYMBOLS_IN_CONTEXT:
        if match := pattern.match(text, start):
            return _say(words, start, match.end())
    greek = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(text[start], ""))
    return _say(greek[1].lower() if greek else _SYMBOLS.get(text[start], ""), start, start + 1)


def _say(words: str, start: int, end: int) -> list[WrittenWord]:
    return [WrittenWord(word, start, end, spelled=word.isupper()) for word in words.split()]


def _written_word(
    text: str, start: int, entries: Mapping[str, Pronunciation], shouted: bool
) -> list[WrittenWord]:
    match = _WORD.match(text, start)
    if not match:
        return []
    word, end = match[0], match.end()
    if word.lower() in terms():
        return [WrittenWord(word, start, end)]
    if word.endswith("in") and text[end : end + 1] == "'" and not is_listed(word):
        word, end = word + "'", end + 1
    if word in ("a", "A", "I", "i") and _is_article_or_pronoun(text, start):
        return [WrittenWord(word, start, end)]
    words = []
    for offset, part in _camel_parts(word):
        first = start + offset
        stem = part if part == "IT'S" else re.sub(r"(?<=[A-Z]{2})s$|'[sS]$", "", part)
        if phones := entries.get(part) or entries.get(part.lower()):
            words.append(WrittenWord(part, first, first + len(part), phones))
        elif stem.isalpha() and (len(stem) == 1 or is_spelled_out(stem, shouted=shouted)):
            letters = _letters(stem, first)
            if stem != part or (len(word) == 1 and re.match("-[a-z]{3}", text[end : end + 4])):
                _keep_english(letters, ending=part[len(stem) :])
            words += letters
        else:
            words.append(WrittenWord(part, first, first + len(part)))
    return words


def _keep_english(letters: list[WrittenWord], ending: str) -> None:
    """GPUs and T-shirt are English words, though made with letters."""
    for letter in letters:
        letter.phones = letter_name(letter.text)
    if ending:
        last = letters[-1]
        last.phones = add_s(letter_name(last.text))
        last.text, last.end = last.text + ending, last.end + len(ending)


def _is_article_or_pronoun(text: str, start: int) -> bool:
    """As against the letter of "vitamin A", "a.txt" or "I/O"."""
    before, after = text[max(0, start - 8) : start], text[start + 1 : start + 8]
    if text[start] in "Ii":
        return len(text) > 1 and not re.match(r"[-/_\d]", after) and not before[-1:].isdigit()
    if not re.match(r"""\s+["'“$€£¥]?\w""", after) or re.match(r" (?:and|or|is|to|[B-Z])\b", after):
        return False
    return text[start] == "a" or text.isupper() or not re.search(r"\w ?$", before)


def _camel_parts(word: str) -> Iterator[tuple[int, str]]:
    """OpenPDF is two words, but McDonald and YouTube are listed whole."""
    parts = list(_CAMEL_PART.finditer(word))
    has_acronym = any(len(part[0]) > 1 and part[0].isupper() for part in parts)
    is_listed_whole = is_listed(word.removesuffix("'s")) and not has_acronym and len(word) > 3
    if word in terms() or is_listed_whole or word.isupper():
        yield 0, word
    else:
        yield from ((part.start(), part[0]) for part in parts if part[0].strip("'"))


def _letters(acronym: str, start: int) -> list[WrittenWord]:
    return [
        WrittenWord(letter, start + i, start + i + 1, spelled=True, ends_word=i == len(acronym) - 1)
        for i, letter in enumerate(acronym.upper())
    ]
