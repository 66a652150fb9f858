"""The audit where money is paid, or goods are split.

An agent knows nothing of either. So the referee asks about the bundles of whole goods and about
each good that may be split, and adds parts and payments to her answers.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from fairwire.model.goods.limits import Limits
from fairwire.protocols.goods.audit import Ratios
from fairwire.protocols.goods.queries import Appraisal, Appraise
from fairwire.protocols.resource import Audit
from fairwire.protocols.view import View


class Parts:
    def __init__(
        self, audit: Audit, goods: Sequence[str], limits: Limits, divisible: Sequence[str]
    ) -> None:
        self._audit, self._limits = audit, limits
        self._split = {*divisible, *(good for parts in audit.fractions.values() for good in parts)}
        self._whole = tuple(good for good in goods if good not in self._split)
        self._singles = [
            g for g in goods if audit.singles or g in self._split or limits.supply(g) > 1
        ]

    def question(self) -> Appraise:
        """Her own is said to be everything, so she need not search for the item behind her envy."""
        sets = [
            tuple(g for g in dict.fromkeys(share) if g not in self._split)
            for share in self._audit.shares.values()
        ]
        bundles = (*sets, *((good,) for good in self._singles), (), self._whole)
        return Appraise(bundles, len(bundles) - 1, self._whole)

    def view(self, answer: Appraisal, ratios: Ratios) -> View:
        audit, limits, stated = self._audit, self._limits, answer["values"]
        singles = {
            g: v - stated[-2]
            for g, v in zip(self._singles, stated[len(audit.shares) :], strict=False)
        }

        def worth(owner: str, value: float) -> float:
            if not singles:
                return value
            counts = {
                g: n - (g not in self._split) for g, n in Counter(audit.shares[owner]).items()
            }
            more = [*counts.items(), *audit.fractions.get(owner, {}).items()]
            return math.fsum([value, *(part * singles[good] for good, part in more if part)])

        def further(good: str) -> int:
            seats = min(limits.seats.get(good, 1), audit.players)
            return (good in self._split) + limits.copies.get(good, seats) - 1

        values = {o: worth(o, value) for o, value in zip(audit.shares, stated, strict=False)}
        whole = math.fsum([stated[-1], *(further(good) * value for good, value in singles.items())])
        largest = max(map(abs, [whole, *values.values(), *singles.values()]))
        view = View(
            audit.player,
            values,
            whole,
            slack=largest * (audit.tolerance or 1e-13),
            ratios=ratios,
            plain=False,
            rough=answer.get("rough", False),
            singles=singles,
        )
        return replace(view, shares=audit.shares) if audit.unit else view
