"""One piece, changed by a named method as `render` would change it."""

import numpy as np

from ttsselect.wsola import modification
from ttsselect.wsola.hnm.synthesis import resynthesise
from ttsselect.wsola.time_map import Knots


def knots_of(sources, outputs, shifts):
    return Knots(np.array(sources, np.int64), np.array(outputs, np.int64), np.array(shifts, float))


def reshape(samples, marks, rate, sources, outputs, shifts, method):
    samples, knots = samples.astype(np.float32), knots_of(sources, outputs, shifts)
    marks = marks[(marks >= 0) & (marks < len(samples))].astype(np.int64)
    if method == "hnm":
        return resynthesise(samples, marks, rate, knots)
    return modification.reshape(samples, marks, rate, knots, modification.METHODS.index(method))
