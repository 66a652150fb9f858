"""A run judged by the scenario's own valuations, which the referee never sees."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from fairwire.agents.strategies import Strategy
from fairwire.formats.transcript import Transcript
from fairwire.launcher.distance_to_optimum import checked_for_deals_left, with_distance_to_optimum
from fairwire.launcher.local_players import LocalPlayers
from fairwire.model.goods.ordinal import Ordinal
from fairwire.protocols.audit import true_view
from fairwire.protocols.plan import Plan
from fairwire.protocols.result import Result
from fairwire.protocols.verdicts import judged
from fairwire.referee.progress import Progress
from fairwire.referee.referee import Referee
from fairwire.referee.replay import replay
from fairwire.wording import listed


async def play_and_judge(referee: Referee, plan: Plan, ours: LocalPlayers) -> Result:
    """The run's result, judged by the true values where they are known, and not the reported."""
    valuations = {player: local.valuation for player, local in ours.items() if local.valuation}
    dishonest = [player for player, local in ours.items() if local.strategy is not Strategy]
    return await _by_true_values(await referee.play(), referee, plan, valuations, dishonest)


async def replay_and_judge(
    transcript: Transcript, valuations: Mapping[str, Any], progress: Progress
) -> Result:
    """The same for a recorded run. Raises Mismatch if its answers do not give its result."""
    result, referee = await replay(transcript, sceptical=False)
    referee.progress = progress
    return await _by_true_values(result, referee, transcript.plan, valuations, ())


async def _by_true_values(
    result: Result,
    referee: Referee,
    plan: Plan,
    valuations: Mapping[str, Any],
    dishonest: Collection[str],
) -> Result:
    if result.status == "aborted":
        return result
    numbered = {p: each for p, each in valuations.items() if not isinstance(each, Ordinal)}
    if result.deals is not None and len(numbered) == len(plan.players):
        result = await with_distance_to_optimum(result, numbered, referee.progress)
    if result.deals is not None and numbered and result.distance != 0:
        result = await checked_for_deals_left(result, numbered, referee.progress)
    known = {p: true_view(plan, result, p, each) for p, each in valuations.items()}
    if strayed := [p for p, view in known.items() if not view.agrees(referee.views.get(p, view))]:
        referee.progress.say(
            f"warning: the scenario's values are not those that {listed(strayed)} reported"
        )
    reported = tuple(player for player in result.self_reported if player not in known)
    return judged(plan, replace(result, self_reported=reported), referee.views | known, dishonest)
