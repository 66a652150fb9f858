"""The kit inside someone's own test suite."""

import os
from collections.abc import Sequence

from fairwire.conformance import targets
from fairwire.conformance.reports import as_text
from fairwire.conformance.settings import Settings, chosen, matching


def assert_conforms(
    command: Sequence[str | os.PathLike[str]],
    *,
    honest: bool = False,
    only: Sequence[str] = (),
    exclude: Sequence[str] = (),
    known_failures: Sequence[str] = (),
    timeout: float = 2.0,
    startup: float = 5.0,
    seed: int = 0,
    thorough: bool = False,
) -> None:
    """Run the conformance kit on a command; if it fails, raise AssertionError with the report."""
    __tracebackhide__ = True  # pytest then shows the report, and not this function
    target = targets.agent([os.fspath(word) for word in command], None, None, "")
    settings = Settings(
        honest=honest,
        known=frozenset(matching(known_failures, target.cases)),
        timeout=timeout,
        startup=startup,
        seed=seed,
        thorough=thorough,
        target=target.words,
    )
    outcomes = target.examine(chosen(list(target.cases), only, exclude), settings)
    if any(outcome.status == "failed" for outcome in outcomes):
        raise AssertionError(as_text(outcomes))
