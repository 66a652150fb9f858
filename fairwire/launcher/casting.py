"""What the launcher knows and the referee must not: the players' strategies and valuations."""

from dataclasses import replace

from fairwire.agents.strategies import Strategy, find_strategy, make_strategy
from fairwire.errors import InputError, located
from fairwire.formats.scenario import Scenario, source_of
from fairwire.launcher.hindsight import measured
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import judged
from fairwire.protocols.views import true_view
from fairwire.referee.referee import Referee

Cast = dict[str, Strategy]


def cast(scenario: Scenario, plan: Plan) -> Cast:
    """A strategy for each player who has a valuation. The others are remote."""
    strategies = {}
    for player in scenario.players:
        with located(f"{source_of(scenario)}: player {player.name!r}"):
            if player.valuation is not None:
                strategies[player.name] = make_strategy(
                    player.strategy, player.valuation, plan.options.seed, player.name
                )
            elif find_strategy(player.strategy) is not Strategy:
                raise InputError("has a strategy but no valuation; a remote player picks her own")
    return strategies


async def conducted(referee: Referee, plan: Plan, strategies: Cast) -> Result:
    """The run's result, judged by the true values where they are known, and not the reported."""
    result = await referee.conduct()
    if result.status == "aborted":
        return result
    if result.deals is not None and len(strategies) == len(plan.players):
        valuations = {player: strategy.valuation for player, strategy in strategies.items()}
        result = await measured(result, valuations, referee.progress)
    known = {
        player: true_view(plan, result.allocation, player, strategy.valuation)
        for player, strategy in strategies.items()
    }
    reported = tuple(player for player in result.self_reported if player not in known)
    dishonest = [player for player, each in strategies.items() if type(each) is not Strategy]
    return judged(plan, replace(result, self_reported=reported), referee.views | known, dishonest)
