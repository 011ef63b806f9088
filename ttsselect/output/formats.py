"""The formats of audio and timings that can be written, and the sample rates that each allows."""

from dataclasses import dataclass
from pathlib import Path

from ttsselect.errors import TtsselectError

LOWEST_RATE_HZ = 8_000
HIGHEST_RATE_HZ = 192_000
_TIMING_KINDS = ("json", "srt", "vtt")


@dataclass(frozen=True, slots=True)
class AudioFormat:
    """A format that speech can be written in."""

    name: str
    suffix: str
    media_type: str
    container: str  # this and the next are libsndfile's names
    subtype: str
    rates_hz: tuple[int, ...] = ()  # empty where any will do

    def choose_rate(self, voice_rate: int, asked_rate: int | None) -> int:
        """The rate asked for, or else the allowed one that loses least of the voice."""
        if asked_rate is None:
            allowed = self.rates_hz or (voice_rate,)
            return next((rate for rate in allowed if rate >= voice_rate), allowed[-1])
        if self.rates_hz and asked_rate not in self.rates_hz:
            choices = ", ".join(map(str, self.rates_hz))
            raise TtsselectError(
                f"{self.name} cannot have a sample rate of {asked_rate} Hz; use {choices}"
            )
        if not LOWEST_RATE_HZ <= asked_rate <= HIGHEST_RATE_HZ:
            raise TtsselectError(
                f"a sample rate of {asked_rate} Hz is out of range; "
                f"use {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ}"
            )
        return asked_rate


_MP3_RATES_HZ = (8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000)
_OPUS_RATES_HZ = (8_000, 12_000, 16_000, 24_000, 48_000)
_PHONE_RATES_HZ = (8_000,)

FORMATS = {
    audio_format.name: audio_format
    for audio_format in (
        AudioFormat("wav", ".wav", "audio/wav", "WAV", "PCM_16"),
        AudioFormat("flac", ".flac", "audio/flac", "FLAC", "PCM_16"),
        AudioFormat("ogg", ".ogg", "audio/ogg", "OGG", "VORBIS"),
        AudioFormat("opus", ".opus", "audio/ogg", "OGG", "OPUS", _OPUS_RATES_HZ),
        AudioFormat("mp3", ".mp3", "audio/mpeg", "MP3", "MPEG_LAYER_III", _MP3_RATES_HZ),
        AudioFormat("pcm", ".pcm", "audio/pcm", "RAW", "PCM_16"),
        AudioFormat("ulaw", ".ulaw", "audio/PCMU", "RAW", "ULAW", _PHONE_RATES_HZ),
        AudioFormat("alaw", ".alaw", "audio/PCMA", "RAW", "ALAW", _PHONE_RATES_HZ),
        AudioFormat("wav-ulaw", ".wav", "audio/wav", "WAV", "ULAW", _PHONE_RATES_HZ),
        AudioFormat("wav-alaw", ".wav", "audio/wav", "WAV", "ALAW", _PHONE_RATES_HZ),
    )
}
_OTHER_SUFFIXES = {"": "wav", "oga": "ogg", "raw": "pcm", "ul": "ulaw", "al": "alaw"}


def choose_format(name: str | None, path: Path | None = None) -> AudioFormat:
    """The format of that name, or else the one that the path's suffix stands for, or else WAV."""
    if name in FORMATS:
        return FORMATS[name]
    if name is not None:
        raise TtsselectError(f"cannot encode {name!r}; use one of {', '.join(FORMATS)}")
    suffix = path.suffix.lower().removeprefix(".") if path else ""
    found = FORMATS.get(_OTHER_SUFFIXES.get(suffix, suffix))
    if found is None:
        suffixes = ", ".join(dict.fromkeys(known.suffix for known in FORMATS.values()))
        raise TtsselectError(f"cannot write .{suffix} audio ({path}); end the name in {suffixes}")
    return found


def timing_kind(path: Path) -> str:
    """The kind that a file's suffix, or a bare word such as ``srt``, names."""
    kind = path.name.rpartition(".")[2].lower()
    if kind not in _TIMING_KINDS:
        raise TtsselectError(f"cannot write timings as {path}; end the name in .json, .srt or .vtt")
    return kind
