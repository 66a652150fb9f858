"""Agents of one version under the referee of the other."""

from random import Random

import pytest

from rig import money
from tests.released.games import PROTOCOLS, assert_right, game


@pytest.mark.parametrize("protocol", PROTOCOLS)
@pytest.mark.parametrize("older", ["agents", "referee"])
def test_they_play_together(rig, mosquitto, released, today, older, protocol):
    agents, referee = (released, today) if older == "agents" else (today, released)
    given = game(protocol)
    for player in given["players"]:
        valuation = rig.write(f"{player['name']}.json", player["valuation"])
        agents.start(
            "agent", "--name", player["name"], "--valuation", valuation, "--broker", mosquitto
        )
    run = referee.fairwire("referee", rig.write("s.json", given), "--broker", mosquitto, "--json")
    assert_right(protocol, run.result())


def test_released_parties_play_on_todays_embedded_broker(rig, released):
    given = rig.write("s.json", game("stromquist"))
    run = released.fairwire("run", given, "--broker", rig.embedded().url, "--json")
    assert_right("stromquist", run.result())


def test_todays_agent_passes_the_released_kit(released, today):
    agent = [today.python, "-m", "fairwire", "agent"]
    done = released.fairwire("conform", "--honest", "--startup", 30, "--timeout", 10, "--", *agent)
    assert done.status == 0, done.out


@pytest.mark.parametrize(("protocol", "lost"), [("stromquist", "halt"), ("negotiation", "deal")])
def test_released_agents_are_brought_back_in_step(rig, mosquitto, released, today, protocol, lost):
    """The referee dies in the audit, and its transcript has lost what the agents remember."""
    rig.write("stalling.py", STALLING)
    given = game(protocol)
    agents = [
        released.start(
            *("agent", "--name", player["name"], "--strategy", "stalling.py:Stalling"),
            *("--valuation", rig.write(player["name"], player["valuation"]), "--broker", mosquitto),
        )
        for player in given["players"]
    ]
    play = ["referee", rig.write("s.json", given), "--broker", mosquitto, "--transcript", "t"]
    referee = today.start(*play)
    agents[0].says("audited")
    referee.kill()
    data = (path := rig.folder / "t").read_bytes()
    path.write_bytes(data[: data.rindex(b'{"event":"%s"' % lost.encode())])
    assert_right(protocol, today.fairwire(*play, "--resume", "--json").result())
    assert today.fairwire("verify", path).status == 0


STALLING = """
import sys, time, fairwire
class Stalling(fairwire.Strategy):
    audited = False
    def answer(self, query):
        if query.type in ("evaluate", "appraise") and not self.audited:
            self.audited = True
            print("audited", file=sys.stderr, flush=True)
            time.sleep(2)
        return self.honest(query)
"""


@pytest.mark.parametrize("protocol", money.PROTOCOLS)
def test_released_agents_play_the_procedures_with_bids(rig, mosquitto, released, today, protocol):
    given = money.money_market(Random(protocol), protocol, 2)
    for player in given["players"]:
        valuation = rig.write(f"{player['name']}.json", player["valuation"])
        released.start(
            "agent", "--name", player["name"], "--valuation", valuation, "--broker", mosquitto
        )
    run = today.fairwire("referee", rig.write("s.json", given), "--broker", mosquitto, "--json")
    money.assert_promises(given, run.result())
