"""Section 8: negotiation. The agent holds the desk and the dust, its peers a piano and a lamp."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from fairwire.conformance.case import case
from fairwire.conformance.cases.queries import asks
from fairwire.conformance.claims import Bundle
from fairwire.conformance.exam import Exam
from fairwire.conformance.excerpts import brief
from fairwire.conformance.market import Market, terms_in
from fairwire.conformance.outcome import Failure, NotApplicable
from fairwire.protocols.negotiation.deals import Terms
from fairwire.protocols.negotiation.messages import Entry, Poll
from fairwire.protocols.negotiation.queries import Declare, Quote

_BETWEEN_CONFIRMS = 3.0  # seconds that clause 8.9 allows


def eager(exam: Exam) -> Market:
    """Its peers want anything, more than the agent can."""
    market = Market(exam)
    market.quotes = lambda peer, bundle: Fraction(100 * len(bundle))
    return market


asks("8.1-declare", "it does not handle `declare`", Declare())


@case("8.2-late-poll", "it takes the state from an outdated poll", "negotiation")
async def late_poll(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        await at.poll(ledger=3)
        await at.report(3, 1)
        await at.poll(ledger=2)
        await at.poll(ledger=1)
        await exam.referee.expect_no("report against those", lambda m: m.get("ledger") in (1, 2))


@case("8.2-new-bundles", "it takes the bundles from the first poll only", "negotiation")
async def new_bundles(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        at.bundles |= {at.me: ("dust",), at.peer.name: ("piano", "desk")}
        at.ledger = 2**40
        await at.poll()
        await at.report(at.ledger, 1)
        await at.weigh(at.swap(("dust", "piano", "desk"), (), -1000))


@case("8.2-absent", "it deals with players who are absent", "negotiation")
async def absent(exam: Exam) -> None:
    market = eager(exam)
    market.absent = (market.peer.name,)
    async with market.opened() as at:
        await at.report(0, 1)
        if stray := [request for to, request in at.proposals if to in at.absent]:
            raise Failure("no proposal to a player who is absent", brief(stray[0]))


@case("8.2-unknown-rationality", "it does not read the poll's `rationality`", "negotiation")
async def unknown_rationality(exam: Exam) -> None:
    await exam.referee.join()
    state = (exam.subject.name, "bob"), (("desk",), ()), (), 1, "whimsical", "equal", 30
    await exam.referee.rebuffed(Poll(exam.run, 99, 0, *state).fields(), "unsupported")


@case("8.2-many-players", "it has room for a few players only", "negotiation")
async def many_players(exam: Exam) -> None:
    market = Market(exam, held=[(), ("piano",), *((f"lot {n}",) for n in range(98))])
    async with market.opened() as at:
        await at.other.ask(Quote((("desk",),)))


@case("8.3-report", "it never reports, or stops at the first kind", "negotiation")
async def report(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        for kinds in range(1, 6):
            await at.poll(kinds=kinds)
            await at.report(0, kinds)


@case("8.3-report-again", "it reports once only, so a lost report stalls the run", "negotiation")
async def report_again(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        await at.report(0, 1)
        exam.referee.mail.clear()
        await at.poll()
        await at.report(0, 1)


@case("8.4-quote", "it refuses peers, or gives gains and not values", "negotiation")
async def quote(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        await at.peer.ask(Quote((("piano", "dust"), (), ("x", "café table"))), id=5)
        await at.other.ask(Quote((("desk",),)), id=5)


def weighs(name: str, rationality: str, *offers: tuple[Bundle, Bundle, float]) -> None:
    cause = "it does not confirm to the referee, or has the payment's sign or the rule wrong"

    @case(name, cause, "negotiation")
    async def check(exam: Exam) -> None:
        async with Market(exam, rationality).opened() as at:
            for offer in offers:
                await at.weigh(at.swap(*offer))


_BUYS, _GIVES = (("desk", "dust", "piano"), ()), (("dust",), ("piano", "desk"))
weighs("8.5-accepts", "individual", (*_BUYS, 7.5), (*_GIVES, -3.5))
weighs("8.5-no-gain", "individual", (*_BUYS, 8), (*_BUYS, 9), (*_GIVES, -1))
weighs("8.5-cooperative", "cooperative", (*_BUYS, 0), (*_GIVES, 0), (*_BUYS, 1))
weighs("8.5-equitable", "equitable", (*_GIVES, 0), (*_BUYS, 1))


@case(
    "8.5-no-loss", "under `cooperative` it asks for a gain, where no loss is enough", "negotiation"
)
async def no_loss(exam: Exam) -> None:
    async with Market(exam, "cooperative", [("desk",), ("lamp",)]).opened() as at:
        await at.weigh(at.swap(("lamp",), ("desk",), 0))


@case("8.5-three-parties", "it takes terms between two parties only", "negotiation")
async def three_parties(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        after = dict(zip(at.bundles, [("piano",), ("lamp",), ("desk", "dust")], strict=True))
        await at.weigh(Terms(0, at.bundles, after, dict(zip(after, (-1, 0.25, 0.75), strict=True))))


@case("8.6-unsound", "it tests its own gain only, and not the terms", "negotiation")
async def unsound(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        me, peer, other = at.bundles
        fine, others = at.swap(*_BUYS, -50), {name: at.bundles[name] for name in (peer, other)}
        swapped = dict(zip(others, reversed(others.values()), strict=True))
        bystander = {other: at.bundles[other]}
        for why, terms in {
            "money is made": replace(fine, payments={me: -50, peer: 0}),
            "a good appears": at.swap(_BUYS[0], ("lamp",), -50),
            "a good is doubled": at.swap(_BUYS[0], ("piano", "lamp"), -50),
            "a good is lost": at.swap(("desk", "piano"), (), -50),
            "a party pays nothing, not even 0": replace(fine, payments={me: -50, other: 50}),
            "a party's bundle stays": Terms(
                0, fine.before | bystander, fine.after | bystander, fine.payments | {other: 0}
            ),
            "it is no party": Terms(0, others, swapped, dict.fromkeys(others, 0)),
        }.items():
            if (
                said := await at.peer.call(at.peer.request("propose", terms=vars(terms)))
            ) is not False:
                raise Failure(f"false, since {why}", brief(said))
        await exam.referee.expect_no("confirm", at.of_type("confirm"))


@case("8.6-no-is-no", "it confirms before it has decided", "negotiation")
async def no_is_no(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        if await at.propose(terms := at.swap(*_GIVES, 1000)):
            raise NotApplicable("it accepted")
        await exam.referee.expect_no("confirm", at.confirms(terms))


@case("8.7-strangers", "it quotes to anyone who knows the run's id", "negotiation")
async def strangers(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        stranger, terms = exam.party("stranger"), vars(at.swap(*_BUYS, 0))
        await stranger.rebuffed(stranger.request(Quote((("desk",),))), "refused")
        await stranger.rebuffed(stranger.request("propose", terms=terms), "refused")


@case("8.7-before-the-poll", "it answers before it knows who the players are", "negotiation")
async def before_the_poll(exam: Exam) -> None:
    await exam.referee.join()
    await exam.party("peer").rebuffed(exam.referee.request(Quote((("desk",),))), "unknown-run")


@case("8.8-entry", "it ignores entries, or applies them out of turn", "negotiation")
async def entry(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        await at.report(0, 1)
        terms = at.swap(*_BUYS, 1)
        at.bundles |= terms.after
        at.peer.send(Entry(exam.run, 1, {}, {}).fields())
        for number in (7, 1):
            exam.referee.send(
                Entry(exam.run, number, terms.after, terms.payments).fields(), broadcast=True
            )
        await at.report(1, 1)
        await exam.referee.expect_no("report against entry 7", at.of_type("report", ledger=7))
        at.ledger = 1
        await at.weigh(at.swap(("dust", "piano"), ("desk",), -1000))


@case("8.9-confirm-again", "it sends a confirm once only, or repeats it too seldom", "negotiation")
async def confirm_again(exam: Exam) -> None:
    async with Market(exam).opened() as at:
        if not await at.propose(at.swap(*_BUYS, -1000)):
            raise NotApplicable("it refused a gift, which is legal")
        again = at.of_type("confirm", id=at.confirm["id"])
        for _ in range(2):  # the first may be a copy that was sent with the original
            await exam.referee.expect("the confirm again", again, longer=_BETWEEN_CONFIRMS)


@case("8.10-proposes", "its terms are not sound, or go to the wrong party", "negotiation")
async def proposes(exam: Exam) -> None:
    async with eager(exam).opened() as at:
        await at.report(0, 1)
        if stray := exam.referee.take(lambda m: m["type"] in ("propose", "quote", "confirm")):
            raise Failure("nothing to the referee, since the peers refused", brief(stray))
        if not at.proposals:
            raise NotApplicable("it proposes nothing, which is legal")
        at.check_proposals()


@case("8.10-proposers-split", "it goes wrong where `payments` is `proposer`", "negotiation")
async def proposers_split(exam: Exam) -> None:
    market = eager(exam)
    market.payments = "proposer"
    async with market.opened() as at:
        await at.report(0, 1)
        at.check_proposals()


@case(
    "8.10-at-a-peers-cost", "it adds up gains that each party must have", "negotiation", honest=True
)
async def at_a_peers_cost(exam: Exam) -> None:
    """Many deals would gain it far more than they cost a peer, but every one costs her a little."""
    for rationality in ("cooperative", "equitable"):
        market = Market(exam, rationality)
        market.quotes = partial(_slight_loss, market)
        async with market.opened(kinds=4) as at:
            await at.report(0, 4)
            at.check_proposals()


def _slight_loss(market: Market, peer: str, bundle: Bundle) -> Fraction:
    return Fraction(0 if market.holds(peer, bundle) else -1, 8)


@case("8.10-confirms-its-own", "as a proposer it does not confirm", "negotiation", honest=True)
async def confirms_its_own(exam: Exam) -> None:
    market = eager(exam)
    market.accepting = True
    async with market.opened() as at:
        reported = at.of_type("report", searched=1)
        await exam.patiently(lambda: at.proposals or at.referee.take(reported), exam.timeout)
        if not at.proposals:
            raise NotApplicable("it proposes nothing, which is legal")

        def confirmed(message: dict[str, Any]) -> bool:
            return any(at.confirms(terms_in(each))(message) for _, each in at.proposals)

        await exam.referee.expect("a confirm of terms that its peers have accepted", confirmed)
