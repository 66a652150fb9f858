"""Moving knives on a virtual clock: real agents and a real referee, over a broker in memory."""

import asyncio
import json
from dataclasses import replace
from itertools import pairwise
from random import Random

import msgpack
import pytest

import fairwire
from fairwire.agents.strategies import Strategy
from fairwire.broker.memory import MemoryBroker
from fairwire.formats.scenario import plan_for
from fairwire.launcher import memory
from fairwire.launcher.local_players import local_players
from rig.exact_cakes import assert_fair, constant, random_valuations, scenario
from tests.inputs import cases

both = pytest.mark.parametrize("protocol", ["dubins-spanier", "stromquist"])
HARD = [case for case in cases("cake") if not case.get("refused")]
JUMPY = [constant(row) for row in HARD[1]["weights"]]


def play(given, weather=None, transcript=None, **others):
    read = fairwire.load(given)
    plan = plan_for(read, None, {})
    strategies = local_players(read, plan)
    for name, kind in others.items():
        strategies[name] = replace(strategies[name], strategy=kind)
    return memory.play(plan, strategies, transcript, weather and MemoryBroker(weather))


def assert_promises(protocol, result, valuations, seats=None):
    assert_fair(result.allocation, valuations, envy_free=protocol == "stromquist", seats=seats)
    assert all(len(piece) <= 1 for piece in result.allocation.values())
    assert protocol != "stromquist" or result.tolerance < 2e-16


@both
@pytest.mark.parametrize("step", [0.25, 0.07, 0.01, 0.001])
def test_the_promises_hold_at_every_step(protocol, step):
    rng = Random(step)
    cakes = [[constant(row) for row in case["weights"]] for case in HARD]
    for valuations in cakes + [random_valuations(rng, 3) for _ in range(8)]:
        assert_promises(protocol, play(scenario(protocol, valuations, step=step)), valuations)
    for seed in range(6):
        valuations, honest = random_valuations(rng, 3), seed % 3
        others = {seat: "random" for seat in range(3) if seat != honest}
        result = play(scenario(protocol, valuations, others, step=step, seed=seed))
        assert_promises(protocol, result, valuations, [honest])


@both
@pytest.mark.parametrize("tick", [0, 0.02])
def test_lost_late_and_repeated_messages_change_nothing(protocol, tick):
    rng = Random(8)

    def stormy(topic, payload, to):
        slow = 0.3 if to == "p0" else 0.03
        return [rng.uniform(0, slow) for _ in range(rng.choice([0, 1, 1, 1, 1, 2]))]

    def no_ticks(topic, payload, to):
        return [] if "broadcast" in topic else [0]

    for valuations in [JUMPY, *(random_valuations(rng, 3) for _ in range(6))]:
        given = scenario(protocol, valuations, tick=tick, step=0.02, timeout=60)
        calm = play(given).allocation
        assert play(given, stormy).allocation == calm == play(given, no_ticks).allocation


def test_a_tie_goes_by_seat_and_not_by_arrival():
    given = scenario("dubins-spanier", [constant([1])] * 3)
    result = play(given, lambda topic, payload, to: [{"p0": 0.5, "p1": 0.2}.get(to, 0)])
    assert sorted(result.allocation, key=result.allocation.get) == ["p0", "p1", "p2"]


def test_the_discrete_form_gives_the_same_division_with_no_knife():
    for seed in range(10):
        given = scenario("dubins-spanier", random_valuations(Random(seed), 5))
        discrete = fairwire.play(given, discrete=True)
        assert (discrete.allocation, discrete.rounds) == (play(given).allocation, 4)


def cries_wolf(topic, payload, to, broker):
    """Every tick is met by a stop in p1's name, which she will not stand by."""
    message = msgpack.unpackb(payload) if payload else {}
    if message.get("type") == "tick" and to == "p1":
        stop = {"type": "hand", "run": message["run"], "number": message["number"], "stop": True}
        broker.route(f"fairwire/1/inbox/referee~{message['run']}/p1", msgpack.packb(stop))
    return [0]


@both
def test_a_withdrawn_call_halts_the_knife_once_a_turn_and_changes_nothing(protocol, tmp_path):
    given = fairwire.load(scenario(protocol, JUMPY))
    plan = plan_for(given, None, {})
    broker = MemoryBroker(lambda *message: cries_wolf(*message, broker))
    result = memory.play(plan, local_players(given, plan), tmp_path / "t.jsonl", broker)
    assert result.allocation == fairwire.play(given).allocation
    assert 2 <= (tmp_path / "t.jsonl").read_text().count('"event":"halt"') <= 4
    assert fairwire.verify(tmp_path / "t.jsonl").allocation == result.allocation


