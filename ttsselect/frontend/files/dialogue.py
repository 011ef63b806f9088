"""What a voice says of subtitles: one language, with no captions or speakers' names."""

import math
import re
from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import accumulate, groupby

from ttsselect.frontend.dictionary.lookup import count_of, tag_of
from ttsselect.frontend.dictionary.name_statistics import SURNAME_SHARES
from ttsselect.frontend.dictionary.segmentation import is_personal_name
from ttsselect.frontend.files.cues import Cue
from ttsselect.frontend.files.omissions import Omission, Reason, count_words
from ttsselect.frontend.normalise.script_conversion import simplify
from ttsselect.frontend.records import HANZI
from ttsselect.records.utterance import Seconds

_HANZI, _KANA = re.compile(f"[{HANZI}]"), re.compile("[ぁ-ゖァ-ヺｦ-ﾝ]")
_QUOTED = re.compile("[「『“《（(].*?[」』”》）)]")
# One pair of brackets, since [[hang2]] is a reading.
_BRACKETED = re.compile(r"(?<!\[)[\[【（(]([^\[\]【】（）()]*)[\]】）)](?!\])")
_SOUND = re.compile(
    r".{0,6}(?:[音配]乐|[声笑哭]|鼓掌|叹气|叹息|咳嗽|欢呼|尖叫|音效|响起?|沉默)"
    r"|(?i:[a-z ]{0,20}(?:music|applause|laugh|sigh|cough|cheer|inaudible)[a-z ]{0,12})"
)
_MOST_CAPTION_WORDS = 10
_LABEL = re.compile(
    r"(?:([^\W\d_][\w·. ]{0,15})[:：](?![\d/])|[\[【（(]([\w·. ]{1,16})[\]】）)][:：]?)\s*"
)
_ROLE = re.compile(
    r"旁白|画外音|解说员?|主持人|记者|嘉宾|观众|众人|老师|学生|医生|[爸妈爷奶哥姐弟妹]{2}|[父母]亲"
    r"|(?:[男女][声生人孩]?|路人|说话人|发言人)[A-Z甲乙丙丁]? ?\d*|[合甲乙丙丁]"
    r"|(?i:speaker ?\d+|narrator)"
)
_NO_SPEAKER = re.compile(
    r"注意?|.*提[示醒]|警告|[例比]如|.*[说问答道是]|第.*|(?:步骤|方[法案]|问题|任务).*"
    r"|(?i:note|tip|warning|step.*)"
)
_SIGN_WORD_S = 0.15  # at the fastest that dubbing goes
_MOST_SIGN_DELAY_S = 10.0


def select_dialogue(cues: list[Cue], language: str) -> tuple[list[Cue], list[Omission]]:
    """The cues as a voice of this language says them, in order of time, and what is left out."""
    omissions: list[Omission] = []
    cues = _without_other_styles(cues, language, omissions)
    cues = _without_translations(_joined_if_simultaneous(cues), language, omissions)
    speakers = _speakers(cues)
    cues = [_without_labels(cue, speakers, omissions) for cue in cues]
    return _place_signs([cue for cue in cues if count_words(cue.text)], omissions), omissions


def _language(text: str) -> str:
    """zh, ja, en for any alphabet, or "" for no words. Chinese that quotes Japanese is zh."""
    unquoted = _QUOTED.sub("", text)
    text = unquoted if _HANZI.search(unquoted) else text
    hanzi, kana = len(_HANZI.findall(text)), len(_KANA.findall(text))
    if kana > hanzi / 5:
        return "ja"
    if hanzi:
        return "zh"
    return "en" if any(map(str.isalpha, text)) else ""


def _without_other_styles(cues: list[Cue], language: str, omissions: list[Omission]) -> list[Cue]:
    """A line of kanji alone is known to be Japanese only by the other lines in its style."""
    styles: dict[str, list[Cue]] = defaultdict(list)
    for cue in cues:
        styles[cue.style].append(cue)
    reasons = {}
    for style, members in styles.items():
        counts = Counter(_language(line) for cue in members for line in cue.lines)
        is_japanese = counts["ja"] > 1.5 * counts["zh"]  # a bilingual style has as much of each
        if counts[language] and not is_japanese:
            continue
        others = [cue for cue in cues if cue.style != style and not cue.is_sign]
        spoken = _Timeline([cue for cue in others if _language(cue.text) == language])
        is_translated = sum(map(spoken.overlaps, members)) > len(members) / 2
        if is_translated or (is_japanese and counts["ja"] > 4 * counts[language]):
            reasons[style] = Reason.JAPANESE if is_japanese else Reason.TRANSLATION
    omissions += [Omission(reasons[cue.style], cue.text) for cue in cues if cue.style in reasons]
    return [cue for cue in cues if cue.style not in reasons]


def _joined_if_simultaneous(cues: list[Cue]) -> list[Cue]:
    """Cues with the same times are two speakers or two languages."""
    joined = [cue for cue in cues if cue.is_sign]
    dialogue = sorted(cue for cue in cues if not cue.is_sign)
    for _, group in groupby(dialogue, lambda cue: (cue.start_s, cue.end_s)):
        first, *others = sorted(group, key=lambda cue: cue.number)
        shown = first.shown_lines()
        for cue in others:
            shown += [f"- {cue.lines[0]}", *cue.shown_lines()[1:]]
        joined.append(first.with_lines(shown))
    return sorted(joined, key=lambda cue: cue.start_s)


