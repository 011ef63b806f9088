"""Digits and symbols as the words that are said for them."""
