import asyncio

import msgpack
import pytest

from fairwire import PiecewiseConstant
from fairwire.agents.agent import Agent
from fairwire.agents.loading import make_strategy
from fairwire.agents.strategies import Strategy
from fairwire.agents.strategy_runner import StrategyRunner
from fairwire.broker import topics
from fairwire.broker.address import parse_url
from fairwire.broker.mqtt import MqttConnection
from fairwire.model.cake.piece import CAKE
from fairwire.protocols.cake.queries import Mark
from fairwire.protocols.messages import Answer, Ask, Invite
from rig.links import party, received


class Counting(Strategy):
    calls = 0

    def answer(self, query):
        self.calls += 1
        return self.calls / query.share


@pytest.fixture
async def referee(mosquitto):
    """A referee whose run `r` ann has joined."""
    strategy = StrategyRunner(make_strategy(Counting, PiecewiseConstant([1]), 0, "ann"))
    agent = Agent("ann", strategy, MqttConnection(parse_url(mosquitto)))
    agent.on_ready = (ready := asyncio.Event()).set
    serving = asyncio.create_task(agent.serve())
    await ready.wait()
    async with party(mosquitto, "referee") as link:
        assert await ask(link, Invite("r", 0, "even-paz", ("cake",))) == Answer("r", 0)
        yield link
    agent.stop()
    await serving


async def ask(link, message):
    link.send("ann", message)
    return await received(link)


async def test_a_repeated_query_does_not_run_the_strategy_again(referee):
    answers = [await ask(referee, Ask("r", number, Mark(CAKE, 1))) for number in (1, 1, 2, 1)]
    assert [answer.value for answer in answers] == [1, 1, 2, 1]


async def test_only_the_referee_of_a_run_is_answered(referee, mosquitto):
    async with party(mosquitto, "stranger") as stranger:
        assert (await ask(stranger, Ask("r", 1, Mark(CAKE, 1)))).code == "refused"
        assert (await ask(stranger, Invite("r", 0, "even-paz", ()))).code == "refused"
        assert (await ask(stranger, Ask("other", 1, Mark(CAKE, 1)))).code == "unknown-run"


async def test_an_agent_outlives_garbage_unknown_types_and_a_strategy_that_raises(referee):
    for payload in (b"\xc1", msgpack.packb({"type": "dance", "run": "r", "id": 1})):
        referee.connection.publish(topics.inbox("ann", "referee"), payload)
    assert (await received(referee)).code == "unsupported"
    assert "ZeroDivisionError" in (await ask(referee, Ask("r", 2, Mark(CAKE, 0)))).detail
    assert (await ask(referee, Ask("r", 3, Mark(CAKE, 1)))).value == 2
