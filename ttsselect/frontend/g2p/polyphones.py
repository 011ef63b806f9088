"""Gives every Hanzi its reading before sandhi.

The user's reading comes first, then a Traditional form that has only one. Where the dictionary
leaves a doubt, the model from scripts/train_polyphones.py chooses.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import accumulate, chain, pairwise

from ttsselect.frontend.dictionary.lookup import count_of, look_up
from ttsselect.frontend.g2p.context import DATA_FOLDER
from ttsselect.frontend.g2p.doubts import Doubt, Part, choices_of, clauses_of, network_features
from ttsselect.frontend.linear_model import LinearModel
from ttsselect.frontend.records import ERHUA, Kind, Word
from ttsselect.records.utterance import Floats

MODEL_PATH = DATA_FOLDER / "polyphones.bin"
_TRADITIONAL_READINGS = {
    "隻": "zhi1", "髮": "fa4", "發": "fa1", "乾": "gan1", "幹": "gan4", "鬥": "dou4", "臟": "zang4",
    "髒": "zang1", "瞭": "liao3", "彆": "bie4", "籲": "yu4", "縴": "qian4", "儘": "jin3",
    "盡": "jin4", "幾": "ji3", "麴": "qu1", "噁": "e3", "係": "xi4", "佔": "zhan4", "僕": "pu2",
    "樸": "pu3", "傭": "yong1", "後": "hou4", "葉": "ye4", "萬": "wan4",
}  # fmt: skip
# Said either way in any word, so the aligner should listen for both.
_COLLOQUIAL = {
    "谁": ("shei2", "shui2"), "熟": ("shu2", "shou2"), "血": ("xue4", "xie3", "xue3"),
    "这": ("zhe4", "zhei4"), "那": ("na4", "nei4"), "哪": ("na3", "nei3"), "剥": ("bo1", "bao1"),
    "薄": ("bo2", "bao2"), "露": ("lu4", "lou4"), "壳": ("ke2", "qiao4"), "嚼": ("jiao2", "jue2"),
}  # fmt: skip
# Common polyphones that have their other readings only inside longer words.
_SETTLED_ALONE = frozenset("上要便可比听见万吗别同么")
# g2pM is the slowest step, and is not asked where one reading already leads by these log odds.
# It has least to add about the commonest characters, which are well labelled.
_SURE_LEAD, _SURE_COMMON_LEAD = 9.0, 4.0
_COMMON_COUNT = 20_000


@cache
def _model() -> LinearModel:
    return LinearModel(MODEL_PATH.read_bytes())


def choose_readings(words: list[Word]) -> None:
    """Set the lexical reading of every character that the user has not given one."""
    sentence = "".join([word.text for word in words])
    doubts = list(find_doubts(words, sentence))
    if not doubts:
        return
    scores = _scores([doubt.features() for doubt in doubts])
    unsure = [i for i, doubt in enumerate(doubts) if not is_sure(doubt.part.text, scores[i])]
    if unsure:
        opinions = _scores(network_features([doubts[i] for i in unsure], sentence))
        for index, opinion in zip(unsure, opinions, strict=True):
            scores[index] += opinion
    _pool_repeated_verbs(doubts, scores, sentence)
    for doubt, score in zip(doubts, scores, strict=True):
        _assign(doubt.part, doubt.choices[score.argmax()])


def _scores(features: list[list[list[str]]]) -> list[Floats]:
    """Of each doubt's choices, from one call of the model."""
    scores = _model().score(list(chain.from_iterable(features)))[:, 0]
    return [scores[a:b] for a, b in pairwise(accumulate(map(len, features), initial=0))]


def find_doubts(words: list[Word], sentence: str) -> Iterator[Doubt]:
    """Give every part its usual reading, and yield those that may have another."""
    clauses = clauses_of(words)
    is_alone = sum(map(len, clauses)) == 1
    for clause in clauses:
        for index, part in enumerate(clause):
            if not part.readings:
                continue
            is_character = len(part.text) == 1
            written = part.word.characters[part.first].written
            if is_character and written in _TRADITIONAL_READINGS:
                _assign(part, _TRADITIONAL_READINGS[written])
                continue
            _assign(part, part.readings[0])
            has_choices = len(choices_of(part.text)) > 1 and part.word.kind is Kind.HANZI
            has_context = not (is_alone and is_character)
            if has_choices and has_context and not _is_settled(clause, index):
                yield Doubt(sentence, clause, index)


def _is_settled(clause: list[Part], index: int) -> bool:
    """Whether it is a word by itself that needs no model. 的 would be half of all doubts."""
    word = clause[index].word.text
    if word == "的":  # a particle, but for 打个的
        return index > 0 and not clause[index - 1].text.endswith(("打", "个"))
    return word in _SETTLED_ALONE


def is_sure(part: str, scores: Floats) -> bool:
    """Whether these scores settle a part's reading without g2pM."""
    second, best = sorted(scores.tolist())[-2:]
    is_common = len(part) > 1 or count_of(part) > _COMMON_COUNT
    return best - second > (_SURE_COMMON_LEAD if is_common else _SURE_LEAD)


def _pool_repeated_verbs(doubts: list[Doubt], scores: list[Floats], sentence: str) -> None:
    """The two verbs of 数了数 and 量一量 are one word, so the evidence for each counts for both."""
    last_seen: dict[tuple[str, int], int] = {}
    for index, doubt in enumerate(doubts):
        text, position = doubt.part.text, doubt.part.position
        first = last_seen.get((text, position - 2))
        if first is not None and sentence[position - 1] in "了一" and text != "了":
            scores[first] = scores[first] + scores[index]
            scores[index] = scores[first]
        last_seen[text, position] = index


def offer_everyday_readings(words: list[Word]) -> None:
    """List a polyphone's other readings even where its word settles it, for a user to pick from."""
    for word in words:
        for character in word.characters if word.kind is Kind.HANZI else ():
            readings = look_up(character.text).readings
            if len(readings) > 1 and not character.given:
                choices = dict.fromkeys(character.other_readings + readings)
                choices.pop(character.lexical, None)
                character.other_readings = tuple(choices)


def _assign(part: Part, reading: str) -> None:
    for index, (syllable, others) in enumerate(_syllables(part.text, reading), part.first):
        character = part.word.characters[index]
        if not character.given:
            character.lexical, character.other_readings = syllable, others


@lru_cache(maxsize=4096)
def _syllables(text: str, reading: str) -> list[tuple[str, tuple[str, ...]]]:
    """Each syllable of a part's reading, with what else its character may be read as there."""
    entry = look_up(text)
    choices = entry.readings if len(text) == 1 else entry.readings + entry.rare_readings
    syllables = []
    for index, syllable in enumerate(reading.split()):
        others = [choice.split()[index] for choice in choices if choice != reading]
        if syllable in _COLLOQUIAL.get(text[index], ()):
            others += _COLLOQUIAL[text[index]]
        if others:
            others = [other for other in dict.fromkeys(others) if other not in (syllable, ERHUA)]
        syllables.append((syllable, tuple(others)))
    return syllables
