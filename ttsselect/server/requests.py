"""The fields of an HTTP request, checked and turned into what to speak and how."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ttsselect.engines.clauses import PITCH_RANGE_SEMITONES, SPEED_RANGE, VOLUME_RANGE_DB
from ttsselect.errors import TtsselectError
from ttsselect.frontend.options import BRACKETS, READINGS
from ttsselect.output.formats import FORMATS, AudioFormat
from ttsselect.server.catalogue import Catalogue
from ttsselect.server.refusal import Refusal, shown
from ttsselect.voice import METHODS, Voice

_MOST_CHARACTERS = 4_096
ENGINE_OF_MODEL = {"ttsselect": None, "ttsselect-unit": "unit", "ttsselect-hmm": "hmm"}
_OPENAI_PCM_RATE_HZ = 24_000
_RANGES = {"speed": SPEED_RANGE, "pitch": PITCH_RANGE_SEMITONES, "volume": VOLUME_RANGE_DB}


@dataclass(frozen=True, slots=True)
class SpeechRequest:
    """A request whose fields have all been checked."""

    text: str
    voice: Voice
    settings: Mapping[str, Any]  # keywords of Voice.stream
    audio_format: AudioFormat
    sample_rate: int


def parse_json(body: bytes) -> dict[str, Any]:
    """The fields of a body, which must be a JSON object."""
    try:
        fields = json.loads(body)
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        message = 'the body must be a JSON object in UTF-8, such as {"input": "你好"}'
        raise Refusal(message, "invalid_json")
    return fields


def read_request(fields: Mapping[str, Any], catalogue: Catalogue) -> SpeechRequest:
    """Fields that mean nothing here, such as `instructions`, are ignored, and so are nulls."""
    fields = {name: value for name, value in fields.items() if value is not None}
    text = _text(fields)
    if isinstance(fields.get("voice"), dict):
        fields["voice"] = fields["voice"].get("id")
    voice = catalogue.find(_string(fields, "voice", ""))
    _choice(fields, "stream_format", ("audio",), "audio")
    audio_format = FORMATS[_choice(fields, "response_format", tuple(FORMATS), "mp3")]
    if not isinstance(ssml := fields.get("ssml", False), bool):
        raise _invalid("ssml", "must be true or false")
    settings = {
        **catalogue.shared_settings,
        **{name: _number(fields, name) for name in _RANGES if name in fields},
        "engine": _engine(_string(fields, "model", ""), voice),
        "method": _choice(fields, "method", METHODS, "auto"),
        "ssml": ssml,
    }
    for name, choices in {"readings": READINGS, "brackets": BRACKETS}.items():
        if name in fields:
            settings[name] = _choice(fields, name, choices, "")
    sample_rate = _sample_rate(fields, audio_format, voice)
    return SpeechRequest(text, voice, settings, audio_format, sample_rate)


def _text(fields: Mapping[str, Any]) -> str:
    if "input" not in fields:
        raise Refusal("give the text as input", "missing_required_parameter", param="input")
    text = _string(fields, "input", "")
    if not text:
        raise _invalid("input", "is empty; give some text")
    if len(text) > _MOST_CHARACTERS:
        message = f"input has {len(text)} characters; send at most {_MOST_CHARACTERS} at a time"
        raise Refusal(message, "string_above_max_length", param="input")
    return text.encode(errors="replace").decode()  # JSON can hold half of an emoji


def _engine(model: str, voice: Voice) -> str | None:
    # Front ends often send a fixed name such as tts-1, so only a slip in one of ours is refused.
    if model.startswith("ttsselect") and model not in ENGINE_OF_MODEL:
        message = f"there is no model {shown(model)}; use one of {', '.join(ENGINE_OF_MODEL)}"
        raise Refusal(message, "model_not_found", status=404, param="model")
    engine = ENGINE_OF_MODEL.get(model)
    if engine is not None and engine not in voice.engines:
        raise _invalid("model", f"needs the {engine} engine, which this voice lacks; use ttsselect")
    return engine


def _sample_rate(fields: Mapping[str, Any], audio_format: AudioFormat, voice: Voice) -> int:
    asked = fields.get("sample_rate", _OPENAI_PCM_RATE_HZ if audio_format.name == "pcm" else None)
    if asked is not None and not isinstance(asked, int):
        raise _invalid("sample_rate", "must be a whole number")
    try:
        return audio_format.choose_rate(voice.sample_rate, asked)
    except TtsselectError as error:
        raise Refusal(str(error), "invalid_value", param="sample_rate") from None


def _string(fields: Mapping[str, Any], name: str, default: str) -> str:
    if not isinstance(value := fields.get(name, default), str):
        raise _invalid(name, "must be a string")
    return value


def _choice(fields: Mapping[str, Any], name: str, choices: tuple[str, ...], default: str) -> str:
    if (value := _string(fields, name, default)) not in choices:
        raise _invalid(name, f"{shown(value)} is not supported; use {', '.join(choices)}")
    return value


def _number(fields: Mapping[str, Any], name: str) -> float:
    low, high = _RANGES[name]
    value = fields[name]
    if type(value) not in (int, float) or not low <= value <= high:
        raise _invalid(name, f"must be a number from {low:g} to {high:g}, not {shown(value)}")
    return float(value)


def _invalid(name: str, complaint: str) -> Refusal:
    return Refusal(f"{name} {complaint}", "invalid_value", param=name)
