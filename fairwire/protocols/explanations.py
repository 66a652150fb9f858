"""Why a division is fair to a player, or exactly where it is not, in words for her."""

from collections.abc import Mapping
from typing import Any

from fairwire.model.criteria.ordinal_envy import Grade
from fairwire.protocols.resource import Resource
from fairwire.protocols.view import View
from fairwire.wording import listed, sum_of_money

_MOST_SWAPS = 20
_BUT_FOR_ONE = {
    "necessarily": "With one item taken away, you surely would not.",
    "possibly": "With one item taken away, you might or might not.",
    "not": "That stays so whichever one item is taken away.",
}


def explain(resource: Resource, view: View, shares: Mapping[str, Any]) -> str:
    players = len(shares)
    if view.standings is not None:
        return _without_numbers(view.standings, all_goods=view.plain)
    amount = resource.amount
    if view.rough:
        return (
            f"Your share is worth {amount(view.own)} to you. The whole is worth at least "
            f"{amount(view.whole)}; your bids overlap too much for it to be valued exactly in time."
        )
    fair = view.has(float(resource.due(view.player, players)))
    words = beside_her_due(resource, view, players)
    if not view.envied:
        if not len(view.values) == players > 1:
            return f"{words}."
        rounded = " but for rounding" * bool(view.leanings)
        return (
            f"{words}, {'and' if fair else 'but'}{rounded} you envy nobody.{_swaps(resource, view)}"
        )
    envied = sorted(view.envied.items(), key=lambda each: -each[1])
    envies = [f"{owner} by {amount(float(f'{envy:.9g}'))}" for owner, envy in envied]
    named = envied if len(envied) <= 4 else envied[:3]
    but_for_one = "".join(_but_for_one_item(view, owner, shares) for owner, _ in named)
    weighed = "for your entitlement " * bool(view.ratios)
    barred = [owner for owner in view.envied if owner in view.ruled_out]
    whose = f"the bundle{'s' * (len(barred) > 1)} of {listed(barred, 4)}"
    limits = f" Your limits rule out {whose}." * bool(barred)
    return (
        f"{words}, {'but' if fair else 'and'} {weighed}you envy {listed(envies, 4)}."
        + but_for_one
        + limits
        + _swaps(resource, view)
    )


def beside_her_due(resource: Resource, view: View, players: int) -> str:
    """How an explanation opens: what she has, and how that compares with her part of the whole."""
    part, amount = resource.due(view.player, players), resource.amount
    paid, has = view.payments.get(view.player), view.utility(view.player)
    fair, lacks = view.has(float(part)), float(f"{float(part) * view.to_share - has:.9g}")
    if view.own <= 0 and view.to_share < 0 and not (view.payments or view.rounding):
        compared = "no more than" if fair else f"{resource.roughly(lacks)} more than"
        load = resource.due_in_words(part, -view.to_share)
        return f"Your share costs you {amount(abs(view.own))}, {compared} {load}"
    words = f"Your share is worth {amount(view.own)} to you"
    if paid:
        words += f" and you {'pay' if paid > 0 else 'receive'} {amount(abs(paid))}"
        words += f", which leaves {_tidy(resource, has)}"
    if not fair:
        compared = f"{resource.roughly(lacks)} short of"
    elif view.rounding and lacks > view.rounding / 1e6:
        compared = "within rounding of"
    else:
        compared = "at least"
    if not view.rounding:
        return f"{words}, {compared} {resource.due_in_words(part, view.to_share)}"
    due = sum_of_money(part * view.to_share).replace(",", "")
    if view.whole - view.to_share > view.rounding / 2:
        return f"{words}, {compared} {due} (your bids less the rent, times {part})"
    return f"{words}, {compared} {part} of the whole ({due})"


def _without_numbers(standings: Mapping[str, tuple[Grade, Grade]], *, all_goods: bool) -> str:
    if not standings:
        return "Your preferences have no numbers, and your bundle was not compared with another."
    groups: dict[tuple[Grade, Grade], list[str]] = {}
    for owner, grades in standings.items():
        groups.setdefault(grades, []).append(owner)
    sentences = [] if all_goods else ["This counts only the goods that were open to you."]
    for (envy, but_one), owners in sorted(groups.items()):
        whose = (
            f"the bundle of {listed(owners, 4)}"
            if len(owners) == 1
            else f"the bundles of {listed(owners, 4)}"
        )
        plain = "You envy nobody" if len(groups) == 1 else f"You do not envy {listed(owners, 4)}"
        sentences.append(
            {
                "necessarily": f"{plain}: that follows from your preferences alone.",
                "possibly": f"Your preferences leave open whether you would rather have {whose}.",
                "not": f"You would rather have {whose}.",
            }[envy]
        )
        if envy != "necessarily":
            sentences.append(_BUT_FOR_ONE[but_one])
    return " ".join(sentences)


def _but_for_one_item(view: View, owner: str, shares: Mapping[str, Any]) -> str:
    if owner not in view.without or view.payments:
        return ""
    item = view.without[owner]
    theirs, hers = (list(shares[each]).count(item) for each in (owner, view.player))
    who = owner if theirs else "you"
    if theirs and hers:  # it is a good of the other's or a chore of her own, and she has not said
        change = f"{item} were taken out of one of the two bundles"
    else:
        change = (
            f"{who} had one {item} fewer" if theirs + hers > 1 else f"{who} did not have {item}"
        )
    return f" You would not swap with {owner} if {change}."


def _tidy(resource: Resource, value: float) -> str:
    return resource.amount(float(f"{value:.11g}"))


def _swaps(resource: Resource, view: View) -> str:
    """What each other share would cost her and leave her, the most tempting first."""
    others = [owner for owner in view.shares if owner != view.player]
    others.sort(key=lambda owner: -view.utility(owner) * view.ratios.get(owner, 1))

    def swap(owner: str) -> str:
        paid, share = view.payments[owner], resource.describe(view.shares[owner])
        cash = f"{'pay' if paid >= 0 else 'receive'} {resource.amount(abs(paid))}"
        ratio = view.ratios.get(owner, 1)
        scaled = f", or {_tidy(resource, view.utility(owner) * ratio)} for your entitlement" * (
            ratio != 1
        )
        return (
            f" In the place of {owner} you would have {share}, worth "
            f"{resource.amount(view.values[owner])} "
            f"to you, and {cash}, which leaves {_tidy(resource, view.utility(owner))}{scaled}."
        )

    rest = len(others) - _MOST_SWAPS
    words = "".join(
        map(swap, others[:_MOST_SWAPS])
    ) + f" The other {rest:,} would leave no more." * (rest > 0)
    if view.shares and view.leanings and not view.envied:
        return f"{words} Only the rounding of the payments makes a swap look better."
    return words + " So you would not swap." * bool(others and not view.envied)
