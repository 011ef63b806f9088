"""What users are told when their input cannot be used, or only in part."""


class TtsselectError(Exception):
    """Bad input. The message names the cause and the cure."""


class TtsselectWarning(UserWarning):
    """Part of the input was skipped or approximated."""
