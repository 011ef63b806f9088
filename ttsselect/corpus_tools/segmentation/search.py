"""Search a long recording for its text: with the shipped models, then with its speaker's."""

from collections.abc import Sequence

import numpy as np

from ttsselect.corpus_tools.alignment.aligner import adapted_scorer
from ttsselect.corpus_tools.alignment.prior import Scorer, cepstral_mean, prior_scorer
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.segmentation.anchors import even_anchors, find_anchors
from ttsselect.corpus_tools.segmentation.long_text import LongText
from ttsselect.corpus_tools.segmentation.sentences import (
    FoundSentence,
    find_sentences,
    voiced_frames,
)
from ttsselect.corpus_tools.segmentation.spotting import spot_tokens, with_gaps_forced
from ttsselect.records.utterance import Floats, Ints

# The filler's misfit, as a share of a wrong text's. Where the models fit only roughly, as in
# English, it can take only what no word would.
_FILLER_SHARE, _ROUGH_FILLER_SHARE = 0.6, 1.25
_LEAST_MATCHED_SHARE = 0.15  # of the text or of the sound; less is chance
_MOST_ADAPTATION_FRAMES, _MOST_ADAPTATIONS = 60_000, 6
_SETTLED_SHARE = 0.05  # of the tokens found; a round that changes fewer is the last


def search_text(text: LongText, frames: Floats, options: TextOptions) -> list[FoundSentence]:
    """The sentences that are said; none if the recording seems to be of another text."""
    is_voiced, language = voiced_frames(frames), options.language
    prior = prior_scorer(cepstral_mean([frames]))
    anchors = find_anchors(text, frames, prior, language)
    share = _FILLER_SHARE if language == "zh" else _ROUGH_FILLER_SHARE
    spans = spot_tokens(text, frames, prior, anchors, language, share)
    sentences = find_sentences(text, spans, is_voiced)
    is_matched = _matched_share(spans, sentences, frames) >= _LEAST_MATCHED_SHARE
    if not is_matched and not options.trust_text:
        return []
    if not is_matched:
        anchors = even_anchors(text, is_voiced)
        spans = spot_tokens(text, frames, prior, anchors, language, _ROUGH_FILLER_SHARE)
        sentences = find_sentences(text, spans, is_voiced)
    if language != "zh" or not sentences:
        return sentences
    # More rounds help only where the shipped models found little.
    for _ in range(_MOST_ADAPTATIONS):
        adapted, found = _speaker_scorer(text, frames, sentences), _said_count(spans)
        anchors = find_anchors(text, frames, adapted, language)
        earlier = spans if is_matched else None
        spans = spot_tokens(text, frames, adapted, anchors, language, share, earlier)
        sentences = find_sentences(text, spans, is_voiced)
        if not sentences or abs(_said_count(spans) - found) < _SETTLED_SHARE * found:
            break
    return find_sentences(text, with_gaps_forced(text, frames, spans, adapted), is_voiced)


def _said_count(spans: Ints) -> int:
    return int(np.count_nonzero(spans[:, 0] >= 0))


def _matched_share(spans: Ints, sentences: Sequence[FoundSentence], frames: Floats) -> float:
    """Of the text or of the sound, whichever is more: either may be a small part of the other."""
    is_voiced = voiced_frames(frames)
    matched = sum(is_voiced[sentence.frames].sum() for sentence in sentences)
    return float(max(_said_count(spans) / len(spans), matched / is_voiced.sum()))


def _speaker_scorer(text: LongText, frames: Floats, sentences: Sequence[FoundSentence]) -> Scorer:
    """Trained on an even sample of the sentences."""
    frame_count = sum(len(sentence.frames) for sentence in sentences)
    sample = sentences[:: frame_count // _MOST_ADAPTATION_FRAMES + 1]
    utterances = [text.utterance(sentence.tokens, sentence.breaks) for sentence in sample]
    takes = [frames[sentence.frames] for sentence in sample]
    return adapted_scorer(utterances, takes)
