"""Mandarin by the segmental tonal phone model: an initial, then the final in two halves that
are each marked high, middle or low. The question groups are those of Hung, Huang and Deng."""

from collections.abc import Sequence

from ttsselect.hmm.languages.contexts import Language, SyllableTraits, value_sets
from ttsselect.records.phones import FINALS, INITIALS, split_pinyin
from ttsselect.records.utterance import Seconds, Syllable

# A syllable without an initial has its glide, or a glottal onset, in that place.
_GLIDES = {"i": "y", "u": "w", "v": "yu"}
_ONSETS = ("sil", "glottal", *_GLIDES.values(), *INITIALS[1:])
_FINALS = ("sil", *FINALS)
_PHONES = (*_ONSETS, *(f"{final}.{half}" for final in FINALS for half in (1, 2)))
_LEVELS = ("none", "H", "M", "L")
_TONE_LEVELS = {1: "HH", 2: "LH", 3: "LL", 4: "HL", 5: "MM"}
_TONES = ("sil", "1", "2", "3", "4", "5")
_WORD_CLASSES = ("sil", "other", *"nvadmqrpcuf")  # the first letter of jieba's tag
_GLIDE_SHARE = 0.25  # of a syllable without an initial; re-estimation moves it from there

# Erhua drops a closing i or n and ends as the syllable er does, so it needs no recordings.
_BEFORE_ERHUA = {
    "ai": "a", "an": "a", "ian": "ia", "uai": "ua", "uan": "ua", "ei": "en", "uei": "uen",
    "ii": "e", "iii": "e", "in": "ie", "vn": "ve",
}  # fmt: skip

_ONSET_GROUPS = {
    "sonorant": "m n l r y w yu glottal",
    "plosive": "b p d t g k",
    "affricate": "j q zh ch z c",
    "fricative": "f h x sh s",
    "nasal": "m n",
    "liquid": "l r",
    "voiced consonant": "m n l r",
    "glide": "y w yu",
    "no initial": "y w yu glottal",
    "closure": "b p d t g k j q zh ch z c",
    "aspirated": "p t k q ch c",
    "aspirated plosive": "p t k",
    "aspirated affricate": "q ch c",
    "plain": "b d g j zh z",
    "plain plosive": "b d g",
    "plain affricate": "j zh z",
    "breathy": "p t k h",
    "long friction": "p t k q ch c f h x sh s",
    "sibilant": "j q x zh ch sh z c s",
    "sibilant fricative": "x sh s",
    "labial": "b p m f",
    "lips": "b p m f w",
    "alveolar": "d t n l",
    "velar": "g k h",
    "palatal": "j q x",
    "front of tongue": "j q x y yu",
    "retroflex": "zh ch sh r",
    "dental": "z c s",
    "tip of tongue": "d t n l z c s",
}
_OPENING_GROUPS = {
    "opens i": "i ia ie iao iou ian in iang ing",
    "opens u": "u ua uo uai uei uan uen uang ueng ong",
    "opens v": "v ve van vn iong",
    "opens high front": "i ia ie iao iou ian in iang ing v ve van vn iong",
    "opens a": "a ai ao an ang",
    "opens mid": "o e ei ou en eng er",
    "medial": "ia ie iao iou ian iang iong ua uo uai uei uan uen uang ueng ve van",
    "apical": "ii iii",
    "nucleus a": "a ai ao an ang ia iao iang ua uai uan uang",
    "nucleus back a": "ao ang iao iang uang",
    "nucleus front e": "ei ie ian uei ve van",
    "nucleus schwa": "e en eng er uen ueng",
    "nucleus o": "o ou ong iou iong uo",
    "nucleus i": "i in ing",
    "nucleus high": "i in ing v vn u ii iii",
    "opens ia": "ia iao iang",
    "opens ie": "ie ian",
    "opens io": "iou iong",
    "opens ua": "ua uai uan uang",
    "opens ue": "uo uei uen ueng",
    "opens ve": "ve van",
}
_CLOSING_GROUPS = {
    "simple": "a o e ii iii i u v",
    "compound": "ai ei ao ou ia ie iao iou ua uo uai uei ve",
    "nasal": "an en ang eng ong ian in iang ing iong uan uen uang ueng van vn",
    "closes n": "an en ian in uan uen van vn",
    "closes ng": "ang eng ong iang ing iong uang ueng",
    "closes i": "ai ei uai uei",
    "closes u": "ao ou iao iou",
    "closes front": "ai ei uai uei i v ie ve",
    "closes round": "ao ou iao iou u o uo",
    "closes r": "er iii",
    "rhyme a": "a ia ua",
    "rhyme o": "o uo e",
    "rhyme ie": "ie ve",
    "rhyme i": "i v",
    "rhyme ai": "ai uai",
    "rhyme ei": "ei uei",
    "rhyme ao": "ao iao",
    "rhyme ou": "ou iou",
    "rhyme an": "an uan",
    "rhyme ian": "ian van",
    "rhyme en": "en uen",
    "rhyme in": "in vn",
    "rhyme ang": "ang iang uang",
    "rhyme eng": "eng ueng ing",
    "rhyme ong": "ong iong",
}
_TONE_GROUPS = {"starts high": "1 4", "starts low": "2 3", "ends high": "1 2", "ends low": "3 4"}


