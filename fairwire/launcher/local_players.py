"""What the launcher knows and the referee must not: the players' strategies and valuations."""

import os
from dataclasses import dataclass
from typing import Any

from fairwire import command_lines
from fairwire.agents.loading import find_strategy, make_strategy, names_code
from fairwire.agents.strategies import Strategy
from fairwire.errors import InputError, located
from fairwire.formats.players import Player
from fairwire.formats.scenario import Scenario, file_of, is_trusted, source_of
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.languages import as_valuation
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.plan import Plan
from fairwire.wording import listed, printable


@dataclass(frozen=True)
class LocalPlayer:
    """All that it takes to start one player: a strategy, or else a command."""

    name: str
    valuation: Any
    strategy: Any = Strategy
    seed: int = 0
    command: tuple[str, ...] = ()
    folder: str = "."

    def build(self) -> Strategy:
        return make_strategy(self.strategy, self.valuation, self.seed, self.name)


LocalPlayers = dict[str, LocalPlayer]


def code_in(scenario: Scenario) -> list[str]:
    """What a scenario from someone else would run."""
    code = [
        command_lines.join(player.command) if player.command else player.strategy
        for player in scenario.players
        if player.command or names_code(player.strategy)
    ]
    return [] if is_trusted(scenario) else [printable(each, 5000) for each in dict.fromkeys(code)]


def local_players(scenario: Scenario, plan: Plan, *, allow_code: bool = False) -> LocalPlayers:
    """The players who are ours to start, by name. The others are remote."""
    if not allow_code and (code := code_in(scenario)):
        raise InputError(
            f"{source_of(scenario)}: would run {listed(code)}; if you trust it, "
            "pass --allow-code (from Python, allow_code=True)"
        )
    folder, ours = os.path.dirname(os.path.abspath(file_of(scenario) or "scenario")), {}
    for player in scenario.players:
        with located(f"{source_of(scenario)}: player {player.name!r}"):
            if local := _local_player(player, plan, folder):
                _check_numbers(local.valuation, plan)
                ours[player.name] = local
    return ours


def _local_player(player: Player, plan: Plan, folder: str) -> LocalPlayer | None:
    strategy = find_strategy(player.strategy, folder)
    if player.command:
        if strategy is not Strategy:
            raise InputError("has both a command and a strategy")
        return LocalPlayer(
            player.name, player.valuation, command=tuple(player.command), folder=folder
        )
    valuation = player.valuation or strategy.valuation
    if valuation is None and strategy is Strategy:
        return None
    if valuation is None and strategy.__module__.startswith("fairwire."):
        raise InputError("has a strategy but no valuation; a remote player picks her own")
    valuation = None if valuation is None else as_valuation(valuation)
    if valuation and not plan.resource.suits(valuation):
        raise InputError(f"has a strategy whose valuation does not suit {plan.procedure.name}")
    return LocalPlayer(player.name, valuation, strategy, plan.options.seed)


def _check_numbers(valuation: object, plan: Plan) -> None:
    if isinstance(valuation, Ordinal) and isinstance(plan.resource, Goods):
        if why := plan.against_ordinals:
            raise InputError(f"has a valuation of type {valuation.language}, and {why}")
        plan.resource.check_ordinal(valuation)
