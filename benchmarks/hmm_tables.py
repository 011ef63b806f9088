"""The HMM engine's tables in docs/benchmarks.md.

    hmm_tables.py TABLE CORPUS SENTENCES.tsv WORK_DIR [--listen COMMAND]

TABLE is one of:

    voice        train on CORPUS and speak; with --language en, beside Festival and Flite
    comparisons  features, states, tying and global variance, with every tenth recording held out

One JSON line is printed for each row; --rows chooses some by name. Without --listen the speech is
left in WORK_DIR unscored, which takes a fraction of the time.
"""

import argparse
import json
import shlex
import subprocess
import time
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from pathlib import Path

import numpy as np
from sentences import first_rows, write_rows

import ttsselect
from ttsselect.corpus_tools.entries import TextOptions
from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.dsp.blas import one_blas_thread
from ttsselect.engines.mixed.speaker_profile import measure_speaker
from ttsselect.hmm.languages import LANGUAGES
from ttsselect.hmm.model import Model
from ttsselect.hmm.synthesis.trajectories import generate_parameters, sharpened
from ttsselect.hmm.training.calibration import FINISHES, calibrated
from ttsselect.hmm.training.examples import Example, cut_examples
from ttsselect.hmm.training.trainer import Recipe, fit_model, train_hmm
from ttsselect.hmm.vocoder.synthesis import Parameters
from ttsselect.records.utterance import Arrays, Floats, LabelledRecording
from ttsselect.unitdb.writing import write_voice

COMPARISONS = {
    "default": (Recipe(), {}),
    "no-post-filter": (Recipe(), {"post_filter": 0.0}),
    "no-global-variance": (Recipe(), {"post_filter": 0.0, "largest_variance_scale": 1.0}),
    "static": (Recipe(windows=1), {}),
    "delta": (Recipe(windows=2), {}),
    "three-states": (Recipe(states=3), {}),
    "more-tying": (Recipe(mdl_weight=3), {}),
    "most-tying": (Recipe(mdl_weight=12), {}),
}
ENGLISH_PEERS = {
    "festival-hts": ["text2wave", "-eval", "(voice_cmu_us_slt_arctic_hts)", "-o"],
    "flite": ["flite", "-voice", "slt", "-o"],
}
Row = tuple[str, dict[str, float]]  # its speech is in the folder of that name


class Tables:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args, self.work = args, args.work
        self.rows = first_rows(args.sentences, args.first)

    def voice(self) -> Iterator[Row]:
        if self._wanted("hmm"):
            corpus_s = sum(len(r.samples) / r.sample_rate for r in self._recordings)
            started_s = time.process_time()
            arrays = train_hmm(self._recordings, self.args.language)
            share = round((time.process_time() - started_s) / corpus_s, 3)
            yield "hmm", {"training_share": share, **self._speak("hmm", self._written(arrays))}
        for name, command in ENGLISH_PEERS.items():
            if self.args.language == "en" and self._wanted(name):
                for identifier, text in self.rows:
                    path = self._audio(name, identifier)
                    subprocess.run([*command, path], input=text.encode(), check=True)
                yield name, {}

    def comparisons(self) -> Iterator[Row]:
        language, rate = self.args.language, self._recordings[0].sample_rate
        cut = [cut_examples(r, LANGUAGES[language]) for r in self._recordings]
        training = [x for k, examples in enumerate(cut) if k % 10 for x in examples]
        held_out = [x for examples in cut[::10] for x in examples]
        fitted = cache(lambda recipe: fit_model(training, language, rate, recipe))
        for name, (recipe, options) in COMPARISONS.items():
            if self._wanted(name):
                finish = FINISHES[language]._replace(**options)
                model = calibrated(fitted(recipe), training, self._recordings, finish)
                self._speak(name, self._written(model.to_arrays()))
                yield name, held_out_errors(model, held_out)

    @cached_property
    def _recordings(self) -> Sequence[LabelledRecording]:
        return label_corpus(self.args.corpus, TextOptions(self.args.language)).recordings

    @cached_property
    def _speaker(self) -> Arrays:
        return measure_speaker(self._recordings)

    @property
    def _facts(self) -> dict[str, str]:
        return {"name": "benchmark", "language": self.args.language, "credit": "", "licence": ""}

    def _wanted(self, name: str) -> bool:
        return not self.args.rows or name in self.args.rows

    def _audio(self, row: str, identifier: str) -> Path:
        (self.work / row).mkdir(exist_ok=True)
        return self.work / row / f"{identifier}.wav"

    def _written(self, arrays: Arrays) -> Path:
        path, rate = self.work / "hmm.db", self._recordings[0].sample_rate
        seconds = round(sum(len(r.samples) for r in self._recordings) / rate, 1)
        sizes = {"sample_rate": rate, "recordings": len(self._recordings), "seconds": seconds}
        write_voice(path, self._facts | sizes, {"hmm": arrays, "speaker": self._speaker})
        return path

    def _speak(self, row: str, path: Path) -> dict[str, float]:
        with ttsselect.Voice.open(path) as voice:
            voice.say(self.rows[-1][1][::-1])  # warms up on other words
            started_s = time.process_time()
            speeches = [voice.say(text) for _, text in self.rows]
            speed = sum(s.duration_s for s in speeches) / (time.process_time() - started_s)
        for (identifier, _), speech in zip(self.rows, speeches, strict=True):
            speech.save(self._audio(row, identifier))
        return {"times_real_time": round(speed), "megabytes": round(path.stat().st_size / 1e6, 2)}


