"""Section 8: negotiation. The kit plays the referee and two peers."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

from pydantic import ValidationError

from fairwire.conformance.case import case
from fairwire.conformance.cases.queries import asks
from fairwire.conformance.exam import Exam, Party, brief
from fairwire.conformance.outcome import Failure, NotApplicable
from fairwire.model.goods.rationality import RATIONALITIES
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.negotiation.messages import Entry, Poll, Report
from fairwire.protocols.negotiation.queries import Accept, Declare, Quote
from fairwire.protocols.query import adapter, first_problem

Bundle = tuple[str, ...]


def _is(kind: str, **fields: object) -> Callable[[dict[str, Any]], bool]:
    return lambda message: message["type"] == kind and fields.items() <= message.items()


class Market:
    """The agent holds the desk and the dust, the first peer the piano, and the second the lamp."""

    def __init__(self, exam: Exam, rationality: str, *, eager: bool) -> None:
        self.exam, self.rationality, self._eager = exam, rationality, eager
        self.me, self.referee = exam.subject.name, exam.referee
        self.peer, self.other = exam.party("peer"), exam.party("other")
        self.bundles: dict[str, Bundle] = {
            self.me: ("desk", "dust"),
            self.peer.name: ("piano",),
            self.other.name: ("lamp",),
        }
        self.proposals: list[dict[str, Any]] = []

    async def poll(self, ledger: int = 0, kinds: int = 1) -> None:
        players, bundles = tuple(self.bundles), tuple(self.bundles.values())
        poll = Poll(
            self.exam.run,
            next(self.exam.ids),
            ledger,
            players,
            bundles,
            (),
            kinds,
            self.rationality,
            "equal",
            30,
        )
        await self.referee.tell(poll.fields())

    async def report(self, ledger: int, searched: int) -> None:
        what = f"a report with ledger {ledger} and searched {searched}"
        found = await self.referee.expect(what, _is("report", ledger=ledger, searched=searched))
        report = _read(Report, found)
        if report.exhausted > report.searched:
            raise Failure("exhausted no more than searched", brief(found))

    def swap(self, mine: Bundle, theirs: Bundle, pays: float) -> Terms:
        me, peer = self.me, self.peer.name
        before = {me: self.bundles[me], peer: self.bundles[peer]}
        return Terms(0, before, {me: mine, peer: theirs}, {me: pays, peer: -pays})

    async def propose(self, terms: Terms) -> bool:
        """The agent's answer. A yes must come with a confirmation."""
        answer = await self.peer.call(self.peer.request("propose", terms=vars(terms)))
        if not isinstance(answer, bool):
            raise Failure("true or false", brief(answer))
        if answer:
            self.confirm = await self.referee.expect(
                "a confirm of the same terms, to the referee",
                lambda message: message["type"] == "confirm" and _same(message, terms),
            )
        return answer

    async def play_peers(self) -> None:
        """They refuse every proposal, and quote low for any change, unless they are eager."""
        peers = (self.peer, self.other)

        def asked() -> list[tuple[Party, dict[str, Any]]]:
            found = [
                (peer, peer.take(lambda m: m["type"] in ("quote", "propose"))) for peer in peers
            ]
            return [(peer, request) for peer, request in found if request]

        while requests := await self.exam.subject.until(asked, 3600):
            for peer, request in requests:
                value: object = False
                if request["type"] == "quote":
                    value = [self._worth(peer, each) for each in _read(Quote, request).bundles]
                else:
                    self.proposals.append(request)
                peer.send(
                    {
                        "type": "answer",
                        "run": self.exam.run,
                        "id": request.get("id"),
                        "value": value,
                    }
                )

    def _worth(self, peer: Party, bundle: Bundle) -> int:
        if self._eager:
            return 100 * len(bundle)
        return -100 if set(bundle) == set(self.bundles[peer.name]) else -10_000


def _read(kind: Any, fields: object) -> Any:
    try:
        return adapter(kind).validate_python(fields)
    except ValidationError as error:
        raise Failure(
            f"a proper {kind.__name__.lower()}", f"{brief(fields)}: {first_problem(error)}"
        ) from None


def _same(message: dict[str, Any], terms: Terms) -> bool:
    confirmed: Terms = _read(Terms, message.get("terms"))
    parties = confirmed.before.keys() == confirmed.after.keys() == confirmed.payments.keys()
    return parties and confirmed.key() == terms.key()


@asynccontextmanager
async def market(
    exam: Exam, rationality: str = "individual", *, eager: bool = False
) -> AsyncIterator[Market]:
    made = Market(exam, rationality, eager=eager)
    peers = asyncio.create_task(made.play_peers())
    try:
        await exam.referee.join()
        await made.poll()
        yield made
    finally:
        if peers.done():
            peers.result()  # what went wrong among the peers is the likelier cause
        peers.cancel()
        exam.referee.send(exam.referee.request("end", status="aborted"))
        exam.sent.pop()


asks("8.1-declare", "it does not handle `declare`", Declare())


@case("8.2-late-poll", "it takes the state from an outdated poll", "negotiation")
async def late_poll(exam: Exam) -> None:
    async with market(exam) as at:
        await at.poll(ledger=3)
        await at.report(3, 1)
        await at.poll(ledger=2)
        await at.poll(ledger=1)
        await exam.referee.expect_no("report against those", lambda m: m.get("ledger") in (1, 2))


@case("8.3-report", "it never reports, or stops at the first kind", "negotiation")
async def report(exam: Exam) -> None:
    async with market(exam) as at:
        for kinds in range(1, 6):
            await at.poll(kinds=kinds)
            await at.report(0, kinds)


