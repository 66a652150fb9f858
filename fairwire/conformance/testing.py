"""The kit inside someone's own test suite."""

import os
from collections.abc import Sequence

from fairwire.conformance.kit import Kit, choose, matching
from fairwire.conformance.reports import as_text
from fairwire.loops import block_on


def assert_conforms(
    command: Sequence[str | os.PathLike[str]],
    *,
    honest: bool = False,
    only: Sequence[str] = (),
    exclude: Sequence[str] = (),
    known_failures: Sequence[str] = (),
    timeout: float = 2.0,
    startup: float = 5.0,
) -> None:
    """Run the conformance kit on a command; if it fails, raise AssertionError with the report."""
    __tracebackhide__ = True  # pytest then shows the report, and not this function
    kit = Kit(choose(only, exclude), honest, frozenset(matching(known_failures)), timeout, startup)
    outcomes = block_on(kit.examine_command([os.fspath(word) for word in command]))
    if any(outcome.status == "failed" for outcome in outcomes):
        raise AssertionError(as_text(outcomes))
