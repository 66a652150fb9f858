import msgpack

import fairwire as fw
from fairwire.protocols.messages import Answer
from rig.links import party, received
from rig.processes import EXAMPLES


async def test_proposals_travel_from_player_to_player_and_the_referee_hears_no_value(broker):
    traffic = []
    async with party(broker, "listener") as listener:
        deliver = listener.connection.on_message

        def overhear(topic, payload):
            if "/listener/" in topic:
                deliver(topic, payload)
            else:
                to, sender = (name.partition("~")[0] for name in topic.split("/")[-2:])
                traffic.append((sender, to, msgpack.unpackb(payload)))

        async def catch_up():
            listener.send("listener", Answer("r", 1))
            await received(listener)

        listener.connection.on_message = overhear
        listener.connection.subscribe("fairwire/1/inbox/+/+")
        await catch_up()
        result = await fw.run_async(EXAMPLES / "swap.toml", broker=broker, audit=False)
        await catch_up()

    def routes(*kinds):
        return {(sender, to) for sender, to, message in traffic if message["type"] in kinds}

    assert (result.welfare, result.optimal) == (36, True)
    assert result.payments == {"ann": 2, "bob": -1, "cleo": -1}
    assert routes("propose") == {("ann", "bob"), ("ann", "cleo")}
    assert routes("confirm") == {(player, "referee") for player in result.players}
    assert not any("referee" in route for route in routes("quote", "propose"))
    assert {message.get("value") for _, to, message in traffic if to == "referee"} <= {None, False}


def test_the_terminal_shows_deals_balances_welfare_and_the_optimum(rig):
    out = " ".join(rig.fairwire("run", EXAMPLES / "swap.toml").out.split())
    for part in ("bob gives desk to ann", "ann pays 2 36", "optimum is 36. The deals reach it"):
        assert part in out
