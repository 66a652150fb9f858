"""Commands that show a run that is over, or that goes on elsewhere."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from fairwire.broker.defaults import DEFAULT_URL
from fairwire.cli import flags
from fairwire.errors import InputError
from fairwire.wording import say


def report(
    transcript: Annotated[Path, Argument(metavar="TRANSCRIPT", help="A run's transcript.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="By default, beside it.")
    ] = None,
    scenario: Annotated[
        Path | None, Option(metavar="FILE", help="The run's scenario, to show its valuations.")
    ] = None,
    svg: flags.Svg = None,
    settings: Annotated[
        list[str] | None,
        Option("--option", metavar="NAME=VALUE", help="How to read it, such as numbers=costs."),
    ] = None,
) -> None:
    """Write a run's report: one HTML file that works offline.

    Example: fairwire report run.jsonl --scenario birthday.toml

    `fairwire example cake` and `fairwire run birthday.toml --transcript run.jsonl` write the files
    for that.
    """
    from fairwire.cli.outputs import Outputs, save
    from fairwire.cli.scenarios import read_aloud
    from fairwire.formats import transcript as transcripts
    from fairwire.launcher.true_values import replay_and_judge
    from fairwire.loops import block_on
    from fairwire.referee.seats import Mismatch
    from fairwire.report.terminal.progress import TerminalProgress

    if output and re.fullmatch(r"[a-z_]+=[^./\\]*", str(output)):
        raise InputError(f"here -o names the file to write; for an option, pass --option {output}")
    record = transcripts.read(transcript)
    outputs = Outputs(output or transcript.with_suffix(".html"), svg)
    outputs.check(transcript)
    valuations = {}
    if scenario:
        read = read_aloud(scenario, flags.options(settings))
        valuations = {each.name: each.valuation for each in read.players if each.valuation}
        if (
            not valuations.keys() <= set(record.plan.players)
            or read.goods != record.plan.resource.goods
        ):
            raise InputError(f"{scenario} has other players or goods than {transcript}")
    notice, result = None, record.result
    try:
        result = block_on(replay_and_judge(record, valuations, TerminalProgress()))
    except Mismatch as error:
        notice = f"This transcript does not verify: {error}."
        say(f"warning: {transcript}: {error}")
        result = result if result and result.status == "aborted" else None
    save(outputs, [*record.for_a_report()], result, valuations, notice)
    print(outputs.report)


def watch(
    transcript: Annotated[
        Path | None, Argument(metavar="[TRANSCRIPT]", help="Follow this file, and not a broker.")
    ] = None,
    broker: flags.Broker = DEFAULT_URL,
    port: Annotated[int, Option(min=0, max=65535, help="By default, a free one.")] = 0,
) -> None:
    """Serve a live page on loopback: who is online, and the run that goes on.

    Example: fairwire watch --broker site/parties/observer.toml
    """
    from fairwire.broker.onlooker import onlooker
    from fairwire.cli.outputs import serving
    from fairwire.loops import block_on
    from fairwire.report.web.live_feeds import follow_broker, follow_transcript

    if transcript and not transcript.exists():
        say(f"{transcript} is not there yet; waiting for it")
    with serving({}, port) as live, suppress(KeyboardInterrupt):
        block_on(
            follow_transcript(transcript, live)
            if transcript
            else follow_broker(onlooker(broker), live)
        )
