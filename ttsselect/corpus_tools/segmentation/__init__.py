"""A long recording and its inexact text go in; takes of a sentence each come out.

`long_text` reads the text, `anchors` finds roughly where it is said, `spotting` times each word
that was, and `sentences` chooses the pauses to cut in. `search` runs those, and `cutting` cuts.
"""
