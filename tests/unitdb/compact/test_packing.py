import numpy as np
import pytest

from ttsselect.unitdb.compact import packing


@pytest.mark.parametrize("marks", [[], [0], [0, 254, 509, 1019, 1020, 3999]])
def test_pitch_marks_come_back(marks):
    assert packing.unpacked_marks(packing.packed_marks(np.array(marks, int))).tolist() == marks


@pytest.mark.parametrize(("size", "item_bytes"), [(0, 4), (12, 1), (4040, 404)])
def test_bytes_come_back(size, item_bytes):
    data = np.random.default_rng(0).bytes(size)
    assert packing.unpacked(packing.packed(data, item_bytes), size) == data


def test_no_more_is_unpacked_than_there_is_room_for():
    with pytest.raises(ValueError, match="wrong size"):
        packing.unpacked(packing.packed(bytes(1001), 1), 1000)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
def test_rounding_is_slight_and_keeps_the_extremes(dtype):
    values = np.random.default_rng(0).normal(size=1000).astype(dtype)
    np.testing.assert_allclose(packing.rounded(values), values, rtol=2**-8)
    assert not np.array_equal(packing.rounded(values), values)
    extremes = np.array([0, np.inf, -np.inf, np.nan, np.finfo(dtype).max], dtype)
    np.testing.assert_array_equal(packing.rounded(extremes), extremes)
