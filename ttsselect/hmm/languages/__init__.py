"""All that the engine knows of each language: its phones, their contexts and their classes."""

from ttsselect.hmm.languages.english import ENGLISH
from ttsselect.hmm.languages.mandarin import MANDARIN

LANGUAGES = {"zh": MANDARIN, "en": ENGLISH}
