import asyncio
import gc
import json
import os
import sys
import threading
from random import Random

import pytest

import fairwire
from fairwire.protocols.catalogue import PROCEDURES
from rig.exact_cakes import assert_fair, constant, random_valuations, scenario
from rig.processes import EXAMPLES, free_port

CAKES = [procedure for procedure in PROCEDURES.values() if "cake" in procedure.needs]


@pytest.mark.parametrize("procedure", CAKES, ids=lambda procedure: procedure.name)
def test_processes_give_the_same_division_as_memory(procedure):
    valuations = random_valuations(Random(7), procedure.players or 6)
    # How many ticks a random player sees, and so what she draws next, is a matter of timing.
    strategies = {} if "knives" in procedure.needs else {1: "random"}
    given = scenario(procedure.name, valuations, strategies, seed=3, tick=0.002)
    assert fairwire.run(given).allocation == fairwire.play(given).allocation


async def test_runs_at_once_with_the_same_names_do_not_disturb_each_other(broker):
    cakes = [random_valuations(Random(seed), 8) for seed in range(3)]
    given = [scenario("banach-knaster", valuations) for valuations in cakes]
    results = await asyncio.gather(*(fairwire.run_async(each, broker=broker) for each in given))
    for result, valuations in zip(results, cakes, strict=True):
        assert result.status == "complete"
        assert_fair(result.allocation, valuations)


def test_awkward_names_work(broker):
    names = ["Mary Ann", "zoë", "a/b", "+", "#", "$SYS", "100%", "a%2Fb", "[red]", "李"]
    given = fairwire.Scenario("even-paz", dict.fromkeys(names, constant([1])))
    assert fairwire.run(given, broker=broker).utilities == pytest.approx(dict.fromkeys(names, 0.1))


def test_each_player_has_a_process_that_holds_her_valuation_alone(tmp_path):
    class Snooping(fairwire.PiecewiseConstant):
        def mark(self, piece, value):
            gc.unfreeze()
            held = [each for each in gc.get_objects() if type(each).__name__ == "Snooping"]
            heavy = [name for name in ("aiohttp", "highspy") if name in sys.modules]
            seen = [[each.weights for each in held], heavy]
            (tmp_path / str(os.getpid())).write_text(json.dumps(seen))
            return super().mark(piece, value)

    fairwire.run(fairwire.Scenario("even-paz", {f"p{n}": Snooping([n]) for n in (1, 2, 3)}))
    seen = {int(path.name): json.loads(path.read_text()) for path in tmp_path.iterdir()}
    assert sorted(seen.values()) == [[[[n]], []] for n in (1, 2, 3)]
    assert os.getpid() not in seen


def test_a_plain_script_needs_no_guard_and_may_use_lambdas(rig):
    script = rig.write(
        "plain.py",
        "import math, fairwire as fw\n"
        "print('once')\n"
        "players = {'a': fw.Density(lambda x: 2 * x), 'b': fw.Cumulative(lambda x: math.sqrt(x))}\n"
        "print(round(fw.run(fw.Scenario('cut-and-choose', players)).allocation['b'][0][1], 9))\n",
    )
    done = rig.spawn(sys.executable, script).finish()
    assert (done.out, done.err, rig.alive()) == ("once\n0.707106781\n", "", [])


async def test_the_plain_calls_work_inside_a_running_loop_as_in_a_notebook():
    path = EXAMPLES / "birthday.toml"
    assert fairwire.run(path).allocation == fairwire.play(path).allocation != {}


def test_a_valuation_that_cannot_travel_is_named():
    lock = threading.Lock()
    players = {"ann": fairwire.Density(lambda x: 1 + lock.locked())}
    with pytest.raises(fairwire.InputError, match="player 'ann': cannot be sent"):
        fairwire.run(fairwire.Scenario("even-paz", players))


def test_an_unreachable_broker_is_an_error_and_leaves_no_transcript(tmp_path):
    with pytest.raises(fairwire.BrokerError, match="cannot reach"):
        url = f"mqtt://127.0.0.1:{free_port()}"
        fairwire.run(EXAMPLES / "birthday.toml", broker=url, transcript=tmp_path / "t.jsonl")
    assert not list(tmp_path.iterdir())


def test_every_public_name_is_there():
    assert all(getattr(fairwire, name).__doc__ for name in fairwire.__all__)
