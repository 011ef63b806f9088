"""The harmonic part: moving harmonics under a fixed envelope, and adding them up."""

import numpy as np

from ttsselect.records.utterance import Floats

_NODES = np.arange(4)


def wrap(radians: Floats) -> Floats:
    """The same angles, between -pi and pi: the step that the paper's puw takes (equation 4)."""
    return radians - 2 * np.pi * np.rint(radians / (2 * np.pi))


def retune(amplitudes: Floats, phases: Floats, ratios: Floats) -> tuple[Floats, Floats]:
    """Harmonics of F0 times each row's ratio, read off the old envelope with the old power.

    Each comes from the four old harmonics around it, by Lagrange interpolation (equation 5).
    Phases are interpolated as complex numbers. Unwrapping them first, as the paper does, goes
    different ways at neighbouring control points, and the voice turns rough.
    """
    old_count = amplitudes.shape[1]
    columns = np.arange(1, int(old_count / ratios.min()) + 1) * ratios[:, None] - 1
    audible = columns <= old_count - 1
    columns = np.clip(columns, 0, old_count - 1)
    firsts = np.clip(columns.astype(int) - 1, 0, old_count - len(_NODES))
    phasors = amplitudes * np.exp(1j * phases)
    rows = np.arange(len(ratios))[:, None]
    new_amplitudes, new_phasors = np.zeros(columns.shape), np.zeros(columns.shape, complex)
    for node in _NODES:
        weights = np.prod([(columns - firsts - h) / (node - h) for h in _NODES if h != node], 0)
        new_amplitudes += weights * amplitudes[rows, firsts + node]
        new_phasors += weights * phasors[rows, firsts + node]
    new_amplitudes = np.maximum(new_amplitudes, 0) * audible
    gains = np.linalg.norm(amplitudes, axis=1) / (np.linalg.norm(new_amplitudes, axis=1) + 1e-12)
    return new_amplitudes * gains[:, None], np.angle(new_phasors)


def synthesise_harmonics(amplitudes: Floats, phases: Floats, cycles: Floats, hop: int) -> Floats:
    """The sum of the harmonics between control points `hop` samples apart (equations 6 to 12).

    `cycles` is the fundamental's running count at each sample. What a harmonic's phase still
    lacks at the next control point is spread evenly over the way there, so it never jumps.
    """
    count = int(np.flatnonzero(amplitudes.any(axis=0)).max(initial=0)) + 1
    amplitudes, phases = (values[:, :count].astype(np.float32) for values in (amplitudes, phases))
    rises, turns = np.diff(amplitudes, axis=0), wrap(np.diff(phases, axis=0))
    fundamental = (2 * np.pi * (cycles % 1)).astype(np.float32)
    along = np.linspace(0, 1, hop, endpoint=False, dtype=np.float32)
    numbers, output = np.arange(1, count + 1, dtype=np.float32), np.empty((len(turns), hop))
    for point in range(len(turns)):
        angles = np.outer(fundamental[point * hop : (point + 1) * hop], numbers)
        waves = np.cos(angles + phases[point] + np.outer(along, turns[point]))
        output[point] = waves @ amplitudes[point] + along * (waves @ rises[point])
    return output.ravel()
