"""Takes out the marks that point to a book's notes: [3-5], 长安① and 常识¹.

A mark goes only if the sentence is whole without it, which ①号线 and 请按【1】 are not.
"""

import re
from collections.abc import Iterable, Iterator

from ttsselect.frontend.dictionary.lookup import tag_of
from ttsselect.frontend.normalise.context import Match, follows, precedes, word_before
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.normalise.sentence_splitting import Sentence
from ttsselect.frontend.normalise.traced import Traced
from ttsselect.frontend.records import HANZI, compiled

_NOTED = f"[{HANZI}”’」』》）。，；！？]"
_NUMBERS = r"\d{1,3}(?: ?[-–~,，、] ?\d{1,3})*"
_BRACKETED = (
    rf"(?:[\[［〔]{_NUMBERS}[\]］〕]|[\[［〔【(（](?:注|註|脚注|译注) ?\d{{0,3}}[\]］〕】)）]"
    rf"|(?<=[{HANZI}])【{_NUMBERS}】(?=[，。；]|$))+"
)
_RAISED = "[⁰¹²³⁴-⁹]"
_SUPERSCRIPT = (
    rf"(?:(?<={_NOTED})(?<!米)|^(?=.+。))[⁽]?{_RAISED}+(?:[⁻˒,]{_RAISED}+)*[⁾]?|(?<={_NOTED})[†‡]+"
)
_CIRCLED = "[①-⒇❶-❿㈠-㈩]+"
_LIST_ITEM = rf"(?:^|[:：；;，、\s]){_CIRCLED}[^，。]"
_WANTS_A_NUMBER = (
    "[第图表式项句题][:：]?|(?:答案|选择|条件|方[法案程]|步骤|序号|其中|文献|回复|点击|区间|范围"
    "|[值义]域|数组|列表|向量|输[入出]|返回|[∈=])[:：]? ?|(?<![A-Za-z])[a-z][A-Za-z0-9_]{0,3}"
)
_NUMBERED_THING = "[号號键鍵楼樓]|[式项句题处区组类](?![目子理别])|[和与或]?[①-⒇]"


def drop_footnote_marks(traced: Traced, skipped: list[str]) -> Traced:
    """Move the marks to ``skipped``. Folding would make plain digits of them."""

    def drop(match: Match) -> str:
        skipped.append(match[0])
        return ""

    def drop_if_spare(match: Match) -> str:
        return match[0].strip("【】") if _is_part_of_the_sentence(match) else drop(match)

    text = traced.text
    if any(bracket in text for bracket in "[［〔【注註"):
        traced = traced.sub(_BRACKETED, drop_if_spare)
    if re.search(f"{_RAISED}|[†‡]", text):
        traced = traced.sub(_SUPERSCRIPT, drop)
    if re.search(_CIRCLED, text) and not re.search(_LIST_ITEM, text):
        traced = traced.sub(f"(?<={_NOTED}){_CIRCLED}", drop_if_spare)
    return traced


def _is_part_of_the_sentence(mark: Match) -> bool:
    if follows(mark, _WANTS_A_NUMBER) or precedes(mark, _NUMBERED_THING):
        return True
    # A preposition, a conjunction or a short verb is left hanging without it.
    word = simplify(word_before(mark))
    return len(word) == 1 and tag_of(word) in ("p", "c", "v")


def drop_marks_after_stops(found: Iterable[Sentence], skipped: list[str]) -> Iterator[Sentence]:
    """The mark of 很好。① falls to the next sentence. It stays where it goes on with a list."""
    stop_end, is_in_list = -1, False
    for sentence in found:
        offset, text, _ = sentence
        mark = re.match(_CIRCLED, text) if offset == stop_end else None
        if mark and not is_in_list and not precedes(mark, _NUMBERED_THING):
            skipped.append(mark[0])
            sentence = sentence._replace(offset=offset + mark.end(), text=text[mark.end() :])
        is_in_list = is_in_list or bool(compiled(_LIST_ITEM).search(sentence.text))
        stop_end = offset + len(text) if text.endswith(("。", "！", "？")) else -1
        if sentence.text:
            yield sentence
