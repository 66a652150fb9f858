"""What is decided about a site once, and kept in its `site.json`."""

from dataclasses import dataclass, field
from typing import NamedTuple

from fairwire.broker.provisioning.certificates import Identity


class Node(NamedTuple):
    host: str
    port: int


@dataclass
class Site:
    host: str
    port: int
    referees: list[str]
    authority: Identity
    client_certificates: bool
    format: int = 1
    nodes: list[Node] = field(default_factory=list)  # of a NATS cluster; a Mosquitto has none
