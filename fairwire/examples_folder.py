"""Where the examples are: inside the package if it came from a wheel, and else beside it."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
EXAMPLES = (
    _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"
)
