"""What the model of prosodic words and phrases is told about each gap between words."""

from collections.abc import Iterable
from itertools import accumulate

from ttsselect.frontend.records import Kind, Word

_EDGE = "|"
_DISTANCES = "0123456778889999"  # syllables, more coarsely as they grow


def gap_features(words: list[Word], gaps: Iterable[int]) -> list[list[str]]:
    """For a stretch without punctuation, a list for the gap after each of the listed words.

    In the names, a and b are the words before the gap and c and d those after it. T is a tag, K its
    first letter and L a length.
    """
    sizes = [word.syllable_count for word in words]
    texts = [_EDGE, *["A" if w.kind is Kind.LATIN else w.text for w in words], _EDGE]
    tags = [_EDGE, *[word.tag[:2] for word in words], _EDGE]
    lengths = [_EDGE, *[str(size) if size < 4 else "4" for size in sizes], _EDGE]
    edges = list(accumulate(sizes))
    features = []
    for index in gaps:
        wa, wb, wc, wd = texts[index : index + 4]
        ta, tb, tc, td = tags[index : index + 4]
        la, lb, lc, ld = lengths[index : index + 4]
        ka, kb, kc, kd = ta[0], tb[0], tc[0], td[0]
        before = _DISTANCES[min(edges[index], len(_DISTANCES) - 1)]
        after = _DISTANCES[min(edges[-1] - edges[index], len(_DISTANCES) - 1)]
        features.append([
            "bias", f"a {wa}", f"b {wb}", f"c {wc}", f"d {wd}", f"bc {wb} {wc}",
            f"b. {wb[-1]}{lb}", f".c {wc[0]}{lc}", f"c. {wc[-1]}{lc}", f".b {wb[0]}{lb}",
            f"bT {wb} {kc}{lc}", f"Tc {kb}{lb} {wc}", f"bL {wb} {la}{lc}", f"Lc {lb}{ld} {wc}",
            f"Tb {tb}{lb}", f"Tc {tc}{lc}", f"TT {tb} {tc}", f"KK {kb}{lb}{kc}{lc}",
            f"KKK. {ka}{kb}{kc}", f".KKK {kb}{kc}{kd}", f"aK {ka}{la}{kb}{lb}{lc}",
            f"Kd {lb}{kc}{lc}{kd}{ld}", f"LL {lb}{lc}", f"LLL. {la}{lb}{lc}", f".LLL {lb}{lc}{ld}",
            f"LLLL {la}{lb}{lc}{ld}", f"Ld {lb}{lc} {wd}", f"aL {wa} {lb}{lc}",
            f"compound {words[index].runs_on} {lb}{lc}", f"< {before}", f"> {after}",
            f"<K {before}{kb}", f"K> {kc}{after}",
        ])  # fmt: skip
    return features
