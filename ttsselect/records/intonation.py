"""The rise that ends a question. Read corpora hold too few questions to learn it from."""

import re

import numpy as np

from ttsselect.records.utterance import Floats, Ints, Utterance

_RISE_SEMITONES = (0.0, 0.7, 1.4, 2.1, 3.2)  # at the edges of the last four syllables
# Before 都 or 也, after a negative, and in 几乎, 哪怕, 十几 or 这几天, these words ask nothing.
_QUESTION_WORD = re.compile(
    r"(?<![好不没])(?:什么|啥|谁|哪[儿里]?|怎么|多少|[为如]何|(?<![十这那前茶])几(?![十百千万]))"
    r"(?![都也乎怕儿里])"
)
# A question word after one of these belongs to the verb's object: 你知道他去哪儿？
_EMBEDDING_VERB = re.compile("知道|晓得|记得|忘了|看看|问问")


def asks_yes_or_no(question: Utterance) -> bool:
    """Whether it has no question word of its own, or ends in a particle that overrules one."""
    text = "".join(token.text for token in question.tokens)
    main_clause = _EMBEDDING_VERB.split(text)[0]
    return text.endswith(("吗", "吧")) or not _QUESTION_WORD.search(main_clause)


def question_rise_semitones(times: Floats | Ints, syllable_edges: Floats | Ints) -> Floats:
    """How far a question lies above its statement at these times, in any unit.

    `syllable_edges` are the start of each syllable of its last clause, and then the end.
    """
    edges = syllable_edges[-len(_RISE_SEMITONES) :]
    return np.interp(times, edges, _RISE_SEMITONES[-len(edges) :])
