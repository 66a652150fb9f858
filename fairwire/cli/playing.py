"""What `demo`, `run` and `referee` share: play a scenario, print the result, set the status."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NoReturn

from fairwire.broker.access import find_broker
from fairwire.cli.misfits import misfits
from fairwire.cli.outputs import Outputs, linger, output_progress
from fairwire.cli.results import announce
from fairwire.errors import BrokerError
from fairwire.formats.scenario import Scenario, plan_for
from fairwire.launcher import local, memory
from fairwire.launcher.local_players import code_in, local_players
from fairwire.loops import block_on
from fairwire.protocols.result import Result
from fairwire.wording import say


def play_scenario(
    scenario: Scenario,
    protocol: str | None,
    options: Mapping[str, Any],
    *,
    broker: str | None,
    transcript: Path | None,
    as_json: bool,
    outputs: Outputs,
    in_memory: bool = False,
    allow_code: bool = False,
    **referee: Any,
) -> NoReturn:
    """`scenario` has taken `options` in already; they are here to tell of any that go unused."""
    plan = plan_for(scenario, protocol, {})
    ours = local_players(scenario, plan, allow_code=allow_code or _user_allows(code_in(scenario)))
    access = find_broker(broker) if broker else None
    outputs.check(transcript)
    for line in misfits(scenario, plan, options):
        say(line)
    with output_progress(
        outputs, {name: local.valuation for name, local in ours.items() if local.valuation}
    ) as progress:
        try:
            if in_memory:
                result = memory.play(plan, ours, transcript, progress=progress)
            else:
                where = {"broker": access, "transcript": transcript, **referee}
                result = block_on(local.launch(plan, ours, progress=progress, **where))
        except (BrokerError, KeyboardInterrupt) as error:
            name, reason = plan.procedure.name, str(error) or "interrupted"
            result = Result(protocol=name, status="aborted", players=plan.players, reason=reason)
        status = announce(result, as_json)
        progress.conclude(result)
        if outputs.watch and result.status != "aborted":
            linger()
    sys.exit(status)


def _user_allows(code: list[str]) -> bool:
    if not (code and sys.stdin.isatty() and sys.stderr.isatty()):
        return False
    print("This scenario would run:", *code, sep="\n  ", file=sys.stderr)
    print("Allow that? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().casefold() in ("y", "yes")
