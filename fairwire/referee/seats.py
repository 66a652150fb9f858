"""Where a referee's questions go: over the wire, to strategies in memory, or to a transcript."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple

from fairwire.errors import FairwireError
from fairwire.protocols.cake.sweep import Halt, Sweep
from fairwire.protocols.negotiation.deals import Closing, Ledger, Terms
from fairwire.protocols.procedure import Working
from fairwire.protocols.query import Query
from fairwire.protocols.result import Fault, Result
from fairwire.referee import solving
from fairwire.referee.progress import Progress
from fairwire.solver.problem import Problem, Solution


class Request(NamedTuple):
    id: int
    player: str
    query: Query[Any]


# Takes what a player answered, unchecked; or the PlayerError that stands in its place.
Hear = Callable[[Request, object], None]


# Puts a deal, or a fault during a negotiation, on record at once.
Record = Callable[[Terms | Fault], None]


class Aborted(FairwireError):
    """The run cannot go on. Its result says why."""


class Mismatch(FairwireError):
    """A transcript that does not bear out its own result."""


class Seats(ABC):
    progress = Progress()

    @property
    def dropped(self) -> dict[str, int]:
        """How many messages could not be used, by cause."""
        return {}

    async def gather(self) -> None:  # noqa: B027
        """Wait until every player has joined."""

    @abstractmethod
    async def put(self, requests: Sequence[Request], hear: Hear) -> None:
        """Put the requests all at once, and return when `hear` has been called for each."""

    async def sweep(self, sweep: Sweep, absent: Collection[str]) -> Halt:
        """With no knife to watch, nobody calls, and the queries that follow settle everything."""
        return Halt(sweep.last, None)

    async def optimise(self, problem: Problem, seconds: float) -> Solution:
        return await solving.solve(problem, seconds, self.progress)

    async def work_out(self, working: Working) -> Any:
        outcome = await asyncio.get_running_loop().run_in_executor(None, working.solve)
        if flaw := working.flaw(outcome):
            raise Aborted(f"what the referee has worked out {flaw}; please report this")
        return outcome

    async def notarise(
        self, ledger: Ledger, kinds: int, absent: Collection[str], record: Record
    ) -> Closing:
        raise Aborted("these players cannot reach each other to negotiate")

    async def dismiss(self, result: Result) -> None:  # noqa: B027
        """Tell the players how it ended."""
