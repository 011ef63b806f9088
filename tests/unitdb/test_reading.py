import numpy as np
import pytest

from ttsselect.corpus_tools.labelling import label_corpus
from ttsselect.errors import TtsselectError
from ttsselect.unitdb.reading import VoiceFile
from ttsselect.unitdb.writing import write_voice


def test_units_lead_back_to_their_recordings_samples_and_marks(small_corpus, small_voice_path):
    recordings = {found.name: found for found in label_corpus(small_corpus).recordings}
    file = VoiceFile(small_voice_path)
    units = file.units.whole()[::7]
    for unit in units:
        start, end = unit["cuts"][[0, -1]].tolist()
        samples, marks = file.joined_audio([(start, end)])
        name, time_s = file.source_of(int(unit["recording"]), start)
        source = recordings[name]
        first = round(time_s * source.sample_rate)
        assert np.array_equal(samples, source.samples[first : first + end - start])
        shifted_marks = source.pitch_marks - first
        assert np.array_equal(
            marks, shifted_marks[(shifted_marks >= 0) & (shifted_marks < end - start)]
        )


def test_many_spans_are_each_one_end_to_end(small_voice_path):
    file = VoiceFile(small_voice_path)
    whole, whole_marks = file.joined_audio([(0, file.sample_count)])
    mark = int(whole_marks[100])
    spans = [(8000, 12_000), (12_000, 12_001), (mark, mark + 9000), (500, mark), (mark, mark + 1)]
    is_mark = np.isin(np.arange(len(whole)), whole_marks)
    taken = np.concatenate([np.arange(*span) for span in spans])
    samples, marks = file.joined_audio(spans)
    assert np.array_equal(samples, whole[taken])
    assert np.array_equal(marks, np.flatnonzero(is_mark[taken]))


def test_arrays_of_every_kind_come_back(small_voice_path, tmp_path):
    arrays = {
        "big-endian": np.arange(6, dtype=">i4").reshape(2, 3).T,
        "scalar": np.array(1.5),
        "text": np.array(["你好", "a"]),
        "flags": np.array([True, False]),
        "empty": np.zeros((0, 4), np.float16),
    }
    write_voice(tmp_path / "v.db", VoiceFile(small_voice_path).facts, {"hmm": arrays})
    file = VoiceFile(tmp_path / "v.db")
    assert all(np.array_equal(file.arrays("hmm")[name], array) for name, array in arrays.items())
    file.close()
    with pytest.raises(TtsselectError, match="closed"):
        file.arrays("hmm")
