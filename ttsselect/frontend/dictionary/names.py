"""How likely some characters are to be a person's name that no dictionary lists."""

from collections.abc import Iterator

from ttsselect.frontend.dictionary.lookup import TOTAL_COUNT, look_up
from ttsselect.frontend.dictionary.name_statistics import DOUBLE_SURNAMES, SURNAME_SHARES

# The share of all words that are unlisted names, by the length of the given name.
_NAME_RATES = {1: 0.002, 2: 0.006}
_DOUBLE_SURNAME_SHARE = 0.001
_CUE_GAINS = {1: 6, 2: 30}  # how much likelier a name is for each cue word beside it
_CUES_BEFORE = (
    "请", "叫", "是", "和", "跟", "与", "给", "找", "让", "患者", "旅客", "乘客", "同学", "同事",
    "记者", "编辑", "老师", "医生", "经理", "主任", "教授", "朋友", "用户", "客户", "选手", "学生",
    "联系", "联系人", "收件人", "感谢", "恭喜", "欢迎", "呼叫", "通知", "队长", "演员", "歌手",
)  # fmt: skip
_CUES_AFTER = (
    "先生", "女士", "小姐", "同学", "同志", "老师", "医生", "教授", "小朋友", "说", "表示", "到",
)  # fmt: skip
_COUNTERS = "一二两三四五六七八九十几这那每某半"  # 一张, 这段
_AFTER_YI = tuple("见问闻听看说想笑早人面声愣惊个直起时路眼把口边")  # 王平一见
_PRONOUNS = "我你他她它们"  # 他曾, 你向


def names_at(text: str, start: int) -> Iterator[tuple[str, float]]:
    """The names that may begin here, each with the count that it would have in the dictionary."""
    if text[start : start + 2] in DOUBLE_SURNAMES:
        first, share = start + 2, _DOUBLE_SURNAME_SHARE
    elif text[start] in SURNAME_SHARES:
        first, share = start + 1, SURNAME_SHARES[text[start]]
    else:
        return
    if start and text[start - 1] in _COUNTERS + _PRONOUNS:
        share /= 40
    for end in range(first + 1, min(first + 2, len(text)) + 1):
        entry = look_up(text[end - 1])
        if not entry or not entry.given_name_share:
            return
        if text[end - 1] == "一" and text.startswith(_AFTER_YI, end):
            return
        share *= entry.given_name_share
        cues = text.endswith(_CUES_BEFORE, 0, start) + text.startswith(_CUES_AFTER, end)
        cues = cues or end - start == len(text) == 3  # as in a list of names
        gain = _CUE_GAINS[end - first] ** cues
        yield text[start:end], TOTAL_COUNT * _NAME_RATES[end - first] * share * gain
