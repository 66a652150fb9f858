"""A secured NATS cluster's files: a folder for each node, from `node1/` on."""

import secrets

import bcrypt

from fairwire.broker import topics
from fairwire.broker.address import is_loopback
from fairwire.broker.provisioning.certificates import issue
from fairwire.broker.provisioning.plan import Node, Site
from fairwire.protocols.messages import LARGEST_PACKET

_SUBJECTS = topics.ROOT.replace("/", ".")  # NATS has . where MQTT has /, and * for +


def files(site: Site, bind: str | None, route_port: int) -> dict[str, str]:
    # Nodes trust an authority of their own, so that a party's certificate cannot pass for a node's.
    among_nodes, made = issue(f"Fairwire nodes {secrets.token_hex(4)}"), dict[str, str]()
    hosts = [node.host for node in site.nodes]
    routes = [Node(host, route_port + hosts[:at].count(host)) for at, host in enumerate(hosts)]
    for number, (node, route) in enumerate(zip(site.nodes, routes, strict=True), 1):
        server = issue(node.host, site.authority, [node.host])
        peer = issue(node.host, among_nodes, [node.host], also_client=True)
        folder = {
            "nats.conf": _configuration(site, number, route, routes, bind),
            "ca.crt": site.authority.certificate,
            "server.crt": server.certificate,
            "server.key": server.key,
            "route-ca.crt": among_nodes.certificate,
            "route.crt": peer.certificate,
            "route.key": peer.key,
        }
        made |= {f"node{number}/{name}": text for name, text in folder.items()}
    return made


def user_lists(site: Site) -> list[str]:
    return [f"node{number}/users.conf" for number in range(1, len(site.nodes) + 1)]


def with_users(listed: str, lines: str) -> str:
    opening = listed.rpartition("]")[0].rstrip() or "# One party a line.\nusers = ["
    return f"{opening}\n{lines}]\n"


def user_in(line: str) -> str:
    return line.partition('user: "')[2].partition('"')[0]


def user_line(site: Site, name: str, password: str) -> str:
    """A party reads her own inbox, and writes under her own name only."""
    user = topics.level(name)
    reads = [f"inbox.{user}.*", "presence.*", "broadcast.*.*"]
    writes = [f"inbox.*.{user}", f"presence.{user}"]
    writes += [f"broadcast.*.{user}"] * (name in site.referees)
    read, write = (", ".join(f'"{_SUBJECTS}.{each}"' for each in side) for side in (reads, writes))
    # The fewest rounds are enough for 192 random bits.
    hashed = bcrypt.hashpw(password.encode(), bcrypt.gensalt(4, b"2a")).decode()
    return (
        f'{{user: "{user}", password: "{hashed}", allowed_connection_types: ["MQTT"], '
        f"permissions: {{subscribe: [{read}], publish: [{write}]}}}}\n"
    )


def _place(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def _configuration(
    site: Site, number: int, route: Node, routes: list[Node], bind: str | None
) -> str:
    host, port = site.nodes[number - 1]
    local = "127.0.0.1" if host == "localhost" else host
    bind = bind or (local if is_loopback(host) else "0.0.0.0")
    others = ", ".join(f'"nats://{_place(*each)}"' for each in routes if each != route)
    return f"""\
# Start it in this folder: nats-server -c nats.conf
server_name: "node{number}"
max_payload: {LARGEST_PACKET}

# NATS's own protocol cannot be switched off, and no user may speak it.
listen: "127.0.0.1:-1"

# MQTT keeps its sessions and retained messages here.
jetstream {{ store_dir: "store" }}

authorization {{
  timeout: 10
  include "users.conf"
}}

mqtt {{
  listen: "{_place(bind, port)}"
  # By default there are too few copies for anyone to connect once a node is lost.
  stream_replicas: 3
  tls {{
    ca_file: "ca.crt"
    cert_file: "server.crt"
    key_file: "server.key"
    verify: {str(site.client_certificates).lower()}
    timeout: 10
  }}
}}

cluster {{
  name: "fairwire"
  listen: "{_place(bind, route.port)}"
  advertise: "{_place(*route)}"
  routes: [{others}]
  tls {{
    ca_file: "route-ca.crt"
    cert_file: "route.crt"
    key_file: "route.key"
  }}
}}
"""
