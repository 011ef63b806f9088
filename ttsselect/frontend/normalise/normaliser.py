"""From one sentence as written to runs of Hanzi, Latin stretches and punctuation."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import repeat

from ttsselect.frontend.dictionary.lexicon import Lexicon
from ttsselect.frontend.dictionary.lookup import look_up, tag_of
from ttsselect.frontend.g2p.inline_readings import PLACEHOLDER, Given, given_characters
from ttsselect.frontend.normalise.cleaning import clean
from ttsselect.frontend.normalise.numerals import digit_by_digit
from ttsselect.frontend.normalise.punctuation_names import NAMES
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import BREAK_MARKS, HANZI_RUN, Character, Kind, Word, is_hanzi
from ttsselect.records.utterance import Break

_LATIN_WORD = re.compile(
    r"[A-Za-z]+(?:['’_.&/-][A-Za-z]+|(?<=\.[A-Za-z])\.|(?<=[A-Z])2[A-Z](?![A-Za-z\d]))*"
    r"(?:(?<![A-Za-z]{2})(?:\+\+|#))?"
    # A number between English words is English.
    r"(?:(?<=[a-z]{2}) \d[\d,.]*(?= [a-z]{2}))?"
)
_BARE_WORD = re.compile("[A-Za-z]+(?:['’][A-Za-z]+)*")
_ENGLISH_ORDINAL = re.compile(r"\d*(?:1st|2nd|3rd|\dth)(?![A-Za-z])")
_ASKED_BREAKS = {mark: strength for strength, mark in BREAK_MARKS.items()}
_PUNCTUATION_BREAKS = {
    **dict.fromkeys("。！？!?", Break.SENTENCE),
    **dict.fromkeys("，,；;:.…—―–─⋯|~（）()【】〔〕", Break.CLAUSE),
    **dict.fromkeys("、/\\_→←⇒[]{}", Break.PHRASE),
    **dict.fromkeys("“”‘’\"'「」『』《》〈〉<>·-*#`^=+&@", Break.WORD),
}
_SIGN_NAMES = {
    "α": "阿尔法", "β": "贝塔", "γ": "伽马", "δ": "德尔塔", "Δ": "德尔塔", "ε": "艾普西龙",
    "θ": "西塔", "λ": "兰姆达", "μ": "缪", "π": "派", "ρ": "柔", "σ": "西格玛", "Σ": "西格玛",
    "τ": "陶", "φ": "斐", "Φ": "斐", "η": "伊塔", "ξ": "克西", "ψ": "普西",
    "ω": "欧米伽", "Ω": "欧米伽",
}  # fmt: skip
_ZHUYIN_NAMES = "波坡摸佛德特讷乐哥科喝基欺希知吃诗日资疵思啊喔鹅欸哀欸凹欧安恩昂鞥而衣乌迂"
_SIGN_NAMES |= {chr(code): name for code, name in enumerate(_ZHUYIN_NAMES, ord("ㄅ"))}
_RULE_SIGNS = frozenset("$¥€£₩₽₹฿#+(（.-~–—*/<>!^²³&=@°×√≤≥≠≈±÷∞∠%|−")
_RULE_SIGNS |= frozenset("∥⊥≌≅∽∵∴∈∉⊂⊆⊃⊇∅≡∝∑∏∫∂∃⩽⩾≦≧∛△⊙▱⌒∪∩∀")
_GREEK = "[\u0370-\u03ff\u1f00-\u1fff]"


class Normaliser:
    """Scans one sentence into ``words``. What cannot be spoken is added to ``skipped``."""

    def __init__(
        self,
        traced: Traced,
        lexicon: Lexicon | None,
        given: Given,
        skipped: list[str],
        *,
        name_marks: bool = False,
    ) -> None:
        self.cleaned = clean(traced, skipped, keep_marks=name_marks)
        self._name_marks = name_marks
        self._named_end = 0
        self.words: list[Word] = []
        self._text = Traced(simplify(self.cleaned.text), self.cleaned.starts, self.cleaned.ends)
        self._given = given
        self._skipped = skipped
        self._said: list[str] = []
        self._latin_end = -1
        done = 0
        for start, end, readings in lexicon.matches(self._text.text) if lexicon else ():
            if not any(offset in given for offset in self._text.starts[start:end]):
                self._scan(done, start)
                self._add_entry(start, end, readings)
                done = end
        self._scan(done, len(self._text.text))
        self.normalized = "".join(self._said)

    def _scan(self, position: int, end: int) -> None:
        text = self._text.text
        while position < end:
            character = text[position]
            if run := HANZI_RUN.match(text, position, end):
                self._add_hanzi(position, run.end())
                position = run.end()
            elif character == "々":
                self._add_hanzi(position, position + 1)
                position += 1
            elif character == " ":
                self._add_space(position)
                position += 1
            elif (character.isascii() and character.isalnum()) or character in _RULE_SIGNS:
                position = self._add_ruled(position, end)
            else:
                self._add_sign(position)
                position += 1

    def _characters(self, start: int, end: int) -> Iterator[Character]:
        text, written = self._text.slice(start, end), self.cleaned.text[start:end]
        return map(Character, text.text, text.starts, text.ends, written)

    def _add(self, word: Word) -> None:
        self.words.append(word)
        self._said.append(word.text)

    def _add_hanzi(self, start: int, end: int, reading: str = "") -> None:
        last = self.words[-1] if self.words else None
        run = last if last and last.kind is Kind.HANZI and not last.tag else None
        for position, character in enumerate(self._characters(start, end), start):
            if character.text == "々" and run:
                character.text = run.text[-1]
            elif character.text == "〇":
                character.text = "零"
            if character.offset in self._given:
                character.lexical, character.given = self._given[character.offset][0].lexical, True
            elif reading:
                character.lexical, character.given = reading, True
            if not character.given and not look_up(character.text).readings:
                self._skip(position)
                run = None
            elif run:
                run.text += character.text
                run.characters.append(character)
                self._said.append(character.text)
            else:
                run = Word(Kind.HANZI, character.text, [character])
                self._add(run)

    def _add_entry(self, start: int, end: int, readings: list[str] | None) -> None:
        text = self._text.slice(start, end)
        if readings is None:
            self._add_latin(start, end)
        elif len(readings) == 1 == len(text.text) and is_hanzi(text.text):
            self._add_hanzi(start, end, readings[0])  # it may still be part of a longer word
        else:
            tag = tag_of(text.text, "nz")
            self._add(Word(Kind.HANZI, text.text, given_characters(text, readings), tag))

    def _add_space(self, position: int) -> None:
        before = self._text.text[position - 1 : position]
        after = self._text.text[position:].lstrip()
        if before.isalnum() and after[:1].isalnum():
            if self.words and self.words[-1].kind is Kind.LATIN:
                self._said.append(" ")
            elif not (after[0].isascii() and after[0].isalpha()):
                self._add_break(Break.CLAUSE if is_hanzi(before) else Break.PHRASE)

    def _add_ruled(self, start: int, end: int) -> int:
        # Compiling the rules takes longer than reading a sentence, and most sentences need none.
        from ttsselect.frontend.normalise.rules.expansion import apply_rules

        text = self._text.text
        ordinal = _ENGLISH_ORDINAL.match(text, start, end)
        is_lone = self._name_marks and text.strip() in NAMES
        if not ordinal and not is_lone and (found := apply_rules(text, start, end)):
            spoken, end = found
            self._add_expansion(spoken, start, end)
            return end
        pattern = _BARE_WORD if self._name_marks else _LATIN_WORD
        if latin := ordinal or pattern.match(text, start, end):
            self._add_latin(start, latin.end())
            return latin.end()
        self._add_sign(start)
        return start + 1

    def _add_latin(self, start: int, end: int) -> None:
        text = self._text.text
        self._said.append(text[start:end])
        last = self.words[-1] if self.words else None
        if last and last.kind is Kind.LATIN and not text[self._latin_end : start].strip():
            start = self._latin_end
        else:
            last = Word(Kind.LATIN, "", [], "n")
            self.words.append(last)
        last.text += text[start:end]
        last.characters += self._characters(start, end)
        self._latin_end = end

    def _add_expansion(self, spoken: str, start: int, end: int) -> None:
        """Digits that are named one by one keep their own places; else all share the whole span."""
        source = self._text
        spans: Iterator[tuple[int, int]] = repeat((source.starts[start], source.ends[end - 1]))
        if re.sub("[ ,]", "", spoken).replace("幺", "一") == digit_by_digit(source.text[start:end]):
            places = [place for place in range(start, end) if source.text[place].isdigit()]
            spans = ((source.starts[place], source.ends[place]) for place in places)
        for text in spoken.split():
            if text == ",":
                self._add_break(Break.PHRASE)
            elif text == ";":
                self._add_break(Break.CLAUSE, "，")
            else:
                characters = [Character(character, *next(spans)) for character in text]
                self._add(Word(Kind.LATIN if text.isascii() else Kind.EXPANDED, text, characters))
        self._latin_end = start

    def _add_break(self, strength: Break, text: str = "", *, fixed: bool = False) -> None:
        self._add(Word(Kind.PUNCTUATION, text, [], "x", strength, fixed))

    def _add_sign(self, position: int) -> None:
        text = self._text.text
        sign = text[position]
        before, after = text[position - 1 : position], text[position + 1 : position + 2]
        if self._name_marks and sign in NAMES:
            is_second_half = sign in "…—" and sign == before and self._named_end == position
            if not is_second_half:
                self._add_break(Break.PHRASE)
                self._add_expansion(NAMES[sign], position, position + 1)
                self._named_end = position + 1
            self._add_break(max(_PUNCTUATION_BREAKS.get(sign, Break.PHRASE), Break.PHRASE), sign)
        elif sign in _ASKED_BREAKS:
            self._add_break(_ASKED_BREAKS[sign], fixed=True)
        elif sign == PLACEHOLDER and self._text.starts[position] in self._given:
            characters = self._given[self._text.starts[position]]
            self._add(Word(Kind.HANZI, "".join(c.text for c in characters), characters, "nz"))
        elif sign in _SIGN_NAMES and not _is_foreign_or_a_face(sign, before, after):
            self._add_expansion(_SIGN_NAMES[sign], position, position + 1)
        elif sign == "-" and " " in (before, after):
            self._add_break(Break.CLAUSE, sign)
        elif sign in _PUNCTUATION_BREAKS:
            self._add_break(_PUNCTUATION_BREAKS[sign], sign)
        elif unicodedata.category(sign).startswith("P"):
            self._add_break(Break.PHRASE, sign)
        else:
            self._skip(position)

    def _skip(self, position: int) -> None:
        self._skipped.append(self._text.text[position])
        self._add_break(Break.PHRASE)


def _is_foreign_or_a_face(sign: str, before: str, after: str) -> bool:
    """A Greek letter is named only on its own among words or figures: α粒子, 2π."""
    neighbours = before + after
    allowed = 1 if "π" in sign + neighbours else 0  # Greek neighbours, as in πρ
    is_in_a_word = len(re.findall(_GREEK, neighbours)) > allowed
    is_among_signs = not re.search(r"^$|[\w=≈ +−×÷^²]", neighbours)
    return bool(re.match(_GREEK, sign)) and (is_in_a_word or is_among_signs)