@case("8.3-report-again", "it reports once only, so a lost report stalls the run", "negotiation")
async def report_again(exam: Exam) -> None:
    async with market(exam) as at:
        await at.report(0, 1)
        exam.referee.mail.clear()
        await at.poll()
        await at.report(0, 1)


@case("8.4-quote", "it refuses peers, or gives gains and not values", "negotiation")
async def quote(exam: Exam) -> None:
    async with market(exam) as at:
        await at.peer.ask(Quote((("piano", "dust"), (), ("x", "café table"))), id=5)
        await at.other.ask(Quote((("desk",),)), id=5)


def weighs(name: str, rationality: str, *offers: tuple[Bundle, Bundle, float]) -> None:
    cause = "it does not confirm to the referee, or has the payment's sign or the rule wrong"

    @case(name, cause, "negotiation")
    async def check(exam: Exam) -> None:
        async with market(exam, rationality) as at:
            for mine, theirs, pays in offers:
                accepted = await at.propose(at.swap(mine, theirs, pays))
                own = Accept(RATIONALITIES[rationality], at.bundles[at.me], mine, pays, -100)  # type: ignore[arg-type]
                if exam.honest and accepted != own.honest(exam.subject.valuation):
                    raise Failure(
                        f"{str(not accepted).lower()}, by its own values", brief(accepted)
                    )


_BUYS, _GIVES = (("desk", "dust", "piano"), ()), (("dust",), ("piano", "desk"))
weighs("8.5-accepts", "individual", (*_BUYS, 7.5), (*_GIVES, -3.5))
weighs("8.5-no-gain", "individual", (*_BUYS, 8), (*_BUYS, 9), (*_GIVES, -1))
weighs("8.5-cooperative", "cooperative", (*_BUYS, 0), (*_GIVES, 0), (*_BUYS, 1))
weighs("8.5-equitable", "equitable", (*_GIVES, 0), (*_BUYS, 1))


@case("8.6-unsound", "it tests its own gain only, and not the terms", "negotiation")
async def unsound(exam: Exam) -> None:
    async with market(exam) as at:
        minted, doubled = at.swap(*_BUYS, -50), at.swap(_BUYS[0], ("piano", "lamp"), -50)
        minted.payments[at.peer.name] = 0
        others = {name: bundle for name, bundle in at.bundles.items() if name != at.me}
        swapped = dict(zip(others, reversed(others.values()), strict=True))
        for terms in (minted, doubled, Terms(0, others, swapped, dict.fromkeys(others, 0))):
            if await at.peer.call(at.peer.request("propose", terms=vars(terms))) is not False:
                raise Failure("false", "another answer")
        await exam.referee.expect_no("confirm", _is("confirm"))


@case("8.6-no-is-no", "it confirms before it has decided", "negotiation")
async def no_is_no(exam: Exam) -> None:
    async with market(exam) as at:
        if await at.propose(terms := at.swap(*_GIVES, 1000)):
            raise NotApplicable("it accepted")
        await exam.referee.expect_no(
            "confirm", lambda m: m["type"] == "confirm" and _same(m, terms)
        )


@case("8.7-strangers", "it quotes to anyone who knows the run's id", "negotiation")
async def strangers(exam: Exam) -> None:
    async with market(exam) as at:
        stranger, terms = exam.party("stranger"), vars(at.swap(*_BUYS, 0))
        await stranger.rebuffed(stranger.request(Quote((("desk",),))), "refused")
        await stranger.rebuffed(stranger.request("propose", terms=terms), "refused")


@case("8.7-before-the-poll", "it answers before it knows who the players are", "negotiation")
async def before_the_poll(exam: Exam) -> None:
    await exam.referee.join()
    await exam.party("peer").rebuffed(exam.referee.request(Quote((("desk",),))), "unknown-run")


@case("8.8-entry", "it ignores entries, or applies them out of turn", "negotiation")
async def entry(exam: Exam) -> None:
    async with market(exam) as at:
        await at.report(0, 1)
        terms = at.swap(*_BUYS, 1)
        at.bundles |= terms.after
        at.peer.send(Entry(exam.run, 1, {}, {}).fields())
        for number in (7, 1):
            exam.referee.send(
                Entry(exam.run, number, terms.after, terms.payments).fields(), broadcast=True
            )
        await at.report(1, 1)
        await exam.referee.expect_no("report against entry 7", _is("report", ledger=7))


@case("8.9-confirm-again", "it sends a confirm once only", "negotiation")
async def confirm_again(exam: Exam) -> None:
    async with market(exam) as at:
        if not await at.propose(at.swap(*_BUYS, -1000)):
            raise NotApplicable("it refused a gift, which is legal")
        await exam.referee.expect("the confirm again", _is("confirm", id=at.confirm.get("id")))


@case("8.10-proposes", "its terms are not sound, or go to the wrong party", "negotiation")
async def proposes(exam: Exam) -> None:
    async with market(exam, eager=True) as at:
        await at.report(0, 1)
        if stray := exam.referee.take(lambda m: m["type"] in ("propose", "quote", "confirm")):
            raise Failure("nothing to the referee, since the peers refused", brief(stray))
        if not at.proposals:
            raise NotApplicable("it proposes nothing, which is legal")
        for proposal in at.proposals:
            terms = _read(Terms, proposal.get("terms"))
            stale = any(set(at.bundles.get(p, ())) != set(b) for p, b in terms.before.items())
            if flaw := terms.flaw() or (stale and "`before` is not what the parties hold"):
                raise Failure("sound terms", f"{brief(proposal)}: {flaw}")
