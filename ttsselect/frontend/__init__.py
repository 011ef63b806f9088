"""From text as people write it to utterances: words, readings, tones and breaks."""

from ttsselect.frontend.first import Lexicon, read_text, read_transcript

__all__ = ["Lexicon", "read_text", "read_transcript"]
