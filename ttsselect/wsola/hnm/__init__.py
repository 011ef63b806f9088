"""The harmonic plus noise model, as Gu and Zhou apply it to Mandarin syllables.

Equation numbers are those of their "An HNM Based Method for Synthesizing Mandarin Syllable Signal".
"""
