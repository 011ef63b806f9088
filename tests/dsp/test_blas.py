import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from ttsselect.dsp.blas import one_blas_thread


def thread_counts():
    return {info["num_threads"] for info in threadpool_info() if info["user_api"] == "blas"}


@pytest.fixture
def three_threads():
    with threadpool_limits(3, "blas"):
        if thread_counts() != {3}:
            pytest.skip("this numpy's BLAS has no thread count to set")
        yield


def test_the_last_to_leave_restores_the_count(three_threads):
    first, second = one_blas_thread(), one_blas_thread()
    first.__enter__()
    second.__enter__()
    first.__exit__(None, None, None)
    assert thread_counts() == {1}
    second.__exit__(None, None, None)
    assert thread_counts() == {3}


def test_an_error_restores_the_count(three_threads):
    with pytest.raises(KeyError), one_blas_thread():
        raise KeyError
    assert thread_counts() == {3}


@pytest.mark.filterwarnings("ignore:this voice never recorded")
@pytest.mark.parametrize("settings", [{}, {"engine": "hmm"}, {"method": "hnm"}])
def test_samples_do_not_depend_on_the_callers_threads(small_voice, three_threads, settings):
    text = "今天我们一起去看新的房间和窗外美丽的风景，然后打开Wi-Fi。"
    chunks = []
    for chunk in small_voice.stream(text, **settings):
        assert thread_counts() == {3}
        chunks.append(chunk.samples)
    with threadpool_limits(1):
        alone = small_voice.say(text, **settings).samples
    assert np.array_equal(np.concatenate(chunks), alone)
