"""A negotiation in which the kit plays the referee and every peer, and nothing is ever entered."""

import asyncio
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from fractions import Fraction
from typing import Any

from fairwire.conformance.claims import Bundle, Worth, own_test
from fairwire.conformance.exam import Exam, Party, Wanted
from fairwire.conformance.excerpts import brief
from fairwire.conformance.outcome import Failure
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.negotiation.messages import Poll
from fairwire.protocols.query import adapter

_USUAL = (("desk", "dust"), ("piano",), ("lamp",))


def terms_in(message: Mapping[str, Any]) -> Terms:
    terms: Terms = adapter(Terms).validate_python(message["terms"])
    return terms


class Market:
    """Unless told otherwise, peers refuse every proposal, and quote low for any change."""

    def __init__(
        self,
        exam: Exam,
        rationality: str = "individual",
        held: Sequence[Bundle] = _USUAL,
        *,
        seat: int = 0,
        names: Sequence[str] = (),
    ) -> None:
        """`held` is in seat order, and the agent sits at `seat`."""
        exam.run = exam.new_run()
        self.exam, self.rationality = exam, rationality
        self.me, self.referee = exam.subject.name, exam.referee
        self.peers = [
            exam.party("peer", name) for name in [*names, *[None] * len(held)][: len(held) - 1]
        ]
        self.peer, self.other = self.peers[0], self.peers[-1]
        players = [peer.name for peer in self.peers]
        players.insert(seat, self.me)
        self.bundles = dict(zip(players, held, strict=True))
        self.ledger, self.absent, self.payments = 0, tuple[str, ...](), "equal"
        self.quotes: Worth = lambda peer, bundle: Fraction(
            -100 if self.holds(peer, bundle) else -10_000
        )
        self.accepting = False
        self.silent = False  # whether peers leave every request unanswered
        self.timeout = 30.0  # as the poll gives it
        self.quoted: set[tuple[str, frozenset[str]]] = set()  # what the agent has been told
        self.proposals: list[tuple[str, dict[str, Any]]] = []  # to whom, and the message

    def holds(self, player: str, bundle: Bundle) -> bool:
        return set(bundle) == set(self.bundles[player])

    def worth(self, player: str, bundle: Bundle) -> Fraction:
        if player != self.me:
            return self.quotes(player, bundle)
        return Fraction(self.exam.shape.exact(frozenset(bundle)))

    def of_type(self, kind: str, **fields: object) -> Wanted:
        wanted = {"type": kind, "run": self.exam.run, **fields}
        return lambda message: wanted.items() <= message.items()

    def confirms(self, terms: Terms) -> Wanted:
        def is_it(message: dict[str, Any]) -> bool:
            said = terms_in(message) if self.of_type("confirm")(message) else None
            return bool(said and not said.flaw() and said.key() == terms.key())

        return is_it

    async def poll(self, ledger: int | None = None, kinds: int = 1) -> None:
        poll = Poll(
            self.exam.run,
            next(self.exam.ids),
            self.ledger if ledger is None else ledger,
            tuple(self.bundles),
            tuple(self.bundles.values()),
            self.absent,
            kinds,
            self.rationality,
            self.payments,
            self.timeout,
        )
        await self.referee.tell(poll.fields())

    async def report(self, ledger: int, searched: int) -> dict[str, Any]:
        what = f"a report with ledger {ledger} and searched {searched}"
        wanted = self.of_type("report", ledger=ledger, searched=searched)
        longer = (searched - 1) * self.exam.timeout
        found = await self.referee.expect(what, wanted, "report", longer=longer)
        self.exam.subject.answered.add("report")
        if found["exhausted"] > found["searched"]:
            raise Failure("exhausted no more than searched", brief(found))
        if self.exam.honest and found.get("expired"):
            raise Failure("nobody as `expired`, since every proposal was answered", brief(found))
        return found

    def swap(self, mine: Bundle, theirs: Bundle, pays: float) -> Terms:
        me, peer = self.me, self.peer.name
        before = {me: self.bundles[me], peer: self.bundles[peer]}
        return Terms(self.ledger, before, {me: mine, peer: theirs}, {me: pays, peer: -pays})

    async def propose(self, terms: Terms, by: Party | None = None) -> bool:
        """The agent's answer. A yes must come with a confirmation."""
        by = by or self.peer
        answer = await by.call(by.request("propose", terms=vars(terms)))
        if not isinstance(answer, bool):
            raise Failure("true or false", brief(answer), symptom="illegal propose")
        if answer:
            what = "a confirm of the same terms, to the referee"
            self.confirm = await self.referee.expect(what, self.confirms(terms), "confirm")
            self.exam.subject.answered.add("confirm")
        return answer

    async def weigh(self, terms: Terms, by: Party | None = None) -> None:
        """Propose, and judge the answer by its own test."""
        if accepted := await self.propose(terms, by):
            self.answer(self.referee, self.confirm, True)
        due = own_test(self.rationality, terms, self.me, self.worth) if self.exam.honest else None
        if due not in (None, accepted):
            old, new = (
                float(self.worth(self.me, each[self.me])) for each in (terms.before, terms.after)
            )
            raise Failure(
                f"{str(due).lower()}, since under {self.rationality} rationality its value goes "
                f"from {old:.12g} to {new:.12g} and it pays {terms.payments[self.me]:.12g}",
                str(accepted).lower(),
                symptom="dishonest propose",
            )

    def check_proposals(self) -> None:
        """They are sound, and honestly none fails the test of a party whose values it knows."""
        for to, proposal in self.proposals:
            terms = terms_in(proposal)
            stale = any(set(self.bundles.get(p, ())) != set(b) for p, b in terms.before.items())
            flaw = terms.flaw() or (stale and "`before` is not what the parties hold")
            if flaw := flaw or (to not in terms.after and "it went to somebody who is no party"):
                raise Failure("sound terms", f"{brief(proposal)}: {flaw}", symptom="unsound terms")
            for party in terms.after if self.exam.honest else ():
                both = {(party, frozenset(side[party])) for side in (terms.before, terms.after)}
                known = party == self.me or both <= self.quoted
                if known and own_test(self.rationality, terms, party, self.worth) is False:
                    raise Failure(f"terms that pass the test of {party}", brief(proposal))

    def answer(self, party: Party, request: Mapping[str, Any], value: object) -> None:
        party.send({"type": "answer", "run": request["run"], "id": request["id"], "value": value})
        self.exam.sent.pop()

    async def play_peers(self) -> None:
        def asked() -> list[tuple[Party, dict[str, Any]]]:
            wanted = self.of_type("quote"), self.of_type("propose")
            found = [(peer, peer.take(each)) for peer in self.peers for each in wanted]
            return [(peer, request) for peer, request in found if request]

        while not self.silent and (requests := await self.exam.subject.until(asked, 3600)):
            self.exam.subject.replies += 1  # it is at work
            for peer, request in requests:
                if request["type"] == "quote":
                    values = [float(self.quotes(peer.name, each)) for each in request["bundles"]]
                    self.quoted |= {(peer.name, frozenset(each)) for each in request["bundles"]}
                    self.answer(peer, request, values)
                else:
                    self.proposals.append((peer.name, request))
                    self.answer(peer, request, self.accepting)
                    self.exam.subject.notify()

    @asynccontextmanager
    async def opened(self, kinds: int = 1) -> AsyncIterator["Market"]:
        peers = asyncio.create_task(self.play_peers())
        try:
            await self.referee.join(protocol="negotiation")
            await self.poll(kinds=kinds)
            yield self
        finally:
            peers.cancel()
        await self.referee.tell(self.referee.request("end", status="aborted"))
