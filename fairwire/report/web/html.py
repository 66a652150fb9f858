"""The page: one file, with its style, script and data inside, that asks nothing of the network."""

import base64
import hashlib
import json
from importlib.resources import files
from typing import Any

_SCRIPTS = ("dom", "cake", "goods", "resources", "summary", "replay", "sequence", "main")


def page(data: dict[str, Any] | None) -> str:
    """With no data, the page takes it from the `events` beside it, as they come."""
    folder = files("fairwire.report.web") / "page"
    style = (folder / "page.css").read_text("utf-8")
    script = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    policy = (
        f"default-src 'none'; script-src {_digest(script)}; style-src {_digest(style)}; "
        f"img-src data:; connect-src {_quoted('none' if data else 'self')}"
    )
    # With no `<` in the data, no name can end the script element, or open a comment in it.
    inert = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return (
        (folder / "page.html")
        .read_text("utf-8")
        .format(policy=policy, style=style, script=script, data=inert)
    )


def _digest(text: str) -> str:
    return _quoted(f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}")


def _quoted(word: str) -> str:
    return f"'{word}'"