def at_labelled_lengths(model: Model, example: Example) -> Parameters:
    """Each phone's length is shared between its states as their means are."""
    streams = model.look_up(example.contexts)
    means = streams["duration"].gaussians.means[streams["duration"].owners[:, 0]]
    lengths = means * (np.diff(example.edges) / means.sum(axis=1))[:, None]
    frames = np.diff(np.rint(np.cumsum(lengths)).astype(int), prepend=0)
    return generate_parameters(streams, frames)


def distortion_db(cepstra: Floats, reference: Floats) -> Floats:
    """Mel-cepstral distortion of each frame, without the gain."""
    return 10 / np.log(10) * np.sqrt(2 * np.square(cepstra - reference)[:, 1:].sum(axis=1))


def held_out_errors(model: Model, examples: Sequence[Example]) -> dict[str, float]:
    plain, sharp, semitones = [], [], []
    for example in examples:
        made = at_labelled_lengths(model, example)
        speech = slice(example.edges[1], example.edges[-2])
        real = example.parameters
        plain.append(distortion_db(made.mel_cepstra, real.mel_cepstra)[speech])
        sharp.append(distortion_db(sharpened(made, model).mel_cepstra, real.mel_cepstra)[speech])
        voiced = (made.f0_hz > 0) & (real.f0_hz > 0)
        semitones.append(12 * np.log2(made.f0_hz[voiced] / real.f0_hz[voiced]))
    return {
        "spectrum_leaves": len(model.streams["spectrum"].presence),
        "distortion_db": round(float(np.concatenate(plain).mean()), 2),
        "sharpened_distortion_db": round(float(np.concatenate(sharp).mean()), 2),
        "f0_error_semitones": round(float(np.sqrt(np.square(np.concatenate(semitones)).mean())), 2),
    }


@one_blas_thread()
def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("table", choices=["voice", "comparisons"])
    for name in ("corpus", "sentences", "work"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--language", choices=LANGUAGES, default="zh")
    parser.add_argument("--listen", metavar="COMMAND", help="runs judges/listen.py")
    parser.add_argument("--first", type=int, help="use only so many sentences")
    parser.add_argument("--rows", nargs="+", help="only the rows of these names")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    tables = Tables(args)
    sentences = write_rows(args.work / "sentences.tsv", tables.rows)
    for name, figures in getattr(tables, args.table)():
        if args.listen:
            command = [*shlex.split(args.listen), "--language", args.language, sentences]
            command += [args.work / name, "--details", args.work / f"{name}.heard.txt"]
            figures |= json.loads(
                subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout
            )
        print(json.dumps({"row": name, **figures}), flush=True)


if __name__ == "__main__":
    main()
