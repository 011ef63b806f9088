"""What can be wrong with a part of a corpus, by code, with its texts in Chinese and English."""

from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

from ttsselect.corpus_tools.entries import Excerpt
from ttsselect.errors import TtsselectError

TRUST_TEXT_ADVICE = (
    "If the text is right and the speaker is a child, or has a strong accent or impaired speech, "
    "add --trust-text"
)


class Words(NamedTuple):
    """One thing said in both languages."""

    zh: str
    en: str


class Fault(Enum):
    """A kind of problem. No advice assumes that a recording can be made again."""

    def __init__(self, statement: Words, advice: Words) -> None:
        self.statement, self.advice = statement, advice

    UNREADABLE = (
        Words("文件打不开或已损坏", "cannot be read"),
        Words("请重新复制或导出。", "Copy or export it again."),
    )
    NEEDS_FFMPEG = (
        Words("读取这种文件需要 ffmpeg", "needs ffmpeg"),
        Words("请安装 ffmpeg，或把文件转成 WAV。", "Install ffmpeg, or convert the file to WAV."),
    )
    TOO_LONG = (
        Words("录音太长", "is too long"),
        Words("请把它分成几段。", "Cut it into parts."),
    )
    SAMPLE_RATE = (
        Words("采样率不合适", "has an unsuitable sample rate"),
        Words(
            "如果有采样率在 16 到 192 kHz 之间的原始文件，请改用它。",
            "If there is an original at 16 to 192 kHz, use that.",
        ),
    )
    NO_SPEECH = (
        Words("里面没有说话的声音", "has no voice in it, only silence, noise or whisper"),
        Words(
            "请听一下。如果是刚录的，请检查麦克风。",
            "Listen to it. If it is new, check the microphone.",
        ),
    )
    CLIPPED = (
        Words("声音太大，已经破音", "is clipped"),
        Words(
            "如果还能重录，请调低录音音量；否则不用处理。",
            "If it can be recorded again, use less gain. Otherwise nothing is needed.",
        ),
    )
    OTHER_PITCH = (
        Words("音高和平时相差很大", "is far from the usual pitch; is it another speaker?"),
        Words(
            "如果是另一个人，请拿走这段录音，或从文稿里删去这句话；如果是本人，不用处理。",
            "If it is another person, take away the recording, or its words from a long text. "
            "If it is the speaker, nothing is needed.",
        ),
    )
    NO_TRANSCRIPT = (
        Words("这段录音没有文字", "has no transcript"),
        Words(
            "请把它说的话写进同名的 .txt 文件。",
            "Write what it says in a .txt file of the same name.",
        ),
    )
    BAD_TRANSCRIPT = (
        Words("文字无法使用", "has a transcript that cannot be used"),
        Words(
            "请检查文件的格式、语言和拼音。", "Check the file's form, its language and any pinyin."
        ),
    )
    NO_RECORDING = (
        Words("找不到这段文字的录音", "no recording has this name"),
        Words("请检查文件名是否一致。", "Check that the names agree."),
    )
    SUPERSEDED = (
        Words("已改用另一个文件", "is not used: another file is"),
        Words("如果用错了，请拿走另一个。", "If the wrong one was used, take that one away."),
    )
    BAD_TEXTGRID = (
        Words("TextGrid 标注有问题", "has a TextGrid with a fault"),
        Words("请在 Praat 里检查。", "Check its labels in Praat."),
    )
    OTHER_TEXT = (
        Words("录音和文字对不上", "does not match its transcript"),
        Words("请听一遍，照录音改正文字。", "Listen, and make the text say what you hear."),
    )
    NOT_RECOGNISED = (
        Words("内置模型听不出这段文字", "does not match its transcript, by the built-in models"),
        Words(
            "请听一遍，照录音改正文字。如果文字没错，而说话人是孩子、口音很重或有言语障碍，"
            "请加上 --trust-text。",
            f"Listen, and make the text say what you hear. {TRUST_TEXT_ADVICE}.",
        ),
    )
    OTHER_WORD = (
        Words("可能有字读错、多了或少了", "may have a word that is wrong, missing or added"),
        Words("请听一遍，照录音改正文字。", "Listen, and make the text say what you hear."),
    )
    NOT_WRITTEN = (
        Words(
            "这段声音在文稿里找不到", "is not in the text: other words, a repeat, music or noise"
        ),
        Words(
            "如果是本人说的话，把它补进文稿；音乐、杂音或重读不用处理。",
            "If it is the speaker, add the words. Anything else needs nothing.",
        ),
    )
    NOT_READ = (
        Words("录音跳过了这段文字", "the recording skips this text"),
        Words(
            "不用处理。如果它是在别处读的，请把文字移到那里。",
            "Nothing is needed. If it is read somewhere else, move the text there.",
        ),
    )
    UNMATCHED = (
        Words("这里的文字和声音没能对上", "text and sound could not be matched"),
        Words(
            "请听一遍。如果读的和写的不一样，照录音改正文字；如果一样，不用处理。",
            "Listen. If the words differ, make the text say what you hear. If they are the same, "
            "nothing is needed.",
        ),
    )


class UnusableError(TtsselectError):
    """A file that cannot be used, where the kind of its fault is known."""

    def __init__(self, fault: Fault, detail: str = "") -> None:
        super().__init__(detail or fault.statement.en)
        self.fault = fault


@dataclass(frozen=True, slots=True, order=True)
class Problem:
    """A file or a stretch of one that was left out or trusted less, and why."""

    name: str
    fault: Fault = field(compare=False)
    detail: str = ""  # says more than the fault's English statement, and takes its place
    excerpt: Excerpt | None = field(default=None, compare=False)

    @property
    def reason(self) -> str:
        """In English, and for a stretch with its words among those around them."""
        if self.is_stretch and self.excerpt and self.excerpt.text and not self.detail:
            before, after = map(shortened, self.excerpt.around)
            return f"{self.fault.statement.en}: “{before}[{shortened(self.excerpt.text)}]{after}”"
        return self.detail or self.fault.statement.en

    @property
    def is_stretch(self) -> bool:
        """Whether it is of a part of a long recording, and not of a file."""
        return self.excerpt is not None and self.excerpt.cut_from_s is not None


def shortened(text: str, most_characters: int = 24) -> str:
    """The start of a text, on one line, to quote in a message."""
    words = " ".join(text[: 4 * most_characters].split())
    return words[:most_characters] + "…" * (len(words) > most_characters)


def problem_of(name: str, error: TtsselectError | OSError, place: str = "") -> Problem:
    """The problem that an error in reading a recording or its text stands for."""
    if isinstance(error, OSError):
        fault, detail = Fault.UNREADABLE, f"cannot be opened: {error.strerror}"
    else:
        fault = error.fault if isinstance(error, UnusableError) else Fault.BAD_TRANSCRIPT
        detail = str(error)
    return Problem(name, fault, f"{place}: {detail}" if place else detail)
