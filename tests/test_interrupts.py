import inspect
import itertools
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numba.core import event

from ttsselect import Voice
from ttsselect.cli import main
from ttsselect.corpus_tools.report.players import player
from ttsselect.dsp.kernel import kernel
from ttsselect.interrupts import handle_held_interrupts, interrupts_held


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a CI job may ignore it
    yield
    signal.signal(signal.SIGINT, previous)


def watched(work, on_entry):
    """Python looks for a signal on entering a function, and not on closing a generator."""

    def profile(frame, what, _):
        if what == "call" and not frame.f_code.co_flags & inspect.CO_GENERATOR:
            on_entry(frame.f_code)

    sys.setprofile(profile)
    try:
        return work()
    finally:
        sys.setprofile(None)


def interrupted(work, place):
    """Whether Ctrl-C, pressed on entering the first function that `place` accepts, came out."""
    pressed = []

    def press(code):
        if not pressed and place(code):
            pressed.append(code)
            signal.raise_signal(signal.SIGINT)

    try:
        watched(work, press)
    except KeyboardInterrupt:
        return True
    assert not pressed, f"Ctrl-C was lost in {pressed[0]}"
    return False


def entry(function, number):
    """A place: this entry into the function, counted from 0."""
    entries = itertools.count()
    return lambda code: code is function and next(entries) == number


@pytest.mark.parametrize("settings", [{}, {"method": "hnm"}, {"engine": "hmm"}])
def test_ctrl_c_in_any_function_stops_speech_and_the_voice_goes_on(small_voice_path, settings):
    with Voice.open(small_voice_path if "engine" not in settings else "builtin-zh") as voice:

        def say():
            return voice.say("你好吗？", **settings).samples

        expected, entered = say(), []
        watched(say, entered.append)
        assert sum(interrupted(say, entry(code, 0)) for code in set(entered)) > 100
        # numba calls this for each array and named tuple that a kernel returns.
        wrapping = [code for code in entered if code.co_name == "_numba_unpickle"]
        assert wrapping
        assert all(interrupted(say, entry(code, n)) for n, code in enumerate(wrapping))
        assert np.array_equal(say(), expected)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def _halves(values):
    return values[:1].copy(), values[1:].copy()


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("TTSSELECT_CACHE", str(tmp_path))
    return lambda: kernel()(_halves)


def test_ctrl_c_does_not_wait_for_compiling(new_kernel):
    halves = new_kernel()
    with event.install_recorder("numba:run_pass") as passes:
        assert interrupted(lambda: halves(np.arange(2)), lambda code: code.co_name == "run_pass")
    assert len(passes.buffer) < 10 and not halves.signatures
    assert halves(np.arange(2)) == (0, 1)


def test_ctrl_c_while_compiled_code_is_loaded_is_not_lost(new_kernel):
    new_kernel()(np.arange(2))
    later = new_kernel()
    assert interrupted(lambda: later(np.arange(2)), lambda code: "_raw_object" in code.co_name)
    assert later.stats.cache_hits


def test_a_programs_timeout_is_not_taken_for_a_fault_of_the_cache(new_kernel):
    def time_out(*_):
        raise TimeoutError  # which is an OSError

    halves = new_kernel()
    halves(np.arange(2))
    signal.signal(signal.SIGINT, time_out)
    with pytest.raises(TimeoutError):
        interrupted(lambda: halves(np.arange(2)), lambda code: code.co_name == "_numba_unpickle")


def test_ctrl_c_while_the_report_is_encoded_is_not_lost():
    samples = np.ones(24_000, np.float32)
    assert interrupted(lambda: player(samples, 24_000), lambda code: code.co_name == "vio_write")


def test_ctrl_c_while_a_command_is_imported_is_quiet():
    program = (
        "import signal, sys; from ttsselect.cli import main\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "def press(event, args):\n"  # numpy's C code imports this, and hides why that failed
        "    if event == 'import' and args[0] == 'datetime': signal.raise_signal(signal.SIGINT)\n"
        "sys.addaudithook(press); sys.exit(main(['say', '--help']))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")


def test_ctrl_c_while_arguments_are_read_is_quiet():
    def press(code):
        if code.co_name == "parse_known_args":
            signal.raise_signal(signal.SIGINT)

    assert watched(lambda: main(["voices"]), press) == 130


def test_a_programs_own_handler_runs_once_after_the_outermost_block():
    heard = []
    signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    with interrupts_held():
        with interrupts_held():
            signal.raise_signal(signal.SIGINT)
        assert not heard
    assert heard == [signal.SIGINT]
    signal.raise_signal(signal.SIGINT)
    assert heard == [signal.SIGINT] * 2


def test_an_ignored_signal_stays_ignored():
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with interrupts_held():
        assert signal.getsignal(signal.SIGINT) == signal.SIG_IGN


def test_another_thread_leaves_a_held_signal_to_the_main_one():
    def work():
        with interrupts_held():
            handle_held_interrupts()

    threads = []
    signal.signal(signal.SIGINT, lambda *_: threads.append(threading.current_thread()))
    with interrupts_held(), ThreadPoolExecutor(1) as pool:
        signal.raise_signal(signal.SIGINT)
        pool.submit(work).result()
    assert threads == [threading.main_thread()]
