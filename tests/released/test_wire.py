"""Agents of one version under the referee of the other."""

import pytest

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
