"""What the launcher knows and the referee must not: the players' strategies and valuations."""

import os
import shlex
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from fairwire.agents.loading import find_strategy, make_strategy, names_code
from fairwire.agents.strategies import Strategy
from fairwire.errors import InputError, listed, located, printable
from fairwire.formats.scenario import Player, Scenario, file_of, is_trusted, source_of
from fairwire.formats.transcript import Transcript
from fairwire.launcher.hindsight import measured
from fairwire.model.goods import GoodsValuation
from fairwire.model.languages import read_valuation
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import judged
from fairwire.protocols.views import true_view
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee
from fairwire.referee.replay import replay


@dataclass(frozen=True)
class Role:
    """All that it takes to start one player: a strategy, or else a command."""

    name: str
    valuation: Any
    strategy: Any = Strategy
    seed: int = 0
    command: tuple[str, ...] = ()
    folder: str = "."

    def build(self) -> Strategy:
        return make_strategy(self.strategy, self.valuation, self.seed, self.name)


Cast = dict[str, Role]


def code_in(scenario: Scenario) -> list[str]:
    """What a scenario from someone else would run."""
    code = [
        shlex.join(player.command) if player.command else player.strategy
        for player in scenario.players
        if player.command or names_code(player.strategy)
    ]
    return [] if is_trusted(scenario) else [printable(each, 5000) for each in dict.fromkeys(code)]


def cast(scenario: Scenario, plan: Plan, *, allow_code: bool = False) -> Cast:
    """A role for each player who is ours to start. The others are remote."""
    if not allow_code and (code := code_in(scenario)):
        raise InputError(
            f"{source_of(scenario)}: would run {listed(code)}; if you trust it, "
            "pass --allow-code (from Python, allow_code=True)"
        )
    folder, roles = os.path.dirname(os.path.abspath(file_of(scenario) or "scenario")), {}
    for player in scenario.players:
        with located(f"{source_of(scenario)}: player {player.name!r}"):
            if role := _role(player, plan, folder):
                roles[player.name] = role
    return roles


def _role(player: Player, plan: Plan, folder: str) -> Role | None:
    strategy = find_strategy(player.strategy, folder)
    if player.command:
        if strategy is not Strategy:
            raise InputError("has both a command and a strategy")
        return Role(player.name, player.valuation, command=tuple(player.command), folder=folder)
    valuation = player.valuation or strategy.valuation
    if valuation is None and strategy is Strategy:
        return None
    if valuation is None and strategy.__module__.startswith("fairwire."):
        raise InputError("has a strategy but no valuation; a remote player picks her own")
    valuation = valuation and read_valuation(valuation)
    if valuation and isinstance(valuation, GoodsValuation) == (plan.goods is None):
        raise InputError(f"has a strategy whose valuation does not suit {plan.procedure.name}")
    return Role(player.name, valuation, strategy, plan.options.seed)


async def conducted(referee: Referee, plan: Plan, roles: Cast) -> Result:
    """The run's result, judged by the true values where they are known, and not the reported."""
    valuations = {player: role.valuation for player, role in roles.items() if role.valuation}
    dishonest = [player for player, role in roles.items() if role.strategy is not Strategy]
    return await _appraised(await referee.conduct(), referee, plan, valuations, dishonest)


async def reviewed(
    transcript: Transcript, valuations: Mapping[str, Any], progress: Progress
) -> Result:
    """The same for a recorded run. Raises Mismatch if its answers do not give its result."""
    result, referee = await replay(transcript, sceptical=False)
    referee.progress = progress
    return await _appraised(result, referee, transcript.plan, valuations, ())


async def _appraised(
    result: Result,
    referee: Referee,
    plan: Plan,
    valuations: Mapping[str, Any],
    dishonest: Collection[str],
) -> Result:
    if result.status == "aborted":
        return result
    if result.deals is not None and len(valuations) == len(plan.players):
        result = await measured(result, valuations, referee.progress)
    known = {p: true_view(plan, result.allocation, p, each) for p, each in valuations.items()}
    if strayed := [p for p, view in known.items() if not view.agrees(referee.views.get(p, view))]:
        referee.progress.say(
            f"warning: the scenario's values are not those that {listed(strayed)} reported"
        )
    reported = tuple(player for player in result.self_reported if player not in known)
    return judged(plan, replace(result, self_reported=reported), referee.views | known, dishonest)
