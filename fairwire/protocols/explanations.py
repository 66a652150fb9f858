"""Why a division is fair to a player, or exactly where it is not, in words for her."""

from fairwire.protocols.resource import Resource
from fairwire.protocols.view import View
from fairwire.wording import listed


def explain(resource: Resource, view: View, players: int) -> str:
    part, amount = resource.due(view.player, players), resource.amount
    if view.rough:
        return (
            f"Your share is worth {amount(view.own)} to you. The whole is worth at least "
            f"{amount(view.whole)}; your bids overlap too much for it to be valued exactly in time."
        )
    fair = view.has(float(part))
    short = resource.amount(float(f"{float(part) * view.whole - view.own:.9g}"))
    compared = "at least" if fair else f"{short} short of"
    due = resource.due_in_words(part, view.whole)
    words = f"Your share is worth {amount(view.own)} to you, {compared} {due}"
    if not view.envied:
        seen_all = len(view.values) == players > 1
        return f"{words}, {'and' if fair else 'but'} you envy nobody." if seen_all else f"{words}."
    envies = [
        f"{owner} by {amount(float(f'{envy:.9g}'))}{_qualified(view, owner)}"
        for owner, envy in sorted(view.envied.items(), key=lambda each: -each[1])
    ]
    weighed = "for your entitlement " * bool(view.ratios)
    barred = [owner for owner in view.envied if owner in view.ruled_out]
    whose = f"the bundle{'s' * (len(barred) > 1)} of {listed(barred, 4)}"
    limits = f" Your limits rule out {whose}." * bool(barred)
    return f"{words}, {'but' if fair else 'and'} {weighed}you envy {listed(envies, 4)}.{limits}"


def _qualified(view: View, owner: str) -> str:
    if owner in view.without:
        return f" (you would not, if it were not for {view.without[owner]})"
    return ""