def _without_translations(cues: list[Cue], language: str, omissions: list[Omission]) -> list[Cue]:
    """Japanese is never spoken. Another language is, unless most cues have both."""
    languages = [list(map(_language, cue.lines)) for cue in cues]
    mixed = [found for found in languages if language in found and set(found) - {language, ""}]
    worded = [cue for cue in cues if not cue.is_sign and _language(_BRACKETED.sub("", cue.text))]
    is_bilingual = len(mixed) > max(len(worded) / 2, 1)
    pairs = Counter(tuple(found) for found in mixed if len(found) == 2)
    usual_pair = pairs.most_common(1)[0][0] if pairs else ()
    kept_cues = []
    for cue, found in zip(cues, languages, strict=True):
        # A name, or a line of kanji, looks the same in both languages. Its place tells them apart.
        looks_alike = found == ["en", "en"] or (found == ["zh", "zh"] and "ja" in usual_pair)
        if is_bilingual and usual_pair and looks_alike and (language == "zh" or found[0] == "zh"):
            found = list(usual_pair)
        kept = []
        for line, shown, line_language in zip(cue.lines, cue.shown_lines(), found, strict=True):
            if is_bilingual and language in found and line_language not in (language, ""):
                omissions.append(Omission(Reason.TRANSLATION, line))
            elif line_language == "ja":
                omissions.append(Omission(Reason.JAPANESE, line))
            else:
                kept.append(shown)
        kept_cues.append(cue.with_lines(kept))
    return kept_cues


def _label(line: str) -> tuple[str, str]:
    """What may be a speaker's name before a colon or in brackets, and the rest of the line."""
    found = _LABEL.match(line)
    if not found or not count_words(line[found.end() :]):
        return "", line
    return (found[1] or found[2]).strip(), line[found.end() :]


def _speakers(cues: list[Cue]) -> set[str]:
    """Names and roles, and in a file that labels its lines whatever else recurs there."""
    dialogue = [cue for cue in cues if not cue.is_sign]
    counts = Counter(name for cue in dialogue for line in cue.lines if (name := _label(line)[0]))
    is_labelled = counts.total() >= len(dialogue) / 4
    speakers = set()
    for label, count in counts.items():
        name = simplify(label)
        is_likely = (is_labelled and (count > 1 or name.isupper())) or _is_name(name)
        if _ROLE.fullmatch(name) or (is_likely and not _NO_SPEAKER.fullmatch(name)):
            speakers.add(label)
    return speakers


def _is_name(word: str) -> bool:
    """王小明, 小红 or 老王, but not 小心."""
    if re.fullmatch("[小老阿].", word) and (word[1] in SURNAME_SHARES or not count_of(word)):
        return True
    return is_personal_name(word) or tag_of(word).startswith("nr")


def _without_labels(cue: Cue, speakers: set[str], omissions: list[Omission]) -> Cue:
    """The cue less its captions and speakers' names. A sign is read as it stands."""
    if cue.is_sign:
        return cue

    def drop_if_caption(found: re.Match[str]) -> str:
        is_alone = not _BRACKETED.sub("", found.string).strip(" ♪")
        is_worded = re.search(rf"[，、。？！,?!…\d]|[{HANZI}] ", found[1])
        is_terse = count_words(found[1]) <= _MOST_CAPTION_WORDS and not is_worded
        if not (_SOUND.fullmatch(simplify(found[1].strip())) or (is_alone and is_terse)):
            return found[0]
        omissions.append(Omission(Reason.CAPTION, found[0]))
        return ""

    shown = []
    for index, written in enumerate(cue.lines):
        line = _BRACKETED.sub(drop_if_caption, written).strip()
        name, rest = _label(line)
        if name in speakers:
            omissions.append(Omission(Reason.SPEAKER, name))
            line = rest
        shown.append(f"- {line}" if name in speakers or index in cue.turns else line)
    return cue.with_lines(shown)


def _place_signs(cues: list[Cue], omissions: list[Omission]) -> list[Cue]:
    """Each sign takes the first pause in which it can be said, so that no dialogue is late."""
    placed = [cue for cue in cues if not cue.is_sign]
    dialogue = _Timeline(placed)
    free_from_s = 0.0
    signs = [cue for cue in cues if cue.is_sign]
    letters = _scattered_letters(signs)
    for sign in signs:
        if sign in letters:
            omissions.append(Omission(Reason.EFFECT, sign.text))
            continue
        length_s = count_words(sign.text) * _SIGN_WORD_S
        start_s = dialogue.first_pause(max(sign.start_s, free_from_s), length_s)
        if start_s > sign.end_s + _MOST_SIGN_DELAY_S:
            omissions.append(Omission(Reason.SIGN, sign.text))
            continue
        free_from_s = start_s + length_s
        placed.append(sign._replace(start_s=start_s, end_s=max(sign.end_s, free_from_s)))
    return sorted(placed, key=lambda cue: cue.start_s)


def _scattered_letters(signs: list[Cue]) -> set[Cue]:
    """A title that flies in has a sign for each letter, and their order is not known."""
    letters = [sign for sign in signs if len(sign.text) == 1]
    threes = zip(letters, letters[1:], letters[2:], strict=False)
    return {sign for three in threes if three[2].start_s <= three[0].end_s for sign in three}


class _Timeline:
    """When some cues, which come in order of time, are on the screen."""

    def __init__(self, cues: list[Cue]) -> None:
        self._starts_s = [*(cue.start_s for cue in cues), math.inf]
        self._latest_ends_s = list(accumulate((cue.end_s for cue in cues), max))

    def overlaps(self, cue: Cue) -> bool:
        return self._starts_s[bisect_right(self._latest_ends_s, cue.start_s)] < cue.end_s

    def first_pause(self, from_s: Seconds, length_s: Seconds) -> Seconds:
        index = bisect_right(self._latest_ends_s, from_s)
        while self._starts_s[index] < from_s + length_s:
            from_s = self._latest_ends_s[index]
            index += 1
        return from_s
