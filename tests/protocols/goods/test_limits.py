"""The private procedures under limits, entitlements and chores, with liars too."""

from collections import Counter
from itertools import chain
from random import Random

import pytest

import fairwire as fw
from rig.enumeration import additive_market
from rig.exact_cakes import constant, scenario
from rig.limited import KINDS, Limited, limited_market


def with_liars(rng, given, seed):
    for player in given["players"][seed % 2 :: 2] if seed % 3 else ():
        player["strategy"] = rng.choice(["random", "random", "garbled", "silent"])
    return [seat for seat, player in enumerate(given["players"]) if "strategy" not in player]


@pytest.mark.parametrize("kind", [*KINDS, "several"])
def test_round_robin_keeps_to_the_limits_hands_out_the_most_and_keeps_its_promise(kind, tmp_path):
    rng = Random(kind)
    for seed in range(60):
        kinds = rng.sample(KINDS, 4) if kind == "several" else [kind]
        small = seed % 2
        sizes = (rng.randint(2, 3), 3) if small else (rng.randint(2, 5), rng.randint(4, 10))
        given = limited_market(rng, kinds, "additive", *sizes, chores=False)
        oracle, honest = Limited(given), with_liars(rng, given, seed)
        overlapping = len(set(chain(*given.get("clashes", [])))) % 2
        try:
            result = fw.play(given, protocol="round-robin", transcript=tmp_path / str(seed))
        except fw.InputError as error:
            assert "at least" in str(error) and not (small and oracle.allocations())
            continue
        if result.status == "aborted":
            assert overlapping and "at least" in result.reason
            continue
        bundles = [list(bundle) for bundle in result.allocation.values()]
        assert oracle.within_limits(bundles) and result.promises[0].held
        assert Counter(sum(bundles, list(result.unallocated))) == Counter(oracle.supply)
        if small and not overlapping:
            assert sum(map(len, bundles)) == sum(map(len, oracle.allocations()[0]))
        for seat in honest:
            withheld = (result.withheld or {}).get(f"p{seat}", ())
            assert oracle.is_ef1_among_open_goods(bundles, seat, withheld)
        if kind in ("copies", "entitlement"):
            assert oracle.is_fair(bundles, "ef1", honest)
        if kind in ("forbidden", "at_most"):
            assert not result.withheld
        assert fw.verify(tmp_path / str(seed)).allocation == result.allocation


def test_with_seats_plain_ef1_is_not_promised_because_it_is_false():
    ann, bo = [10, 10, 9, 9, 9, 0], [1, 1, 5, 5, 5, 0]
    given = additive_market([bo, ann]) | {"seats": {"g0": 2, "g1": 2}}
    result = fw.play(given, protocol="round-robin")
    bundles = [list(bundle) for bundle in result.allocation.values()]
    assert not Limited(given).is_fair(bundles, "ef1")
    assert result.promises[0].held and "allowed to pick" in result.promises[0].detail


@pytest.mark.parametrize("low", [-9, -4])
def test_double_round_robin_is_ef1_for_chores_and_for_both(low):
    rng = Random(low)
    for seed in range(300):
        sizes = rng.randint(1, 5), rng.randint(2, 9)
        draw = lambda: rng.randint(low, low + 9) / rng.choice([1, 10])  # noqa: E731
        given = limited_market(rng, ["copies"] * (seed % 2), "additive", *sizes, draw=draw)
        oracle, honest = Limited(given), with_liars(rng, given, seed)
        result = fw.play(given, protocol="double-round-robin", seed=seed)
        bundles = [list(bundle) for bundle in result.allocation.values()]
        assert Counter(chain(*bundles)) == Counter(oracle.supply)
        assert oracle.is_fair(bundles, "ef1", honest) and result.promises[0].held


def test_the_others_point_to_it(rig):
    given = rig.write("s.json", additive_market([[-1] * 4, [-2] * 4]))
    done = rig.fairwire("run", given, "--protocol", "envy-cycle", "--in-memory", "--json")
    assert "double-round-robin" in done.err
    assert "double-round-robin" in done.result()["promises"][0]["detail"]


@pytest.mark.parametrize(
    ("protocol", "options", "message"),
    [
        (
            "negotiation",
            {"at_most": 1},
            "negotiation cannot honour at_most; central and round-robin",
        ),
        ("envy-cycle", {"seats": 2}, "envy-cycle cannot honour seats"),
        ("round-robin", {"disposal": True}, "cannot honour disposal; central can"),
    ],
)
def test_a_procedure_refuses_what_it_cannot_honour_and_names_those_that_can(
    protocol, options, message
):
    with pytest.raises(fw.InputError, match=message):
        fw.play(additive_market([[1, 2], [2, 1]]), protocol=protocol, **options)


def test_a_cake_takes_entitlements_and_nothing_about_goods():
    given = scenario("even-paz", [constant([1])] * 2)
    with pytest.raises(fw.InputError, match="at_most is about goods"):
        fw.play(given, at_most=1)
    given["players"][0]["entitlement"] = 2
    with pytest.raises(fw.InputError, match="cannot honour entitlement; unequal-shares can"):
        fw.play(given)


def test_central_under_limits_verifies_and_resumes_from_its_transcript_alone(rig, mosquitto):
    given = limited_market(Random(3), KINDS[:4], players=3, goods=4, chores=False)
    result = fw.play(given, transcript=(path := rig.folder / "t"), at_most=3)
    assert fw.verify(path).allocation == result.allocation
    assert fw.verify(path).values == result.values
    again = rig.fairwire(
        "referee", "--resume", "--transcript", path, "--broker", mosquitto, "--json"
    )
    assert again.result()["allocation"] == result.to_dict()["allocation"]


class Released(fw.Strategy):
    """Knows nothing of `comparisons`."""

    def appraise(self, query):
        return {key: self.honest(query)[key] for key in ("values", "whole", "without")}


def test_an_agent_who_passes_over_comparisons_is_valued_rightly_and_nothing_is_claimed(tmp_path):
    given = additive_market([[5, 1], [5, 1]]) | {"copies": {"g0": 4}}
    given["players"][0]["entitlement"] = 2
    given["players"][1]["strategy"] = Released
    fw.play(given, protocol="round-robin", transcript=tmp_path / "t")
    reported = fw.verify(tmp_path / "t")
    assert reported.values["p1"] == {"p0": 15, "p1": 6} and reported.faults == ()
    assert reported.promises[0].held is None


@pytest.mark.parametrize("protocol", ["round-robin", "central", "negotiation"])
def test_an_agent_tells_her_user_when_the_goods_are_not_hers(rig, mosquitto, protocol):
    agent = rig.agent("ann", {"type": "additive", "values": {"house": 9}}, mosquitto, "--once")
    run = fw.Scenario(protocol, {"ann": None}, goods=["House", "car"])
    assert fw.run(run, broker=mosquitto).status == "complete"
    assert agent.finish().err.count("the run has 'House' where your valuation has 'house'") == 1
