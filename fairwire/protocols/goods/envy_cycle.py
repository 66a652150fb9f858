"""Envy-cycle elimination, after Lipton, Markakis, Mossel and Saberi: EF1, for monotone valuations.

A good only ever joins a bundle that nobody envies, so any envy that follows is owed to that one
good. If every bundle is envied, the envy runs in a cycle, and each player on it takes the bundle
that she envies. That changes no bundle and leaves nobody worse off, so EF1 survives it. Each such
trade lifts some players in their own rankings, so trading ends even if the rankings are made up.
"""

from fairwire.protocols.goods.queries import Pick, Rank
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Bundles:
    bundles: list[tuple[str, ...]] = [() for _ in table.players]
    holds = list(range(len(bundles)))  # by seat, the number of the bundle held
    left = list(table.goods)

    def held() -> Bundles:
        return {player: bundles[at] for player, at in zip(table.players, holds, strict=True)}

    while left:
        # 1. Everyone ranks the bundles, and they trade until some player is envied by nobody.
        levels = await table.ask_all((player, Rank(tuple(bundles))) for player in table.players)
        before = list(holds)
        seat = _trade_until_unenvied(holds, levels, bundles)
        if holds != before:
            table.show(held(), "Envy runs in a cycle, so those on it pass their bundles round.")

        # 2. She picks one more good.
        good = await table.ask(table.players[seat], Pick(bundles[holds[seat]], tuple(left)))
        left.remove(good)
        bundles[holds[seat]] += (good,)
    return held()


def _trade_until_unenvied(
    holds: list[int], levels: list[list[int]], bundles: list[tuple[str, ...]]
) -> int:
    seats = range(len(holds))

    def envier(of: int) -> int | None:
        return next((s for s in seats if levels[s][holds[of]] > levels[s][holds[s]]), None)

    while not (unenvied := [seat for seat in seats if envier(seat) is None]):
        # Walking from each player to one who envies her must come round to somebody twice.
        path = [0]
        while (step := envier(path[-1])) not in path:
            path.append(step or 0)
        ring = path[path.index(step or 0) :]
        for taker, bundle in zip([*ring[1:], ring[0]], [holds[s] for s in ring], strict=True):
            holds[taker] = bundle
    return min(unenvied, key=lambda seat: len(bundles[holds[seat]]))


PROCEDURE = Procedure(
    "envy-cycle",
    "A player whom nobody envies picks; cycles of envy trade bundles",
    divide,
    Promises(ef1="monotone"),
    needs=("goods",),
)
