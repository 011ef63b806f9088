"""Changing and joining waveforms: functions on arrays that open no files."""

from ttsselect.wsola.reshaping import choose_method, reshape

__all__ = ["choose_method", "reshape"]
