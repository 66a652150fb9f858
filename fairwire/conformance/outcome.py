"""What comes of a case."""

from dataclasses import dataclass
from typing import Any, Literal

from fairwire.protocols.query import Query


@dataclass(eq=False)
class Failure(Exception):
    expected: str
    came: str
    cause: str | None = None  # only if the symptom shows it; failures with one cause are told once
    symptom: str | None = None  # the same for failures that are probably one
    silent: bool = False  # whether something did not come in time, which a busy machine can cause
    query: Query[Any] | None = None  # the one that it went wrong on, if it can be asked by itself
    answer: Any = None  # the legal answer to that, if the failure is that it was not honest

    def __str__(self) -> str:
        return f"expected {self.expected}, but got {self.came}"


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
    given: str = ""  # the valuation or scenario, as small as it could be made
    repeat: str = ""  # the command that shows this failure again
    same_as: str = ""  # the case under which this failure is told

    def details(self) -> list[tuple[str, str]]:
        """A failure, as labelled lines."""
        rows = {
            "clause": self.requirement,
            "given": self.given,
            "sent": "\n".join(self.sent),
            "expected": self.expected,
            "came": self.came,
            "likely cause": self.cause,
            "its stderr": "\n".join(self.stderr),
            "to repeat": self.repeat,
        }
        return [(label, text) for label, text in rows.items() if text]
