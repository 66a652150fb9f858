"""What a case is, and the register of all cases."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from fairwire.conformance.exam import Exam

Check = Callable[[Exam], Awaitable[None]]


@dataclass(frozen=True)
class Case:
    name: str  # its clause, a hyphen, and what it tries
    check: Check
    cause: str  # what is most likely wrong when it fails
    needs: str | None = None  # a capability; None for a case that every agent gets
    honest: bool = False  # whether it has a point only with --honest
    alone: bool = False  # whether it might bring the agent down, and other cases with it
    started: bool = False  # whether the kit must have started the agent

    @property
    def clause(self) -> str:
        return self.name.partition("-")[0]


CASES: dict[str, Case] = {}


def case(name: str, cause: str, needs: str | None = None, **how: bool) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        CASES[name] = Case(name, check, cause, needs, **how)
        return check

    return register
