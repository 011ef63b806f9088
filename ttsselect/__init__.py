"""Corpus-based Mandarin speech synthesis."""
