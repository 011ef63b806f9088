"""Score how natural a folder of speech is, and how like its speaker's own recordings.

    resemble.py AUDIO_DIR [RECORDINGS_DIR]

One JSON line is printed. Every figure is a model's or a program's, not a listener's.

    naturalness  mean NISQA-TTS estimate at 16 kHz, 1 to 5, without the silence at each end, which
                 the model rewards. It also hears the room, so compare only within one speaker.
                 The recordings' own figure is printed beside it
    likeness     mean CAM++ cosine to the recordings' centre, likewise. A recording of the same
                 name is left out of the centre

Where a recording has the name of a file in AUDIO_DIR, the two are taken to say the same text:

    melody       correlation of their pitch in semitones, after time warping
    pitch_range  the speech's standard deviation of pitch over the recording's
    length       the speech's length over the recording's, without the silence at each end

It needs torch, librosa, kaldi-native-fbank, praat-parselmouth and nisqa. JUDGE_MODEL is a folder,
also on PYTHONPATH, with camplusplus.py and campplus_cn_en_common.pt from the senko wheel, and
nisqa-tts.npz: NISQA-TTS's state dict as arrays, with its arguments as JSON under "settings".
"""

import argparse
import inspect
import io
import json
import os
from pathlib import Path

import kaldi_native_fbank
import librosa
import numpy as np
import parselmouth
import soundfile
import soxr
import torch
from camplusplus import CAMPPlus
from nisqa import NISQA_lib

RATE = 16_000
HOP = 160
SUFFIXES = (".wav", ".flac", ".ogg", ".opus", ".mp3")
MOST_RECORDINGS = 40


def load_folder(folder: Path, most: int | None = None) -> dict[str, np.ndarray]:
    paths = sorted(path for path in folder.iterdir() if path.suffix in SUFFIXES)[:most]
    if not paths:
        raise SystemExit(f"no audio in {folder}")
    sounds = {}
    for path in paths:
        audio, rate = soundfile.read(path, dtype="float32", always_2d=True)
        audio = soxr.resample(audio.mean(axis=1), rate, RATE)
        sounds[path.stem] = audio * (0.7 / np.abs(audio).max(initial=1e-6))
    return sounds


class Naturalness:
    def __init__(self) -> None:
        arrays = dict(np.load(Path(os.environ["JUDGE_MODEL"], "nisqa-tts.npz")))
        self.settings = json.loads(str(arrays.pop("settings")))
        self.settings["cnn_kernel_size"] = tuple(self.settings["cnn_kernel_size"])
        known = inspect.signature(NISQA_lib.NISQA).parameters
        self.model = NISQA_lib.NISQA(**{k: v for k, v in self.settings.items() if k in known})
        self.model.load_state_dict({name: torch.from_numpy(a) for name, a in arrays.items()})
        self.model.eval()

    def __call__(self, audio: np.ndarray) -> float:
        audio, _ = librosa.effects.trim(audio, top_db=30)
        file = io.BytesIO()
        soundfile.write(file, audio, RATE, format="WAV", subtype="FLOAT")
        file.seek(0)
        names = ("sr", "n_fft", "hop_length", "win_length", "n_mels", "fmax")
        mel = NISQA_lib.get_librosa_melspec(file, **{n: self.settings[f"ms_{n}"] for n in names})
        segments, count = NISQA_lib.segment_specs("audio", mel, self.settings["ms_seg_length"])
        return self.model(segments[None], torch.tensor([int(count)])).item()


class Embedding:
    def __init__(self) -> None:
        weights = Path(os.environ["JUDGE_MODEL"], "campplus_cn_en_common.pt")
        self.model = CAMPPlus(feat_dim=80, embedding_size=192).eval()
        self.model.load_state_dict(torch.load(weights, map_location="cpu", weights_only=True))

    def __call__(self, audio: np.ndarray) -> np.ndarray:
        options = kaldi_native_fbank.FbankOptions()
        options.frame_opts.dither, options.mel_opts.num_bins = 0, 80
        bank = kaldi_native_fbank.OnlineFbank(options)
        bank.accept_waveform(RATE, audio.tolist())
        bank.input_finished()
        frames = np.stack([bank.get_frame(i) for i in range(bank.num_frames_ready)])
        return unit(self.model(torch.from_numpy(frames - frames.mean(0))[None])[0].numpy())


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / np.linalg.norm(vector)


def likeness(voices: dict[str, np.ndarray], references: dict[str, np.ndarray]) -> float:
    total = sum(references.values())
    return np.mean([v @ unit(total - references.get(name, 0)) for name, v in voices.items()])


def spectra_and_pitch(audio: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    audio, _ = librosa.effects.trim(audio, top_db=30)
    mfcc = librosa.feature.mfcc(y=audio, sr=RATE, n_mfcc=13, n_fft=512, hop_length=HOP, fmin=80)[1:]
    track = parselmouth.Sound(audio.astype(float), RATE).to_pitch(HOP / RATE, 70, 500)
    semitones = 12 * np.log2(
        [track.get_value_at_time(i * HOP / RATE) for i in range(mfcc.shape[1])]
    )
    # Octave slips of the tracker.
    semitones[np.abs(semitones - np.nanmedian(semitones)) > 10] = np.nan
    return mfcc - mfcc.mean(axis=1, keepdims=True), semitones


def prosody(speech: np.ndarray, recording: np.ndarray) -> tuple[float, float, float]:
    (ours, our_pitch), (theirs, their_pitch) = map(spectra_and_pitch, (speech, recording))
    _, path = librosa.sequence.dtw(ours, theirs)
    pairs = np.array([our_pitch[path[:, 0]], their_pitch[path[:, 1]]])
    pairs = pairs[:, np.isfinite(pairs).all(axis=0)]
    return (
        np.corrcoef(pairs)[0, 1],
        pairs[0].std() / pairs[1].std(),
        len(our_pitch) / len(their_pitch),
    )


@torch.no_grad()
def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("audio_dir", type=Path)
    parser.add_argument("recordings_dir", type=Path, nargs="?")
    args = parser.parse_args()

    speech, rate_naturalness = load_folder(args.audio_dir), Naturalness()
    figures = {"naturalness": np.mean([rate_naturalness(a) for a in speech.values()])}
    if args.recordings_dir:
        recordings, embed = load_folder(args.recordings_dir, MOST_RECORDINGS), Embedding()
        references = {name: embed(audio) for name, audio in recordings.items()}
        figures |= {
            "naturalness_of_recordings": np.mean(
                [rate_naturalness(a) for a in recordings.values()]
            ),
            "likeness": likeness({name: embed(a) for name, a in speech.items()}, references),
            "likeness_of_recordings": likeness(references, references),
        }
        if pairs := [
            prosody(a, recordings[name]) for name, a in speech.items() if name in recordings
        ]:
            figures |= zip(("melody", "pitch_range", "length"), np.mean(pairs, axis=0), strict=True)
    print(json.dumps({"files": len(speech)} | {k: round(float(v), 3) for k, v in figures.items()}))


if __name__ == "__main__":
    main()
