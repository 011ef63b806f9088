"""The program `ttsselect`."""

import atexit
import os
import sys

from ttsselect import cli


def main() -> int:
    """After a success, skip the 30 ms in which Python would free every module, one by one."""
    atexit.register(os._exit, 0)  # first, so that it runs after every other clean-up
    status = 1
    try:
        status = cli.main()
    finally:
        if status != 0:
            atexit.unregister(os._exit)
    return status


if __name__ == "__main__":
    sys.exit(main())
