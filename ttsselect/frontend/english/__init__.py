"""The English front end. Importing it reads a few small tables; the dictionary waits for a word."""

from ttsselect.frontend.english.arpabet import Pronunciation
from ttsselect.frontend.english.pipeline import parse_pronunciation, read_english
from ttsselect.frontend.english.tokenisation import is_abbreviation

__all__ = ["Pronunciation", "is_abbreviation", "parse_pronunciation", "read_english"]
