"""The size and speed of compact voices beside their sources.

    python benchmarks/compact.py SENTENCES.tsv WORK_DIR VOICE.db...

The two voices take turns at each sentence, which is new to both, and processor time is compared.
First audio is the wait for a sentence's first clause, as the median and the 95th percentile. The
compact voices are left in WORK_DIR, where `quality.py voices` will score them.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from sentences import first_rows

from ttsselect import Voice
from ttsselect.catalogue.export import export_voice


def times_ms(voice: Voice, text: str) -> tuple[float, float]:
    """Until the first chunk, and until the last."""
    started_s = time.process_time()
    ready_ms = [1000 * (time.process_time() - started_s) for _ in voice.stream(text)]
    return ready_ms[0], ready_ms[-1]


def compared(source: Path, compact: Path, texts: list[str]) -> list[str]:
    with Voice.open(source) as warming:  # loads the dictionary and the compiled code
        for text in texts:
            warming.say(text)
    with Voice.open(source) as lossless, Voice.open(compact) as lossy:
        turns = [(times_ms(lossless, text), times_ms(lossy, text)) for text in texts]
    opening_ms, (source_ms, compact_ms) = turns[0], np.transpose(turns[1:], (1, 0, 2))
    source_mb, compact_mb = (path.stat().st_size / 1e6 for path in (source, compact))
    return [
        source.stem,
        f"{compact_mb:.1f} of {source_mb:.1f} MB, {compact_mb / source_mb:.1%}",
        f"{source_ms[:, 1].sum() / compact_ms[:, 1].sum():.2f}",
        "{:.0f}, {:.0f} ms".format(*np.percentile(compact_ms[:, 0], [50, 95])),
        f"{opening_ms[1][0]:.0f} ms, against {opening_ms[0][0]:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sentences", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("voices", type=Path, nargs="+")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    texts = [text for _, text in first_rows(args.sentences, None)]
    print("| Voice | Size | Rate over the source's | First audio | The same, just after opening |")
    for source in args.voices:
        export_voice(source, args.work / source.name, compact=True)
        print(f"| {' | '.join(compared(source, args.work / source.name, texts))} |", flush=True)


if __name__ == "__main__":
    main()
