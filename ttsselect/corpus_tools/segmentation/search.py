"""Search a long recording for its text: with the shipped models, then with its speaker's."""

from ttsselect.corpus_tools.alignment.aligner import adapted_scorer
from ttsselect.corpus_tools.alignment.prior import cepstral_mean, prior_scorer
from ttsselect.corpus_tools.segmentation.anchors import even_anchors, find_anchors
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.corpus_tools.segmentation.sentences import (
    FoundSentence,
    find_sentences,
    said_tokens,
    voiced_frames,
)
from ttsselect.corpus_tools.segmentation.spotting import Spotter
from ttsselect.records.utterance import Floats

# The filler's misfit, as a share of a wrong text's. Where the models fit only roughly, as in
# English, it can take only what no word would.
_FILLER_SHARE, _ROUGH_FILLER_SHARE = 0.6, 1.25
_LEAST_MATCHED_SHARE = 0.15  # less is chance
_MOST_ADAPTATION_FRAMES, _MOST_ADAPTATIONS = 60_000, 6
_SETTLED_SHARE = 0.05  # of the tokens found; a round that changes fewer is the last


def search_text(text: LongText, frames: Floats, trust_text: bool) -> list[FoundSentence]:
    """The sentences that are said; none if the recording seems to be of another text."""
    is_voiced, prior = voiced_frames(frames), prior_scorer(cepstral_mean([frames]))
    spotter = Spotter(text, frames, prior)
    share = _FILLER_SHARE if text.language == "zh" else _ROUGH_FILLER_SHARE
    spans = spotter.spot(find_anchors(text, frames, prior), share)
    sentences = find_sentences(text, spans, is_voiced)
    # Either the text or the sound may be a small part of the other.
    text_share = len(said_tokens(spans)) / len(spans)
    sound_share = sum(is_voiced[sentence.frames].sum() for sentence in sentences) / is_voiced.sum()
    is_matched = max(text_share, sound_share) >= _LEAST_MATCHED_SHARE
    if not is_matched:
        if not trust_text:
            return []
        spans = spotter.spot(even_anchors(text, is_voiced), _ROUGH_FILLER_SHARE)
        sentences = find_sentences(text, spans, is_voiced)
    if text.language != "zh" or not sentences:
        return sentences
    # More rounds than one help only where the shipped models found little.
    for _ in range(_MOST_ADAPTATIONS):
        frame_count = sum(len(sentence.frames) for sentence in sentences)
        sample = sentences[:: frame_count // _MOST_ADAPTATION_FRAMES + 1]
        utterances = [text.utterance(sentence.tokens, sentence.breaks) for sentence in sample]
        adapted = adapted_scorer(utterances, [frames[sentence.frames] for sentence in sample])
        spotter, found_before = Spotter(text, frames, adapted), len(said_tokens(spans))
        anchors = find_anchors(text, frames, adapted)
        spans = spotter.spot(anchors, share, earlier=spans if is_matched else None)
        sentences = find_sentences(text, spans, is_voiced)
        change = abs(len(said_tokens(spans)) - found_before)
        if not sentences or change < _SETTLED_SHARE * found_before:
            break
    return find_sentences(text, spotter.with_gaps_forced(spans), is_voiced)
