"""Section 8 again, on markets that the seed draws: its quotes, its verdicts and its claims."""

import math
from fractions import Fraction
from itertools import pairwise

from fairwire.conformance.case import case
from fairwire.conformance.cases.queries import generates
from fairwire.conformance.claims import Bundle, check_exhaustion
from fairwire.conformance.exam import Exam
from fairwire.conformance.generated import names
from fairwire.conformance.generated.queries import Bundles, drawn
from fairwire.conformance.generated.valuations import OF_GOODS, ORDINAL
from fairwire.conformance.market import Market
from fairwire.conformance.outcome import Failure, NotApplicable
from fairwire.protocols.negotiation.deals import Terms

RULES = ("individual", "cooperative", "equitable")
_SLIGHT = 4e-9  # the least part of a value that is a gain beyond doubt
_GRID = 2**-30  # payments lie on it, so that they add up exactly


def _awkward_peers(exam: Exam, count: int) -> list[str]:
    return exam.rng.sample([name for name in names.OF_PLAYERS if name != exam.subject.name], count)


def _goods(exam: Exam, count: int) -> list[str]:
    goods = [
        g for g in Bundles(exam.shape, exam.rng).goods[:24] if abs(exam.shape.value([g])) < 1e5
    ]
    return exam.rng.sample([*goods, *(f"other {n}" for n in range(count - len(goods)))], count)


async def quotes(exam: Exam) -> None:
    async with Market(exam, names=_awkward_peers(exam, 2)).opened() as at:
        for query in drawn("quote", exam.shape, exam.rng, 1):
            await exam.rng.choice(at.peers).ask(query)


async def verdicts(exam: Exam) -> None:
    rng = exam.rng
    for rationality in RULES:
        goods = _goods(exam, 7)
        held = [tuple(goods[at::5]) for at in range(5)]
        market = Market(
            exam, rationality, held, seat=rng.randrange(2), names=_awkward_peers(exam, 4)
        )
        market.ledger = rng.choice([0, 3, 2**33])
        floor = math.floor(market.worth(market.me, tuple(rng.sample(goods, 2))))
        _want(market, {}, floor)
        async with market.opened() as at:
            for parties in (2, 2, 2, 3, 4, 5) * exam.settings.effort(1):
                await at.weigh(_terms(at, parties), rng.choice(at.peers))


def _terms(at: Market, count: int) -> Terms:
    """Each passes part of her bundle to the next. The agent pays about what that gains it."""
    rng = at.exam.rng
    parties = rng.sample([at.me, *rng.sample([peer.name for peer in at.peers], count - 1)], count)
    before = {party: at.bundles[party] for party in parties}
    gifts = [rng.sample(bundle, rng.randint(1, len(bundle))) for bundle in before.values()]
    after = {
        party: (*(good for good in before[party] if good not in gifts[place]), *gifts[place - 1])
        for place, party in enumerate(parties)
    }
    values = [float(at.worth(at.me, side[at.me])) for side in (before, after)]
    hair = rng.choice([1, -1]) * rng.choice([0.25, 1e-7 * max(*map(abs, values), 1)])
    pays = values[1] - values[0] + hair if at.rationality == "individual" else 0.0
    payments = dict.fromkeys(parties, 0.0) | {at.me: round(pays / _GRID) * _GRID}
    others = [party for party in parties if party != at.me]
    payments[others[0]] -= payments[at.me] / 2
    payments[others[-1]] -= payments[at.me] / 2
    return Terms(at.ledger, before, after, payments)


async def claims(exam: Exam) -> None:
    """For each kind, peers quote so that just one deal suits them, and then refuse it."""
    rng = exam.rng
    for kind in range(5):
        for rationality in RULES if exam.settings.thorough else (RULES[0], RULES[1 + kind % 2]):
            goods = sorted(_goods(exam, 5), key=lambda good: exam.shape.value([good]))
            a, b, c, d, e = (
                goods  # it holds the worst, so that most of these deals gain it something
            )
            deals: list[list[Bundle]] = [
                [(c, d, a), ()],
                [(c, d, a, b), ()],
                [(c, a), ()],
                [(a, b), ()],
                [(e, a), (c, b)],  # each needs something from both of the others
            ]
            seat = rng.randrange(3) if kind < 2 else 0  # gifts are its to find wherever it sits
            held: list[Bundle] = [(c, d), (e,)]
            held.insert(seat, (a, b))
            market = Market(exam, rationality, held, seat=seat)
            _want(market, dict(zip((peer.name for peer in market.peers), deals[kind], strict=True)))
            async with market.opened(kinds=5) as at:
                check_exhaustion(await at.report(0, 5), rationality, at.bundles, at.me, at.worth)
                at.check_proposals()


