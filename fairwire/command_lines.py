"""Commands as people write them, and as this system starts them.

Windows differs in three ways: a backslash is part of a path, only double quotes group words, and
the `python.exe` of a virtual environment merely starts the real one.
"""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterable


def _on_windows() -> bool:
    return sys.platform == "win32"


def split(line: str) -> list[str]:
    """Raises ValueError for a quote that is not closed."""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    if _on_windows():
        lexer.escape, lexer.quotes = "", '"'
    return list(lexer)


def join(words: Iterable[str]) -> str:
    """A line to paste into this system's terminal."""
    return subprocess.list2cmdline(words) if _on_windows() else shlex.join(words)


def found(program: str, folder: str) -> str:
    """Windows would look beside our own interpreter and in our own folder, and for no `.cmd`."""
    if not _on_windows():
        return program
    path = os.path.join(folder, program) if os.path.dirname(program) else program
    return shutil.which(path) or path


def this_python() -> tuple[str, dict[str, str]]:
    """The program and the environment that start this interpreter as our own child.

    A redirector would have another process id than the interpreter, so a socket that is shared
    with it would not arrive. This goes around it in the way that multiprocessing does.
    """
    base = getattr(sys, "_base_executable", None) or sys.executable
    if _on_windows() and os.path.normcase(base) != os.path.normcase(sys.executable):
        return base, {**os.environ, "__PYVENV_LAUNCHER__": sys.executable}
    return sys.executable, dict(os.environ)
