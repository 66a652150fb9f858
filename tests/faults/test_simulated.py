"""The real referee and agents under seeded faults. See `rig/simulator`."""

from collections import Counter
from random import Random

import pytest

from rig.enumeration import additive_market
from rig.exact_cakes import constant, random_valuations, scenario
from rig.simulator.network import Line
from rig.simulator.oracle import judge
from rig.simulator.schedules import Mishap, Schedule, draw, with_long_reveal
from rig.simulator.world import World

MEGABIT = Line(0.02, rate=125_000)
CAKE = [constant([3, 1, 0, 2]), constant([1, 1, 4, 1]), constant([1, 0, 1, 5])]
MARKET = additive_market([[1, 9, 1, 4], [9, 1, 2, 4], [2, 2, 9, 5]])


@pytest.fixture
def survives(tmp_path):
    def play(schedule):
        judge(world := World(schedule, tmp_path / f"{schedule.seed}.jsonl").play())
        return world

    return play


@pytest.mark.parametrize("first", range(0, 360, 60))
def test_any_schedule(survives, first):
    for seed in range(first, first + 60):
        try:
            survives(draw(seed))
        except AssertionError as error:
            error.add_note(f"to repeat it: python -m rig.simulator --seed {seed}")
            raise


def test_a_crowd_on_a_slow_broker_is_not_blamed_and_is_hardly_asked_twice(survives):
    given = scenario("even-paz", random_valuations(Random(1), 300))
    world = survives(Schedule(0, given, service=0.02))
    marks = Counter(each.message["id"] for each in world.sent if each.message["type"] == "mark")
    assert marks.total() < 1.02 * len(marks)


@pytest.mark.parametrize("narrow", ["p0", "referee"])
def test_a_long_reveal_over_a_narrow_link(survives, narrow):
    given = with_long_reveal(MARKET, 650_000) | {"protocol": "central"}
    assert survives(Schedule(0, given, {narrow: MEGABIT})).ended_at < 8  # it takes 5.2 s to send


def test_a_knife_resumed_from_before_its_halt(survives):
    cut = Mishap("evaluate", "power cut", "referee", 1, lambda data: data.index(b'{"event":"halt"'))
    # With her ticks lost, the caller is not heard, and the knife halts elsewhere the second time.
    deaf = Mishap("hand", "partition", "p0", 2.5)
    survives(Schedule(0, scenario("stromquist", CAKE), mishaps=(deaf, cut)))


def test_a_negotiation_resumed_without_its_last_deal(survives):
    cut = Mishap("appraise", "power cut", "referee", 1, lambda d: d.rindex(b'{"event":"deal"'))
    survives(Schedule(0, MARKET | {"protocol": "negotiation"}, mishaps=(cut,)))


def test_a_reveal_that_takes_longer_than_the_timeout_to_send(survives):
    given = with_long_reveal(MARKET, 650_000) | {"protocol": "central"}
    survives(Schedule(0, given, {"p0": Line(0.02, rate=55_000)}))


def test_silent_players_do_not_hold_up_those_behind_them(survives):
    given = scenario("even-paz", [CAKE[0]] * 600, dict.fromkeys(range(598), "silent"))
    assert survives(Schedule(0, given)).ended_at < 13


def test_a_referee_who_is_away_between_two_players_first_polls(survives):
    away = Mishap("quote", "disconnection", "referee", 15)
    slow = {"p1": Line(0.1), "referee": Line(rate=10_000)}  # so that only the first poll leaves
    survives(Schedule(0, MARKET | {"protocol": "negotiation"}, slow, mishaps=(away,)))


def test_losses_on_a_broker_too_slow_for_the_last_tries(survives):
    assert survives(draw(13387, "even-paz")).result.faults == ()