def _traits(index: int, token: Syllable) -> SyllableTraits:
    initial, final, tone, erhua = split_pinyin(token.pinyin)
    onset = initial or _GLIDES.get(final[0], "glottal")
    opening, closing = (_BEFORE_ERHUA.get(final, final), "er") if erhua else (final, final)
    tag = token.part_of_speech[:1]
    return SyllableTraits(
        token=index,
        ends_token=True,
        of_syllable={
            "initial": _ONSETS.index(onset),
            "opening": _FINALS.index(opening),
            "closing": _FINALS.index(closing),
            "tone": tone,
            "word_class": _WORD_CLASSES.index(tag if tag in _WORD_CLASSES else "other"),
        },
        of_phones={
            "phone": [_PHONES.index(name) for name in (onset, f"{opening}.1", f"{closing}.2")],
            "level": [0, *map(_LEVELS.index, _TONE_LEVELS[tone])],
        },
    )


def _phone_edges(edges_s: Sequence[Seconds]) -> Sequence[Seconds]:
    start, final_start, end = edges_s
    if final_start <= start:
        final_start = start + _GLIDE_SHARE * (end - start)
    return start, final_start, (final_start + end) / 2, end


def _phone_groups() -> dict[str, str]:
    groups = dict(_ONSET_GROUPS)
    for half, of_finals in ((1, _OPENING_GROUPS), (2, _CLOSING_GROUPS)):
        for name, finals in of_finals.items():
            groups[f"{name}.{half}"] = " ".join(f"{final}.{half}" for final in finals.split())
    return groups


MANDARIN = Language(
    name="Mandarin",
    token_type=Syllable,
    syllables=lambda tokens: [_traits(index, token) for index, token in enumerate(tokens)],
    phone_edges=_phone_edges,
    # With three phones in every syllable, these take in the two phones on either side.
    neighbours={
        "initial": (1,),
        "opening": (1,),
        "closing": (-1,),
        "tone": (-2, -1, 1, 2),
        "level": (-1, 1),
    },
    classes={
        "phone": value_sets(_PHONES, _phone_groups()),
        "level": value_sets(_LEVELS, {}),
        "initial": value_sets(_ONSETS, _ONSET_GROUPS),
        "opening": value_sets(_FINALS, _OPENING_GROUPS),
        "closing": value_sets(_FINALS, _CLOSING_GROUPS),
        "tone": value_sets(_TONES, _TONE_GROUPS),
        "word_class": value_sets(_WORD_CLASSES, {"content": "n v a", "function": "p c u"}),
    },
    talking_syllable_s=0.22,
)
