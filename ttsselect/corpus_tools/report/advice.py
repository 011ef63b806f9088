"""A report's verdict, and what to do next, in plain Chinese and English."""

from ttsselect.corpus_tools.problems import Fault, Words
from ttsselect.corpus_tools.report.summary import Report, length_of

USABLE_MINUTES, GOOD_MINUTES = 4, 15  # of speech

_GOOD_SYLLABLES, _FEW_SYLLABLES = 700, 250  # with tone
_NOISY_DB, _VERY_NOISY_DB = 30.0, 15.0  # of speech over noise
_MUCH_LOST, _MANY_CLIPPED = 0.15, 0.2  # shares


def verdict(report: Report) -> tuple[str, Words]:
    """A grade (good, fair or poor), and the sentence that gives it."""
    minutes, syllables = report.speech_s / 60, len(report.syllable_counts) or _GOOD_SYLLABLES
    if minutes < USABLE_MINUTES or syllables < _FEW_SYLLABLES or _is_noisy(report, _VERY_NOISY_DB):
        return "poor", Words(
            "声音已做好，但只够试用：不少字会不清楚。",
            "The voice is built, but only for a trial: many words will be unclear.",
        )
    is_small = minutes < GOOD_MINUTES or syllables < _GOOD_SYLLABLES
    if is_small or _is_noisy(report, _NOISY_DB) or _is_much_clipped(report):
        return "fair", Words(
            "声音可以用了，还能做得更好。", "The voice is usable, and can be better."
        )
    return "good", Words(
        "录音很好，声音可以用了。", "The recordings are good, and the voice is ready."
    )


def best_next_step(report: Report) -> Words:
    """The one change that would help most. A long recording can seldom be made again."""
    if report.lost_share() > _MUCH_LOST:
        return Words(
            f"有 {report.lost_share():.0%} 的录音没有采用。请先处理列出的问题，再生成一次。",
            f"{report.lost_share():.0%} of the audio was not used. See to the problems, and build "
            "again.",
        )
    is_spoiled = _is_noisy(report, _VERY_NOISY_DB) or _is_much_clipped(report)
    minutes = report.speech_s / 60
    if is_spoiled and (minutes >= USABLE_MINUTES or not report.is_from_long_recordings):
        return _cleaner_sound(report)
    if minutes < GOOD_MINUTES:
        return _more_speech(report)
    if is_spoiled or _is_noisy(report, _NOISY_DB):
        return _cleaner_sound(report)
    if report.is_from_long_recordings or not report.syllable_counts:
        return Words(
            "不必再做什么。更多的录音仍会有帮助。", "Nothing is needed. More speech still helps."
        )
    return Words(
        "如果还能补录，请录还没有的音节。命令 ttsselect script 文本 -v 声音 会挑出最值得读的句子。",
        "If more can be recorded, add the syllables that it lacks: ttsselect script TEXT -v VOICE "
        "picks the sentences most worth reading.",
    )


def _more_speech(report: Report) -> Words:
    step = Words("请多录一些，或加入此人的其他录音。", "Record more, or add other recordings.")
    if report.is_from_long_recordings:
        step = Words(
            "如果此人还有别的录音，请连同文稿放进同一个文件夹。",
            "If this speaker has other recordings, put them and their texts in one folder.",
        )
    speech = length_of(report.speech_s)
    return Words(
        f"{step.zh}现在有 {speech.zh}的语音；{USABLE_MINUTES} 分钟才算可用，"
        f"到 {GOOD_MINUTES} 分钟会清楚得多。",
        f"{step.en} The speech lasts {speech.en}; a usable voice takes {USABLE_MINUTES} minutes, "
        f"and a good one {GOOD_MINUTES}.",
    )


def _cleaner_sound(report: Report) -> Words:
    if report.is_from_long_recordings:
        return Words(
            "录音里的噪声、配乐和破音会留在声音里。如果有更干净的原始文件，请改用它；"
            "也可以从文稿里删去带配乐的段落。",
            "Noise, music and distortion stay in the voice. Use a cleaner copy if there is one, or "
            "take the passages with music out of the text.",
        )
    if _is_much_clipped(report):
        return Words(
            "很多录音破音了。如果还能重录，请调低录音音量。",
            "Many recordings are distorted. If they can be made again, turn the level down.",
        )
    return Words(
        "背景噪声会留在声音里。如果还能重录，请换一个更安静的房间，离麦克风近一些。",
        "The noise stays in the voice. If the recordings can be made again, use a quieter room and "
        "come closer to the microphone.",
    )


def _is_noisy(report: Report, least_db: float) -> bool:
    margin_db = report.usual_speech_over_noise_db()
    return margin_db is not None and margin_db < least_db


def _is_much_clipped(report: Report) -> bool:
    clipped = sum(problem.fault == Fault.CLIPPED for problem in (*report.left_out, *report.remarks))
    return clipped > _MANY_CLIPPED * report.recordings
