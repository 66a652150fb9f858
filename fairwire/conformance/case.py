"""What a case is, and what comes of it."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from fairwire.conformance.exam import Exam

Check: TypeAlias = Callable[["Exam"], Awaitable[None]]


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


class Failure(Exception):
    def __init__(self, expected: str, came: str, cause: str | None = None) -> None:
        super().__init__(f"expected {expected}, but got {came}")
        self.expected, self.came, self.cause = expected, came, cause


class NotApplicable(Exception):
    """The agent did something legal that leaves this case nothing to try."""


@dataclass(frozen=True)
class Outcome:
    case: str
    status: Literal["passed", "failed", "skipped", "known"]
    seconds: float = 0.0
    note: str = ""
    requirement: str = ""
    sent: tuple[str, ...] = ()
    expected: str = ""
    came: str = ""
    cause: str = ""
    stderr: tuple[str, ...] = ()

    def details(self) -> list[tuple[str, str]]:
        """A failure, as labelled lines."""
        rows = {
            "clause": self.requirement,
            "sent": "\n".join(self.sent),
            "expected": self.expected,
            "came": self.came,
            "likely cause": self.cause,
            "its stderr": "\n".join(self.stderr),
        }
        return [(label, text) for label, text in rows.items() if text]
