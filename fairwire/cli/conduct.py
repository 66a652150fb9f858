"""What `demo`, `run` and `referee` share: play a scenario, print the result, set the status."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from fairwire.broker.access import find_broker
from fairwire.cli.flags import say
from fairwire.cli.showing import Views, audience, linger
from fairwire.errors import BrokerError, FairwireError, PlayerError
from fairwire.formats.scenario import Scenario, plan_for
from fairwire.launcher import local, memory
from fairwire.launcher.casting import cast, code_in
from fairwire.loops import block_on
from fairwire.model.written import table
from fairwire.protocols.result import Result

_EXIT = {"complete": 0, "aborted": FairwireError.exit_status, "degraded": PlayerError.exit_status}


def conduct(
    scenario: Scenario,
    protocol: str | None,
    options: Mapping[str, Any],
    *,
    broker: str | None,
    transcript: Path | None,
    as_json: bool,
    views: Views,
    in_memory: bool = False,
    allow_code: bool = False,
    **referee: Any,
) -> NoReturn:
    plan = plan_for(scenario, protocol, options)
    roles = cast(scenario, plan, allow_code=allow_code or _user_allows(code_in(scenario)))
    access = find_broker(broker) if broker else None
    views.check(transcript)
    for name in table(options).keys() - type(plan.options).model_fields.keys():
        say(f"note: {plan.procedure.name} does not use the option {name}")
    with audience(
        views, {name: role.valuation for name, role in roles.items() if role.valuation}
    ) as progress:
        try:
            if in_memory:
                result = memory.play(plan, roles, transcript, progress=progress)
            else:
                where = {"broker": access, "transcript": transcript, **referee}
                result = block_on(local.launch(plan, roles, progress=progress, **where))
        except (BrokerError, KeyboardInterrupt) as error:
            name, reason = plan.procedure.name, str(error) or "interrupted"
            result = Result(protocol=name, status="aborted", players=plan.players, reason=reason)
        status = announce(result, as_json)
        progress.conclude(result)
        if views.watch and result.status != "aborted":
            linger()
    sys.exit(status)


def _user_allows(code: list[str]) -> bool:
    if not (code and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    print("This scenario would run:", *code, sep="\n  ", file=sys.stderr)
    print("Allow that? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().casefold() in ("y", "yes")


def announce(result: Result, as_json: bool) -> int:
    """Print a result, and return the exit status that goes with it."""
    if result.status != "aborted" or as_json:
        present(result, as_json)
    if result.reason:
        print(f"aborted: {result.reason}", file=sys.stderr)
    return _EXIT[result.status]


def present(result: Result, as_json: bool) -> None:
    if as_json:
        print(json.dumps(result.to_dict()))
        return
    from rich.console import Console

    from fairwire.report.terminal import show

    show(result, Console(highlight=False))
