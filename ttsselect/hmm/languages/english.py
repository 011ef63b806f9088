"""English as ARPAbet phones, with the context features and question groups of Liu's thesis."""

from collections.abc import Sequence
from itertools import accumulate, groupby

from ttsselect.hmm.languages.contexts import Language, SyllableTraits, shifted, value_sets
from ttsselect.records.utterance import Break, EnglishWord

_VOWELS = "AA AE AH AO AW AX AY EH ER EY IH IY OW OY UH UW"  # AX is the dictionary's AH0
_CONSONANTS = "B CH D DH F G HH JH K L M N NG P R S SH T TH V W Y Z ZH"
_PHONES = ("sil", *_VOWELS.split(), *_CONSONANTS.split())
_TAG_GROUPS = {"content": "n v adj adv uh", "function": "aux in to cc md wp det pps pro"}
_CONTENT_TAGS = _TAG_GROUPS["content"].split()
_TAGS = ("sil", *_CONTENT_TAGS, *_TAG_GROUPS["function"].split())
_STRESSES = ("sil", "0", "2", "1")

_VOWEL_GROUPS = {
    "vowel": _VOWELS,
    "front vowel": "AE EH EY IH IY",
    "central vowel": "AA AH AO ER",
    "back vowel": "AX OW UH UW",
    "long vowel": "AO AW IY OW UW",
    "short vowel": "AA AH AX AY EH EY IH OY UH",
    "lax vowel": "AH AX EH IH UH",
    "diphthong": "AW AY ER EY OY",
    "front start": "AW ER EY",
    "fronting": "AY EY OY",
    "ends high front": "AY EY OY IY Y",
    "ends rounded": "AW OW UW W",
    "high vowel": "IH IY UH UW",
    "mid vowel": "AE AH AX EH ER EY OW",
    "low vowel": "AA AE AH AO AW AY OY",
    "rounded": "AO OW OY UH UW W",
    "unrounded": "AA AE AH AW AX AY EH ER EY HH IH IY L R Y",
    "i vowel": "IH IY",
    "e vowel": "EH EY",
    "a vowel": "AA AE AW AY ER",
    "o vowel": "AO OW OY",
    "u vowel": "AH AX UH UW",
}
_OTHER_GROUPS = {
    "consonant": _CONSONANTS,
    "sonorant": f"{_VOWELS} L M N NG R W Y",
    "stop": "B D G K P T",
    "nasal": "M N NG",
    "fricative": "CH DH F HH S SH TH V Z ZH",
    "liquid or glide": "HH L R W Y",
    "rhotic": "ER R",
    "front": "AE B EH F IH IY M P V W",
    "central": "AH AO D DH ER L N R S T TH Z ZH",
    "back": "AA AX CH G HH JH K NG OW SH UH UW Y",
    "unvoiced": "CH F HH K P S SH T TH",
    "voiced consonant": "B D DH G JH L M N NG R V W Y Z ZH",
    "front consonant": "B F M P V W",
    "central consonant": "D DH L N R S T TH Z ZH",
    "back consonant": "CH G HH JH K NG SH Y",
    "velar": "G K NG",
    "fortis": "CH F K P S SH T TH",
    "lenis": "B D DH G JH V Z ZH",
    "neither fortis nor lenis": "HH L M N NG R W Y",
    "coronal": "CH D DH JH L N R S SH T TH Z ZH",
    "not coronal": "B F G HH K M NG P V W Y",
    "anterior": "B D DH F L M N P S T TH V W Z",
    "not anterior": "CH G HH JH K NG R SH Y ZH",
    "continuant": "DH F HH L M N NG R S SH TH V W Y Z ZH",
    "not continuant": "B CH D G JH K P T",
    "strident": "CH JH S SH Z ZH",
    "weak fricative": "DH F HH TH V",
    "no friction": "B D G K L M N NG P R T W Y",
    "voiced stop": "B D G",
    "unvoiced stop": "K P T",
    "front stop": "B P",
    "central stop": "D T",
    "back stop": "G K",
    "voiced fricative": "DH JH V Z ZH",
    "unvoiced fricative": "CH F S SH TH",
    "front fricative": "F V",
    "central fricative": "DH S TH Z",
    "back fricative": "CH JH SH ZH",
    "affricate": "CH JH",
    "not affricate": "DH F S SH TH V Z ZH",
}


