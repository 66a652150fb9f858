"""What must be true of any schedule once it is played. Values are judged in exact fractions."""

from collections import Counter
from fractions import Fraction

import fairwire
from fairwire.protocols.catalogue import PROCEDURES
from rig import money
from rig.enumeration import Enumeration, score
from rig.exact_cakes import assert_fair
from rig.simulator.schedules import TIMEOUT

_NOT_REQUESTS = ("answer", "error")
_BULKY = 16_000  # bytes


def judge(world):
    """Raises AssertionError, with what was wrong."""
    result, players = world.result, world.schedule.scenario["players"]
    assert not world.errors, f"a handler failed: {world.errors[0]}"
    assert result, "the run never ended"
    honest = [seat for seat, player in enumerate(players) if not player.get("strategy")]
    _blame(world, honest)
    if result.faults and "gave no bid" in (result.reason or ""):
        return
    assert result.status != "aborted", f"the run was aborted: {result.reason}"
    if result.protocol in money.PROTOCOLS:
        money.assert_promises(world.schedule.scenario, result.to_dict(), honest)
    else:
        (_cake if result.goods is None else _goods)(world, honest)
    _wire(world)
    verified = fairwire.verify(world.transcript)
    assert (verified.allocation, verified.faults) == (result.allocation, result.faults)


def _blame(world, honest):
    result, players = world.result, world.schedule.scenario["players"]
    blamed = {fault.player for fault in result.faults}
    wronged = sorted(blamed & {players[seat]["name"] for seat in honest})
    assert not wronged, f"{len(wronged)} honest players were blamed: {result.faults[0]}"
    for player in players:
        if player.get("strategy") in ("silent", "garbled") and result.status != "aborted":
            assert player["name"] in blamed, f"{player['name']} got away with it"
        if player.get("strategy") == "silent" and world.schedule.lossless and len(players) < 20:
            asked = [each for each in _requests(world) if f"/{player['name']}/" in each.topic]
            first = next(each for each in asked if each.message["type"] not in ("invite", "ping"))
            last = max(each.at for each in asked if each.message["type"] != "end")
            assert 0.8 * TIMEOUT < last - first.at < 1.3 * TIMEOUT, "silence was timed badly"


def _cake(world, honest):
    given = world.schedule.scenario
    promises = PROCEDURES[given["protocol"]].promises
    valuations = [player["valuation"] for player in given["players"]]
    owed = {"share": promises.share, "envy_free": promises.envy_free, "seats": honest}
    assert_fair(world.result.allocation, valuations, **owed)


def _goods(world, honest):
    result, oracle = world.result, Enumeration(world.schedule.scenario)
    bundles = list(result.allocation.values())
    handed_out = [good for bundle in (*bundles, result.unallocated) for good in bundle]
    assert sorted(handed_out) == sorted(oracle.goods), "goods were lost or doubled"
    everyone = len(honest) == len(bundles)
    if result.deals is not None:
        _deals(result, oracle, honest)
        assert result.stopped != "time limit" or not everyone, "honest players stalled"
    if result.objective is None:
        assert oracle.is_fair(bundles, "ef1", honest), "an honest player's envy is past EF1"
    elif everyone:
        assert result.optimal, "honest players did not reach the optimum"
        reached, complete = oracle.utilities(bundles), result.deals is not None
        for other in oracle.outcomes(complete=complete):
            if result.objective == "pareto":
                assert other == reached or any(a < b for a, b in zip(other, reached, strict=True))
            else:
                assert score(result.objective, other) <= score(result.objective, reached)


def _deals(result, oracle, honest):
    held, paid = dict(result.endowment), Counter()
    for deal in result.deals:
        before = oracle.utilities(held.values())
        held |= deal.bundles
        after = oracle.utilities(held.values())
        assert sum(map(Fraction, deal.payments.values())) == 0, "a deal made or lost money"
        seats = [result.players.index(party) for party in deal.bundles]
        for party, seat in zip(deal.bundles, seats, strict=True):
            paid[party] += (payment := Fraction(deal.payments[party]))
            kept = after[seat] - payment >= before[seat]
            if result.objective == "egalitarian":
                kept = not set(seats) <= set(honest) or after[seat] > min(before[s] for s in seats)
            assert kept or seat not in honest, f"{party} made a deal against her rule"
    assert held == result.allocation, "the deals do not lead to the allocation"
    assert sum(map(Fraction, result.payments.values())) == 0, "the payments do not add up to 0"
    assert all(abs(Fraction(total) - paid[p]) < 1e-9 for p, total in result.payments.items())


def _requests(world):
    return [
        each
        for each in world.sent
        if each.sender == "referee"
        and "id" in each.message
        and each.message["type"] not in _NOT_REQUESTS
    ]


def _wire(world):
    carried = {}
    for each in _requests(world):
        key = each.topic, each.message["run"], each.message["id"]
        assert carried.setdefault(key, each.message) == each.message, "an id was used twice"
    for each in world.sent:
        if each.message["type"] == "entry":
            deals = each.synced.count(b'{"event":"deal"')
            assert deals >= each.message["ledger"], "a deal was announced before it was synced"
        elif each.message["type"] == "end" or each.message.get("result"):
            assert b'{"event":"result"' in each.synced, (
                "a result was announced before it was synced"
            )
    if world.schedule.lossless:
        bulky = Counter(
            (each.topic, each.message.get("id")) for each in world.sent if each.size > _BULKY
        )
        assert max(bulky.values(), default=1) == 1, "a large message was queued again"
