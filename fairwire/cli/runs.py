"""Commands that play or check a whole run on one machine."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire import logs
from fairwire.cli import flags
from fairwire.errors import InputError


def demo(
    protocol: flags.Protocol = "selfridge-conway",
    broker: flags.OwnBroker = None,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    as_json: flags.Json = False,
    transcript: flags.Transcript = None,
    report: flags.Report = None,
    svg: flags.Svg = None,
    watch: flags.Watch = False,
    pace: flags.Pace = None,
    log: flags.Log = None,
) -> None:
    """Play a built-in scenario; no files needed.

    Example: fairwire demo --protocol even-paz
    """
    from fairwire.cli.outputs import Outputs
    from fairwire.cli.playing import play_scenario
    from fairwire.formats.scenario import read_scenario
    from fairwire.launcher.demo import demo_for

    logs.enable(log)
    story, scenario = demo_for(str(protocol))
    print(story, file=sys.stderr)
    options = flags.options(settings, seed=seed)
    play_scenario(
        read_scenario(scenario, options),
        None,
        options,
        broker=broker,
        transcript=transcript,
        as_json=as_json,
        outputs=Outputs(report, svg, watch or pace is not None, pace),
    )


def run(
    scenario: flags.Scenario,
    protocol: flags.Protocol = None,
    objective: flags.Objective = None,
    among: flags.Among = None,
    time_limit: flags.TimeLimit = None,
    broker: flags.OwnBroker = None,
    seed: flags.Seed = None,
    settings: flags.Settings = None,
    in_memory: Annotated[
        bool, Option("--in-memory", help="Play in one process, with no broker.")
    ] = False,
    allow_code: Annotated[
        bool, Option("--allow-code", help="Let the scenario start commands and load strategies.")
    ] = False,
    as_json: flags.Json = False,
    transcript: flags.Transcript = None,
    report: flags.Report = None,
    svg: flags.Svg = None,
    watch: flags.Watch = False,
    pace: flags.Pace = None,
    resume: flags.Resume = False,
    log: flags.Log = None,
) -> None:
    """Play a scenario: a broker, a process for each player, and a referee.

    Example: fairwire run birthday.toml --protocol steinhaus

    `fairwire example cake` writes the file for that.
    """
    from fairwire.cli.outputs import Outputs
    from fairwire.cli.playing import play_scenario
    from fairwire.cli.scenarios import read_aloud

    if in_memory and (broker or resume):
        raise InputError("--in-memory uses no broker, and goes with neither --broker nor --resume")
    logs.enable(log)
    goal = {"objective": objective, "among": among, "time_limit": time_limit}
    options = flags.options(settings, seed=seed, **goal)
    play_scenario(
        read_aloud(scenario, options),
        protocol,
        options,
        broker=broker,
        transcript=transcript,
        as_json=as_json,
        outputs=Outputs(report, svg, watch or pace is not None, pace),
        in_memory=in_memory,
        resume=resume,
        allow_code=allow_code,
    )


def verify(
    transcript: Annotated[Path, Argument(metavar="TRANSCRIPT", help="A run's transcript.")],
    as_json: flags.Json = False,
) -> None:
    """Replay a transcript, and check that its answers give its result.

    Example: fairwire verify run.jsonl

    `fairwire demo --transcript run.jsonl` writes the transcript for that.
    """
    from fairwire.cli.results import present
    from fairwire.launcher import api

    present(api.verify(transcript), as_json)
    print("verified: every answer is legal, and they lead to this result", file=sys.stderr)
