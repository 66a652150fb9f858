"""The referee's knife: ticks on a timer, until a player calls stop."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Collection
from contextlib import suppress

from fairwire.protocols.cake.knife_queries import Halve
from fairwire.protocols.cake.sweep import Halt, Hand, Sweep, Tick
from fairwire.referee.progress import Progress

# With tick = 0, a tick is repeated this often, and this many times, for a player who has not
# responded. Then the knife goes on without her until she is heard again; she loses nothing by it.
_REPEAT, _TRIES = 0.05, 10

# Seconds for which one player may keep such a knife waiting in a run, not counting a tick's first
# try, nor time in which all are awaited. Then she is named, and never waited for again.
_MOST_WAITED = 2.0


class Knife:
    """One per run, so that tick numbers never repeat and a late hand is known for late."""

    def __init__(self, run: str, broadcast: Callable[[Tick], object], progress: Progress) -> None:
        self._run, self._broadcast, self._progress = run, broadcast, progress
        self._number = 0
        self._sweep: Sweep | None = None
        self._news = asyncio.Event()
        self._lagging: set[str] = set()
        self._waited: defaultdict[str, float] = defaultdict(float)
        self._slow: dict[str, str] = {}  # those who have passed `_MOST_WAITED`, and what is said

    def skip_ahead(self) -> None:
        """After a restart, ticks must be numbered above any that the players have seen."""
        self._number = time.time_ns() // 1000

    async def move(self, sweep: Sweep, tick: float, absent: Collection[str]) -> Halt:
        """`absent` players have stand-ins, who hold a knife but leave calling to the queries."""
        self._present = {player for player in sweep.players if player not in absent}
        if not self._present - sweep.muted:
            return Halt(sweep.last, None)
        self._sweep = sweep
        self._caller: str | None = None
        self._unanswered: set[str] = set()
        self._first_number = self._number + 1
        self._held: dict[int, tuple[float, dict[str, float]]] = {}
        self._cuts: tuple[float, float] | None = None
        self._hands: dict[str, float] = {}
        named = len(self._slow)
        try:
            step = await (self._on_schedule(sweep, tick) if tick else self._in_lockstep(sweep))
            return Halt(step, self._caller, tuple(self._slow.items())[named:])
        finally:
            self._sweep = None
            self._progress.clear()

    def hear(self, player: str, hand: Hand) -> None:
        sweep = self._sweep
        if not sweep or player not in self._present:
            return
        if not self._first_number <= hand.number <= self._number:
            return
        self._lagging.discard(player)
        if hand.number == self._number:
            self._unanswered.discard(player)
        if hand.knife is not None and hand.number in self._held:
            self._hold(sweep, player, hand.number, hand.knife)
        if hand.stop and player not in sweep.muted:
            self._caller = self._caller or player
        self._news.set()

    async def _on_schedule(self, sweep: Sweep, tick: float) -> int:
        loop = asyncio.get_running_loop()
        began, step = loop.time(), sweep.first
        while True:
            self._broadcast(self._tick(sweep, step, ack=False))
            # Each tick's time is counted from the start, so lateness does not add up.
            await self._until(began + (step - sweep.first + 1) * tick, lambda: False)
            if self._caller or step == sweep.last:
                return step
            due = sweep.first + int(min((loop.time() - began) / tick, sweep.last))
            step = min(max(step + 1, due), sweep.last)  # overdue ticks are skipped, not queued

    async def _in_lockstep(self, sweep: Sweep) -> int:
        loop = asyncio.get_running_loop()
        for step in range(sweep.first, sweep.last + 1):
            tick = self._tick(sweep, step, ack=True)
            self._unanswered = self._present - self._lagging - self._slow.keys()
            for attempt in range(_TRIES):
                behind = attempt and self._present - self._unanswered - self._lagging
                self._broadcast(tick)
                began, late = loop.time(), sorted(self._unanswered) if behind else []
                await self._until(began + _REPEAT, lambda: not self._unanswered)
                self._charge(late, loop.time() - began)
                if self._caller:
                    return step
                if not self._unanswered:
                    break
            self._lagging |= self._unanswered
        return sweep.last

    def _charge(self, players: list[str], seconds: float) -> None:
        for player in players:
            self._waited[player] += seconds
            if self._waited[player] > _MOST_WAITED and player not in self._slow:
                self._slow[player] = (
                    f"kept the knife waiting for over {_MOST_WAITED:g} s, so it went on without her"
                )

    async def _until(self, deadline: float, enough: Callable[[], bool]) -> None:
        await asyncio.sleep(0)  # however late we are, a stop gets its turn to be read
        with suppress(TimeoutError):
            async with asyncio.timeout_at(deadline):
                while not self._caller and not enough():
                    self._news.clear()
                    await self._news.wait()

    def _tick(self, sweep: Sweep, step: int, *, ack: bool) -> Tick:
        self._number += 1
        knife = sweep.position(step)
        if sweep.rule == "halve":
            (even,) = Halve((knife,)).stand_in()
            stand_ins = {player: even for player in sweep.players if player not in self._present}
            self._held[self._number] = knife, stand_ins
        self._progress.knife(sweep.start, knife, self._hands)
        return Tick(
            self._run, self._number, sweep.rule, knife, sweep.start, sweep.share, self._cuts, ack
        )

    def _hold(self, sweep: Sweep, player: str, number: int, hand: float) -> None:
        knife, hands = self._held[number]
        hands[player] = max(hand, knife)
        if len(hands) == len(sweep.players):
            self._cuts, self._hands = (knife, sorted(hands.values())[1]), hands
            self._held = {later: held for later, held in self._held.items() if later > number}
