"""The voice file: one SQLite database with audio, labels, models and the inverted file."""
