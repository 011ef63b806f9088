"""Format 3, the compact voice: the same tables, with the audio coded and the arrays packed."""
