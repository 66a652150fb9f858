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

    `scenario`, `protocol`, `transcript` and the options are as for `play`, whose help lists them.
    `broker` is a URL or a connection file; without it, one is started. With `resume`, the run
    that `transcript` holds is finished. A file or dict may start commands or load strategies only
    with `allow_code`.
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
    """Play a scenario in memory: the same result as `run`, with no processes and no broker.

    `scenario` is a `Scenario`, the path of a file, a scenario file's structure as a dict, or a
    table with a row for each player: a data frame, an array, a list of lists or a dict of dicts.
    `transcript` is a new file in which the run is recorded. A file or dict may load strategies
    only with `allow_code`. `protocol` and the options override the scenario's own. If
    none is named, goods are divided by `central`, which finds the optimum.

    The protocols, each with the options that only some take:

        for a cake
            cut-and-choose, steinhaus, even-paz, unequal-shares, selfridge-conway,
            four-with-three-cuts
            banach-knaster     trimmings=False
            envy-free          contiguous=False
            dubins-spanier     tick=0.02, step=0.01, discrete=False
            stromquist         tick=0.05, step=0.01
        for goods
            round-robin, double-round-robin, envy-cycle
            central            objective, among, time_limit, normalise: see `solve`
            negotiation        rationality="individual", payments="equal", deals="multilateral",
                               max_deals=10000, time_limit=60
        with money, or a good that is split
            rent               rent (the total), unit=0.01
            buyout, sealed-bids    unit=0.01
            adjusted-winner

    Options of every protocol:

        seed=0                 fixes every random choice
        audit="auto"           which shares each player values at the end: "full", "own" or "off"
        on_fault="stand-in"    what follows when a player breaks the rules; or "abort"
        timeout=10             seconds that a player has for one answer
        wait, reconnect=30     seconds to wait for players to join, and for a lost broker

    The options for tables and limits are as for `solve`: numbers, rows, omitted, at_least,
    at_most, seats and disposal. `fairwire protocols NAME` says what each option means.
    """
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
    """The optimal division of goods, or of a piecewise-constant cake.

    `scenario` is a `Scenario`, the path of a file, a scenario file's structure as a dict, or a
    table with a row for each player: a data frame, an array, a list of lists or a dict of dicts.

    `objective` says what is maximised:

        "nash"           the product of the utilities; the default
        "leximin"        the lowest utility, then the next; the default if any value is negative
        "utilitarian"    the sum
        "egalitarian", "median", "elitist"    the lowest, middle or highest utility
        "rank:K"         the K-th lowest utility
        "owa:W1,W2"      a weighted sum of the utilities, with one weight each, lowest first
        "least-envy"     the greatest envy, which is minimised
        "least-envy:PAIR/PLAYER/SOCIETY"    another degree of envy, such as boolean/max/sum

    `among` allows one kind of allocation only: "envy-free", "ef1", "efx", "proportional",
    "maximin-fair" or "envy-free-efficient"; by default, "all".

    After `time_limit` seconds, 60 by default, or at Ctrl-C, the result is the best so far. Its
    `optimal` is true only if that is proven.

    Options:

        numbers="values"     what a table's cells are; or "costs", or "ranks" with 1 the best
        rows="players"       what a table's rows are; or "goods"
        omitted="zero"       what a missing value means; or "forbidden"
        at_least, at_most    how many goods each player gets
        seats                how many players can get each good
        disposal=False       whether goods that add nothing to anyone stay unallocated
        normalise=False      whether each player's values are scaled to one size first
    """
    given = {"objective": objective, "among": among, "time_limit": time_limit}
    return block_on(solving.solve(load(scenario, **given, **options), _Attended()))


def verify(transcript: Path) -> Result:
    """Replay a transcript, and return its result. Raises FairwireError if the two disagree."""
    try:
        return block_on(replay(transcripts.read(transcript)))[0]
    except Mismatch as error:
        raise Mismatch(f"{printable(str(transcript))}: {error}") from None
