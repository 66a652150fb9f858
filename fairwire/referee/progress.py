"""What a run has to say while it goes on."""

import asyncio
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from fairwire.wording import listed


class Progress:
    """Says nothing. A subclass overrides `say`, or single events."""

    interruptible = False  # whether a person is there, whose Ctrl-C ends a search but not the run
    overhear: Callable[[Mapping[str, Any]], None] | None = None  # gets each line of the transcript

    def absorbs_interrupt(self) -> bool:
        """Called on cancellation: whether to end the search in hand and let the run finish."""
        if self.interruptible and (task := asyncio.current_task()):
            task.uncancel()
        return self.interruptible

    def deal(self, count: int) -> None:
        pass

    def say(self, text: str) -> None:
        pass

    def started(self, what: str) -> None:
        self.say(what)

    def waiting(self, players: Sequence[str]) -> None:
        self.say(f"waiting for {listed(players)}")

    def presence(self, player: str, online: bool) -> None:
        pass

    def left(self, player: str) -> None:
        self.say(f"{player} went offline")

    def knife(self, start: float, knife: float, hands: Mapping[str, float]) -> None:
        pass

    def clear(self) -> None:
        pass

    def solving(
        self, seconds: float, limit: float, best: float | Sequence[float] | None, gap: float | None
    ) -> None:
        pass
