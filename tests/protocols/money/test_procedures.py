"""The procedures with bids, against an oracle in exact fractions."""

import json
from fractions import Fraction
from random import Random

import pytest

import fairwire as fw
from rig.enumeration import additive_market, number
from rig.money import PROTOCOLS, assert_promises, best_for_the_worst_off, bids_in, money_market
from rig.processes import ROOT
from tests.inputs import cases


def renting(rows, rent, budgets=(), **options):
    given = additive_market(rows) | {"protocol": "rent", "options": {"rent": rent, **options}}
    for player, budget in zip(given["players"], budgets, strict=False):
        player["budget"] = budget
    return given


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_promises_hold_for_the_honest_whatever_the_others_bid(protocol):
    rng = Random(protocol)
    for turn in range(120):
        given = money_market(rng, protocol)
        if protocol != "rent" and turn % 3 == 0:
            for player in given["players"]:
                player["entitlement"] = rng.choice([1, 2, 5, 0.5])
        told = json.loads(json.dumps(given))
        if lying := turn % 2:
            lies = told["players"][0]["valuation"]["values"]
            lies |= {good: rng.choice([0, -50, 1e6, rng.random()]) for good in lies}
        result = fw.play(told)
        assert_promises(given, result.to_dict(), range(lying, len(given["players"])))
        assert result.rounds == 1 and result.queries == len(given["players"])
        assert lying or all(verdict.held for verdict in result.promises), result.promises


@pytest.mark.parametrize("case", cases("money")["rent"], ids=lambda case: case["source"][:40])
def test_known_rents(case):
    result = fw.play(given := renting(case["values"], case["rent"], case.get("budgets", ())))
    if case.get("feasible") is False:
        assert (result.status, result.feasible, result.payments) == ("aborted", False, None)
        return
    assert_promises(given, result.to_dict())
    if "room_of_player" not in case:
        assert sorted(result.payments.values()) == [333.33, 333.33, 333.34]
        assert "leaves envy of 0.01" in result.promises[0].detail
        return
    assert list(result.allocation.values()) == [(f"g{room}",) for room in case["room_of_player"]]
    assert list(result.payments.values()) == [
        case["price_of_room"][room] for room in case["room_of_player"]
    ]
    assert any("below 0" in each for each in result.warnings or ()) == (
        min(case["price_of_room"]) < 0
    )


def test_rent_is_best_for_the_worst_off_within_the_budgets():
    rng, outcomes = Random(1), set()
    for _ in range(60):
        count = rng.randint(2, 3)
        rows = [[100 * rng.randint(0, 3) for _ in range(count)] for _ in range(count)]
        budgets = [rng.choice([None, *range(100, 400, 50)]) for _ in rows]
        result = fw.play(given := renting(rows, 500, budgets))
        best = best_for_the_worst_off(bids_in(given), 500, budgets)
        outcomes.add(best is None)
        assert (result.feasible is False) == (best is None)
        if best is not None:
            assert_promises(given, result.to_dict())
            least = min(
                number(result.utilities[p]) - number(result.payments[p]) for p in result.players
            )
            assert abs(least - best) <= Fraction(1, 100)
    assert outcomes == {True, False}


def test_two_hundred_rooms():
    rng = Random(2)
    rows = [[400 + room + rng.randint(0, 60) for room in range(200)] for _ in range(200)]
    result = fw.play(renting(rows, 100_000, [rng.randint(600, 900) for _ in rows]))
    assert result.status == "complete" and all(verdict.held for verdict in result.promises)


def test_adjusted_winner_as_its_authors_show_it():
    (case,) = cases("money")["adjusted-winner"]
    result = fw.play(additive_market(case["values"]), protocol="adjusted-winner")
    parts = [
        (f"g{n}" in result.allocation["p0"]) + result.fractions["p0"].get(f"g{n}", 0)
        for n in range(5)
    ]
    assert parts == [float(Fraction(part)) for part in case["first_players_parts"]]
    assert list(result.utilities.values()) == pytest.approx(
        [float(Fraction(case["points_each"]))] * 2
    )
    assert result.unallocated == ()


def test_knasters_steps():
    given = additive_market([[9000, 300], [6000, 600], [7500, 0]])
    result = fw.play(given, protocol="sealed-bids")
    # The fair shares are 3,100, 2,200 and 2,500, which leaves 1,800 in the kitty.
    assert result.payments == {"p0": 5300, "p1": -2200, "p2": -3100}
    assert "fair share is 3,100" in result.steps[0] and "as 600 each" in result.steps[-1]


