"""A folder with a secured Mosquitto's files, and a connection file for each party.

broker/     all that the broker's host needs
parties/    one private file each, to hand out
site.json   what `enrol` needs later, the authority's key included
"""

import base64
import getpass
import hashlib
import json
import os
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from fairwire.broker import topics
from fairwire.broker.access import Access, connection_file
from fairwire.broker.address import Address, Login, is_loopback, parse_url
from fairwire.broker.certificates import Identity, issue
from fairwire.errors import InputError, located
from fairwire.formats.text import read_text
from fairwire.model.names import distinct_names
from fairwire.protocols.messages import LARGEST
from fairwire.wording import printable

OBSERVER = "observer"


@dataclass
class Site:
    host: str
    port: int
    referees: list[str]
    authority: Identity
    client_certificates: bool
    format: int = 1


def provision(
    folder: Path,
    players: Sequence[str],
    referees: Sequence[str],
    *,
    hosts: Sequence[str],
    port: int,
    bind: str | None,
    websocket_port: int | None,
    client_certificates: bool,
) -> None:
    """Parties reach the broker at the first of `hosts`, and its certificate holds for all."""
    names = _distinct([*referees, *players, OBSERVER])
    hosts = [_host(host) for host in hosts]
    if bind is None and all(map(is_loopback, hosts)):
        bind = "127.0.0.1" if hosts[0] == "localhost" else hosts[0]
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{printable(str(folder))} is not empty; `fairwire enrol` adds a party")
    authority = issue(f"Fairwire authority {secrets.token_hex(4)}")
    site = Site(hosts[0], port, list(names[: len(referees)]), authority, client_certificates)
    server = issue(hosts[0], authority, hosts)
    listeners = {port: "mqtt"} | ({websocket_port: "websockets"} if websocket_port else {})
    files = {
        "site.json": json.dumps(asdict(site)),
        "broker/mosquitto.conf": _configuration(site, listeners, bind and _host(bind)),
        "broker/acl": _access_rules(site.referees),
        "broker/ca.crt": authority.certificate,
        "broker/server.crt": server.certificate,
        "broker/server.key": server.key,
    }
    for name, text in files.items():
        _append(folder / name, text)
    for name in names:
        _admit(folder, site, name)


def enrol(folder: Path, players: Sequence[str]) -> list[Path]:
    with located(printable(str(folder / "site.json"))):
        try:
            site = Site(**json.loads(read_text(folder / "site.json")))
            site.authority = Identity(*site.authority)
        except (json.JSONDecodeError, TypeError):
            raise InputError("was not made by `fairwire provision`") from None
    with located(printable(str(passwords := folder / "broker" / "passwords"))):
        taken = {line.partition(":")[0].casefold() for line in read_text(passwords).split("\n")}
    names = _distinct(players)
    for name in names:
        if topics.level(name).casefold() in taken:
            raise InputError(f"{name} is already enrolled")
    return [_admit(folder, site, name) for name in names]


def _distinct(given: Sequence[str]) -> tuple[str, ...]:
    names = distinct_names(given, "parties")
    distinct_names(map(str.casefold, names), "parties")  # some file systems ignore case
    for name in names:
        if len(topics.level(name)) > 240:
            raise InputError(f"the name {name} is too long for a file's name")
    return names


def _host(text: str) -> str:
    host = parse_url(f"mqtt://[{text}]" if ":" in text else f"mqtt://{text}").host
    if not all(char.isalnum() or char in ".-_:" for char in host):
        raise InputError(f"{printable(text)} is not a host name or address")
    return host


def _admit(folder: Path, site: Site, name: str) -> Path:
    user, password = topics.level(name), secrets.token_urlsafe(24)
    client = issue(user, site.authority) if site.client_certificates else (None, None)
    login = Login(None, password, site.authority.certificate, *client)
    referees = () if name in (*site.referees, OBSERVER) else tuple(site.referees)
    access = Access(Address(site.host, site.port, "mqtts", login=login), name, referees)
    _append(path := folder / "parties" / f"{user}.toml", connection_file(access), afresh=True)
    _append(folder / "broker" / "passwords", f"{user}:{_hashed(password)}\n")
    return path


def _hashed(password: str) -> str:
    """As mosquitto_passwd does it. Few rounds are enough for 192 random bits."""
    salt, rounds = secrets.token_bytes(12), 101
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, rounds)
    return f"$7${rounds}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"


def _append(path: Path, text: str, *, afresh: bool = False) -> None:
    def privately(name: str, flags: int) -> int:
        return os.open(name, flags, 0o600)

    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with open(path, "w" if afresh else "a", encoding="utf-8", opener=privately) as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot write {printable(str(path))}: {error.strerror}") from None


def _configuration(site: Site, listeners: dict[int, str], bind: str | None) -> str:
    shared = f"""\
# Start it in this folder: mosquitto -c mosquitto.conf
# If started by root, it becomes this user, who can read these files.
user {getpass.getuser()}
allow_anonymous false
password_file passwords
acl_file acl
persistence false
set_tcp_nodelay true
max_packet_size {LARGEST + 8192}
"""
    return shared + "".join(
        f"""
listener {port} {bind or ""}
protocol {protocol}
# Or anyone could push a party off by connecting with her client id.
use_username_as_clientid true
cafile ca.crt
certfile server.crt
keyfile server.key
require_certificate {str(site.client_certificates).lower()}
"""
        for port, protocol in listeners.items()
    )


def _access_rules(referees: Sequence[str]) -> str:
    root = topics.ROOT
    everyone = f"""\
# A party reads her own inbox, and writes under her own name only.
pattern read {root}/inbox/%u/+
pattern write {root}/inbox/+/%u
pattern write {root}/presence/%u
pattern read {root}/presence/+
pattern read {root}/broadcast/+/+
"""
    users = map(topics.level, referees)
    return everyone + "".join(f"\nuser {u}\ntopic write {root}/broadcast/+/{u}\n" for u in users)