class NeverCalls(Strategy):
    def answer(self, query):
        if query.type == "call":
            return [False] * len(query.cuts)
        return None if query.type == "stop" else super().answer(query)


class Jumps(NeverCalls):
    def answer(self, query):
        if query.type == "halve":
            return [self.rng.choice([knife, 1]) for knife in query.knives]
        return super().answer(query)


@both
@pytest.mark.parametrize("kind", [NeverCalls, Jumps])
def test_awkward_players_cost_the_honest_nothing_and_the_run_ends(protocol, kind):
    for seed in range(15):
        valuations = random_valuations(Random(seed), 3)
        given = scenario(protocol, valuations, step=0.1, seed=seed)
        assert_promises(protocol, play(given, p0=kind), valuations, [1, 2])
        assert_promises(protocol, play(given, p0=kind, p2=kind), valuations, [1])
        assert_promises(protocol, play(given, p0=kind, p1=kind, p2=kind), valuations, [])


def watch_ticks(seen, then=lambda message, to: [0]):
    def weather(topic, payload, to):
        message = msgpack.unpackb(payload) if payload else {}
        if to in ("p0", "referee") and message.get("type") in ("tick", "hand"):
            seen.append(message | {"at": asyncio.get_running_loop().time(), "topic": topic})
        return then(message, to)

    return weather


def test_ticks_do_not_drift_when_each_takes_time():
    def slowly(message, to):
        asyncio.get_running_loop()._now += 0.001
        return [0]

    ticks = []
    play(scenario("dubins-spanier", [constant([0, 1])] * 2), watch_ticks(ticks, slowly))
    ticks = [tick for tick in ticks if tick["type"] == "tick"]
    assert [tick["knife"] for tick in ticks] == pytest.approx([n / 100 for n in range(1, 76)])
    assert ticks[-1]["at"] - ticks[0]["at"] == pytest.approx(74 * 0.02, abs=0.003)
    assert all(0.017 < b["at"] - a["at"] < 0.023 for a, b in pairwise(ticks))


def test_a_paused_player_responds_to_the_newest_tick_only():
    def paused(message, to):
        wake = 1 - asyncio.get_running_loop().time()
        return [max(wake, 0) if to == "p1" and message.get("type") == "tick" else 0]

    seen = []
    play(
        scenario("stromquist", [constant([1])] * 3, tick=0.01, step=0.001),
        watch_ticks(seen, paused),
    )
    assert next(each["number"] for each in seen if each["topic"].endswith("/p1")) >= 100


@pytest.mark.parametrize("tick", [0, 0.0001])
def test_a_stop_is_heard_while_ticks_go_at_full_rate(tick):
    seen = []
    given = scenario("dubins-spanier", [constant([1, 0])] * 2, tick=tick, step=0.0001)
    play(given, watch_ticks(seen))
    assert 0.25 <= max(each["knife"] or 0 for each in seen) < 0.253


def test_a_halt_off_the_track_does_not_verify(tmp_path):
    play(scenario("dubins-spanier", JUMPY), transcript=(path := tmp_path / "t.jsonl"))
    lines = path.read_text().splitlines()
    lines[1] = json.dumps(json.loads(lines[1]) | {"step": 0})
    path.write_text("\n".join(lines))
    with pytest.raises(fairwire.FairwireError, match="line 2: the knife cannot have halted"):
        fairwire.verify(path)


@both
def test_a_player_who_slows_the_knife_is_named_and_left_behind(protocol, tmp_path):
    def dawdling(message, to):
        return [0.45 * (to == "p1" and message.get("type") == "tick")]

    seen, given = [], scenario(protocol, JUMPY, tick=0, step=0.002)
    result = play(given, watch_ticks(seen, dawdling), tmp_path / "t")
    assert [delay.player for delay in result.delays] == ["p1"] and result.faults == ()
    assert seen[-1]["at"] < 5 and result.allocation == play(given).allocation
    assert fairwire.verify(tmp_path / "t").delays == result.delays
    assert play(given, lambda *_: [0.1]).delays is None  # all are equally far away
