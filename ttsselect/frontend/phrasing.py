"""Groups words into prosodic words, phrases and clauses."""

from collections.abc import Callable, Iterator
from itertools import accumulate, pairwise

from ttsselect.frontend.measures import CLASSIFIERS
from ttsselect.frontend.records import Kind, Word
from ttsselect.utterance import Break

Group = list[Word]

_LONGEST_CLAUSE = 24  # syllables on one breath
_LONGEST_PHRASE = 16
_EASY_PHRASE = range(4, 8)
_PHRASE_FEE = 1.5
_CLITICS = frozenset("的地得了着过们吗呢吧啊呀啦嘛哦哇呗么者性化式") | {"似的", "的话"}
_LEANING = frozenset("不没很最太更挺第这那哪每各该本某几小老副非负")
_SPEECH_VERBS = frozenset(
    {
        "说",
        "认为",
        "表示",
        "觉得",
        "发现",
        "指出",
        "希望",
        "知道",
        "显示",
        "称",
        "建议",
        "相信",
        "强调",
        "宣布",
    }
)


def mark_breaks(words: list[Word]) -> list[Word]:
    """Give each word the break after it, and leave out the punctuation."""
    spoken: list[Word] = []
    for word in words:
        if word.kind is not Kind.PUNCTUATION:
            if word.syllable_count:
                spoken.append(word)
        elif spoken and word.break_is_fixed and word.break_after <= Break.WORD:
            spoken[-1].break_after = max(spoken[-1].break_after, word.break_after)
            spoken[-1].break_is_fixed = True
        elif spoken:
            spoken[-1].break_after = max(spoken[-1].break_after, word.break_after)
    for stretch in _stretches(spoken, Break.PHRASE):
        groups = _prosodic_words(stretch)
        for group in groups:
            if not group[-1].break_is_fixed:
                group[-1].break_after = max(group[-1].break_after, Break.WORD)
        _mark_phrases(groups)
    for clause in _stretches(spoken, Break.CLAUSE):
        _mark_breaths(clause)
    return spoken


def _stretches(words: list[Word], strength: Break) -> list[Group]:
    ends = [end for end, word in enumerate(words[:-1], 1) if word.break_after >= strength]
    return [words[start:end] for start, end in pairwise([0, *ends, len(words)]) if start < end]


def _size(group: Group) -> int:
    return sum(word.syllable_count for word in group)


def _is_clitic(left: Group, right: Group) -> bool:
    word = right[0]
    is_locative = word.tag == "f" and len(word.text) == 1
    return word.text in _CLITICS or (is_locative and _size(left) <= 3)


def _is_bound(left: Group, right: Group) -> bool:
    """A number with its classifier, and an adverb or determiner with its head."""
    last, size = left[-1], _size(left) + _size(right)
    if last.tag == "m" and last.text[-1] not in CLASSIFIERS.rstrip("兆万亿千百"):
        word = right[0]
        return size <= 4 and (word.tag == "q" or word.text in CLASSIFIERS + "月日号多余")
    return last.text in _LEANING and size <= 4


def _are_both_short(left: Group, right: Group) -> bool:
    return _size(left) == 1 == _size(right) and not right[0].tag.startswith(("p", "c"))


def _leans_right(left: Group, right: Group) -> bool:
    is_head = left[0].tag.startswith(("n", "q", "f", "k")) and left[0].tag != "nr"
    return _size(left) == 1 and not is_head and _size(right) <= 2


def _leans_left(left: Group, right: Group) -> bool:
    return _size(right) == 1 and _size(left) <= 3 and not right[0].tag.startswith(("p", "c", "d"))


def _is_stranded(left: Group, right: Group) -> bool:
    return _size(left) == 1 and _size(right) <= 3


