"""The single-layer linear network that predicts how each syllable should sound."""