def test_a_buyout_leans_on_the_others_to_fit_a_budget():
    given = additive_market([[900], [600], [300]]) | {"protocol": "buyout", "options": {}}
    assert fw.play(given).payments == {"p0": 600, "p1": -300, "p2": -300}
    given["players"][0]["budget"] = 450
    assert_promises(given, (result := fw.play(given)).to_dict())
    assert result.payments == {"p0": 450, "p1": -225, "p2": -225}
    given["players"][0]["budget"] = 399
    assert "no envy-free payments" in fw.play(given).reason


@pytest.mark.parametrize("protocol", ["rent", "buyout", "sealed-bids"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_player_who_gave_no_bid_gets_no_bill(protocol, sign):
    given = renting([[sign * 300, sign * 100], [sign * 200, sign * 200]], 400)
    given["players"][1]["strategy"] = "garbled"
    result = fw.play(given, protocol=protocol)
    if protocol == "rent" or sign < 0:
        assert (result.status, result.payments) == (
            "aborted",
            None,
        ) and "p1 gave no bid" in result.reason
    else:
        assert result.status == "degraded" and result.payments["p1"] < 0


def test_each_is_told_what_every_other_room_would_cost_her():
    sentence = fw.play(renting([[500, 100], [250, 350]], 700)).explanations["p0"]
    assert "worth 500 to you and you pay 425, which leaves 75" in sentence
    assert (
        "g1, worth 100 to you, and pay 275, which leaves -175. So you would not swap." in sentence
    )


def test_payments_count_in_a_negotiations_explanations_and_in_evaluate():
    given = additive_market([[60, 0], [50, 10]])
    given["players"][1]["endowment"] = ["g0", "g1"]
    result = fw.play(given, protocol="negotiation")
    assert (result.payments["p1"], result.utilities["p1"]) == (-55, 10)
    assert "envy nobody" in result.explanations["p1"]
    found = fw.evaluate(given, result)
    assert (found.envy_free, found.pareto_efficient, found.utilities) == (
        False,
        True,
        result.utilities,
    )
    assert found.envy["positive/sum/sum"] == 50 and found.welfare["egalitarian"] == 5


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"options": {}}, "-o rent="),
        ({"options": {"rent": 100.005}}, "multiple of the unit"),
        ({"goods": ["g0", "g1", "g2"]}, "2 players and 3 rooms"),
        ({"divisible": ["g0"]}, "cannot honour divisible"),
    ],
)
def test_a_rent_that_cannot_be_played(change, message):
    with pytest.raises(fw.InputError, match=message):
        fw.play(renting([[1, 2], [2, 1]], 100) | change)


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_the_demo_runs_over_mqtt_and_verifies(rig, protocol):
    result = rig.fairwire("demo", "--protocol", protocol, "--json", "--transcript", "t").result()
    assert all(each["held"] for each in result["promises"])
    assert fw.verify(rig.folder / "t").to_dict().get("payments") == result.get("payments")


def test_rent_from_a_table_evaluates_as_promised():
    table = ROOT / "examples" / "rooms.csv"
    found = fw.evaluate(table, fw.play(table, protocol="rent", rent=1200))
    assert found.envy_free and found.proportional and found.pareto_efficient


def test_evaluate_names_a_passed_budget_and_money_that_is_missing():
    given = renting([[610, 390], [610, 390]], 1000, [620, 395])
    rooms = {"allocation": {"p0": ["g1"], "p1": ["g0"]}}
    found = fw.evaluate(given, rooms | {"payments": {"p0": 90, "p1": 610}})
    assert found.broken_limits == (
        "p1 pays 610, past a budget of 395",
        "the payments add up to 700, and not to 1,000",
    )
    assert found.pareto_efficient is None
    with pytest.raises(fw.InputError, match="payment"):
        fw.evaluate(given, rooms | {"payment": {"p0": 390}})


def test_a_unit_too_coarse_for_the_budgets_is_named_and_nothing_is_called_proven():
    result = fw.play(renting([[550, 340], [450, 520]], 1000, [476, 595], unit=50))
    assert result.feasible is None and "smaller unit" in result.reason


def test_adjusted_winner_gives_nothing_wanted_to_one_who_wants_nothing():
    result = fw.play(additive_market([[0, 0], [3, 1]]), protocol="adjusted-winner")
    assert result.allocation == {"p0": (), "p1": ("g0", "g1")}
