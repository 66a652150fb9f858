"""CP-nets and CI-nets: one bundle is better than another if a chain of improvements leads to it.

Whether there is such a chain is hard to tell in general (NP-hard for CP-nets without cycles, and
PSPACE-complete for CI-nets). So nets are small, and every bundle is looked at. A bundle is a bit
mask of its goods, and a set of bundles is an integer with a bit for each mask. An improvement adds
one number to every mask that it applies to, so it is made on a whole set by one shift.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from operator import and_, or_
from typing import Any, Self

from fairwire.errors import InputError, located
from fairwire.model.fields import rows, table
from fairwire.model.goods import formulas
from fairwire.model.goods.ordinal import Ordinal
from fairwire.model.goods.valuations import BundleFunction, Spell, entries_in
from fairwire.model.names import distinct_names
from fairwire.wording import listed, shown

MOST_IN_CP_NET, MOST_IN_CI_NET, MOST_STATEMENTS = 16, 12, 200

_MOST_REMEMBERED = 4096  # sets of bundles, of up to 8 kB each
_KEYS = ("prefer", "over", "with", "without")


class Net(Ordinal):
    _improvements: list[tuple[int, int]]  # the set that each applies to, and what it adds to a mask

    def _lay_out(self, goods: Sequence[str]) -> None:
        self.goods, self._bits = tuple(goods), {good: 1 << at for at, good in enumerate(goods)}
        self._all = (1 << (1 << len(goods))) - 1
        # Counting up, a bit is off for `bit` masks, then on for as many, and so on.
        self._having = {g: self._all // ((1 << bit) + 1) << bit for g, bit in self._bits.items()}
        self._above: dict[int, int] = {}

    def _mask(self, bundle: Iterable[str]) -> int:
        return sum(self._bits.get(good, 0) for good in set(bundle))

    def _improved(self, bundles: int) -> int:
        moved = ((bundles & where, by) for where, by in self._improvements)
        return reduce(or_, (some << by if by > 0 else some >> -by for some, by in moved), 0)

    def at_least(
        self, one: Collection[str], other: Collection[str], ratio: Fraction | int = 1
    ) -> bool:
        if (start := self._mask(other)) not in self._above:
            reached = fresh = 1 << start
            while fresh := self._improved(fresh) & ~reached:
                reached |= fresh
            if len(self._above) >= _MOST_REMEMBERED:
                self._above.clear()
            self._above[start] = reached
        return bool(self._above[start] >> self._mask(one) & 1)


def _check_size(count: int, most: int, what: str, net: str) -> None:
    if not 1 <= count <= most:
        raise InputError(f"a {net} may have from 1 to {most} {what}, and this one has {count:,}")


class CPNet(Net):
    """`wants` has a formula over other goods for each good. All else being equal, she would rather
    have the good if its formula is true, and rather not have it if that is false.

    The extension puts the goods in order, each after those that it depends on and otherwise as
    listed. Of two bundles, the better is as she wants it at the first good where only one is.
    """

    language = "cp-net"

    def __init__(self, wants: Mapping[str, str | bool]) -> None:
        if not isinstance(wants, Mapping):
            raise InputError(f"wants must be a table from goods to formulas, not {shown(wants)}")
        _check_size(len(wants), MOST_IN_CP_NET, "goods", "CP-net")
        self._lay_out(distinct_names(wants, "goods"))
        self._texts = [str(f).lower() if isinstance(f, bool) else f for f in wants.values()]
        self.wants: dict[str, formulas.Formula] = {}
        for good, text in zip(self.goods, self._texts, strict=True):
            with located(f"wants: {good}"):
                self.wants[good] = formulas.parse(text)
                if strange := [
                    each for each in formulas.atoms(self.wants[good]) if each not in self._bits
                ]:
                    raise InputError(f"it depends on {strange[0]}, which needs an entry of its own")
        self._order = self._parents_first()
        self._improvements = []
        for good, formula in self.wants.items():
            wanted, having, bit = self._where(formula), self._having[good], self._bits[good]
            self._improvements += [(wanted & ~having, bit), (having & ~wanted, -bit)]
        self.monotone = not any(where for where, by in self._improvements if by < 0)
        self.extension = BundleFunction(self._score)

    def _parents_first(self) -> list[str]:
        parents = {good: set(formulas.atoms(formula)) for good, formula in self.wants.items()}
        try:
            TopologicalSorter({good: sorted(each) for good, each in parents.items()}).prepare()
        except CycleError as error:
            ring = ", which depends on ".join(reversed(error.args[1][:-1]))
            raise InputError(
                f"the CP-net has a cycle: {error.args[1][0]} depends on {ring}"
            ) from None
        order: list[str] = []
        while len(order) < len(parents):
            order.append(
                next(g for g, its in parents.items() if g not in order and its <= {*order})
            )
        return order

    def _where(self, formula: formulas.Formula) -> int:
        if isinstance(formula, str):
            return self._having[formula]
        parts = map(self._where, formula.parts)
        if formula.connective == "&":
            return reduce(and_, parts, self._all)
        return reduce(or_, parts, 0) ^ (self._all if formula.connective == "!" else 0)

    def _score(self, bundle: Collection[str]) -> int:
        as_wanted = (
            (good in bundle) == formulas.holds(self.wants[good], bundle) for good in self._order
        )
        return reduce(lambda score, met: 2 * score + met, as_wanted, 0)

    def written(self) -> dict[str, Any]:
        return {"type": self.language, "wants": dict(zip(self.goods, self._texts, strict=True))}

    def respelt(self, spell: Spell) -> Self:
        goods = distinct_names(map(spell, self.goods), "goods")
        texts = (formulas.write(formula, spell) for formula in self.wants.values())
        return type(self)(dict(zip(goods, texts, strict=True)))


class CINet(Net):
    """Each of `statements` says: all else being equal, if I have the goods `with` and none of those
    `without`, I `prefer` some goods `over` some others. One more good that is named is always
    better.

    The extension scores a bundle by the longest chain of improvements that ends in it.
    """

    language, monotone = "ci-net", True

    def __init__(self, statements: Iterable[Mapping[str, Any]]) -> None:
        given = list(entries_in(statements, "statements"))
        _check_size(len(given), MOST_STATEMENTS, "statements", "CI-net")
        self.statements = []
        for at, entry in enumerate(given):
            with located(f"statements[{at}]"):
                self.statements.append(_statement(entry))
        goods = dict.fromkeys(g for each in self.statements for part in each.values() for g in part)
        _check_size(len(goods), MOST_IN_CI_NET, "goods", "CI-net")
        self._lay_out(list(goods))
        self._improvements = [(self._all & ~self._having[g], bit) for g, bit in self._bits.items()]
        for each in self.statements:
            held = (self._having[good] for good in (*each["over"], *each["with"]))
            lacked = (~self._having[good] for good in (*each["prefer"], *each["without"]))
            where = reduce(and_, (*held, *lacked), self._all)
            self._improvements.append(
                (where, self._mask(each["prefer"]) - self._mask(each["over"]))
            )
        self._heights = self._layered()
        self.extension = BundleFunction(self._score)

    def _layered(self) -> dict[int, int]:
        heights, left, height = dict[int, int](), self._all, 0
        while left:
            if not (lowest := left & ~self._improved(left)):
                raise InputError(f"the CI-net has a cycle: {self._cycle(left)}")
            left ^= lowest
            while lowest:
                heights[mask := lowest.bit_length() - 1] = height
                lowest ^= 1 << mask
            height += 1
        return heights

    def _cycle(self, stuck: int) -> str:
        """Each of these bundles improves on another of them, so going down must come round."""
        path = [(stuck & -stuck).bit_length() - 1]
        while path[-1] not in path[:-1]:
            lower = ((path[-1] - by, where & stuck) for where, by in self._improvements)
            path.append(next(mask for mask, among in lower if mask >= 0 and among >> mask & 1))
        ring = path[path.index(path[-1]) :]
        names = [listed(g for g, bit in self._bits.items() if mask & bit) for mask in ring]
        names[5:-1] = ["…"] * (len(names) > 6)
        return (
            "it says that "
            + " > ".join(f"{{{each}}}" for each in names)
            + ", where > is 'is better than'"
        )

    def _score(self, bundle: Collection[str]) -> int:
        return self._heights[self._mask(bundle)]

    def written(self) -> dict[str, Any]:
        said = [{key: list(part) for key, part in each.items() if part} for each in self.statements]
        return {"type": self.language, "statements": said}

    def respelt(self, spell: Spell) -> Self:
        return type(self)(
            {k: list(map(spell, part)) for k, part in each.items()} for each in self.statements
        )


def _statement(entry: object) -> dict[str, tuple[str, ...]]:
    fields, parts = table(entry, _KEYS, ["prefer"]), dict[str, tuple[str, ...]]()
    for key in _KEYS:
        given = fields.get(key, ())
        part = distinct_names([given] if isinstance(given, str) else rows(given, key), "goods")
        for earlier, goods in parts.items():
            if both := [good for good in part if good in goods]:
                raise InputError(f"{both[0]} is in both `{earlier}` and `{key}`")
        parts[key] = part
    if not parts["prefer"]:
        raise InputError("prefer must name at least one good")
    return parts
