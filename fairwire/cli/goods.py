"""Commands that compute, with no players to ask."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire.cli import flags
from fairwire.wording import say


def solve(
    scenario: flags.Scenario,
    objective: flags.Objective = None,
    among: flags.Among = None,
    time_limit: flags.TimeLimit = None,
    settings: flags.Settings = None,
    report: flags.Report = None,
    svg: flags.Svg = None,
    as_json: flags.Json = False,
) -> None:
    """Compute the optimal division, in one process. Ctrl-C gives the best so far.

    Example: fairwire solve estate.csv --objective nash --among ef1

    `fairwire example estate` writes the file for that.
    """
    from fairwire.cli.misfits import misfits
    from fairwire.cli.outputs import OutputProgress, Outputs
    from fairwire.cli.results import announce
    from fairwire.cli.scenarios import read_aloud
    from fairwire.formats.scenario import plan_for
    from fairwire.launcher import solving
    from fairwire.loops import block_on

    options = flags.options(settings, objective=objective, among=among, time_limit=time_limit)
    read, outputs = read_aloud(scenario, options), Outputs(report, svg)
    outputs.check(None)
    for line in (
        misfits(read, plan_for(read, "central", {}), options, "solve") if read.goods else ()
    ):
        say(line)
    progress = OutputProgress(outputs, {each.name: each.valuation for each in read.players}, None)
    status = announce(result := block_on(solving.solve(read, progress)), as_json)
    progress.conclude(result)
    sys.exit(status)


def evaluate(
    scenario: flags.Scenario,
    allocation: Annotated[
        Path, Argument(metavar="ALLOCATION", help="Names and shares in JSON or TOML, or a result.")
    ],
    objectives: Annotated[
        list[str] | None,
        Option("--objective", metavar="NAME", help="One more measure, such as owa:3,2,1; repeat."),
    ] = None,
    time_limit: flags.TimeLimit = None,
    solver: Annotated[
        bool, Option(help="Decide Pareto efficiency and maximin shares, which take a search.")
    ] = True,
    settings: flags.Settings = None,
    as_json: flags.Json = False,
) -> None:
    """Judge a given allocation by every criterion.

    Example: fairwire evaluate estate.csv estate-proposal.json

    `fairwire example estate` writes the files for that.
    """
    from rich.console import Console

    from fairwire.cli.scenarios import read_aloud
    from fairwire.formats.scenario import resource_in
    from fairwire.launcher import evaluating
    from fairwire.report.terminal.evaluation import show
    from fairwire.solver.problem import TIME_LIMIT

    read = read_aloud(scenario, flags.options(settings))
    limit = TIME_LIMIT if time_limit is None else time_limit
    found = evaluating.evaluate(
        read, allocation, objectives=objectives or (), time_limit=limit, solver=solver
    )
    if as_json:
        print(json.dumps(found.to_dict()))
    else:
        show(found, resource_in(read), Console(highlight=False))
