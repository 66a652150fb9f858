"""Negotiation among real agents on a virtual clock, judged by enumeration."""

import json
import math
from fractions import Fraction
from itertools import permutations
from random import Random

import msgpack
import pytest

import fairwire as fw
from fairwire.broker.memory import MemoryBroker
from fairwire.formats.scenario import plan_for
from fairwire.launcher import memory
from fairwire.launcher.local_players import local_players
from fairwire.model.goods.payments import SPLITS, balances, payments_for
from rig.enumeration import LANGUAGES, Enumeration, additive_market, random_market, score
from tests.inputs import cases

THREE_WAY = cases("negotiation")[2]["scenario"]


def negotiate(given, weather=None, transcript=None, **options):
    """`weather(broker, message, sender, to)` gives the delay of each copy that arrives."""

    def decoded(topic, payload, to):
        message = msgpack.unpackb(payload) if payload else {}
        return weather(broker, message, topic.rpartition("/")[2], to) if "run" in message else [0]

    read = fw.load(given)
    plan = plan_for(read, "negotiation", options)
    broker = MemoryBroker(decoded) if weather else None
    return memory.play(plan, local_players(read, plan), transcript, broker)


def assert_sound(given, result, rationality="individual", honest=None):
    """No good is lost or doubled, money adds up, and nobody made a deal against her rule."""
    oracle, held = Enumeration(given), dict(result.endowment)
    paid = dict.fromkeys(held, Fraction(0))
    for deal in result.deals:
        before = oracle.utilities(held.values())
        held |= deal.bundles
        oracle.check_partition(list(held.values()))
        after = oracle.utilities(held.values())
        assert sum(map(Fraction, deal.payments.values())) == 0 == sum(deal.payments.values())
        seats = {party: int(party[1:]) for party in deal.bundles}
        for party, seat in seats.items():
            paid[party] += (payment := Fraction(deal.payments[party]))
            passes = {
                "individual": after[seat] - before[seat] > payment,
                "cooperative": after[seat] >= before[seat] and not payment,
                "equitable": after[seat] > min(before[s] for s in seats.values()) and not payment,
            }
            assert passes[rationality] or (honest is not None and seat not in honest)
    assert held == result.allocation
    assert sum(result.payments.values()) == 0
    assert result.payments == pytest.approx(paid, abs=1e-12)
    return oracle, oracle.utilities(held.values())


def assert_optimal(given, result, rationality="individual"):
    oracle, reached = assert_sound(given, result, rationality)
    assert (result.status, result.optimal) == ("complete", True)
    if rationality == "cooperative":
        for other in oracle.outcomes(complete=True):
            assert other == reached or any(a < b for a, b in zip(other, reached, strict=True))
    else:
        best = oracle.optimum(result.objective, complete=True)
        assert score(result.objective, reached) == best
        assert (result.welfare, result.optimum, result.distance) == (float(best), float(best), 0)


@pytest.mark.parametrize("language", [*LANGUAGES, "mixed"])
@pytest.mark.parametrize("rationality", ["individual", "cooperative", "equitable"])
def test_negotiation_ends_at_the_optimum_of_its_rule(language, rationality):
    rng = Random(language + rationality)
    for seed, (players, goods) in enumerate([(1, 2), (2, 6), (3, 5), (4, 4), (5, 3), (5, 5)]):
        given = random_market(rng, language, players, goods)
        assert_optimal(given, negotiate(given, rationality=rationality, seed=seed), rationality)


@pytest.mark.parametrize("rationality", ["individual", "cooperative", "equitable"])
def test_five_players_and_eight_goods(rationality):
    given = random_market(Random(rationality), "mixed", 5, 8)
    assert_optimal(given, negotiate(given, rationality=rationality), rationality)


def test_one_good_deals_suffice_for_additive_values_and_money():
    for seed in range(10):
        given = random_market(Random(seed), "additive", 4, 5)
        result = negotiate(given, deals="one-good", payments=["equal", "proposer"][seed % 2])
        assert_optimal(given, result)
        assert {deal.kind for deal in result.deals} <= {"one-good"} == set(result.exhausted)


