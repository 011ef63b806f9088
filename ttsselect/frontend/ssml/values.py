"""What the attributes of SSML's break, prosody, speak and phoneme mean."""

import math
import re
from dataclasses import replace
from enum import Enum, auto

from ttsselect.errors import TtsselectError, warn
from ttsselect.frontend.g2p.pinyin import parse_readings
from ttsselect.records.utterance import Break, Seconds, Style

_STRENGTHS = {
    "none": Break.NONE, "x-weak": Break.WORD, "weak": Break.PHRASE, "medium": Break.CLAUSE,
    "strong": Break.SENTENCE, "x-strong": Break.SENTENCE,
}  # fmt: skip
_AZURE_STRENGTH_STEP_S = 0.25
_ALIYUN_BREAK_S = 1.0
_STYLE_NAMES = ("rate", "pitch", "volume")
_SILENCE_DB = -120.0
# What the named levels stand for. W3C and Polly leave that to the voice, and Azure gives figures.
_LEVELS = {
    "rate": {"x-slow": "0.6", "slow": "0.8", "fast": "1.25", "x-fast": "1.6"},
    "pitch": {"x-low": "-4st", "low": "-2st", "high": "+2st", "x-high": "+4st"},
    "volume": {"silent": "0", "x-soft": "-12db", "soft": "-6db", "loud": "+4db", "x-loud": "+8db"},
}
_AZURE_LEVELS = {
    "rate": {"x-slow": "0.5", "slow": "0.64", "fast": "1.55", "x-fast": "2"},
    "pitch": {"x-low": "-45%", "low": "-20%", "high": "+20%", "x-high": "+45%"},
    "volume": {
        "silent": "0", "x-soft": "20", "soft": "40", "medium": "60", "loud": "80", "x-loud": "100",
    },
}  # fmt: skip
_LARGEST_SURE_CHANGE_PERCENT = 30
_ALIYUN_USUAL_VOLUME = 50
_ALIYUN_TAGS = ("emotion", "soundEvent", "vhml")
_UNSUPPORTED_ON_SPEAK = {"voice", "effect", "bgm", "encodeType", "sampleRate"}
# The front end does not know the voice, so a change in Hz is against this.
_NOMINAL_PITCH_HZ = 180.0
_LONGEST_PAUSE_S = 60.0
_AZURE_VOICE = re.compile(r"Neural\b|^Microsoft |^zh-[A-Z]{2}-")
_VALUE = re.compile(r"([-+]?)(\d{1,9}(?:\.\d*)?|\.\d+) ?([a-z%]*)")


class Dialect(Enum):
    """Whose meaning a tag has where the services differ."""

    W3C = auto()
    AZURE = auto()
    ALIYUN = auto()


def dialect_of(tag: str, attributes: dict[str, str]) -> Dialect | None:
    """The service that alone has this markup, if any."""
    has_azure_voice = tag == "voice" and _AZURE_VOICE.search(attributes.get("name", ""))
    if has_azure_voice or tag.startswith("mstts:") or "xmlns:mstts" in attributes:
        return Dialect.AZURE
    has_settings = tag == "speak" and attributes.keys() & {*_STYLE_NAMES, *_UNSUPPORTED_ON_SPEAK}
    if has_settings or tag in _ALIYUN_TAGS or attributes.get("alphabet") == "py":
        return Dialect.ALIYUN
    return None


def _refuse(name: str, value: str, examples: str) -> TtsselectError:
    return TtsselectError(f'SSML {name}="{value}" is not understood; write it like {examples}')


def _limit(name: str, value: float, lowest: float, highest: float) -> float:
    if not lowest <= value <= highest:
        warn(f"SSML {name} is kept between {lowest:g} and {highest:g}")
    return min(max(value, lowest), highest)


def _parse(value: str) -> tuple[bool, float, str | None]:
    """Whether it has a sign, the number, and its unit (None if it is no number)."""
    match = _VALUE.fullmatch(value.strip().lower())
    return (bool(match[1]), float(match[1] + match[2]), match[3]) if match else (False, 0.0, None)


def read_seconds(name: str, value: str) -> Seconds:
    """The length of a pause. A bare number is in milliseconds."""
    _, size, unit = _parse(value)
    if unit not in ("s", "ms", "") or size < 0:
        raise _refuse(name, value, "500ms or 1.5s")
    return _limit("break time (s)", size if unit == "s" else size / 1000, 0, _LONGEST_PAUSE_S)


def read_break(attributes: dict[str, str], dialect: Dialect) -> tuple[Break, Seconds | None]:
    """The strength of a <break>, and its length where it has a fixed one."""
    name = attributes.get("strength", "medium").lower()
    if name not in _STRENGTHS:
        raise _refuse("strength", name, ", ".join(_STRENGTHS))
    if "time" in attributes:
        seconds = read_seconds("time", attributes["time"])
    elif dialect is Dialect.ALIYUN and not attributes:
        seconds = _ALIYUN_BREAK_S
    elif dialect is Dialect.AZURE:
        seconds = _AZURE_STRENGTH_STEP_S * list(_STRENGTHS).index(name)
    else:
        return _STRENGTHS[name], None
    # Pauses are made between clauses, so a timed break ends one.
    return (max(_STRENGTHS[name], Break.CLAUSE), seconds) if seconds else (Break.NONE, 0.0)


