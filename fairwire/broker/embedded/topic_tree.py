"""Subscriptions and retained messages by topic level, so that neither is ever scanned whole."""

from collections.abc import Hashable, Iterator
from typing import Generic, TypeVar

Subscriber = TypeVar("Subscriber", bound=Hashable)

MOST_LEVELS = 200


def is_filter(text: str) -> bool:
    *inner, last = text.split("/")
    wild = [level for level in (*inner, last) if "+" in level or "#" in level]
    proper = all(level in ("+", "#") for level in wild) and "#" not in inner
    return bool(text) and proper and len(inner) < MOST_LEVELS


class _Node(Generic[Subscriber]):
    __slots__ = ("below", "retained", "subscribers")

    def __init__(self) -> None:
        self.below: dict[str, _Node[Subscriber]] = {}
        self.subscribers: dict[Subscriber, None] = {}
        self.retained: tuple[str, bytes] | None = None


class TopicTree(Generic[Subscriber]):
    def __init__(self) -> None:
        self._root: _Node[Subscriber] = _Node()

    def subscribe(self, subscriber: Subscriber, pattern: str) -> None:
        self._path(pattern)[-1].subscribers[subscriber] = None

    def unsubscribe(self, subscriber: Subscriber, pattern: str) -> None:
        self._path(pattern)[-1].subscribers.pop(subscriber, None)
        self._prune(pattern)

    def retain(self, topic: str, payload: bytes) -> None:
        self._path(topic)[-1].retained = (topic, payload) if payload else None
        self._prune(topic)

    def subscribers(self, topic: str) -> dict[Subscriber, None]:
        """Each once, however many of its filters match."""
        found: dict[Subscriber, None] = {}
        nodes, wild = [self._root], not topic.startswith("$")  # no wildcard matches a leading $
        for level in topic.split("/"):
            matching = []
            for node in nodes:
                below = node.below
                if level in below:
                    matching.append(below[level])
                if wild and "+" in below:
                    matching.append(below["+"])
                if wild and "#" in below:
                    found |= below["#"].subscribers
            nodes, wild = matching, True
        for node in nodes:
            found |= node.subscribers
            if "#" in node.below:
                found |= node.below["#"].subscribers
        return found

    def retained(self, pattern: str) -> Iterator[tuple[str, bytes]]:
        nodes = [self._root]
        for level in pattern.split("/"):
            if level == "#":
                for node in nodes:  # the list grows as it is walked, down to the leaves
                    nodes += self._children(node)
            elif level == "+":
                nodes = [child for node in nodes for child in self._children(node)]
            else:
                nodes = [node.below[level] for node in nodes if level in node.below]
        return (node.retained for node in nodes if node.retained)

    def _children(self, node: _Node[Subscriber]) -> list[_Node[Subscriber]]:
        top = node is self._root
        return [child for name, child in node.below.items() if not (top and name.startswith("$"))]

    def _path(self, topic: str) -> list[_Node[Subscriber]]:
        path = [self._root]
        for level in topic.split("/"):
            if level not in path[-1].below:
                path[-1].below[level] = _Node()
            path.append(path[-1].below[level])
        return path

    def _prune(self, topic: str) -> None:
        path = self._path(topic)
        for level in reversed(topic.split("/")):
            node = path.pop()
            if node.below or node.subscribers or node.retained:
                return
            del path[-1].below[level]
