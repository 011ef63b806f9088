import numpy as np


def distortion_db(cepstra, reference):
    """Mel-cepstral distortion of each frame, without the gain."""
    return 10 / np.log(10) * np.sqrt(2 * np.square(cepstra - reference)[:, 1:].sum(axis=1))
