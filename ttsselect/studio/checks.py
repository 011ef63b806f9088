"""What is wrong with a take, judged while the speaker is still there to redo it."""

from dataclasses import dataclass

from ttsselect.corpus_tools.analysis.audio_files import clipped_share
from ttsselect.corpus_tools.analysis.frames import frames_of_any_speaker
from ttsselect.corpus_tools.checks.word_check import WordCheck
from ttsselect.records.utterance import Floats, Samples, Utterance
from ttsselect.studio.endpointing import Endpoints, find_endpoints

_MOST_CLIPPED_SHARE = 0.0005  # half of what makes a build distrust a recording
_LOWEST_LEVEL_DB = -45.0
_LEAST_SIGNAL_TO_NOISE_DB = 25.0


@dataclass(frozen=True, slots=True)
class Verdict:
    """`faults` are of "silent", "clipped", "quiet", "noisy", "cut_off" and "other_words"."""

    faults: tuple[str, ...]
    samples: Samples  # what is worth keeping of the take
    endpoints: Endpoints | None = None
    frames: Floats | None = None  # of those samples, if their words were judged


def check_take(
    samples: Samples, sample_rate: int, utterance: Utterance | None, words: WordCheck | None
) -> Verdict:
    """Without an utterance this is a sound check, which may be cut short.

    Without `words`, any words will do.
    """
    endpoints = find_endpoints(samples, sample_rate)
    if endpoints is None:
        return Verdict(("silent",), samples)
    speech, frames = endpoints.of(samples, sample_rate), None
    found = {
        "clipped": clipped_share(speech) > _MOST_CLIPPED_SHARE,
        "quiet": endpoints.level_db < _LOWEST_LEVEL_DB,
        "noisy": endpoints.level_db - endpoints.noise_db < _LEAST_SIGNAL_TO_NOISE_DB,
    }
    if utterance and endpoints.is_cut_off:
        found["cut_off"] = True
    elif utterance and words:
        frames = frames_of_any_speaker(speech, sample_rate)
        found["other_words"] = not words.says(frames, utterance)
    faults = tuple(fault for fault, is_so in found.items() if is_so)
    return Verdict(faults, speech, endpoints, frames)