def _prosodic_words(words: Group) -> list[Group]:
    groups = [[word] for word in words]
    joins: tuple[Callable[[Group, Group], bool], ...] = (
        _is_bound, _is_clitic, _are_both_short, _leans_right, _leans_left, _is_stranded,
    )  # fmt: skip
    for join in joins:
        joined = groups[:1]
        for group in groups[1:]:
            last = joined[-1][-1]
            is_free = not last.break_is_fixed and (
                not last.break_after or group[0].text in _CLITICS
            )
            if is_free and join(joined[-1], group):
                last.break_after = Break.NONE
                joined[-1] = joined[-1] + group
            else:
                joined.append(group)
        groups = joined
    return groups


def _boundary_score(left: Word, right: Word) -> float:
    """How well a pause fits between two words, from their parts of speech."""
    if left.break_is_fixed or right.text in _CLITICS or right.tag == "f":
        return -10.0
    if left.tag == "m" and right.tag in ("m", "q") or left.kind is right.kind is Kind.EXPANDED:
        return -2.0
    if left.tag.startswith(("p", "d")) or (left.tag == "c" and len(left.text) == 1):
        return -1.5
    score = 0.0
    ends_a_phrase = left.tag.startswith(("n", "r", "f", "s", "t", "l", "i", "j", "vn", "y"))
    if right.tag.startswith(("c", "p")):
        score += 1.4
    elif right.tag.startswith("d") or right.text in ("是", "要", "会", "能", "可以", "将"):
        score += 1.3 if ends_a_phrase else 0.7
    elif right.tag == "v" and ends_a_phrase:
        score += 0.9
    elif left.tag.startswith(("a", "b", "m", "q")) and right.tag.startswith("n"):
        score -= 0.8
    if left.tag in ("f", "t") or left.text in _SPEECH_VERBS or left.text in ("时", "时候", "的话"):
        score += 0.7 if right.tag != "t" else 0.0
    elif left.text in ("的", "了") or left.tag == "c":
        score += 0.5
    elif left.tag == "v" and not right.tag.startswith("v"):
        score += 0.3
    return score


def _length_cost(size: int) -> float:
    return 0.15 * max(size - _EASY_PHRASE[-1], 0) ** 2 + 0.9 * max(_EASY_PHRASE[0] - size, 0)


def _mark_phrases(groups: list[Group]) -> None:
    """Find the cut into phrases of easy length whose boundaries fit best."""
    edges = [0, *accumulate(map(_size, groups))]
    if edges[-1] <= _EASY_PHRASE[-1]:
        return
    fees = [_PHRASE_FEE - _boundary_score(a[-1], b[0]) for a, b in pairwise(groups)] + [0.0]
    best = [(0.0, 0)]  # for each edge: the cost of reaching it, and the edge before
    for end in range(1, len(edges)):
        cost, start = min(
            (best[start][0] + _length_cost(edges[end] - edges[start]), start)
            for start in _starts_within_reach(edges, end)
        )
        best.append((cost + fees[end - 1], start))
    end = best[-1][1]
    while end:
        groups[end - 1][-1].break_after = Break.PHRASE
        end = best[end][1]


def _starts_within_reach(edges: list[int], end: int) -> Iterator[int]:
    for start in range(end - 1, -1, -1):
        yield start
        if edges[end] - edges[start] >= _LONGEST_PHRASE:
            return


def _mark_breaths(clause: Group) -> None:
    """Split a clause that is too long for one breath at a good phrase boundary near its middle."""
    edges = list(accumulate(word.syllable_count for word in clause))
    ends = [i for i, word in enumerate(clause[:-1]) if word.break_after == Break.PHRASE]
    if edges[-1] <= _LONGEST_CLAUSE or not ends:
        return
    end = max(
        ends,
        key=lambda i: (
            _boundary_score(clause[i], clause[i + 1]) - 6 * abs(edges[i] / edges[-1] - 0.5)
        ),
    )
    clause[end].break_after = Break.CLAUSE
    _mark_breaths(clause[: end + 1])
    _mark_breaths(clause[end + 1 :])
