"""A run of each kind among agent processes, and what must be true when it is over."""

from random import Random

import fairwire
from rig.enumeration import additive_market
from rig.exact_cakes import assert_fair, constant, scenario

CAKE = [constant([3, 1, 0, 2]), constant([1, 1, 4, 1]), constant([1, 0, 1, 5])]
_rng = Random(18)
ROWS = [[_rng.randint(1, 99) for _ in range(24)] for _ in range(3)]

# The scenario, and what a player's log shows when the run is in full swing.
PLAYS = {
    "queries": (scenario("selfridge-conway", CAKE), "Answer(run="),
    "knife": (scenario("stromquist", CAKE, tick=0.03), "Hand(run="),
    "deal": (additive_market(ROWS) | {"protocol": "negotiation"}, "Confirm(run="),
}

DAWDLER = """
import asyncio, fairwire
class Dawdler(fairwire.Strategy):
    async def answer(self, query):
        await asyncio.sleep({"trim": 0.4, "choose": 0.2, "accept": 0.05}.get(query.type, 0))
        return self.honest(query)
"""


class Play:
    """The players take their time, so that a fault can be aimed at the middle of the run."""

    def __init__(self, rig, kind, url, *, via=None, env=None):
        self.rig, self.kind, self.url, self.env = rig, kind, url, env
        self.given, self.sign = PLAYS[kind]
        rig.write("dawdler.py", DAWDLER)
        self.agents = [self.agent(seat, (via or {}).get(seat, url)) for seat in range(3)]
        for agent in self.agents:
            agent.says("is online")

    def agent(self, seat, url=None):
        valuation = self.rig.write(f"{seat}.json", self.given["players"][seat]["valuation"])
        flags = ["--valuation", valuation, "--strategy", "dawdler.py:Dawdler", "--log", "text"]
        return self.rig.start(
            "agent", "--name", f"p{seat}", "--broker", url or self.url, *flags, env=self.env
        )

    def referee(self, *more, url=None, timeout=60):
        flags = [
            "--broker",
            url or self.url,
            "--json",
            "--transcript",
            "t.jsonl",
            "-o",
            f"timeout={timeout}",
        ]
        return self.rig.start(
            "referee", self.rig.write("s.json", self.given), *flags, *more, env=self.env
        )

    def in_full_swing(self):
        for _ in range(2):
            self.agents[0].says(self.sign)

    def check(self, referee, faulty=()):
        result = referee.result(3 if faulty else 0)
        assert [fault["player"] for fault in result["faults"]] == [f"p{seat}" for seat in faulty]
        if self.kind != "deal":
            seats = set(range(3)) - set(faulty)
            assert_fair(result["allocation"], CAKE, envy_free=True, seats=seats)
        else:
            held = [good for bundle in result["allocation"].values() for good in bundle]
            assert (
                sorted(held) == sorted(self.given["goods"])
                and sum(result["payments"].values()) == 0
            )
            best = sum(map(max, *ROWS))
            assert faulty or (sum(result["utilities"].values()), result["optimal"]) == (best, True)
        assert (
            fairwire.verify(self.rig.folder / "t.jsonl").to_dict()["allocation"]
            == result["allocation"]
        )
        return result
