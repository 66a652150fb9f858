"""A scenario and all that goes wrong while it is played, drawn from one seed.

No honest player is kept away for as long as `timeout`, and no referee for as long as `reconnect`.
So every schedule must end in a division, and with no honest player blamed.
"""

from dataclasses import dataclass, field
from random import Random

from fairwire.protocols.catalogue import PROCEDURES
from rig import money
from rig.enumeration import market, random_market
from rig.exact_cakes import random_valuations, scenario
from rig.simulator.network import Line

TIMEOUT = 10  # the default


@dataclass(frozen=True)
class Mishap:
    """It strikes when the parties have sent `after` messages in all, or one of type `after`."""

    after: int | str
    kind: str  # "partition", "disconnection", "restart" or "power cut"
    victim: str  # a player, "referee" or "broker"
    seconds: float
    cut: object = None  # of a power cut: from the transcript's bytes, how many are left


@dataclass(frozen=True)
class Schedule:
    seed: int
    scenario: dict
    lines: dict = field(default_factory=dict)  # by party
    service: float = 0.0  # seconds that the broker spends on a message
    largest: float = float("inf")
    mishaps: tuple = ()

    @property
    def lossless(self):
        return not self.mishaps and not any(line.loss for line in self.lines.values())


def draw(seed, protocol=None):
    rng = Random(seed)
    procedure = PROCEDURES.get(protocol) or list(PROCEDURES.values())[seed % len(PROCEDURES)]
    given = _scenario(rng, procedure)
    players = [player["name"] for player in given["players"]]
    if len(players) > 1 and rng.random() < 0.2:
        rng.choice(given["players"])["strategy"] = rng.choice(["silent", "garbled", "random"])
    stormy = rng.random() < 0.4
    lines = {party: _line(rng, stormy) for party in [*players, "referee"]}
    service = rng.choice([0, 0, 0.001, 0.01]) if len(players) < 20 else rng.choice([0.01, 0.1])
    # One player is unlucky at most once, or her absences could add up to more than `timeout`.
    victims = rng.sample([*players[:3], "referee", "referee", "broker"], rng.randint(0, 3))
    mishaps = tuple(_mishap(rng, victim) for victim in victims)
    return Schedule(seed, given, lines, service, mishaps=mishaps)


def _scenario(rng, procedure):
    players = procedure.players or rng.randint(2, 4)
    if "cake" in procedure.needs:
        if procedure.name == "even-paz" and rng.random() < 0.1:
            players = 60
        knife = {"tick": rng.choice([0, 0.05]), "step": rng.choice([0.02, 0.1])}
        return scenario(procedure.name, random_valuations(rng, players), **knife)
    if procedure.name in money.PROTOCOLS:
        return money.money_market(rng, procedure.name)
    language = "mixed" if procedure.name in ("central", "negotiation") else "additive"
    given = random_market(rng, language, min(players, 3), rng.randint(2, 4), chores=False)
    if procedure.name == "central" and rng.random() < 0.2:
        given = with_long_reveal(given, rng.choice([20_000, 100_000]))
    options = {"seed": rng.randrange(99), "objective": "utilitarian"}
    options |= {"rationality": rng.choice(["individual", "cooperative", "equitable"])}
    return given | {"protocol": procedure.name, "options": options | {"max_deals": 40}}


def with_long_reveal(given, size):
    """The first player's valuation becomes one that takes about `size` bytes to send."""
    goal = {"formula": f"{given['goods'][0]}{' ' * 9_980}", "weight": 1}
    wordy = {"type": "weighted-goals", "goals": [goal] * (size // 10_000)}
    others = [player["valuation"] for player in given["players"][1:]]
    return given | market(given["goods"], [wordy, *others])


def _line(rng, stormy):
    loss, repeats = (rng.choice([0, 0.02, 0.05]), rng.choice([0, 0.1])) if stormy else (0, 0)
    rate = rng.choice([float("inf"), float("inf"), 1e6, 125_000])
    return Line(rng.choice([0.001, 0.001, 0.02, 0.1]), rate, loss, repeats)


def _mishap(rng, victim):
    after = int(rng.choice([20, 60, 200]) * rng.random()) + 1
    if victim == "broker":
        return Mishap(after, "restart", victim, rng.uniform(0, 8))
    kinds = ["partition", "disconnection", "restart"]
    if victim != "referee":
        return Mishap(after, rng.choice(kinds), victim, rng.uniform(0, 3))
    kind, part = rng.choice([*kinds, "power cut", "power cut"]), rng.random() ** 0.5
    return Mishap(after, kind, victim, rng.uniform(0, 12), lambda data: int(part * len(data)))
