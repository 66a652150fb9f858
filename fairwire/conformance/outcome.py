"""What comes of a case."""

from dataclasses import dataclass
from typing import Literal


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
