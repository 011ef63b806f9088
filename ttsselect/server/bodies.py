"""The bodies of HTTP answers, as steps of one clause each. A step may have nothing to send."""

import base64
import io
import json
from collections.abc import Iterator, Sequence

from ttsselect.output.encoder import Encoder
from ttsselect.output.subtitles import SubtitleWriter
from ttsselect.output.timings import describe_words
from ttsselect.output.written import WrittenText
from ttsselect.server.refusal import Refusal
from ttsselect.server.requests import SpeechRequest
from ttsselect.server.workload import collect_warnings
from ttsselect.speech import Timing, on_one_clock

# These headers state a length, and some readers insist on it. Audio that ends within this much
# is sent whole, with its length; more goes out as it is made, marked as of unknown length.
_HELD_BACK_BYTES = {"WAV": 2**20, "FLAC": 2**24}
_LARGEST_EMBEDDED_AUDIO_BYTES = 2**24
_LONGEST_EXPLAINED_S = 120  # explaining is one step, which cannot be dropped halfway


def audio_body(order: SpeechRequest) -> Iterator[bytes]:
    """The encoded speech."""
    held_back = _HELD_BACK_BYTES.get(order.audio_format.container, 0)
    waiting = bytearray()
    with Encoder(order.audio_format, order.voice.sample_rate, order.sample_rate) as encoder:
        for chunk in order.voice.stream(order.text, **order.settings):
            waiting += encoder.encode(chunk.samples)
            if len(waiting) <= held_back:
                yield b""
            else:
                yield bytes(waiting)
                waiting.clear()
                held_back = 0
        waiting += encoder.finish()
    yield _with_length(waiting, encoder) if held_back else bytes(waiting)


def explained_body(order: SpeechRequest) -> Iterator[bytes]:
    """JSON with the speech, its timings, its explanation and its warnings."""
    warned = collect_warnings()
    audio = bytearray()
    timings: list[Timing] = []
    duration_s = 0.0
    with Encoder(order.audio_format, order.voice.sample_rate, order.sample_rate) as encoder:
        for samples, said in on_one_clock(order.voice.stream(order.text, **order.settings)):
            audio += encoder.encode(samples)
            timings += said
            duration_s += len(samples) / order.voice.sample_rate
            if len(audio) > _LARGEST_EMBEDDED_AUDIO_BYTES:
                message = "that is too much audio to embed; send less text, or ask for mp3 or opus"
                raise Refusal(message, "output_too_large", param="input")
            yield b""
        audio += encoder.finish()
    explanation = None
    if duration_s <= _LONGEST_EXPLAINED_S:
        explanation = order.voice.explain(order.text, **order.settings).to_json()
    written = WrittenText(order.text, ssml=order.settings["ssml"])
    distinct = {str(warning): warning for warning in warned}
    answer = {
        "audio": base64.b64encode(_with_length(audio, encoder)).decode(),
        "media_type": order.audio_format.media_type,
        "sample_rate": order.sample_rate,
        "duration_s": round(duration_s, 4),
        "words": list(describe_words(timings, written)),
        "srt": _subtitles(order, timings, duration_s, webvtt=False),
        "vtt": _subtitles(order, timings, duration_s, webvtt=True),
        "explanation": explanation,
        "warnings": list(distinct),
        "notices": [  # by their codes, our pages word them in Chinese
            {"message": message, "code": warning.code, "subject": warning.subject}
            for message, warning in distinct.items()
        ],
    }
    yield json.dumps(answer, ensure_ascii=False).encode()


def _with_length(audio: bytearray, encoder: Encoder) -> bytes:
    header = encoder.final_header()
    audio[: len(header)] = header
    return bytes(audio)


def _subtitles(
    order: SpeechRequest, timings: Sequence[Timing], duration_s: float, *, webvtt: bool
) -> str:
    file = io.BytesIO()
    written = WrittenText(order.text, ssml=order.settings["ssml"])
    writer = SubtitleWriter(file, written, webvtt=webvtt)
    writer.add(timings)
    writer.finish(duration_s)
    return file.getvalue().decode()
