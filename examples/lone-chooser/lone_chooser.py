"""Fink's lone chooser: any number of players, 1/n each, and latecomers are welcome.

When the k-th player comes, each of the others cuts her own share into k equal parts and lets the
newcomer pick one. Each keeps (k - 1)/k of what she had, and the newcomer gets 1/k of everything.
"""

from fairwire.plugins import CAKE, Choose, Cut, Options, Procedure, Promises, Table, union


async def divide(table: Table[Options]) -> dict[str, tuple[tuple[float, float], ...]]:
    shares = {table.players[0]: CAKE}
    for k, newcomer in enumerate(table.players[1:], 2):
        picked = []
        for owner, share in shares.items():
            parts = table.cut(share, await table.ask(owner, Cut(share, k)))
            picked.append(parts.pop(await table.ask(newcomer, Choose(tuple(parts)))))
            shares[owner] = union(*parts)
        shares[newcomer] = union(*picked)
    return shares


PROCEDURE = Procedure(
    "lone-chooser", "Each newcomer picks a part of every share", divide, Promises(proportional=True)
)
