"""Waveform generation. Chosen units and their targets go in; one clause's samples come out.

`plan` decides what to change, and `render` does it by PSOLA, WSOLA or HNM and joins the pieces.
These are functions on arrays, and open no files.
"""
