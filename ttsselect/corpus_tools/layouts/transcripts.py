"""The notations inside one transcript: plain text, break marks, pinyin and zhuyin."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain, zip_longest

from ttsselect.corpus_tools.entries import CueTime
from ttsselect.errors import TtsselectError
from ttsselect.frontend.g2p.pinyin import parse_readings, run_together_readings
from ttsselect.frontend.records import HANZI as _HAN
from ttsselect.records.utterance import Break

HANZI = re.compile(f"[{_HAN}]")
_WIDE = f"{_HAN}\u3001-\u303f\uff01-\uff0f\uff1a-\uff20"
_SPACE_BETWEEN_WORDS = re.compile(f"(?<=[{_WIDE}]) (?=[{_WIDE}])")
_BREAK_MARK = re.compile(r" ?#([1-4])")
_NOISE_TAG = re.compile(r"[<\[](?:unk|sil|spk|fil|\w*noise|laugh\w*|breath|cough)[>\]]", re.I)
_ENGLISH_PHONES = re.compile(r"(?<![^\s/])[A-Z]{1,2}[0-2]?(?![^\s/])")
_SEPARATORS = re.compile(r"[^\w:\u0300-\u030c˙]+|_+")
_ZHUYIN_TONES = str.maketrans("12345", "ˉˊˇˋ˙")
_TONE_MARKS = "\u0304\u0301\u030c\u0300"
_FEWEST_READINGS = 2  # one word like a1 among Hanzi may be a label


@dataclass(frozen=True, slots=True)
class Transcript:
    """A recording's text, with any readings, breaks and times that came with it."""

    text: str
    pinyin: tuple[str, ...] | None = None
    breaks: Mapping[int, Break] | None = None
    speaker: str = ""
    cues: tuple[CueTime, ...] = ()
    is_shared: bool = False  # by several recordings, each of which says a part


def tidied(line: str) -> str:
    """Without noise tags, and without the spaces that a corpus puts between Chinese words."""
    return _SPACE_BETWEEN_WORDS.sub("", _without_noise(line))


def _without_noise(line: str) -> str:
    return " ".join(_NOISE_TAG.sub(" ", line).split())


def parse_transcript(lines: Sequence[str], language: str) -> Transcript:
    """Read text, a line of pinyin, or both. Raises TtsselectError if there is neither."""
    lines = [line for line in map(_without_noise, lines) if line]
    if not any(character.isalnum() for line in lines for character in line):
        raise TtsselectError("the transcript is empty")
    if language != "zh":
        return Transcript(" ".join(lines))
    readings = [spelled_readings(line) for line in lines]
    first_spelled = next((i for i, found in enumerate(readings) if found), len(lines))
    if faulty := next(filter(looks_spelled, lines[:first_spelled]), None):
        typo = next((word for word in faulty.split() if not spelled_readings(word)), faulty)
        raise TtsselectError(f"{typo!r} in its pinyin is not a syllable; write it like lv4")
    pinyin = tuple(chain(*readings))
    # After the pinyin, THCHS-30 has a line of phones: no more than that pinyin again.
    text = " ".join([*lines[:first_spelled], *filter(HANZI.search, lines[first_spelled:])])
    if not pinyin:
        text, pinyin = _unzip(text)
    if not pinyin and not HANZI.search(text) and not re.search(r"\d", text):
        raise TtsselectError(
            "the transcript has no Hanzi and no pinyin with tones; for English use --language en"
        )
    text, breaks = _take_break_marks(_SPACE_BETWEEN_WORDS.sub("", text))
    return Transcript(text, pinyin or None, breaks or None)


def has_words(line: str, language: str) -> bool:
    """False for bare numbers, and in Mandarin for Latin labels that are not pinyin."""
    if language != "zh":
        return any(map(str.isalpha, line))
    return bool(HANZI.search(line) or spelled_readings(line))


def spelled_readings(line: str) -> tuple[str, ...]:
    """The syllables of a line that is all zhuyin or toned pinyin, and otherwise none."""
    if HANZI.search(line):
        return ()
    if re.search("[a-z]", line):
        line = _ENGLISH_PHONES.sub(" ", line)
    words = [word for word in _SEPARATORS.split(_BREAK_MARK.sub(" ", line).lower()) if word]
    if not re.search(f"[1-6ㄅ-ㄩ{_TONE_MARKS}]", unicodedata.normalize("NFD", "".join(words))):
        return ()
    readings = [_word_readings(unicodedata.normalize("NFC", word)) for word in words]
    return tuple(chain(*readings)) if all(readings) else ()


def looks_spelled(line: str) -> bool:
    """Whether a line is meant as pinyin, even if it has a slip in it."""
    words = [word for word in line.split() if not word.isupper()]
    toned = sum(bool(re.fullmatch(r"[a-zü:]{1,7}\d\W*", word)) for word in words)
    return bool(spelled_readings(line)) or (not HANZI.search(line) and toned > len(words) / 2)


@cache
def _word_readings(word: str) -> tuple[str, ...]:
    if re.search("[ㄅ-ㄩ]", word):
        word = word.translate(_ZHUYIN_TONES)
        if re.search("[^ㄅ-ㄩˉˊˇˋ˙]", word):
            return ()
    try:
        if word.isascii() and word.isalpha():  # all its tones are neutral
            return tuple(run_together_readings(word) or parse_readings(word))
        # Baker's tone 6 is a third tone that was spoken as a second.
        return tuple(parse_readings(word.replace("6", "2").replace("0", "5")))
    except TtsselectError:
        return ()


def _unzip(text: str) -> tuple[str, tuple[str, ...]]:
    """Take AISHELL-3's `我 wo3 们 men5` apart; other text is returned whole."""
    words = [word for word in text.split() if any(map(str.isalnum, word))]
    pairs = list(zip_longest(words[::2], words[1::2], fillvalue=""))
    faulty = [pair for pair in pairs if not (HANZI.match(pair[0]) and spelled_readings(pair[1]))]
    spelled = [word for word in words if word.islower() and spelled_readings(word)]
    if faulty and len(spelled) >= max(len(words) / 3, _FEWEST_READINGS):
        # Read as plain text, its pinyin would become English words and numbers.
        raise TtsselectError(
            f"{' '.join(faulty[0]).strip()!r} is not Hanzi and its pinyin; write it like 绿 lv4"
        )
    if faulty:
        return text, ()
    written = "".join(word for word in text.split() if word not in words[1::2])
    return written, tuple(reading for _, word in pairs for reading in spelled_readings(word))


def _take_break_marks(marked: str) -> tuple[str, dict[int, Break]]:
    text, *rest = _BREAK_MARK.split(marked)
    breaks = {}
    for strength, piece in zip(rest[::2], rest[1::2], strict=True):
        last_spoken = max((i for i, letter in enumerate(text) if letter.isalnum()), default=None)
        if last_spoken is not None:
            breaks[last_spoken] = Break(int(strength))
        text += piece.lstrip() if HANZI.match(piece.lstrip()) else piece
    return text, breaks
