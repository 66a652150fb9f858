"""What `demo`, `run` and `referee` share: play a scenario, print the result, set the status."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from fairwire.broker.access import find_broker
from fairwire.errors import BrokerError, FairwireError, PlayerError
from fairwire.formats.scenario import Scenario, plan_for
from fairwire.launcher import local, memory
from fairwire.launcher.casting import cast, code_in
from fairwire.loops import block_on
from fairwire.protocols.result import Result
from fairwire.report.progress import TerminalProgress

_EXIT = {"complete": 0, "aborted": FairwireError.exit_status, "degraded": PlayerError.exit_status}


def conduct(
    scenario: Scenario,
    protocol: str | None,
    options: Mapping[str, Any],
    *,
    broker: str | None,
    transcript: Path | None,
    as_json: bool,
    in_memory: bool = False,
    allow_code: bool = False,
    **referee: Any,
) -> NoReturn:
    plan = plan_for(scenario, protocol, options)
    roles = cast(scenario, plan, allow_code=allow_code or _user_allows(code_in(scenario)))
    address = find_broker(broker) if broker else None
    try:
        if in_memory:
            result = memory.play(plan, roles, transcript, progress=TerminalProgress())
        else:
            where = {"broker": address, "transcript": transcript, **referee}
            result = block_on(local.launch(plan, roles, progress=TerminalProgress(), **where))
    except (BrokerError, KeyboardInterrupt) as error:
        reason = str(error) or "interrupted"
        result = Result(
            protocol=plan.procedure.name, status="aborted", players=plan.players, reason=reason
        )
    finish(result, as_json)


def _user_allows(code: list[str]) -> bool:
    if not (code and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    print("This scenario would run:", *code, sep="\n  ", file=sys.stderr)
    print("Allow that? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().casefold() in ("y", "yes")


def finish(result: Result, as_json: bool) -> NoReturn:
    if result.status != "aborted" or as_json:
        present(result, as_json)
    if result.reason:
        print(f"aborted: {result.reason}", file=sys.stderr)
    sys.exit(_EXIT[result.status])


def present(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
        return
    from rich.console import Console

    from fairwire.report.terminal import show

    show(result, Console(highlight=False))
