import asyncio
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fairwire import InputError
from fairwire.broker import topics
from fairwire.broker.address import Address, parse_url, parse_urls, spread
from fairwire.broker.mqtt import MqttConnection
from fairwire.broker.retries import Requester
from fairwire.broker.round_trips import RoundTrips
from fairwire.protocols.messages import Answer, End
from rig.exact_cakes import constant
from rig.links import party, received

names = st.text(st.sampled_from("a/+#%2F $é~") | st.characters(codec="utf-8"), min_size=1)


@given(names, names)
def test_no_name_can_alter_a_topic(to, sender):
    topic = topics.inbox(to, sender)
    assert topic.count("/") == 4 and not set(topic) & set("+#\0")
    assert topics.parse(topic) == ("inbox", to, sender)


def test_a_name_has_one_spelling_in_a_topic():
    assert topics.parse("fairwire/1/inbox/bob/%61nn") is None


def test_broker_urls():
    assert parse_url("mqtt://[::1]") == Address("::1", 1883)
    assert parse_url("localhost:7") == Address("localhost", 7)
    assert str(parse_url("wss://ann@localhost/x")) == "wss://localhost:443/x"
    with pytest.raises(InputError, match="must not hold a password") as caught:
        parse_url("mqtt://ann:se/cret@localhost")
    assert "cret" not in str(caught.value)
    for url in ("http://localhost", "mqtt://", "mqtt://localhost:99999", "mqtt://localhost:x"):
        with pytest.raises(InputError, match="not a broker URL"):
            parse_url(url)


async def test_a_request_is_repeated_until_the_one_who_was_asked_answers(broker):
    async with party(broker, "referee") as referee, party(broker, "ann") as ann:
        requester, outcome = Requester(referee), asyncio.get_running_loop().create_future()
        requester.post("ann", request := End("r", 1, "complete"), 60, outcome.set_result)
        assert [await received(ann), await received(ann)] == [request, request]
        requester.hear("bob", Answer("r", 1, "forged"))
        requester.hear("ann", Answer("r", 1, "real"))
        requester.hear("ann", Answer("r", 1, "again"))
        assert (await outcome).value == "real"


async def test_a_large_message_arrives_whole(broker):
    async with party(broker, "ann") as ann, party(broker, "bob") as bob:
        for number in range(8):
            ann.send("bob", Answer("r", number, "x" * 900_000))
        for _ in range(8):
            assert (await received(bob)).size > 900_000  # each is announced
            assert len((await received(bob)).value) == 900_000


@pytest.mark.parametrize("end", ["terminate", "kill"])
async def test_presence_is_retained_and_ends_with_the_agent(rig, broker, end):
    agent = rig.agent("ann", constant([1]), broker)
    agent.says("online")
    async with party(broker, "watcher") as watcher:
        watcher.watch_presence(lambda *news: watcher.inbox.put_nowait(news))
        assert "cake" in (await received(watcher)).supports
        getattr(agent.popen, end)()
        while await received(watcher) is not None:
            pass
    async with party(broker, "latecomer") as late:
        late.watch_presence(lambda *news: late.inbox.put_nowait(news))
        late.send("latecomer", Answer("r", 1))
        assert await received(late) == Answer("r", 1)


def test_several_urls_are_nodes_over_which_parties_spread():
    nodes = parse_urls("mqtt://a, mqtt://b:7,mqtt://c,mqtt://a,")
    assert nodes == (Address("a", 1883), Address("b", 7), Address("c", 1883))
    orders = [spread(nodes, f"p{number}") for number in range(300)]
    assert all(set(order) == set(nodes) for order in orders)
    assert all(70 < [order[0] for order in orders].count(node) < 130 for node in nodes)
    with pytest.raises(InputError, match="must not hold a password") as caught:
        parse_urls("mqtt://a,mqtt://ann:se,cret@b")
    assert "cret" not in str(caught.value)


def test_lost_and_doubled_messages_do_not_pass_for_a_slow_network():
    rng, trips, longest = Random(1), RoundTrips(), []
    for request in range(2000):
        lost, patience = rng.random() < 0.2, trips.patience("ann", request / 10)
        trips.measured("ann", request, 0.005 + patience * lost, repeated=lost)
        if rng.random() < 0.2:
            trips.answered_again("ann", request, request / 10)
        longest.append(patience)
    assert sum(longest) / len(longest) < 0.5


async def test_a_hang_up_before_the_subscription_is_granted_is_not_sat_out(monkeypatch):
    """It took the whole of the handshake's 5 s, where clause 1.6 allows 3 s to be back."""
    monkeypatch.setattr("fairwire.broker.client._HANDSHAKE", 3600)
    visits = asyncio.Queue()

    async def hanging_up(reader, writer):
        await reader.read(1000)
        writer.write(b"\x20\x02\x00\x00")  # CONNACK
        visits.put_nowait((await reader.read(1000))[:1])
        writer.close()

    async with await asyncio.start_server(hanging_up, "127.0.0.1", 0) as server:
        connection = MqttConnection(Address(*server.sockets[0].getsockname()), patience=60)
        connection.filters = {"a"}
        opening = asyncio.create_task(connection.open())
        async with asyncio.timeout(30):
            assert [await visits.get(), await visits.get()] == [b"\x82"] * 2  # SUBSCRIBE
        opening.cancel()
        await asyncio.wait([opening])