def change_style(style: Style, attributes: dict[str, str], dialect: Dialect) -> Style:
    """The style inside a <prosody>. A name sets a value, and a number changes the outer one."""
    for name in attributes.keys() - _STYLE_NAMES:
        warn(f"SSML prosody {name} is not supported")
    rate, pitch, volume = (attributes.get(name, "").strip().lower() for name in _STYLE_NAMES)
    are_changes = dialect is Dialect.AZURE or _are_changes(rate, pitch)
    levels = _AZURE_LEVELS if dialect is Dialect.AZURE else _LEVELS
    if rate in (*levels["rate"], "medium", "default"):
        style, rate = replace(style, speed=1.0), levels["rate"].get(rate, "")
    if pitch in (*levels["pitch"], "medium", "default"):
        style, pitch = replace(style, pitch_semitones=0.0), levels["pitch"].get(pitch, "")
    if volume in (*levels["volume"], "medium", "default"):
        style, volume = replace(style, volume_db=0.0), levels["volume"].get(volume, "")
    volume_db = max(style.volume_db + _volume_db(volume, are_changes), _SILENCE_DB)
    return Style(
        _limit("rate", style.speed * _rate(rate, are_changes), 0.25, 4),
        _limit("pitch (semitones)", style.pitch_semitones + _pitch_semitones(pitch), -12, 12),
        _limit("volume (dB)", volume_db, _SILENCE_DB, 20),
    )


def speak_style(style: Style, attributes: dict[str, str]) -> Style:
    """The style inside a <speak>, where Aliyun sets it on scales of its own."""
    for name in attributes.keys() & _UNSUPPORTED_ON_SPEAK:
        warn(f"SSML speak {name} is not supported")
    prosody = {name: attributes[name] for name in _STYLE_NAMES if name in attributes}
    for name, value in prosody.items():
        _, size, unit = _parse(value)
        if unit != "":
            continue
        if name == "volume":
            multiple = size / _ALIYUN_USUAL_VOLUME
        elif 0 < size <= 2:  # CosyVoice gives a multiple
            multiple = size
        else:  # and the older service -500 for a half to 500 for double
            size = _limit(f"speak {name}", size, -500, 500)
            multiple = 1 / (1 - size / (1000 if size > 0 else 500))
        prosody[name] = f"{100 * (multiple - 1):+f}%"
    return change_style(style, prosody, Dialect.ALIYUN)


def _are_changes(rate: str, pitch: str) -> bool:
    """Whether a tag's unsigned percentages are Azure's changes, and not W3C's multiples.

    Nobody asks for a tenth of the speed, and W3C has no unsigned percentage of pitch.
    """
    rate_is_signed, size, unit = _parse(rate)
    pitch_is_signed, _, pitch_unit = _parse(pitch)
    has_azure_pitch = pitch_unit == "%" and not pitch_is_signed
    if rate_is_signed or unit != "%":
        return has_azure_pitch
    return size <= _LARGEST_SURE_CHANGE_PERCENT or (has_azure_pitch and size < 50)


def _rate(value: str, is_change: bool) -> float:
    is_signed, size, unit = _parse(value or "1")
    if unit not in ("%", ""):
        raise _refuse("rate", value, "slow, 80%, +20% or 1.2")
    if unit == "%":
        return 1 + size / 100 if is_signed or is_change else size / 100
    return 1 + size if is_signed or size == 0 else size


def _pitch_semitones(value: str) -> float:
    is_signed, size, unit = _parse(value or "0")
    if unit == "st" or (unit in ("hz", "") and not size):
        return size
    if unit not in ("%", "hz"):
        raise _refuse("pitch", value, "high, +2st or -10%")
    if unit == "%":
        ratio = 1 + size / 100
    else:
        ratio = 1 + size / _NOMINAL_PITCH_HZ if is_signed else size / _NOMINAL_PITCH_HZ
    return 12 * math.log2(max(ratio, 0.01))


def _volume_db(value: str, is_change: bool) -> float:
    is_signed, size, unit = _parse(value or "0db")
    if unit == "db":
        return size
    if unit not in ("%", ""):
        raise _refuse("volume", value, "loud, +6dB or 50%")
    is_change = is_signed or (unit == "%" and (is_change or not size))
    ratio = 1 + size / 100 if is_change else size / 100
    return 20 * math.log10(ratio) if ratio > 0 else _SILENCE_DB


def read_phonemes(phones: str, alphabet: str, text: str) -> list[str]:
    """The pinyin of a <phoneme>, or with a warning none if it is in another alphabet."""
    is_named_ours = bool(re.search("(?i)^py$|pinyin|zhuyin|bopomofo", alphabet))
    # SAPI is pinyin for Chinese and phones for English, and a tag with no alphabet may hold IPA.
    if is_named_ours or not alphabet or alphabet.lower().endswith("sapi"):
        try:
            # Azure spaces out the r of erhua and the tone: hui r 4.
            return parse_readings(re.sub(r"(?<=[a-z]) (?=r ?[0-5])| (?=[0-5ˊˇˋ˙ˉ])", "", phones))
        except TtsselectError as error:
            is_ipa = re.search("[\u0250-\u02c6\u02c8\u02d0\u02e5-\u02e9ŋ]", phones)
            if is_named_ours or not (alphabet or is_ipa or text.isascii()):
                raise TtsselectError(f"SSML <phoneme>: {error}") from None
    what = f'alphabet="{alphabet}" ph="{phones}"' if alphabet else f'ph="{phones}"'
    warn(f"SSML <phoneme {what}> is not pinyin or zhuyin; the text inside is read as usual")
    return []
