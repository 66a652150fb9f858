"""A site: a folder with a secured broker's files, and a connection file for each party.

broker/ or node1/, node2/, …   all that one of the broker's hosts needs
parties/                       one private file each, to hand out
site.json                      what `enrol` needs later, the authority's key included
"""

import json
import os
import re
import secrets
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from types import ModuleType

from fairwire.broker import topics
from fairwire.broker.access import Access, connection_file
from fairwire.broker.address import Address, Login, is_loopback, parse_url
from fairwire.broker.provisioning import mosquitto, nats
from fairwire.broker.provisioning.certificates import Identity, issue
from fairwire.broker.provisioning.plan import Node, Site
from fairwire.errors import InputError, located
from fairwire.formats.text import read_text
from fairwire.model.names import distinct_names
from fairwire.wording import printable

OBSERVER = "observer"


def provision(
    folder: Path,
    players: Sequence[str],
    referees: Sequence[str],
    *,
    hosts: Sequence[str],
    nodes: Sequence[str],
    port: int,
    route_port: int,
    bind: str | None,
    websocket_port: int | None,
    client_certificates: bool,
) -> None:
    """A NATS cluster of `nodes`; or else a Mosquitto at the first of `hosts`, certified for all."""
    names, cluster = _distinct([*referees, *players, OBSERVER]), _nodes(nodes, port)
    if cluster and (hosts or websocket_port):
        raise InputError("--node makes a cluster, which takes neither --host nor --websocket-port")
    hosts = [_host(host) for host in hosts or ["localhost"]]
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(f"{printable(str(folder))} is not empty; `fairwire enrol` adds a party")
    authority = issue(f"Fairwire authority {secrets.token_hex(4)}")
    site = Site(hosts[0], port, list(names[: len(referees)]), authority, client_certificates)
    site.nodes, bind = cluster, bind and _host(bind)
    _check_names(site, names)
    if cluster:
        files = nats.files(site, bind, route_port)
    else:
        if bind is None and all(map(is_loopback, hosts)):
            bind = "127.0.0.1" if hosts[0] == "localhost" else hosts[0]
        files = mosquitto.files(site, hosts, bind, websocket_port)
    kept = {key: value for key, value in asdict(site).items() if key != "nodes" or cluster}
    for name, text in (files | {"site.json": json.dumps(kept)}).items():
        _write(folder / name, text)
    _admit(folder, site, names, dict.fromkeys(_broker_of(site).user_lists(site), ""))


def enrol(folder: Path, players: Sequence[str]) -> tuple[list[Path], list[Path]]:
    """The new connection files, and the broker's lists of users, which have changed."""
    with located(printable(str(folder / "site.json"))):
        try:
            site = Site(**json.loads(read_text(folder / "site.json")))
            site.authority = Identity(*site.authority)
            site.nodes = [Node(*node) for node in site.nodes]
        except (json.JSONDecodeError, TypeError):
            raise InputError("was not made by `fairwire provision`") from None
    broker, lists = _broker_of(site), {}
    for file in broker.user_lists(site):
        with located(printable(str(folder / file))):
            lists[file] = read_text(folder / file)
    taken = {broker.user_in(line).casefold() for line in "\n".join(lists.values()).split("\n")}
    _check_names(site, names := _distinct(players))
    for name in names:
        if topics.level(name).casefold() in taken:
            raise InputError(f"{name} is already enrolled")
    return _admit(folder, site, names, lists), [folder / file for file in lists]


def _broker_of(site: Site) -> ModuleType:
    return nats if site.nodes else mosquitto


def _nodes(given: Sequence[str], port: int) -> list[Node]:
    """Nodes on one host that name no port get one each, from `port` up."""
    nodes: list[Node] = []
    for text in given:
        found = re.fullmatch(r"(?:\[(.*)\]|([^:]*)):(\d{1,5})", text.strip())
        host = _host(found[1] or found[2] if found else text.strip().strip("[]"))
        own = int(found[3]) if found else port + sum(node.host == host for node in nodes)
        if not 0 < own < 65536 or Node(host, own) in nodes:
            raise InputError(f"--node {printable(text)} needs a port of its own, up to 65535")
        nodes.append(Node(host, own))
    if 0 < len(nodes) < 3:
        raise InputError("a cluster needs three nodes or more, to outlive the loss of one")
    return nodes


def _check_names(site: Site, names: Sequence[str]) -> None:
    for name in names:
        if site.nodes and "." in name:
            raise InputError(f"NATS takes '.' for a separator, so spell {name} without one")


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


def _admit(folder: Path, site: Site, names: Sequence[str], lists: dict[str, str]) -> list[Path]:
    """`lists` has the present text of each file in which the broker lists its users."""
    broker, paths, lines = _broker_of(site), [], []
    for name in names:
        user, password = topics.level(name), secrets.token_urlsafe(24)
        client = issue(user, site.authority) if site.client_certificates else (None, None)
        login = Login(None, password, site.authority.certificate, *client)
        places = site.nodes or [Node(site.host, site.port)]
        nodes = tuple(Address(*place, "mqtts", login=login) for place in places)
        referees = () if name in (*site.referees, OBSERVER) else tuple(site.referees)
        paths.append(folder / "parties" / f"{user}.toml")
        _write(paths[-1], connection_file(Access(nodes, name, referees)))
        lines.append(broker.user_line(site, name, password))
    for file, text in lists.items():
        _write(folder / file, broker.with_users(text, "".join(lines)))
    return paths


def _write(path: Path, text: str) -> None:
    def privately(name: str, flags: int) -> int:
        return os.open(name, flags, 0o600)

    try:
        path.parent.mkdir(0o700, parents=True, exist_ok=True)
        with open(path, "w", encoding="utf-8", opener=privately) as file:
            file.write(text)
    except OSError as error:
        raise InputError(f"cannot write {printable(str(path))}: {error.strerror}") from None
