"""Taiwan's readings, from CC-CEDICT's notes and data/taiwan.tsv, in place of the mainland's."""

from functools import cache

from ttsselect.frontend.dictionary.lookup import known_readings, look_up
from ttsselect.frontend.g2p.context import DATA_FOLDER
from ttsselect.frontend.records import ERHUA, Character, Kind, Word, data_rows

_LONGEST_ENTRY = 4
# Grammar and suffixes stay neutral, as does the second half of 妈妈 and 谢谢.
_STILL_NEUTRAL = "的地得了着们子么吗呢吧罢啊呵啦嘛呀哇哦喔哟耶咯喽呐咧哩哪个"
_NEUTRAL_HEAD = "石木骨馒舌枕拳指念罐锄斧丫苗跟"  # before the suffix 头
_DOUBLED_NEUTRAL = "爸妈哥姐姊弟妹爷奶叔伯婶舅姑公婆太娃谢宝"
_STILL_ERHUA = "这那哪会点块"


@cache
def _table() -> dict[str, str]:
    """Keys are a word, or a character with its mainland reading."""
    rows = data_rows(DATA_FOLDER / "taiwan.tsv")
    return {key: reading for keys, reading in rows for key in keys.split()}


def use_taiwan_readings(words: list[Word]) -> None:
    """Change the lexical readings. Each mainland one stays among those an aligner listens for."""
    before = ""
    for word in words:
        if word.kind in (Kind.HANZI, Kind.EXPANDED) and len(word.text) == len(word.characters):
            listed = _listed_readings(word)
            for index, character in enumerate(word.characters):
                if not character.given:
                    _change(character, listed.get(index) or _of_character(character, before))
                before = character.text
        else:
            before = ""


def _listed_readings(word: Word) -> dict[int, str]:
    """By place in the word, from the entries for it or for words inside it. The longest wins."""
    text = word.text
    found: dict[int, str] = {}
    if text == "和" and word.characters[0].lexical == "he2":
        return {0: "han4"}
    for length in range(2, min(len(text), _LONGEST_ENTRY) + 1):
        for start in range(len(text) - length + 1):
            part = text[start : start + length]
            said = " ".join(c.lexical for c in word.characters[start : start + length])
            if reading := _table().get(part) or _noted(part, said):
                found.update(enumerate(reading.split(), start))
    return found


def _noted(text: str, mainland: str) -> str:
    notes = dict(note.split(">") for note in look_up(text).taiwan_readings)
    return notes.get(mainland, "")


def _of_character(character: Character, before: str) -> str:
    text, reading = character.text, character.lexical
    if reading == ERHUA:
        return ERHUA if before and before in _STILL_ERHUA else "er2"
    if reading.endswith("5") and not _stays_neutral(text, before):
        toned = [r for r in known_readings(text) if r[:-1] == reading[:-1] and r != reading]
        reading = toned[0] if toned else reading
    return _table().get(text + reading) or _noted(text, reading) or reading


def _stays_neutral(text: str, before: str) -> bool:
    if text == before:
        return text in _DOUBLED_NEUTRAL
    return text in _STILL_NEUTRAL or (text == "头" and before in _NEUTRAL_HEAD)


def _change(character: Character, reading: str) -> None:
    if reading != character.lexical:
        others = (character.lexical, *character.other_readings)
        character.other_readings = tuple(r for r in others if r not in (reading, ERHUA))
        character.lexical = reading
