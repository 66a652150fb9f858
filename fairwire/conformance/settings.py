"""How the kit is asked to test, and the bookkeeping that its three uses share."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from random import Random

from fairwire import command_lines
from fairwire.conformance.outcome import Outcome
from fairwire.conformance.trace import Trace
from fairwire.errors import unknown


@dataclass(frozen=True, kw_only=True)
class Settings:
    honest: bool = False
    timeout: float = 2.0
    startup: float = 5.0
    seed: int = 0
    thorough: bool = False
    known: frozenset[str] = frozenset()  # cases that may fail
    target: tuple[str, ...] = ()  # the words of the command line that say what is tested
    trace: Trace = field(default_factory=Trace)
    on_outcome: Callable[[Outcome], None] = lambda outcome: None
    on_warning: Callable[[str], None] = lambda line: None  # one that it printed as it started

    def rng(self, *purpose: object) -> Random:
        """What a case draws depends on the seed alone, and not on which others are run."""
        return Random("/".join(map(str, (self.seed, *purpose))))

    def effort(self, usual: int) -> int:
        return 4 * usual if self.thorough else usual

    def repeating(self, case: str) -> str:
        usual = Settings()
        words = ["--honest"] * self.honest + ["--thorough"] * self.thorough
        for flag in ("timeout", "startup", "seed"):
            if (value := getattr(self, flag)) != getattr(usual, flag):
                words += [f"--{flag}", str(value).removesuffix(".0")]
        return command_lines.join(["fairwire", "conform", *words, "--only", case, *self.target])

    def final(self, outcome: Outcome) -> Outcome:
        if outcome.status == "failed":
            status = "known" if outcome.case in self.known else outcome.status
            outcome = replace(outcome, status=status, repeat=self.repeating(outcome.case))
        elif outcome.case in self.known and outcome.status == "passed":
            outcome = replace(outcome, note="passes, so take it off the known failures")
        self.on_outcome(outcome)
        return outcome


def matching(patterns: Iterable[str], names: Collection[str]) -> set[str]:
    """A pattern is a case's name, a clause, a section, or a name with wildcards."""
    found = set()
    for pattern in patterns:
        forms = (pattern,) if pattern in names else (pattern, f"{pattern}-*", f"{pattern}.*")
        if not (some := {name for name in names if any(fnmatchcase(name, f) for f in forms)}):
            raise unknown("case", pattern, names)
        found |= some
    return found


def chosen(names: Sequence[str], only: Sequence[str], exclude: Sequence[str]) -> list[str]:
    wanted = matching(only or ["*"], names) - matching(exclude, names)
    return [name for name in names if name in wanted]


def by_clause(name: str) -> tuple[int, ...]:
    return tuple(map(int, name.partition("-")[0].split(".")))
