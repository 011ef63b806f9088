"""Words that are spoken but never heard: substitutes for English, its carrier, and two probes."""

from collections.abc import Sequence
from dataclasses import replace

from ttsselect.records.utterance import Break, EnglishWord, Syllable, Utterance

# By jieba's part of speech, then by length. Each starts with a stop, whose closure is a clean
# place to cut, and has no third tone, 一 or 不, which would call for sandhi.
_WORDS = {
    "n": ("歌 ge1", "大家 da4 jia1", "电视机 dian4 shi4 ji1", "高速公路 gao1 su4 gong1 lu4"),
    "v": ("搭 da1", "告知 gao4 zhi1", "大爆发 da4 bao4 fa1", "高度重视 gao1 du4 zhong4 shi4"),
    "a": ("高 gao1", "大方 da4 fang1", "大众化 da4 zhong4 hua4", "多才多艺 duo1 cai2 duo1 yi4"),
    "d": ("都 dou1", "大约 da4 yue1", "大幅度 da4 fu2 du4", "断断续续 duan4 duan4 xu4 xu4"),
}
_TAGS = {"v": "v", "adj": "a", "adv": "d"}
_LONGEST_WORD = 4
_MOST_SYLLABLES = 8  # the Chinese on either side is not affected by more
# It has the tones in about their usual shares.
_MANDARIN_PROBE = (
    "今天 jin1 tian1", "下午 xia4 wu3", "大家 da4 jia1", "都在 dou1 zai4",
    "学校的 xue2 xiao4 de5", "图书馆 tu2 shu1 guan3", "学习 xue2 xi2", "历史 li4 shi3",
)  # fmt: skip
_ENGLISH_PROBE = (
    "she pro SH IY1", "usually adv Y UW1.ZH AH0.L IY0", "walks v W AO1 K S", "down in D AW1 N",
    "the det DH AH0", "narrow adj N EH1.R OW0", "street n S T R IY1 T", "and cc AE1 N D",
    "buys v B AY1 Z", "a det AH0", "little adj L IH1.T AH0 L", "fish n F IH1 SH", "in in IH0 N",
    "the det DH AH0", "Thursday n TH ER1 Z.D EY2", "market n M AA1 R.K AH0 T",
)  # fmt: skip


def substitute_for(stretch: Sequence[EnglishWord]) -> list[Syllable]:
    """A word like the stretch's last, with a second before it if the stretch is long."""

    def like(word: EnglishWord, length: int, break_after: Break) -> list[Syllable]:
        tag = _TAGS.get(word.part_of_speech, "n")
        syllables = _mandarin(_WORDS[tag][length - 1], break_after)
        return [replace(each, part_of_speech=tag, style=word.style) for each in syllables]

    first, last = stretch[0], stretch[-1]
    length = min(sum(len(word.syllables) for word in stretch), _MOST_SYLLABLES)
    if length <= _LONGEST_WORD:
        return like(last, length, last.break_after)
    return like(first, length // 2, Break.WORD) + like(last, length - length // 2, last.break_after)


def _mandarin(entry: str, break_after: Break = Break.WORD) -> list[Syllable]:
    text, *readings = entry.split()
    *syllables, last = (
        Syllable(text=character, lexical=reading, pinyin=reading, ends_word=False)
        for character, reading in zip(text, readings, strict=True)
    )
    return [*syllables, replace(last, ends_word=True, break_after=break_after)]


def _english(entry: str) -> EnglishWord:
    """An entry is the word, its part of speech, and its phones with a dot between syllables."""
    text, part_of_speech, phones = entry.split(maxsplit=2)
    return EnglishWord(
        text=text,
        part_of_speech=part_of_speech,
        break_after=Break.WORD,
        syllables=tuple(tuple(syllable.split()) for syllable in phones.split(".")),
        accented=part_of_speech in ("n", "v", "adj", "adv"),
    )


def _sentence(tokens: Sequence[Syllable | EnglishWord]) -> Utterance:
    return Utterance((*tokens[:-1], replace(tokens[-1], break_after=Break.SENTENCE)))


MANDARIN_PROBE = _sentence([each for entry in _MANDARIN_PROBE for each in _mandarin(entry)])
ENGLISH_PROBE = _sentence([_english(entry) for entry in _ENGLISH_PROBE])
CARRIER_BEFORE = (_english("say v S EY1"), _english("the det DH AH0"))
CARRIER_AFTER = (_english("today n T AH0.D EY1"),)
