"""What a launcher's child processes do."""

from collections.abc import Callable
from dataclasses import dataclass

from fairwire import logs
from fairwire.agents.agent import Agent
from fairwire.agents.strategies import Strategy
from fairwire.broker.address import Address
from fairwire.broker.mqtt import MqttConnection
from fairwire.loops import fast_loop
from fairwire.protocols import catalogue  # noqa: F401  (it brings in every query)
from fairwire.protocols.messages import MESSAGES, Numbered
from fairwire.protocols.query import QUERIES, adapter

Say = Callable[[str], None]


async def host_broker(say: Say) -> None:
    from fairwire.broker import embedded  # after the fork, so that no player carries amqtt

    await embedded.serve("127.0.0.1", 0, lambda address: say(str(address)))


@dataclass
class Play:
    name: str
    strategy: Strategy
    broker: Address
    log: str | None

    async def __call__(self, say: Say) -> None:
        logs.enable(self.log)
        await Agent(self.name, self.strategy, MqttConnection(self.broker, patience=30)).serve()


def warm_up() -> None:
    """Do once, before forking, what every player would otherwise do for herself."""
    for kind in (Numbered, *MESSAGES.values(), *QUERIES.values()):
        adapter(kind)
    fast_loop().close()
    "localhost".encode("idna")
