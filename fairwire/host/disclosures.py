"""What a procedure promises and what it reveals, in words for people who have never heard of it."""

from typing import NamedTuple

from fairwire.protocols.plan import Plan


class Disclosure(NamedTuple):
    title: str
    promise: str
    reveals: str  # what the host's computer is told


_SHARE = "Everyone gets at least a fair share by their own taste: a third among three, and so on."
_NO_ENVY = "Nobody would rather have another's share."
_BUT_ONE = "If you would rather have someone else's share, it is by one item at most."
_MOVES = "Only your moves: where you cut or mark, and what you choose. Not your whole taste."
_BIDS = "All of your numbers, because the payments are worked out from them."

DISCLOSURES = {
    "cut-and-choose": Disclosure("One cuts, the other chooses", _NO_ENVY, _MOVES),
    "steinhaus": Disclosure("One cuts thirds (Steinhaus)", _SHARE, _MOVES),
    "banach-knaster": Disclosure("The last to trim takes it (Banach-Knaster)", _SHARE, _MOVES),
    "even-paz": Disclosure("Halving the group (Even-Paz)", _SHARE, _MOVES),
    "unequal-shares": Disclosure(
        "Unequal shares", "Everyone gets at least the part that they are entitled to.", _MOVES
    ),
    "selfridge-conway": Disclosure("Cut, trim and choose (Selfridge-Conway)", _NO_ENVY, _MOVES),
    "envy-free": Disclosure(
        "No envy, for up to 32 people",
        f"{_NO_ENVY} A share may be in several pieces.",
        "Where you mark, and what some dozens of pieces are worth to you. That shows most of your "
        "taste.",
    ),
    "four-with-three-cuts": Disclosure(
        "Four people, three cuts", "Everyone gets at least a sixth by their own taste.", _MOVES
    ),
    "dubins-spanier": Disclosure(
        "A moving knife (Dubins-Spanier)", _SHARE, "Only where you call stop."
    ),
    "stromquist": Disclosure(
        "Four moving knives (Stromquist)",
        f"{_NO_ENVY} Every share is in one piece.",
        "Where you would halve the rest as the knife moves, and when you call. That shows much of "
        "your taste.",
    ),
    "central": Disclosure(
        "The computer finds the best division",
        "No other division is better for everyone.",
        "All of your numbers.",
    ),
    "round-robin": Disclosure(
        "Taking turns", _BUT_ONE, "Only what you pick at each turn. Not your numbers or your order."
    ),
    "double-round-robin": Disclosure(
        "Taking turns, for jobs that are liked or disliked",
        _BUT_ONE,
        "Your order of the things, and which of them you would like. Not your numbers.",
    ),
    "envy-cycle": Disclosure(
        "Whoever nobody envies picks next",
        "By your own choices, you envy nobody by more than one item.",
        "What you pick, and which shares you like better than which. Not your numbers.",
    ),
    "rent": Disclosure(
        "Rooms and fair rents",
        "Everyone gets a room and a rent, and nobody would swap both with anybody.",
        _BIDS,
    ),
    "buyout": Disclosure(
        "The highest bidder takes each thing, and pays the others",
        "Nobody would rather have another's things together with that person's payment.",
        _BIDS,
    ),
    "sealed-bids": Disclosure(
        "Sealed bids (Knaster)",
        "In things and cash, everyone gets at least a fair share by their own bids.",
        _BIDS,
    ),
    "adjusted-winner": Disclosure(
        "Points, with one thing split (adjusted winner)",
        "Both get the same number of their own points, and neither would swap. No money is paid.",
        "All of your points.",
    ),
    "negotiation": Disclosure(
        "Trading with each other",
        "Things are dealt out at random, and change hands only in deals that all parties accept.",
        "Your offers and deals. The other players' devices also ask what things are worth to you, "
        "and your answers pass through the host's computer.",
    ),
}


def disclosure(plan: Plan) -> Disclosure:
    procedure = plan.procedure
    unknown = Disclosure(
        procedure.name, f"{procedure.summary}.", "Whatever this procedure asks you."
    )
    found = DISCLOSURES.get(procedure.name, unknown)
    if plan.options.audit != "off":
        audit = " At the end, also what each share is worth to you."
        return found._replace(reveals=found.reveals + audit)
    return found
