"""Brokers that die, and links that lose, repeat or fall silent."""

import asyncio
from random import Random

import pytest

from rig.relay import relay
from tests.faults.plays import PLAYS, Play

QUICK_TO_NOTICE = {"FAIRWIRE_KEEPALIVE": "2"}


@pytest.mark.parametrize("kind", PLAYS)
def test_the_broker_is_killed_and_restarted(rig, kind):
    broker = rig.mosquitto()
    play = Play(rig, kind, broker.url)
    referee = play.referee()
    play.in_full_swing()
    broker.kill()
    for agent in play.agents:
        agent.says("no connection")
    assert referee.popen.poll() is None
    again = rig.mosquitto(broker.port, "allow_anonymous true\nlog_type all\n")
    if kind != "queries":
        for _ in play.agents:
            again.says(" 0 fairwire/1/broadcast/")  # the broker's note of a subscription
    play.check(referee)


def test_a_broker_that_stays_away_aborts_the_run_and_blames_nobody(rig):
    broker = rig.mosquitto()
    play = Play(rig, "queries", broker.url)
    referee = play.referee("-o", "reconnect=3", timeout=2)
    play.in_full_swing()
    broker.kill()
    result = referee.result(1)
    assert "lost the broker" in result["reason"] and result["faults"] == []
    rig.mosquitto(broker.port)
    play.check(play.referee("--resume"))


@pytest.mark.parametrize("kind", PLAYS)
@pytest.mark.slow
async def test_a_tenth_of_the_messages_lost_and_a_tenth_repeated(rig, mosquitto, kind):
    rng = Random(19)
    async with relay(mosquitto, copies=lambda: rng.choice([0, 2, *[1] * 8])) as lossy:
        play = await asyncio.to_thread(
            Play, rig, kind, mosquitto, via=dict.fromkeys(range(3), lossy.url)
        )
        await asyncio.to_thread(play.check, play.referee())


@pytest.mark.slow
async def test_a_players_link_goes_silent_and_both_sides_notice(rig, mosquitto):
    async with relay(mosquitto) as link:
        play = await asyncio.to_thread(
            Play, rig, "queries", mosquitto, via={1: link.url}, env=QUICK_TO_NOTICE
        )
        referee = play.referee()
        await asyncio.to_thread(play.in_full_swing)
        link.silent = True
        await asyncio.to_thread(referee.says, "p1 went offline")
        await asyncio.to_thread(play.agents[1].says, "no connection")
        link.heal()
        await asyncio.to_thread(play.check, referee)


async def test_the_referees_own_silent_link_is_no_players_fault(rig, mosquitto):
    async with relay(mosquitto) as link:
        play = await asyncio.to_thread(Play, rig, "queries", mosquitto, env=QUICK_TO_NOTICE)
        referee = play.referee("--log", "text", url=link.url, timeout=2)
        await asyncio.to_thread(play.in_full_swing)
        link.silent = True
        await asyncio.to_thread(referee.says, "no connection")
        link.heal()
        await asyncio.to_thread(play.check, referee)