def _syllables(words: Sequence[EnglishWord]) -> list[SyllableTraits]:
    places = [(index, k) for index, word in enumerate(words) for k in range(len(word.syllables))]
    spellings = [words[index].syllables[k] for index, k in places]
    vowels = [next((p for p in phones if p[-1].isdigit()), "sil0") for phones in spellings]
    stresses = [_STRESSES.index(vowel[-1]) for vowel in vowels]
    accents = [words[index].accented and k == _main_stress(words[index]) for index, k in places]
    # An unknown tag is most likely that of a name.
    tags = [_TAGS.index(w.part_of_speech if w.part_of_speech in _TAGS else "n") for w in words]
    word_phrases = list(accumulate((w.break_after >= Break.PHRASE for w in words[:-1]), initial=0))
    phrases = [word_phrases[index] for index, _ in places]
    of_words = {
        "tag": tags,
        "tag@-1": shifted(tags, -1),
        "tag@+1": shifted(tags, 1),
        **_tallies("content", [_TAGS[tag] in _CONTENT_TAGS for tag in tags], word_phrases),
    }
    of_syllables = {
        "vowel": [_phone_number(vowel) for vowel in vowels],
        "size": [len(phones) for phones in spellings],
        "stress": stresses,
        "accent": [int(accent) for accent in accents],
        **_tallies("stressed", [vowel[-1] != "0" for vowel in vowels], phrases),
        **_tallies("accented", accents, phrases),
    }
    return [
        SyllableTraits(
            token=index,
            ends_token=k == len(words[index].syllables) - 1,
            of_syllable={name: values[n] for name, values in of_syllables.items()}
            | {name: values[index] for name, values in of_words.items()},
            of_phones={
                "phone": [_phone_number(phone) for phone in spellings[n]],
                "part": _syllable_parts(spellings[n]),
            },
        )
        for n, (index, k) in enumerate(places)
    ]


def _phone_number(phone: str) -> int:
    return _PHONES.index("AX" if phone == "AH0" else phone.rstrip("012"))


def _syllable_parts(phones: Sequence[str]) -> list[int]:
    """1 in the onset, 2 for the vowel, 3 in the coda."""
    vowel = next((k for k, phone in enumerate(phones) if phone[-1].isdigit()), len(phones))
    return [1 + (k >= vowel) + (k > vowel) for k in range(len(phones))]


def _main_stress(word: EnglishWord) -> int:
    return next((k for k, phones in enumerate(word.syllables) if "1" in "".join(phones)), 0)


def _tallies(name: str, marked: Sequence[bool], phrases: Sequence[int]) -> dict[str, list[int]]:
    """How many marked items lie before and after each in its phrase, and how far the nearest is."""
    rows = []
    for _, members in groupby(range(len(marked)), key=phrases.__getitem__):
        items = list(members)
        marks = [item for item in items if marked[item]]
        for item in items:
            before = [item - mark for mark in marks if mark < item]
            after = [mark - item for mark in marks if mark > item]
            rows.append((len(before), len(after), min(before, default=0), min(after, default=0)))
    names = (f"{name}_before", f"{name}_after", f"since_{name}", f"until_{name}")
    return {trait: [row[k] for row in rows] for k, trait in enumerate(names)}


ENGLISH = Language(
    name="English",
    token_type=EnglishWord,
    syllables=_syllables,
    phone_edges=tuple,
    neighbours={"phone": (-2, -1, 1, 2), "size": (-1, 1), "stress": (-1, 1), "accent": (-1, 1)},
    classes={
        "phone": value_sets(_PHONES, _VOWEL_GROUPS | _OTHER_GROUPS),
        "vowel": value_sets(_PHONES, _VOWEL_GROUPS),
        "tag": value_sets(_TAGS, _TAG_GROUPS),
    },
    talking_syllable_s=0.3,
)
