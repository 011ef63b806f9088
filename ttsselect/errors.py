"""What users are told when their input cannot be used, or only in part."""

import errno
import sys
import warnings

DISK_FULL = (errno.ENOSPC, errno.EDQUOT)
SHARING_VIOLATION = 32  # Windows' error for a file that another program has open
_CURES: dict[int | None, str] = {
    errno.ENOENT: "; check the spelling of the path",
    errno.EACCES: "; choose a place that you may use",
    errno.EROFS: "; choose another place",
    errno.EISDIR: "; name a file, not a folder",
    errno.ENOSPC: "; free some space and try again",
    errno.EDQUOT: "; free some space and try again",
    errno.EFBIG: "; choose a disk that can hold a file this large",
}


class TtsselectError(Exception):
    """Bad input. The message names the cause and the cure."""


class VoiceFileError(TtsselectError):
    """The voice's file is at fault, and not the text or the settings."""


class TtsselectWarning(UserWarning):
    """Part of the input was skipped or approximated."""

    code = ""  # under which the web pages have their own words for it, in both languages
    subject = ""  # what those words quote


def tell(message: str) -> None:
    """Print a command's line on standard error, which a service may have closed."""
    if sys.stderr is not None:
        print(f"ttsselect: {message}", file=sys.stderr, flush=True)


def warn(message: str, *, code: str = "", subject: str = "") -> None:
    """Tell the user. With a `code`, the web pages can show it in their own words."""
    warning = TtsselectWarning(message)
    warning.code, warning.subject = code, subject
    warnings.warn(warning, stacklevel=2)


class FileError(TtsselectError, OSError):
    """A file that cannot be used. Each kind is also the built-in error, which callers may catch."""

    def __str__(self) -> str:
        return describe_os_error(self)

    def __reduce__(self) -> tuple[object, ...]:
        """Its kinds have no names by which another process could import them."""
        return as_file_error, (OSError(self.errno, self.strerror, self.filename),)


def as_file_error(error: OSError) -> FileError:
    """The same error, as a TtsselectError too."""
    if isinstance(error, FileError):
        return error
    kind: type[FileError] = type(type(error).__name__, (FileError, type(error)), {})
    return kind(error.errno, error.strerror, error.filename)


def describe_os_error(error: OSError) -> str:
    """The file, the cause and, where one is known, the cure."""
    place = f"{error.filename}: " if error.filename else ""
    if getattr(error, "winerror", None) == SHARING_VIOLATION:
        return f"{place}another program has it open, such as `ttsselect serve`; close that first"
    return f"{place}{error.strerror or OSError.__str__(error)}{_CURES.get(error.errno, '')}"


def is_closed_pipe(error: OSError) -> bool:
    """Whether a write failed because the reader has gone, which Windows reports as EINVAL."""
    if sys.platform == "win32" and error.errno == errno.EINVAL:
        return error.filename is None and error.winerror is None
    return isinstance(error, BrokenPipeError)
