"""Raising this process's limit on open files, which many systems set as low as 256 or 1,024."""

import sys
from contextlib import suppress


def allow_open_files(wanted: int) -> None:
    """As near to `wanted` as the system allows."""
    if sys.platform == "win32":
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = min(wanted, hard) if hard > 0 else wanted
    while 0 <= soft < wanted:  # macOS refuses more than a limit of its own, which it does not tell
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return
        wanted //= 2