@pytest.mark.parametrize(
    ("case", "kind", "narrower"),
    list(
        zip(
            cases("negotiation"),
            ["cluster", "swap", "multilateral"],
            ["one-good", "cluster", "bilateral"],
            strict=True,
        )
    ),
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_each_kind_of_deal_is_needed(case, kind, narrower):
    result = negotiate(case["scenario"])
    assert (result.welfare, [deal.kind for deal in result.deals]) == (case["optimum"], [kind])
    capped = negotiate(case["scenario"], deals=narrower)
    assert (capped.optimal, capped.exhausted[-1], capped.deals) == (False, narrower, ())
    assert capped.distance == case["optimum"] - capped.start_welfare > 0


def test_the_lemma_a_deal_is_individually_rational_just_when_it_raises_welfare():
    rng = Random(14)
    for _ in range(30):
        oracle = Enumeration(random_market(rng, "mixed", 4, 3))
        for before, after in (
            rng.sample(list(oracle.allocations(complete=True)), 2) for _ in range(30)
        ):
            old, new = oracle.utilities(before), oracle.utilities(after)
            gains = {s: Fraction(new[s] - old[s]) for s in oracle.seats if before[s] != after[s]}
            payments = payments_for(gains, next(iter(gains)), rng.choice(list(SPLITS.values())))
            assert (payments is not None) == (sum(new) > sum(old))
            if payments:
                assert all(gains[seat] > Fraction(paid) for seat, paid in payments.items())
                assert sum(map(Fraction, payments.values())) == 0


@pytest.mark.parametrize("surplus", ["0.02", "0.00000001"])
def test_a_thin_surplus_among_four(surplus):
    gains = dict(zip("abcd", map(Fraction, ["1000.1", "-700.3", "-299.8", surplus]), strict=True))
    payments = payments_for(gains, "a", SPLITS["equal"])
    assert all(sum(order) == 0 == math.fsum(order) for order in permutations(payments.values()))
    for party, gain in gains.items():
        assert gain - Fraction(payments[party]) > 0
        assert gain - Fraction(payments[party]) == pytest.approx(float(surplus) / 4, abs=2e-9)


def test_loss_repeats_and_reordering_change_nothing(tmp_path):
    rng = Random(15)

    def stormy(broker, message, sender, to):
        return [rng.uniform(0, 0.3) for _ in range(rng.choice([0, 1, 1, 1, 1, 2]))]

    for seed, rationality in enumerate(["individual", "cooperative", "equitable"] * 4):
        given, path = random_market(rng, "mixed", 4, 4), tmp_path / f"{seed}.jsonl"
        result = negotiate(given, stormy, path, rationality=rationality, timeout=60, time_limit=900)
        assert_optimal(given, result, rationality)
        assert fw.verify(path).allocation == result.allocation


def test_deals_go_on_at_once_and_of_rivals_for_one_good_only_one_is_entered():
    given = additive_market([[0, 9, 0, 1], [9, 0, 1, 0], [0, 1, 0, 9], [1, 0, 9, 0]])
    for seat, player in enumerate(given["players"]):
        player["endowment"] = [f"g{seat}"]
    proposed = []

    def slow(broker, message, sender, to):
        if message["type"] == "propose" and message["terms"]["ledger"] == 0:
            proposed.append(sender)
        return [0.05]

    assert_optimal(given, negotiate(given, slow))
    assert len(set(proposed)) == 4


def forger(*forged):
    """At the first poll, sends messages in a player's name: (sender, receiver, type, terms)."""
    replies = []

    def weather(broker, message, sender, to):
        if message["type"] == "poll" and to == "p2" and not replies:
            replies.append(None)
            for number, (name, receiver, kind, terms) in enumerate(forged):
                fake = {"type": kind, "run": message["run"], "id": 900 + number, "terms": terms}
                broker.route(f"fairwire/1/inbox/{receiver or sender}/{name}", msgpack.packb(fake))
        if 900 <= message.get("id", 0) < 999:
            replies.append(message.get("code", message.get("value", "sent")))
        return [0.001 * (900 <= message.get("id", 0) < 999)]

    return weather, replies


def gift(to, payment=0):
    bundles = {"before": {"p0": ["g0"], to: []}, "after": {"p0": [], to: ["g0"]}}
    return {"ledger": 0, **bundles, "payments": {"p0": -payment, to: payment}}


CONTENT = additive_market([[5], [1], [1]])
CONTENT["players"][0]["endowment"] = ["g0"]


def slowly(weather):
    """Holds back the reports, so that the negotiation is still open when the forgeries arrive."""
    return lambda *each: [delay + (each[1]["type"] == "report") for delay in weather(*each)]


def test_rival_buyers_cannot_both_have_the_good():
    weather, replies = forger(
        *((buyer, "p0", "propose", gift(buyer, 7)) for buyer in ("p1", "p2")),
        *((buyer, None, "confirm", gift(buyer, 7)) for buyer in ("p1", "p2")),
    )
    result = negotiate(CONTENT, slowly(weather))
    assert_sound(CONTENT, result, honest=[0])
    assert replies.count(True) == 4 and sum(deal.payments["p0"] == -7 for deal in result.deals) == 1


def test_nobody_confirms_for_another_or_accepts_against_her_own_test():
    weather, replies = forger(
        ("p1", None, "confirm", gift("p1")),
        ("p1", None, "confirm", gift("p1")),
        ("p2", None, "confirm", gift("p1")),
        ("p1", "p0", "propose", gift("p1", 5)),
        ("p1", "p0", "propose", gift("p1") | {"payments": {"p0": -9, "p1": 0}}),
    )
    assert negotiate(CONTENT, slowly(weather)).deals == ()
    assert (replies.count(True), replies.count("refused"), replies.count(False)) == (2, 1, 2)


@pytest.mark.parametrize("victim", ["p0", "p1"])
def test_a_player_killed_at_each_step_leaves_the_deal_whole_or_undone(victim):
    outcomes, expired = set(), set()
    for last_word in range(2, 200):
        heard = []

        def kill(broker, message, sender, to, heard=heard, last_word=last_word):
            if victim not in (sender, to):
                return [0.001]
            heard.append(message["type"])
            return [0.001] if len(heard) <= last_word else []

        result = negotiate(THREE_WAY, kill, timeout=1)
        assert_sound(THREE_WAY, result)
        assert {fault.player for fault in result.faults} <= {victim}
        searched_all = len(result.exhausted) == 5
        assert result.stopped == ("no deal left" if searched_all else "no more proposals")
        assert result.deals or not result.optimal
        outcomes.add(len(result.deals))
        expired.update(result.expired)
        if len(heard) < last_word:
            break
    assert outcomes == {0, 1} and last_word < 199
    assert expired == ({("p0", "p1")} if victim == "p1" else set())


def test_honest_players_lose_nothing_to_random_ones():
    rng = Random(16)
    for seed in range(15):
        given = random_market(rng, "mixed", 4, 4)
        given["players"][seed % 4]["strategy"] = rng.choice(["random", "random", "garbled"])
        result = negotiate(given, seed=seed, max_deals=50)
        assert_sound(given, result, honest=set(range(4)) - {seed % 4})
        assert not result.optimal or result.distance == 0


@pytest.mark.parametrize(
    ("budget", "stopped"), [({"max_deals": 2}, "deal limit"), ({"time_limit": 0.5}, "time limit")]
)
def test_a_budget_stops_with_a_valid_allocation_and_no_claim(budget, stopped):
    given = random_market(Random(17), "additive", 5, 30)
    result = negotiate(given, lambda *_: [0.05], **budget)
    assert_sound(given, result)
    assert (result.stopped, result.optimal, result.exhausted) == (stopped, False, ())
    assert len(result.deals) <= budget.get("max_deals", 30)


def test_a_search_that_is_too_wide_is_not_called_exhausted():
    given = additive_market([[1] * 15] * 3)
    result = negotiate(given, rationality="cooperative")
    assert (result.optimal, result.exhausted[-1]) == (False, "bilateral")


def test_a_forged_deal_does_not_verify(tmp_path):
    negotiate(THREE_WAY, transcript=(path := tmp_path / "t.jsonl"))
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    next(line for line in lines if "terms" in line)["terms"]["payments"]["p0"] += 1
    path.write_text("\n".join(map(json.dumps, lines)))
    with pytest.raises(fw.FairwireError, match="must add up to exactly 0"):
        fw.verify(path)


def test_a_good_is_endowed_once():
    given = additive_market([[1], [1]])
    for player in given["players"]:
        player["endowment"] = ["g0"]
    with pytest.raises(fw.InputError, match="'p1': endowment: g0 already belongs to p0"):
        negotiate(given)


def test_a_vast_payment_does_not_round_the_other_balances_away():
    paid = dict(zip("abcd", map(Fraction, [10**18, -(10**18), 20, -20]), strict=True))
    assert balances(paid) == paid


def test_a_player_who_never_reports_does_not_block_the_others():
    given = additive_market([[1, 5], [5, 1], [0, 0]])
    given["players"][0]["endowment"], given["players"][1]["endowment"] = ["g0"], ["g1"]

    def mute(broker, message, sender, to):
        return [] if (message["type"], sender) == ("report", "p2") else [0]

    result = negotiate(given, mute, rationality="cooperative")
    assert (result.welfare, result.stopped, result.optimal) == (10, "time limit", False)
