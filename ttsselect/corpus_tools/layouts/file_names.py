"""Hanzi, pinyin or zhuyin as the name of each recording, or of its folder."""

import re
from collections.abc import Collection, Sequence

from ttsselect.corpus_tools.layouts.folder import File, has_long, is_long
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
    said = _read_names({file: file.relative.stem for file in recordings})
    if not _are_transcripts(said.values(), len(recordings)):
        # Folders with Hanzi names are sessions or chapters, not what is said.
        by_folder = _read_names({file: file.relative.parent.name for file in recordings})
        said = {
            file: Transcript("", spelled.pinyin, speaker=file.relative.stem)
            for file, spelled in by_folder.items()
            if spelled.pinyin
        }
    if not _are_transcripts(said.values(), len(recordings)):
        return {}
    if has_long(list(said)):  # a long recording's name is its title
        return {file: transcript for file, transcript in said.items() if not is_long(file)}
    return said


def names_a_letter(recording: File) -> bool:
    """gcin also has the zhuyin consonants said alone, which are no syllables and no fault."""
    return bool(re.fullmatch("[ㄅ-ㄒ]1?", recording.relative.parent.name))


def _are_transcripts(said: Collection[Transcript], recording_count: int) -> bool:
    wordings = {(re.sub(r"\d", "", transcript.text), transcript.pinyin) for transcript in said}
    is_varied = len(wordings) > max(len(said) / 20, 1) or len(said) <= _MOST_TAKES
    return len(said) > recording_count / 2 and is_varied


def _read_names(names: dict[File, str]) -> dict[File, Transcript]:
    tags = {tag[0] if (tag := re.match("[A-Za-z]+[-_]", name)) else "" for name in names.values()}
    shared_tag = tags.pop() if len(tags) == 1 else ""
    names = {
        file: _SERIAL_NUMBER.sub("", name.removeprefix(shared_tag))
        for file, name in names.items()
        if not _RECORDER_DEFAULT.fullmatch(name)
    }
    # gcin leaves the first tone bare and writes the neutral tone as 1.
    digits = {found[1] for name in names.values() if (found := _ZHUYIN_WITH_DIGIT.fullmatch(name))}
    is_gcin = "" in digits and "5" not in digits
    said = {}
    for file, name in names.items():
        if HANZI.search(name):
            # An underscore stands for a gap, as in 一边_一边.
            said[file] = Transcript(re.sub("_+", "，", _LATIN_TAG.sub("", name).strip("_ ")))
        elif pinyin := spelled_readings(re.sub("(?<=[ㄅ-ㄩ])1$", "5", name) if is_gcin else name):
            said[file] = Transcript("", pinyin)
    return said
