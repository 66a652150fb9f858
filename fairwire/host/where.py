"""Where the web server listens, and where people find it."""

import socket
import ssl
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import ifaddr

from fairwire.errors import InputError
from fairwire.wording import printable


@dataclass(frozen=True)
class Where:
    host: str = "127.0.0.1"
    port: int = 0
    url: str | None = None  # at which people reach it, if that is another
    certificate: Path | None = None
    key: Path | None = None

    def public_url(self) -> str | None:
        if self.url is None:
            return None
        with suppress(ValueError):
            parts = urlsplit(self.url)
            if (
                parts.scheme in ("http", "https")
                and parts.hostname
                and not (parts.query or parts.fragment)
            ):
                netloc = parts.netloc.lower().removesuffix(
                    ":443" if parts.scheme == "https" else ":80"
                )
                return f"{parts.scheme}://{netloc}{parts.path.rstrip('/')}/"
        raise InputError(
            f"--url must be such as https://example.org/divide/, not {printable(self.url)}"
        )

    def tls(self) -> ssl.SSLContext | None:
        if not self.certificate:
            if self.key:
                raise InputError("--key needs its --certificate")
            return None
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        try:
            context.load_cert_chain(self.certificate, self.key, password="")
        except OSError as error:
            cause = (
                "they are not a PEM certificate and its key"
                if isinstance(error, ssl.SSLError)
                else error.strerror
            )
            raise InputError(f"cannot use --certificate and --key: {cause}") from None
        return context

    def shown_host(self) -> str:
        """For every address at once, the one that other machines are likeliest to reach."""
        if self.host not in ("0.0.0.0", "::", ""):
            return self.host
        found = (each.ip for adapter in ifaddr.get_adapters() for each in adapter.ips)
        usable = [
            ip for ip in found if isinstance(ip, str) and not ip.startswith(("127.", "169.254."))
        ]
        # Homes and schools use the first two ranges, and containers the 172s.
        usable.sort(key=lambda ip: (not ip.startswith("192.168."), ip.startswith("172.")))
        return usable[0] if usable else socket.gethostname()
