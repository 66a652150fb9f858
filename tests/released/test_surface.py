"""Every public name, argument, flag, option and result key of the release is still there."""

import copy
import json

import pytest

from tests.released import surface
from tests.released.games import game
from tests.released.surface import breaks, lost_keys


def surface_of(version):
    return version.rig.spawn(version.python, surface.__file__).result()


def test_names_arguments_and_flags(released, today):
    assert breaks(surface_of(released), surface_of(today)) == []


def test_the_comparison_sees_each_kind_of_break(released):
    then = surface_of(released)
    now = copy.deepcopy(then)
    del now["fairwire.Result.to_svg"], now["$ fairwire run"]["-o"]
    now["fairwire.solve"]["objective"]["place"] = 2
    now["fairwire.load"]["strict"] = {"required": True}
    now["$ fairwire broker"]["--port"]["default"] = 1884
    assert breaks(then, now) == [
        "$ fairwire broker: the default of --port was 1883, and is 1884",
        "$ fairwire run has lost -o",
        "fairwire.Result.to_svg is gone",
        "fairwire.load now requires strict",
        "fairwire.solve: the place of objective was 1, and is 2",
    ]
    assert lost_keys({"a": [{"b": 1, "c": 2}], "d": 3}, {"a": [{"b": 0}]}) == ["/a/0/c", "/d"]


@pytest.mark.parametrize(
    "command",
    [
        "solve {examples}/estate.csv",
        "evaluate {examples}/estate.csv {examples}/estate-proposal.json",
        "protocols",
        "tournament honest --scenarios 2 --tastes 2",
        "conform --only 3.1 --startup 30 -- fairwire agent",
    ],
    ids=lambda command: command.split()[0],
)
def test_the_keys_that_commands_print(released, today, examples, command):
    name, *words = (word.format(examples=examples) for word in command.split())
    then, now = (each.fairwire(name, "--json", *words).result() for each in (released, today))
    assert lost_keys(then, now) == []


@pytest.mark.parametrize("protocol", ["banach-knaster", "dubins-spanier", "central", "negotiation"])
def test_options_keep_their_names_and_defaults(rig, released, today, protocol):
    given = rig.write("s.json", game(protocol) | {"options": {}})
    options = []
    for number, version in enumerate([released, today]):
        version.fairwire("run", given, "--in-memory", "--transcript", f"{number}.jsonl")
        heading = (rig.folder / f"{number}.jsonl").read_text("utf-8").splitlines()[0]
        options.append(json.loads(heading)["options"])
    assert options[1].items() >= options[0].items()


def test_wire_messages_keep_their_fields_and_demand_no_new_one(released, today):
    then, now = (each.fairwire("schema").result() for each in (released, today))
    assert lost_keys(then, now) == []
    for name, message in then["messages"].items():
        assert set(now["messages"][name]["required"]) <= set(message["required"]), name
