"""Valuations as scenarios and messages write them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from fairwire.errors import InputError, unknown
from fairwire.model.arrays import by_label
from fairwire.model.cake.valuations import CakeValuation, PiecewiseConstant, PiecewiseLinear
from fairwire.model.fields import keyword, table
from fairwire.model.goods import valuations as goods
from fairwire.model.goods.nets import CINet, CPNet
from fairwire.model.goods.ordinal import PrioritisedGoals, Ranking

Valuation: TypeAlias = CakeValuation | goods.GoodsValuation


class Language(NamedTuple):
    build: Callable[..., Valuation]
    required: str
    optional: tuple[str, ...] = ()


LANGUAGES = {
    "piecewise-constant": Language(PiecewiseConstant, "weights", ("breaks",)),
    "piecewise-linear": Language(PiecewiseLinear, "densities", ("breaks",)),
    "additive": Language(goods.Additive, "values"),
    "explicit": Language(goods.Explicit, "bundles"),
    "xor": Language(goods.Xor, "bids"),
    "or": Language(goods.Or, "bids"),
    "k-additive": Language(goods.KAdditive, "terms"),
    "weighted-goals": Language(goods.WeightedGoals, "goals"),
    "ranking": Language(Ranking, "order"),
    "prioritised-goals": Language(PrioritisedGoals, "goals", ("compare",)),
    "cp-net": Language(CPNet, "wants"),
    "ci-net": Language(CINet, "statements"),
}


def read_valuation(given: Any) -> Valuation:
    if isinstance(given, Valuation):
        return given
    if callable(given):
        raise InputError("wrap a function in Density, Cumulative or BundleFunction")
    if "type" not in (fields := table(given)):
        keys = {key for _, first, more in LANGUAGES.values() for key in ("type", first, *more)}
        table(given, sorted(keys), required=["type"])
    name = keyword(fields.pop("type")).replace("_", "-").replace(" ", "-")
    name = name.replace("prioritized", "prioritised")
    if name not in LANGUAGES:
        raise unknown("valuation type", name, LANGUAGES)
    build, required, optional = LANGUAGES[name]
    return build(**table(fields, [required, *optional], [required]))


def plain_values(given: object) -> Mapping[Any, Any] | None:
    """Its numbers by good, if it is a flat dict, Series, list or array of them."""
    if not (values := by_label(given)):
        return None
    kinds = set(map(type, values.values()))
    nested = any(issubclass(kind, Collection) and not issubclass(kind, str) for kind in kinds)
    typed = any(isinstance(each, str) and keyword(key) == "type" for key, each in values.items())
    numeric = any(hasattr(kind, "__float__") for kind in kinds)
    return values if numeric and not (nested or typed) else None


def as_valuation(given: Any) -> Valuation:
    """A user's valuation, in which plain numbers for goods are additive. The wire is stricter."""
    return goods.Additive(given) if plain_values(given) else read_valuation(given)


def speller(names: Sequence[str], what: str) -> goods.Spell:
    """Finds a name among `names`, in any letter case as long as that leaves no doubt."""
    exactly = set(names)
    folded: dict[str, list[str]] = {}
    for name in names:
        folded.setdefault(name.casefold(), []).append(name)

    def spell(name: str) -> str:
        if name in exactly:
            return name
        if len(alike := folded.get(name.casefold(), [])) == 1:
            return alike[0]
        raise unknown(what, name, names)

    return spell
