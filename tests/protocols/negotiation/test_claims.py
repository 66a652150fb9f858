"""A negotiation's result claims only what holds, and names whoever held it up."""

import asyncio
from fractions import Fraction

import msgpack
import pytest

import fairwire as fw
from rig.enumeration import additive_market
from tests.protocols.negotiation.test_negotiation import negotiate


def endowed(rows, *bundles, **strategies):
    given = additive_market(rows)
    for player, bundle in zip(given["players"], bundles, strict=True):
        player |= {"endowment": bundle, "strategy": strategies.get(player["name"])}
    return given


def reporting(exhausted):
    """Every report is one of having searched all, and nobody proposes anything."""

    def weather(broker, message, sender, to):
        if message["type"] == "poll":
            claim = {"run": message["run"], "ledger": 0, "searched": 5, "exhausted": exhausted}
            report = msgpack.packb(claim | {"type": "report"})
            broker.route(f"fairwire/1/inbox/{sender}/{to}", report)
        return [] if message["type"] in ("quote", "propose") else [0]

    return weather


@pytest.mark.parametrize("rationality", ["cooperative", "individual", "equitable"])
def test_the_scenarios_values_refute_a_false_report(rationality):
    given = endowed([[1, 5], [5, 1]], ["g0"], ["g1"])
    result = negotiate(given, reporting(5), rationality=rationality)
    assert (result.optimal, result.refuted, result.promises[-1].held) == (False, True, False)
    assert (result.stopped, result.exhausted) == ("no more proposals", ())


def test_a_true_report_of_pareto_efficiency_stands_below_the_utilitarian_optimum():
    result = negotiate(endowed([[1, 1], [5, 5]], ["g0"], ["g1"]), rationality="cooperative")
    assert (result.optimal, result.refuted, result.distance) == (True, None, 4)


def test_no_deal_left_is_not_said_if_someone_did_not_search():
    result = negotiate(endowed([[1, 5], [5, 1]], ["g0"], ["g1"]), reporting(0))
    assert (result.stopped, result.optimal) == ("no more proposals", False)


class Lavish(fw.Strategy):
    def quote(self, query):
        return [1e30 * ("g0" in bundle) for bundle in query.bundles]

    def accept(self, query):
        return True


@pytest.mark.parametrize("late", ["p0", "p1"])
def test_a_vast_offer_leaves_the_payments_adding_up(tmp_path, late):
    given = endowed([[1, 0], [0, 0.1], [0, 0], [0, 8.5]], ["g0"], ["g1"], [], [], p2=Lavish)

    def weather(broker, message, sender, to):
        return [0.5 * (message["type"] == "confirm" and sender == late)]

    result = negotiate(given, weather, tmp_path / "t")
    totals = result.payments
    assert sum(totals.values()) == 0 == sum(map(Fraction, totals.values()))
    for player, total in totals.items():
        assert total == pytest.approx(sum(deal.payments.get(player, 0) for deal in result.deals))
    assert [delay.player for delay in result.delays] == ["p2"] and not result.optimal
    assert fw.verify(tmp_path / "t").delays == result.delays


@pytest.mark.parametrize("withheld", ["report", "answer", "confirm"])
def test_whoever_uses_up_the_time_is_named_and_nobody_else(withheld):
    given = endowed([[1, 5, 1], [5, 1, 0], [9, 9, 9]], ["g0", "g2"], ["g1"], [])

    def weather(broker, message, sender, to):
        polled = message["type"] == "answer" and to == "referee"
        return [] if (message["type"], sender) == (withheld, "p2") and not polled else [0]

    result = negotiate(given, weather, time_limit=8)
    assert (result.stopped, result.faults) == ("time limit", ())
    assert [delay.player for delay in result.delays] == ["p2"]


@pytest.mark.parametrize("rationality", ["individual", "cooperative"])
def test_whoever_uses_up_the_deals_is_named_and_not_her_partner(rationality):
    given = endowed([[0], [0]], ["g0"], [])

    def weather(broker, message, sender, to):
        if message["type"] == "poll" and to == "p1":
            state = {"run": message["run"], "id": 7000 + message["ledger"]}
            before = dict(zip(message["players"], message["bundles"], strict=True))
            price = 1.0 * (rationality == "individual")
            terms = {
                "ledger": message["ledger"],
                "before": before,
                "after": {"p0": before["p1"], "p1": before["p0"]},
                "payments": {"p0": -price, "p1": price},
            }
            for kind, receiver in (("propose", "p0"), ("confirm", sender)):
                forged = msgpack.packb(state | {"type": kind, "terms": terms})
                send = broker.route, f"fairwire/1/inbox/{receiver}/p1", forged
                asyncio.get_running_loop().call_later(0.01, *send)
        return [] if (message["type"], sender) == ("report", "p1") else [0]

    result = negotiate(given, weather, rationality=rationality, max_deals=12)
    assert result.stopped == "deal limit"
    assert [delay.player for delay in result.delays] == ["p1"]


def test_honest_players_who_reach_a_limit_are_not_named():
    given = additive_market([[(seat * good) % 7 for good in range(30)] for seat in range(1, 6)])
    for limit in ({"max_deals": 5}, {"time_limit": 0.7}):
        assert negotiate(given, lambda *_: [0.05], **limit).delays is None
