"""Topics. The sender is always the last level, where a broker's access rules can vouch for it.

    fairwire/1/inbox/<to>/<from>
    fairwire/1/broadcast/<run>/<from>
    fairwire/1/presence/<name>

A name is percent-encoded, so no `/`, `+` or `#` in it can alter a topic.
"""

from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, unquote

ROOT = "fairwire/1"
EVERY_PRESENCE = f"{ROOT}/presence/+"
EVERY_BROADCAST = f"{ROOT}/broadcast/+/+"
ANYTHING_ON_PRESENCE = f"{ROOT}/presence/#"  # misspelt names too


@lru_cache(maxsize=4096)
def level(name: str) -> str:
    return quote(name, safe="")


def inbox(to: str, sender: str | None = None) -> str:
    """The topic from `sender` to `to`; without a sender, the filter for all that `to` is sent."""
    return f"{ROOT}/inbox/{level(to)}/{'+' if sender is None else level(sender)}"


def outbox(sender: str) -> str:
    """The filter for all that `sender` sends."""
    return f"{ROOT}/inbox/+/{level(sender)}"


def broadcast(run: str, sender: str) -> str:
    return f"{ROOT}/broadcast/{level(run)}/{level(sender)}"


def presence(name: str) -> str:
    return f"{ROOT}/presence/{level(name)}"


class Topic(NamedTuple):
    kind: str
    target: str  # the inbox's owner, or the broadcast's run
    sender: str


@lru_cache(maxsize=4096)
def parse(topic: str) -> Topic | None:
    """None for a foreign topic, and for a name spelt any other way than ours."""
    match topic.split("/"):
        case ["fairwire", "1", "presence" as kind, sender]:
            target = ""
        case ["fairwire", "1", "inbox" | "broadcast" as kind, target, sender]:
            pass
        case _:
            return None
    # `%61nn` must not pass for `ann`: to a broker's access rules she is someone else.
    name = unquote(sender)
    return Topic(kind, unquote(target), name) if name and level(name) == sender else None


def no_dots(broker: object, name: str) -> str:
    return (
        f"the broker at {broker} takes '.' for a separator in topics, as RabbitMQ and NATS before "
        f"2.10 do, so the name {name} cannot be used on it; take a name without a '.'"
    )
