"""The closing audit of goods, with copies, entitlements and limits counted.

An agent knows bundles as sets, and envy without entitlements. So the referee asks about the sets
and about each good alone of which there are copies, and adds up the copies itself. Only whether
one item less would end her envy needs more: that is asked in `comparisons`, which she may skip.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from fairwire.model.goods.limits import Limits
from fairwire.protocols.goods.queries import Appraisal, Appraise, Comparison
from fairwire.protocols.resource import Audit
from fairwire.protocols.view import View

Ratios = Mapping[str, Fraction]


def question(audit: Audit, goods: tuple[str, ...], limits: Limits, ratios: Ratios) -> Appraise:
    shares, own = tuple(audit.shares.values()), list(audit.shares).index(audit.player)
    if not (limits or ratios):
        return Appraise(shares, own, goods)
    sets = [tuple(dict.fromkeys(share)) for share in shares]
    parts: list[tuple[str, ...]] = [(good,) for good in limits.copies]
    parts += [bundle for bundle, _ in limits.further_seats(audit.players)]
    comparisons = tuple(_comparison(audit, owner, limits, ratios) for owner in audit.shares)
    return Appraise((*sets, *parts, *[()] * bool(parts)), own, goods, comparisons)


def view(
    audit: Audit, answer: Appraisal, goods: Sequence[str], limits: Limits, ratios: Ratios
) -> View:
    player, shares, count = audit.player, audit.shares, len(audit.shares)
    stated, rough = answer["values"], answer.get("rough", False)
    parts = zip(limits.copies, stated[count:], strict=False)
    alone = {good: value - stated[-1] for good, value in parts}

    def with_copies(value: float, share: Sequence[str]) -> float:
        extras = Counter(share).items() if alone else ()
        return math.fsum([value, *((n - 1) * alone[good] for good, n in extras if n > 1)])

    values = {o: with_copies(v, shares[o]) for o, v in zip(shares, stated, strict=False)}
    without = {o: item for o, item in zip(shares, answer["without"], strict=False) if item}
    if not (limits or ratios):
        # These values are exact until they become floats, so only that one rounding is allowed for.
        return View(
            player, values, answer["whole"], without, 1e-15 * abs(values[player]), rough=rough
        )

    seats = zip(limits.further_seats(audit.players), stated[count + len(alone) :], strict=False)
    whole = with_copies(answer["whole"], limits.every_copy(goods))
    whole += math.fsum(times * (value - stated[-1]) for (_, times), value in seats)
    if ratios or limits.copies:  # then what she said of the sets is not about these bundles
        without = {}
    beyond = None
    if "comparisons" in answer:
        found = dict(zip(shares, answer["comparisons"], strict=True))
        beyond = frozenset(owner for owner, envy in found.items() if envy is True)
        without |= {
            owner: item
            for owner, item in found.items()
            if isinstance(item, str) and _is_whole(audit, owner, limits, ratios)
        }
    return View(
        player,
        values,
        whole,
        without,
        slack=1e-14 * max(map(abs, [whole, *values.values()])),
        ratios=ratios,
        rough=rough,
        beyond_one_item=beyond,
        plain=not (ratios or limits.copies or audit.withheld is not None),
        ruled_out=frozenset(o for o in shares if any(limits.breaches_by(player, shares[o]))),
    )


def _comparison(audit: Audit, owner: str, limits: Limits, ratios: Ratios) -> Comparison:
    player, share, ratio = audit.player, audit.shares[owner], ratios.get(owner, Fraction(1))
    most = None
    if audit.withheld is not None and owner != player:
        closed = limits.closed_to(player, audit.shares[player]).union(audit.withheld)
        share = tuple(good for good in share if good not in closed)
        if player in limits.at_most:
            most = math.ceil(limits.at_most[player] / ratio)
    return {"bundle": share, "ratio": str(ratio), "most": most}


def _is_whole(audit: Audit, owner: str, limits: Limits, ratios: Ratios) -> bool:
    """Whether she compared her bundle with all of that one."""
    comparison, size = _comparison(audit, owner, limits, ratios), len(audit.shares[owner])
    most = comparison["most"]
    return len(comparison["bundle"]) == size and (most is None or most >= size)
