"""The functions that `import fairwire` offers."""

from typing import Any

from fairwire.broker.access import find_broker
from fairwire.formats import transcript as transcripts
from fairwire.formats.scenario import Source, load, plan_for
from fairwire.formats.text import Path
from fairwire.launcher import local, memory, solving
from fairwire.launcher.local_players import local_players
from fairwire.loops import block_on
from fairwire.protocols.result import Result
from fairwire.referee.progress import Progress
from fairwire.referee.replay import replay
from fairwire.referee.seats import Mismatch
from fairwire.wording import printable, say


class _Attended(Progress):
    interruptible = True


class _OnStandardError(Progress):
    def started(self, what: str) -> None:
        pass

    def say(self, text: str) -> None:
        say(text)


async def run_async(
    scenario: Source,
    *,
    protocol: str | None = None,
    broker: Path | None = None,
    transcript: Path | None = None,
    resume: bool = False,
    allow_code: bool = False,
    **options: Any,
) -> Result:
    """`run`, for code that is already asynchronous."""
    read = load(scenario, **options)
    plan = plan_for(read, protocol, {})
    ours = local_players(read, plan, allow_code=allow_code)
    # A library keeps quiet, unless someone must be told how to join.
    progress = _OnStandardError() if len(ours) < len(plan.players) else Progress()
    address = find_broker(broker) if broker else None
    return await local.launch(
        plan, ours, broker=address, transcript=transcript, resume=resume, progress=progress
    )


def run(
    scenario: Source,
    *,
    protocol: str | None = None,
    broker: Path | None = None,
    transcript: Path | None = None,
    resume: bool = False,
    allow_code: bool = False,
    **options: Any,
) -> Result:
    """Do what `fairwire run` does: a process for each player, over a real broker.

    `scenario` is a `Scenario`, the path of a scenario file, or that file's structure as a dict.
    `protocol` and any options override the scenario's. Without `broker`, one is started.
    A file or dict may start commands or load strategies only with `allow_code`.
    """
    return block_on(
        run_async(
            scenario,
            protocol=protocol,
            broker=broker,
            transcript=transcript,
            resume=resume,
            allow_code=allow_code,
            **options,
        )
    )


def play(
    scenario: Source,
    *,
    protocol: str | None = None,
    transcript: Path | None = None,
    allow_code: bool = False,
    **options: Any,
) -> Result:
    """Play a scenario in memory: the same result as `run`, with no processes and no broker."""
    read = load(scenario, **options)
    plan = plan_for(read, protocol, {})
    return memory.play(
        plan, local_players(read, plan, allow_code=allow_code), transcript, progress=_Attended()
    )


def solve(
    scenario: Source,
    objective: str | None = None,
    *,
    among: str | None = None,
    time_limit: float | None = None,
    **options: Any,
) -> Result:
    """The optimal allocation of a scenario's goods. Ctrl-C returns the best found so far."""
    given = {"objective": objective, "among": among, "time_limit": time_limit}
    return block_on(solving.solve(load(scenario, **given, **options), _Attended()))


def verify(transcript: Path) -> Result:
    """Replay a transcript, and return its result. Raises FairwireError if the two disagree."""
    try:
        return block_on(replay(transcripts.read(transcript)))[0]
    except Mismatch as error:
        raise Mismatch(f"{printable(str(transcript))}: {error}") from None
