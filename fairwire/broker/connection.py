"""What a link needs of a connection to a broker: bytes on topics."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from fairwire.errors import FairwireError


class Connection(ABC):
    """Once open, it reconnects and subscribes again by itself. What it cannot send, it loses."""

    def __init__(self) -> None:
        self.name = ""  # the party's
        self.up = False
        self.epoch = 0  # how often it has come up
        self.filters: set[str] = set()
        self.will: str | None = None  # the retained topic that the broker clears if we vanish
        self.on_message: Callable[[str, bytes], None] = lambda topic, payload: None
        self.on_up: Callable[[], None] = lambda: None
        self.on_refusal: Callable[[str], None] = lambda topic: None  # of a subscription
        self.on_defeat: Callable[[FairwireError], None] = lambda error: None  # it has given up

    @abstractmethod
    async def open(self) -> None:
        """Connect and subscribe to `filters`, or raise BrokerError."""

    @abstractmethod
    async def close(self) -> None: ...

    @abstractmethod
    def publish(self, topic: str, payload: bytes, *, retain: bool = False) -> None: ...

    @abstractmethod
    def subscribe(self, topic: str) -> None:
        """The broker sees this before anything that is published after it."""

    @abstractmethod
    def unsubscribe(self, topic: str) -> None: ...

    async def failed_nodes(self) -> list[str]:
        """Of a cluster, an entry for each time that a node has failed. The list only grows."""
        return []
