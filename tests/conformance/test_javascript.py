"""The JavaScript agent in examples/, which was written from the specification alone."""

import os
from random import Random

import pytest

import fairwire
from fairwire.protocols.catalogue import PROCEDURES
from rig import money
from rig.enumeration import Enumeration, random_market
from rig.exact_cakes import assert_fair, random_valuations, scenario
from rig.processes import EXAMPLES, need

pytestmark = pytest.mark.slow


@pytest.fixture
def node():
    if not (EXAMPLES / "js-agent" / "node_modules").exists():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run npm install in js-agent")
    return [need("node"), str(EXAMPLES / "js-agent" / "agent.js")]


def test_it_passes_the_kit(rig, node):
    flags = ["--honest", "--json", "--timeout", 20, "--startup", 60]
    cases = rig.fairwire("conform", *flags, "--", *node).result()["cases"]
    skipped = {each["note"] for each in cases if each["status"] == "skipped"}
    assert skipped == {"only with --thorough"}


@pytest.mark.parametrize("procedure", list(PROCEDURES.values()), ids=lambda each: each.name)
def test_it_plays_among_python_agents(node, procedure):
    rng, count = Random(procedure.name), procedure.players or 3
    if "cake" in procedure.needs:
        given = scenario(procedure.name, valuations := random_valuations(rng, count), tick=0)
    elif procedure.name in money.PROTOCOLS:
        given = money.money_market(rng, procedure.name, count)
    else:
        given = random_market(rng, "additive", count, 6, chores=False)
    for player in given["players"][::2]:
        player["command"] = node
    result = fairwire.run(given, protocol=procedure.name, allow_code=True)
    assert result.status == "complete" and all(verdict.held for verdict in result.promises)
    if "cake" in procedure.needs:
        promises = procedure.promises
        assert_fair(
            result.allocation, valuations, share=promises.share, envy_free=promises.envy_free
        )
    elif procedure.name in money.PROTOCOLS:
        money.assert_promises(given, result.to_dict())
    elif procedure.name == "negotiation":
        assert result.welfare == float(Enumeration(given).optimum("utilitarian"))
