"""Where a broker is."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from fairwire.errors import InputError, shown

DEFAULT_PORT = 1883
DEFAULT_URL = f"mqtt://127.0.0.1:{DEFAULT_PORT}"


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"mqtt://{host}:{self.port}"


def parse_url(url: str) -> Address:
    if "@" in url:
        raise InputError("a broker URL must not hold a user name or password")
    wrong = InputError(f"{shown(url)} is not a broker URL such as {DEFAULT_URL}")
    try:
        parts = urlsplit(url.strip() if "://" in url else f"mqtt://{url.strip()}")
        port = parts.port
        host = (parts.hostname or "").encode("idna").decode()
    except ValueError:
        raise wrong from None
    if parts.scheme != "mqtt" or not host or port == 0 or parts.path.strip("/"):
        raise wrong
    return Address(host, port or DEFAULT_PORT)
