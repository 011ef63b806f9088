"""Debian's sptk, as an outside check."""

import shutil
import subprocess

import numpy as np
import pytest


def sptk(command, values, *arguments):
    if not shutil.which("sptk"):
        pytest.skip("needs Debian's sptk package")
    words = ["sptk", *command.split(), *map(str, arguments)]
    data = np.asarray(values, np.float32).tobytes()
    done = subprocess.run(words, input=data, stdout=subprocess.PIPE, check=True)
    return np.frombuffer(done.stdout, np.float32)
