"""The room's own quiet, for the pauses in any engine's speech."""

from ttsselect.dsp.kernel import kernel
from ttsselect.records.utterance import Floats, Samples

_FADE_S = 0.01
_SHORTEST_PAUSE_S = 0.03


@kernel(fastmath=True, error_model="numpy")
def fill_pauses(samples: Samples, spans_s: Floats, room: Samples, sample_rate: int) -> None:
    """Add looped room sound wherever no token is spoken: dead silence would sound like a fault."""
    fade = int(_FADE_S * sample_rate + 0.5) - 1
    for gap in range(len(spans_s) + 1):
        start = int(spans_s[gap - 1, 1] * sample_rate) if gap else 0
        end = int(spans_s[gap, 0] * sample_rate) if gap < len(spans_s) else len(samples)
        pause = samples[start:end]
        if len(pause) >= _SHORTEST_PAUSE_S * sample_rate and len(room):
            for i in range(len(pause)):
                after_speech = i if start > 0 else fade
                before_speech = len(pause) - 1 - i if end < len(samples) else fade
                pause[i] += room[i % len(room)] * min(after_speech, before_speech, fade) / fade
