"""Where a broker is, and how to be let in."""

import ipaddress
import os
import ssl
import tempfile
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from fairwire.broker.defaults import DEFAULT_URL
from fairwire.errors import InputError
from fairwire.wording import shown

_PORTS = {"mqtt": 1883, "mqtts": 8883, "ws": 80, "wss": 443}


@dataclass(frozen=True)
class Login:
    """Certificates and the key are PEM text. No part of this ever shows in a repr."""

    user: str | None = None  # by default, the party's name as a topic spells it
    password: str | None = field(default=None, repr=False)
    ca: str | None = field(default=None, repr=False)
    certificate: str | None = field(default=None, repr=False)
    key: str | None = field(default=None, repr=False)

    def tls(self) -> ssl.SSLContext:
        """The broker's certificate and host name are always checked."""
        try:
            context = ssl.create_default_context(cadata=self.ca)
        except (ssl.SSLError, ValueError, TypeError):
            raise InputError("the CA certificate is not a certificate in PEM") from None
        if self.certificate:
            with tempfile.TemporaryDirectory() as private:  # ssl reads a key only from a file
                with open(path := os.path.join(private, "client.pem"), "w") as file:
                    file.write(f"{self.certificate}\n{self.key or ''}")
                try:
                    context.load_cert_chain(path, password="")
                except ssl.SSLError:
                    raise InputError(
                        "the client certificate and key must be a matching, unencrypted PEM pair"
                    ) from None
        return context


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    scheme: str = "mqtt"
    path: str = ""
    login: Login = Login()

    def __str__(self) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        return f"{self.scheme}://{host}:{self.port}{self.path}"

    @property
    def encrypted(self) -> bool:
        return self.scheme in ("mqtts", "wss")


def parse_url(url: str) -> Address:
    if ":" in url.rpartition("@")[0].split("//", 1)[-1]:
        raise InputError(
            "a broker URL must not hold a password, which others could see; "
            "set FAIRWIRE_PASSWORD or FAIRWIRE_PASSWORD_FILE"
        )
    wrong = InputError(
        f"{shown(url)} is not a broker URL such as {DEFAULT_URL}, mqtts://…, ws://… or wss://…"
    )
    try:
        parts = urlsplit(url.strip() if "://" in url else f"mqtt://{url.strip()}")
        port = parts.port
        host = (parts.hostname or "").encode("idna").decode()
    except ValueError:
        raise wrong from None
    path = parts.path if parts.scheme in ("ws", "wss") else parts.path.strip("/")
    if parts.scheme not in _PORTS or not host or port == 0 or (path and "mqtt" in parts.scheme):
        raise wrong
    login = Login(unquote(parts.username) if parts.username else None)
    return Address(host, port or _PORTS[parts.scheme], parts.scheme, path, login)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def parse_urls(urls: str) -> tuple[Address, ...]:
    """A broker's nodes, from URLs with commas between them."""
    if "@" in urls and ":" in urls.partition("@")[0].rpartition("//")[2]:
        parse_url(urls)  # refuses the password whole, before a comma in it could be shown
    given = [url for url in urls.split(",") if url.strip()] or [urls]
    return tuple(dict.fromkeys(map(parse_url, given)))


def spread(nodes: Sequence[Address], name: str) -> tuple[Address, ...]:
    """The nodes in the order in which this party tries them. Parties begin at different ones."""
    first = zlib.crc32(name.encode()) % len(nodes)
    return (*nodes[first:], *nodes[:first])


def as_urls(nodes: Sequence[Address]) -> str:
    return ",".join(map(str, nodes))
