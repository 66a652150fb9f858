"""Printing a result, and the exit status that goes with it."""

import json
import sys

from fairwire.errors import FairwireError, PlayerError
from fairwire.protocols.result import Result
from fairwire.wording import say

_EXIT = {"complete": 0, "aborted": FairwireError.exit_status, "degraded": PlayerError.exit_status}


def announce(result: Result, as_json: bool) -> int:
    """Print a result, and return the exit status that goes with it."""
    if result.status != "aborted" or as_json:
        present(result, as_json)
    for warning in result.warnings or ():
        say(f"warning: {warning}")
    if result.reason:
        print(f"aborted: {result.reason}", file=sys.stderr)
        if result.feasible is False and "budgets" in result.reason:
            say("Raise a budget, or run it without them to see what each would have to pay.")
    return _EXIT[result.status]


def present(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
        return
    from rich.console import Console

    from fairwire.report.terminal.result import show

    show(result, Console(highlight=False))
