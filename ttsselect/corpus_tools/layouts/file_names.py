"""Hanzi, pinyin or zhuyin as the name of each recording, or of its folder."""

import re
from collections.abc import Sequence

from ttsselect.corpus_tools.layouts.folder import File
from ttsselect.corpus_tools.layouts.transcripts import HANZI, Transcript, spelled_readings

_SERIAL_NUMBER = re.compile(r"^\d+[-_. ]+|[-_ ]+\d+$| ?[(（]\d+[)）]$")
_LATIN_TAG = re.compile(r"^(?:[A-Za-z0-9]+[-_])+")
_RECORDER_DEFAULT = re.compile(
    r"(?:新|标准|標準)?(?:录音|錄音|音频|音訊|语音|語音|音轨)[\d\W_]*\d\W*"
)
_MOST_TAKES = 2  # more files of one name, numbered, are a series and not a word
_ZHUYIN_WITH_DIGIT = re.compile(r"[ㄅ-ㄩ]+([1-5]?)")


def read_file_names(recordings: Sequence[File]) -> dict[File, Transcript]:
    """What the names say, or nothing if most of them say nothing."""
    by_file = _read_names([file.relative.stem for file in recordings])
    by_folder = _read_names([file.relative.parent.name for file in recordings])
    if _are_transcripts(by_file):
        return {file: said for file, said in zip(recordings, by_file, strict=True) if said}
    # Folders with Hanzi names are sessions or chapters, not what is said.
    by_folder = [said if said and said.pinyin else None for said in by_folder]
    if _are_transcripts(by_folder):
        return {
            file: Transcript("", said.pinyin, speaker=file.relative.stem)
            for file, said in zip(recordings, by_folder, strict=True)
            if said
        }
    return {}


def names_a_letter(recording: File) -> bool:
    """gcin also has the zhuyin consonants said alone, which are no syllables and no fault."""
    return bool(re.fullmatch("[ㄅ-ㄒ]1?", recording.relative.parent.name))


def _are_transcripts(found: Sequence[Transcript | None]) -> bool:
    said = [transcript for transcript in found if transcript]
    wordings = {(re.sub(r"\d", "", one.text), one.pinyin) for one in said}
    is_varied = len(wordings) > max(len(said) / 20, 1) or 0 < len(said) <= _MOST_TAKES
    return len(said) > len(found) / 2 and is_varied


def _read_names(names: Sequence[str]) -> list[Transcript | None]:
    tags = {found[0] if (found := re.match("[A-Za-z]+[-_]", name)) else "" for name in names}
    shared_tag = tags.pop() if len(tags) == 1 else ""
    names = [
        ""
        if _RECORDER_DEFAULT.fullmatch(name)
        else _SERIAL_NUMBER.sub("", name.removeprefix(shared_tag))
        for name in names
    ]
    digits = {found[1] for name in names if (found := _ZHUYIN_WITH_DIGIT.fullmatch(name))}
    if "" in digits and "5" not in digits:
        # gcin leaves the first tone bare and writes the neutral tone as 1.
        names = [re.sub("(?<=[ㄅ-ㄩ])1$", "5", name) for name in names]
    return [_read_name(name) for name in names]


def _read_name(name: str) -> Transcript | None:
    if HANZI.search(name):
        # An underscore stands for a gap, as in 一边_一边.
        return Transcript(re.sub("_+", "，", _LATIN_TAG.sub("", name).strip("_ ")))
    pinyin = spelled_readings(name)
    return Transcript("", pinyin) if pinyin else None
