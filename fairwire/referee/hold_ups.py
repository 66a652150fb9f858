"""Who used up a negotiation's time or deals.

The notary hears no values, so it cannot tell a liar from a player who is slow or fickle. It says
what it saw, and where it has only another player's word, it says whose.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from fractions import Fraction

from fairwire.protocols.delays import Delays
from fairwire.protocols.negotiation.deals import Ledger, Terms
from fairwire.wording import counted, listed

_NOTABLE = 1 / 4  # the part of the time, or of the deals, from which a player is named


class HoldUps:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._seconds: defaultdict[str, float] = defaultdict(float)
        self._witnesses: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._proposed: Counter[str] = Counter()
        self._vast: dict[str, str] = {}

    def waited(
        self, seconds: float, unfinished: Mapping[str, Collection[str]], present: Collection[str]
    ) -> None:
        """`unfinished` has each player who owes a report, and those whom she says she waits for."""
        awaited = {other for others in unfinished.values() for other in others}
        culprits = {player for player, others in unfinished.items() if not others} or awaited
        if len(culprits) < len(present):  # while all are busy, nobody holds the others up
            for culprit in culprits:
                self._seconds[culprit] += seconds
                for player, others in unfinished.items():
                    if culprit in others:
                        self._witnesses[culprit][player] = None

    def entered(self, proposers: Mapping[str, str | None]) -> None:
        """Each party's word on who proposed a deal. Nobody is a witness about herself."""
        self._proposed.update({said for party, said in proposers.items() if said and said != party})

    def refused(self, party: str, paid: Mapping[str, Fraction]) -> None:
        """A party's confirmation was refused, because the totals would have been `paid`."""
        payer = max(paid, key=paid.__getitem__)
        # Anyone can confirm terms that say that another pays, so that alone names nobody.
        if payer == party or self._ledger.paid[payer] > paid[payer] / 2:
            self._vast[payer] = (
                f"offered to pay {float(paid[payer]):.3g} in all, beside which smaller payments "
                "cannot be added up, so a deal was refused"
            )

    def delays(self, stopped: str, time_limit: float) -> Delays:
        named = list(self._vast.items())
        if stopped == "time limit":
            named += [
                (player, self._waiting_for(player))
                for player in self._ledger.bundles
                if self._seconds[player] >= _NOTABLE * time_limit
            ]
        if stopped in ("time limit", "deal limit"):
            named += self._churners()
        return tuple(named)

    def _waiting_for(self, player: str) -> str:
        seconds = f"{self._seconds[player]:.3g} s"
        if witnesses := self._witnesses[player]:
            return f"kept {listed(witnesses)} waiting for {seconds}, by their word"
        return f"kept the others waiting for her report for {seconds}"

    def _churners(self) -> list[tuple[str, str]]:
        """Those behind the deals that only handed goods back to an earlier owner."""
        deals, wasted = self._ledger.deals, _returns(self._ledger.deals)
        if len(wasted) < max(_NOTABLE * len(deals), 2):
            return []
        parties = Counter(party for deal in wasted for party in deal.after)
        ((_, most),) = parties.most_common(1)
        # It takes two to deal. Goods that go round gain an honest player money, and she proposes
        # no deal that gains nothing; so of two partners, the one who paid or proposed is behind it.
        marks = {
            party: (self._ledger.paid[party], self._proposed[party])
            for party, count in parties.items()
            if count == most
        }
        many = f"{counted(most, 'deal')} of {len(deals):,}"
        words = f"was behind {many} that only handed goods back to an earlier owner"
        return [(party, words) for party, mark in marks.items() if mark == max(marks.values())]


def _returns(deals: list[Terms]) -> list[Terms]:
    owned: set[tuple[str, str]] = set()
    found = []
    for deal in deals:
        before = {(party, good) for party, bundle in deal.before.items() for good in bundle}
        gained = {(party, good) for party, bundle in deal.after.items() for good in bundle} - before
        if gained <= owned:
            found.append(deal)
        owned |= before
    return found
