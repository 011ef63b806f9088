"""Parts of speech: each word's likeliest Penn Treebank tag, corrected by its neighbours."""

from collections.abc import Sequence

from ttsselect.frontend.english.arpabet import word_set
from ttsselect.frontend.english.dictionary import likeliest_tag

CONTENT_CLASSES = word_set("n v adj adv uh")
# The fourteen classes of Liu's thesis, from the Penn tags; a tag not listed is a noun's.
_CLASSES = {
    tag: name
    for name, tags in {
        "in": "IN", "to": "TO", "cc": "CC", "uh": "UH", "md": "MD", "wp": "WP WRB",
        "det": "DT PDT RP WDT", "pps": "POS PRP$ WP$", "v": "VB VBD VBG VBN VBP VBZ",
        "adj": "JJ JJR JJS", "pro": "PRP EX", "adv": "RB RBR RBS",
    }.items()
    for tag in tags.split()
}  # fmt: skip
_BE = word_set("be is am are was were been being isn't aren't wasn't weren't it's that's i'm")
_HAVE = word_set("have has had having haven't hasn't hadn't i've we've you've they've")
_DO = word_set("do does did don't doesn't didn't")
_SUBJECTS = word_set("i we you they he she it who")
_OBJECTS = word_set("me him her us them it you")
_BEFORE_VERBS = _DO | word_set("please let's cannot can't won't couldn't wouldn't shouldn't")
_LINKING_VERBS = _BE | word_set(
    "seem seems seemed stay stays stayed feel feels felt remain remained"
)
_DEGREE_WORDS = word_set("very too so quite more most how as")
_PAST_CUES = word_set("yesterday ago last already once")
_AFTER_CONTRACTION = {"ll": "MD", "d": "MD", "m": "PRP", "re": "PRP", "ve": "PRP"}
_BY_ENDING = {
    "ly": "RB", "ing": "VBG", "ed": "VBN", "ize": "VB", "ify": "VB", "able": "JJ", "ous": "JJ",
    "ful": "JJ", "less": "JJ", "ive": "JJ", "ical": "JJ", "ss": "NN", "s": "NNS",
}  # fmt: skip
# Where the lexicon, made from newspapers and tweets, is a poor guide.
_FIXED_TAGS = {
    "i": "PRP", "a": "DT", "'em": "PRP", "please": "UH", "cannot": "MD", "it's": "PRP",
    "he's": "PRP", "she's": "PRP", "that's": "DT", "there's": "EX", "what's": "WP", "let's": "VB",
    "can't": "MD", "won't": "MD", "couldn't": "MD", "wouldn't": "MD", "shouldn't": "MD",
    "content": "NN", "download": "VB", "upload": "VB", "hello": "UH",
}  # fmt: skip
_OPEN_TAGS = word_set("NN NNS VB VBP VBZ JJ")


def tag_clause(words: Sequence[str]) -> list[str]:
    """Penn tags for the lower-case words of one clause."""
    tags = [_first_guess(word) for word in words]
    for index, word in enumerate(words):
        if word == "her" and tags[index + 1 : index + 2] not in (["NN"], ["NNS"], ["JJ"], ["VB"]):
            tags[index] = "PRP"
        elif word.endswith("ing") and _head_before(words, tags, index)[0] in _BE:
            if tags[index] == "NN" and _can_be_verb(word[:-3]):
                tags[index] = "VBG"
        elif word == "read":
            tags[index] = _tense_of_read(words, index, _head_before(words, tags, index))
        elif tags[index] in _OPEN_TAGS and word not in _BE | _HAVE | _DO and _can_be_verb(word):
            tags[index] = _noun_or_verb(words, tags, index)
    return tags


def word_class(word: str, tag: str) -> str:
    """The broad class of a word with this Penn Treebank tag."""
    if word in _BE | _HAVE | _DO and tag != "PRP":
        return "aux"
    return _CLASSES.get(tag, "n")


def _first_guess(word: str) -> str:
    if tag := _FIXED_TAGS.get(word) or _AFTER_CONTRACTION.get(word.partition("'")[2]):
        return tag
    by_ending = (tag for ending, tag in _BY_ENDING.items() if word[2:].endswith(ending))
    return likeliest_tag(word) or next(by_ending, "NN")


def _can_be_verb(word: str) -> bool:
    stem = word if word.endswith("ss") else word.removesuffix("s")
    root = stem.removesuffix("e")
    forms = (stem, root + "ed", root + "ing", stem + stem[-1:] + "ed")
    return any(likeliest_tag(form).startswith("VB") for form in forms)


def _head_before(words: Sequence[str], tags: Sequence[str], index: int) -> tuple[str, str]:
    """The word and tag before, passing over adverbs, and over the subject in "can you"."""
    before = [i for i in range(max(0, index - 4), index) if tags[i] != "RB" or words[i] in _DO]
    if len(before) > 1 and tags[before[-1]] == "PRP":
        earlier = before[-2]
        if tags[earlier] == "MD" or words[earlier] in _DO | _HAVE | {"let", "help"}:
            return words[earlier], "MD"
    return (words[before[-1]], tags[before[-1]]) if before else ("", "")


def _tense_of_read(words: Sequence[str], index: int, before: tuple[str, str]) -> str:
    if before[0] in _BE | _HAVE:
        return "VBN"
    if before[0] in _BEFORE_VERBS or before[1] in ("", "MD", "TO", "DT", "JJ"):
        return "VB"
    is_singular = before[0] in ("he", "she") or before[1] == "NN"
    in_the_past = any(word in _PAST_CUES or likeliest_tag(word) == "VBD" for word in words)
    return "VBD" if is_singular or in_the_past else "VBP"


def _noun_or_verb(words: Sequence[str], tags: Sequence[str], index: int) -> str:
    word, guess = words[index], tags[index]
    has_s = word.endswith("s") and not word.endswith("ss")
    verb = "VBZ" if has_s else "VB"
    other = "JJ" if guess == "JJ" else "NNS" if has_s else "NN"
    word_before, tag_before = _head_before(words, tags, index)
    is_last = index + 1 == len(words)
    word_after, tag_after = ("", "") if is_last else (words[index + 1], tags[index + 1])
    takes_object = tag_after in ("DT", "PRP$") or word_after in _OBJECTS
    if word_before in _LINKING_VERBS or (index and words[index - 1] in _DEGREE_WORDS):
        return "JJ" if guess in ("VB", "VBP") or word == "content" else guess
    if word_before in _SUBJECTS - {"it"} or (word_before in ("it", "which") and has_s):
        return verb
    if tag_before == "MD" or word_before in _BEFORE_VERBS:
        return other if has_s else verb
    if tag_before == "TO":
        return other if has_s or (word_after == "of" and guess == "NN") else verb
    if word_before in ("this", "that") and has_s:
        return verb
    if tag_before in ("DT", "PRP$", "JJ", "CD", "IN", "WP$") or word_before.endswith("'s"):
        return other
    if tag_before.startswith("VB"):
        return guess if guess == "VB" and word_before not in _HAVE and takes_object else other
    if takes_object:
        return verb
    # A subject that agrees in number, in a clause that still lacks a verb.
    other_verbs = (
        any(tag in ("VBD", "VBZ", "VBP", "MD") for i, tag in enumerate(tags) if i != index)
        or "VB" in tags[:index]
    )
    if tag_before == ("NN" if has_s else "NNS") and not other_verbs and tag_after:
        return verb
    return other if tag_before == "NN" and other_verbs and not has_s else guess