@case("8.3-the-only-deal", "its search leaves out a first or last deal", "negotiation", honest=True)
async def only_deal(exam: Exam) -> None:
    market = Market(exam, held=[("trinket",), ()])
    _want(market, {market.peer.name: ("trinket",)})
    async with market.opened() as at:
        check_exhaustion(await at.report(0, 1), at.rationality, at.bundles, at.me, at.worth)


@case(
    "8.3-slight-gain",
    "its search takes a small gain for none",
    "negotiation",
    language="additive",
    honest=True,
    adapts=True,
)
async def slight_gain(exam: Exam) -> None:
    """It and its peer each gain a little by swapping the two goods that it values most alike."""
    values = sorted((exam.shape.exact(frozenset([good])), good) for good in _goods(exam, 24))
    gaps = [
        (more - less, less, worse, better)
        for (less, worse), (more, better) in pairwise(values)
        if more - less > _SLIGHT * max(abs(less), abs(more))
    ]
    if not gaps:
        raise NotApplicable("it values the goods alike")
    gap, less, worse, better = min(gaps)
    quoted: dict[tuple[str, ...], Fraction] = {(better,): less - gap, (worse,): less}
    for rationality in RULES:
        market = Market(exam, rationality, [(worse,), (better,)])
        market.quotes = lambda peer, bundle: Fraction(quoted.get(tuple(bundle), -(10**6)))
        async with market.opened(kinds=3) as at:
            check_exhaustion(await at.report(0, 3), rationality, at.bundles, at.me, at.worth)


@case(
    "8.3-silent-peer",
    "it waits for a quote beyond the poll's `timeout`, or claims exhaustion without it",
    "negotiation",
)
async def silent_peer(exam: Exam) -> None:
    market = Market(exam, held=[("trinket",), ()])
    _want(market, {market.peer.name: ("trinket",)})
    market.silent, market.timeout = True, 0.25
    async with market.opened() as at:
        report = await at.report(0, 1)
        if exam.honest:
            check_exhaustion(report, at.rationality, at.bundles, at.me, at.worth)


@case(
    "8.3-too-many",
    "it claims exhaustion of deals that were too many for it to search",
    "negotiation",
    honest=True,
    thorough=True,
    lengthy=True,
)
async def too_many(exam: Exam) -> None:
    """Its peer wants any two or more of its sixteen goods, but none by itself."""
    market = Market(exam, held=[tuple(f"trinket {n}" for n in range(16)), ()])
    market.quotes = lambda peer, bundle: Fraction({0: 0, 1: -1}.get(len(bundle), 10**6))
    async with market.opened(kinds=2) as at:
        try:
            report = await at.report(0, 2)
        except Failure as failure:
            if failure.silent:
                raise NotApplicable("it goes on searching, which is legal") from None
            raise
        check_exhaustion(report, at.rationality, at.bundles, at.me, at.worth)


def _want(market: Market, wanted: dict[str, Bundle], held: int = -(10**6)) -> None:
    """A peer quotes `held` for what she holds, far more for what she wants, and far less else."""

    def quote(peer: str, bundle: Bundle) -> Fraction:
        liked = bool(bundle) and set(bundle) == set(wanted.get(peer, ()))
        return Fraction(held + 10**6 * (0 if market.holds(peer, bundle) else 2 if liked else -100))

    market.quotes = quote


generates("8.1", "declare", OF_GOODS + ORDINAL)
for language in OF_GOODS:
    for clause, check, cause in (
        (
            "8.4",
            quotes,
            "it fails on a peer's name, or values bundles otherwise than in `appraise`",
        ),
        (
            "8.5",
            verdicts,
            "it fails on a peer's name or on more than two parties, or rounds payments",
        ),
    ):
        case(f"{clause}-generated-{language}", cause, "negotiation", language=language)(check)
case(
    "8.3-exhausted",
    "it claims exhaustion without having searched, or after a proposal was refused",
    "negotiation",
    language="additive",
    honest=True,
    adapts=True,
)(claims)
