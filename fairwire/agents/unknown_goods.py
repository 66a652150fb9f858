"""Telling an agent's own user that a run's goods are not those of her valuation.

A good that a valuation does not mention is worth nothing to it. That is right for one that she does
not want, and a silent disaster for `house` where the run says `House`.
"""

from collections.abc import Iterable

from fairwire.model.goods.valuations import GoodsValuation
from fairwire.protocols.goods.queries import Appraise, Pick, Rank, Reveal
from fairwire.protocols.negotiation.messages import Poll
from fairwire.wording import listed, shown


def goods_in(request: object) -> tuple[list[str], bool]:
    """The goods that a query or poll names, and whether those are all of the run's."""
    match request:
        case Reveal(goods) | Appraise(goods=goods):
            return list(goods), True
        case Pick(bundle, goods):
            return [*bundle, *goods], False
        case Rank(bundles) | Poll(bundles=bundles):
            return [good for bundle in bundles for good in bundle], isinstance(request, Poll)
    return [], False


def mismatch(valuation: object, goods: Iterable[str], *, complete: bool) -> str | None:
    if not isinstance(valuation, GoodsValuation) or not valuation.goods:
        return None
    theirs, hers = dict.fromkeys(goods), dict.fromkeys(valuation.goods)
    unused = {_folded(good): good for good in hers if good not in theirs}
    unvalued = [good for good in theirs if good not in hers]
    if pairs := [(good, unused[_folded(good)]) for good in unvalued if _folded(good) in unused]:
        spelt = listed(f"{shown(a)} where your valuation has {shown(b)}" for a, b in pairs)
        return f"the run has {spelt}; names must match exactly, or you value the good at 0"
    if complete and unused and unvalued:
        return (
            f"the run does not have {listed(map(shown, unused.values()))} of your valuation, "
            f"and you value its {listed(map(shown, unvalued))} at 0"
        )
    return None


def _folded(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold())) or name
