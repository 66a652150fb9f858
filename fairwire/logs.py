"""Structured logs on standard error, on request.

structlog takes longer to import than a small run takes to play, so it loads only when asked for.
Fairwire keeps a logger of its own and leaves a host program's configuration alone.
"""

import os
import sys
from typing import Any

_logger: Any = None
style: str | None = None


def enable(wanted: str | None) -> None:
    """Log as `text` or as `json` lines from now on; None changes nothing."""
    global _logger, style
    if not wanted:
        return
    import structlog

    style = wanted
    render: Any = (
        structlog.processors.JSONRenderer(default=repr)
        if wanted == "json"
        else structlog.dev.ConsoleRenderer(colors=sys.stderr.isatty(), repr_native_str=True)
    )
    stamp = structlog.processors.TimeStamper(fmt="iso")
    _logger = structlog.wrap_logger(structlog.WriteLogger(sys.stderr), [stamp, render])


def log(event: str, **fields: object) -> None:
    if _logger is not None:
        _logger.info(event, pid=os.getpid(), **fields)


enable(os.environ.get("FAIRWIRE_LOG"))
