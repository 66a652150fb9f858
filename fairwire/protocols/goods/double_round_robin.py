"""Double round robin (Aziz, Caragiannis, Igarashi and Walsh): EF1 for goods, chores or both.

An item that nobody values above 0 is a chore, and any other is a good. Chores go round in seat
order, after as many players have been let off the first round as makes the last one full. Goods go
round in the opposite order, and a player passes if none that is left is worth anything to her.

Take two players. The earlier picks each chore before the later does, so she does not envy those;
and she picks each good after her, so she envies those by one good at most. For the later it is the
other way round: no envy for the goods, and for the chores by her own last one at most. So all envy
ends with one item less. That needs additive values, and only her own ranking to be true:
whatever the others say, she takes no good that she does not want.
"""

from collections import Counter
from itertools import cycle, islice
from typing import cast

from fairwire.protocols.goods.queries import Rank
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.options import Options
from fairwire.protocols.procedure import Bundles, Procedure, Promises, Table


async def divide(table: Table[Options]) -> Bundles:
    players, supply = table.players, cast(Goods, table.resource).limits.supply
    bundles: Bundles = dict.fromkeys(players, ())
    left = Counter({item: supply(item) for item in table.goods})

    # 1. Everyone ranks each item alone, and having nothing. That settles all of her picks.
    rank = Rank((*((item,) for item in table.goods), ()))
    answers = await table.ask_all((player, rank) for player in players)
    above_nothing = {
        player: {item: level - levels[-1] for item, level in zip(table.goods, levels, strict=False)}
        for player, levels in zip(players, answers, strict=True)
    }
    goods = {item for hers in above_nothing.values() for item, level in hers.items() if level > 0}

    def wishes(player: str, items: list[str]) -> list[str]:
        """Her favourite last."""
        return sorted(items, key=above_nothing[player].__getitem__, reverse=True)[::-1]

    def take(player: str, wished: list[str], what: str) -> bool:
        while wished and not left[wished[-1]]:
            wished.pop()
        if wished:
            left[item := wished[-1]] -= 1
            bundles[player] += (item,)
            table.show({player: [item]}, f"{player} takes the {what} {item}.")
        return bool(wished)

    # 2. The chores go round.
    chores = [item for item in table.goods if item not in goods]
    count, least_bad = sum(left[chore] for chore in chores), {p: wishes(p, chores) for p in players}
    let_off = -count % len(players)
    for player in islice(cycle(players), let_off, let_off + count):
        take(player, least_bad[player], "chore")

    # 3. The goods go round the other way, among those who want them.
    wanted = {
        player: wishes(player, [item for item, level in above_nothing[player].items() if level > 0])
        for player in reversed(players)
    }
    while wanted:
        wanted = {player: hers for player, hers in wanted.items() if take(player, hers, "good")}
    return bundles


PROCEDURE = Procedure(
    "double-round-robin",
    "Chores go round one way, and goods the other",
    divide,
    Promises(ef1="additive"),
    needs=("goods",),
    honours=("budget", "copies"),
)
