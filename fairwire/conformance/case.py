"""What a case is, and the register of all cases for agents."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from typing import Any

from fairwire.conformance.exam import Exam
from fairwire.conformance.generated.valuations import ORDINAL

Check = Callable[[Exam], Awaitable[None]]


@dataclass(frozen=True)
class Case:
    name: str  # its clause, a hyphen, and what it tries
    check: Check
    cause: str  # what is most likely wrong, where the symptom does not say
    needs: str | None = None  # a capability; None for a case that every agent gets
    language: str | None = None  # of the generated valuation that it gets; None for the fixed one
    honest: bool = False  # whether it has a point only with --honest
    thorough: bool = False  # whether it is left to --thorough
    started: bool = False  # whether the kit must have started the agent
    lengthy: bool = False  # whether it takes so long that it gets a process of its own
    adapts: bool = False  # whether a user's valuation in another language will do for it

    @property
    def clause(self) -> str:
        return self.name.partition("-")[0]

    @property
    def family(self) -> str | None:
        """What the agent's valuation must be of."""
        return self.needs and ("cake" if self.needs in ("cake", "knives") else "goods")


CASES: dict[str, Case] = {}


def case(name: str, cause: str, needs: str | None = None, **how: Any) -> Callable[[Check], Check]:
    def register(check: Check) -> Check:
        if how.get("language") in ORDINAL[1:]:  # few agents read these, and each costs a start
            how["thorough"] = True
        CASES[name] = Case(name, check, cause, needs, **how)
        return check

    return register
