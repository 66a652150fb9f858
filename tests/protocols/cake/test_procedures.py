"""Every cake procedure against its own declaration, judged in exact fractions."""

import json
import math
from fractions import Fraction
from random import Random

import pytest

import fairwire
from fairwire.protocols.cake.resource import Cake
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.plan import make_plan
from fairwire.protocols.verdicts import judged
from fairwire.protocols.view import View
from fairwire.report.terminal import catalogue
from rig.exact_cakes import assert_fair, constant, random_valuations, scenario, worth
from tests.inputs import cases

FORMS = [
    pytest.param(
        procedure, switch | {"step": 0.1}, promises, id="-".join([procedure.name, *switch])
    )
    for procedure in PROCEDURES.values()
    if "cake" in procedure.needs
    for switch, promises in [
        ({}, procedure.promises),
        *(({on: True}, it.promises or procedure.promises) for on, it in procedure.variants.items()),
    ]
]
every_form = pytest.mark.parametrize(("procedure", "switch", "promises"), FORMS)


def trials(procedure):
    """Fewer where a run solves programs; test_envy_free.py has many more."""
    return 30 if procedure.name == "envy-free" else 100 if "knives" in procedure.needs else 300


def assert_promises(result, valuations, promises, seats=None):
    allocation = result.allocation
    assert_fair(
        allocation, valuations, share=promises.share, envy_free=promises.envy_free, seats=seats
    )
    if promises.contiguous:
        assert all(len(piece) <= 1 for piece in allocation.values())
    visible_cuts = sum(map(len, allocation.values())) - 1
    assert visible_cuts <= result.cuts
    assert not promises.cuts or result.cuts <= promises.cuts.most(len(valuations))
    assert all(verdict.held for verdict in result.promises)


def test_the_declarations_match_the_table_in_the_lecture_notes():
    assert set(catalogue.rows()) >= {
        ("cut-and-choose", "2", "envy-free", "yes", "n - 1"),
        ("steinhaus", "3", "proportional", "no", "3"),
        ("banach-knaster", "any", "proportional", "yes", "n - 1"),
        ("  -o trimmings=true", "any", "proportional", "no", "n(n + 1)/2 - 2"),
        ("even-paz", "any", "proportional", "yes", "n - 1"),
        ("selfridge-conway", "3", "envy-free", "no", "5"),
        ("dubins-spanier", "any", "proportional", "yes", "n - 1"),
        ("stromquist", "3", "envy-free", "yes", "n - 1"),
        ("four-with-three-cuts", "4", "1/6 each", "yes", "n - 1"),
    }


@every_form
def test_honest_players_get_every_promise(procedure, switch, promises):
    rng = Random(procedure.name)
    for _ in range(trials(procedure)):
        valuations = random_valuations(rng, procedure.players or rng.randint(1, 8))
        result = fairwire.play(scenario(procedure.name, valuations, **switch))
        assert result.status == "complete"
        assert_promises(result, valuations, promises)


@every_form
@pytest.mark.parametrize("others", [["random"], ["random", "silent", "crashing", "garbled"]])
def test_one_honest_player_keeps_her_guarantee(procedure, switch, promises, others):
    rng = Random(procedure.name)
    for seed in range(trials(procedure)):
        valuations = random_valuations(rng, procedure.players or rng.randint(2, 7))
        honest = seed % len(valuations)
        strategies = {seat: rng.choice(others) for seat in range(len(valuations)) if seat != honest}
        result = fairwire.play(
            scenario(procedure.name, valuations, strategies, seed=seed, **switch)
        )
        assert_promises(result, valuations, promises, seats=[honest])
        assert {fault.player for fault in result.faults} == {
            f"p{seat}" for seat, strategy in strategies.items() if strategy != "random"
        }


@every_form
@pytest.mark.parametrize("case", cases("cake"), ids=lambda case: case["why"])
def test_hard_cases(procedure, switch, promises, case):
    for turn in range(3):
        rows = (case["weights"] * 3)[turn : turn + (procedure.players or 3)]
        valuations = [constant(row) for row in rows]
        given = scenario(procedure.name, valuations, **switch)
        if worthless := [seat for seat, row in enumerate(rows) if not any(row)]:
            assert case["refused"]
            with pytest.raises(fairwire.InputError, match=f"'p{worthless[0]}'.*worth nothing"):
                fairwire.play(given)
        else:
            assert_promises(fairwire.play(given), valuations, promises)


@every_form
def test_the_steepest_valuations_allowed_keep_the_promises(procedure, switch, promises):
    rng = Random(4)
    for _ in range(20):
        start = rng.uniform(0.5, 0.99)
        valuations = [
            constant([0, 1, 0]) | {"breaks": [0, start, start + rng.uniform(1e-6, 2e-6), 1]}
            for _ in range(procedure.players or 5)
        ]
        result = fairwire.play(scenario(procedure.name, valuations, **switch))
        assert_promises(result, valuations, promises)


def moves(tmp_path, protocol, *rows):
    path = tmp_path / "run.jsonl"
    result = fairwire.play(scenario(protocol, map(constant, rows), audit=False), transcript=path)
    lines = [json.loads(line) for line in path.read_text().splitlines()]
    asked = [f"{line['player']} {line['query']['type']}" for line in lines if "query" in line]
    return result, ", ".join(asked)


@pytest.mark.parametrize(
    ("second", "third", "expected"),
    [
        ([1, 1, 0], [1, 0, 0], "p0 cut, p1 label, p2 choose, p1 choose"),
        ([1, 0, 0], [1, 1, 0], "p0 cut, p1 label, p2 label, p1 choose, p2 choose"),
        ([1, 0, 0], [0, 0, 1], "p0 cut, p1 label, p2 label, p1 cut, p2 choose"),
    ],
)
def test_steinhaus_passes_and_labels_in_order(tmp_path, second, third, expected):
    assert moves(tmp_path, "steinhaus", [1], second, third)[1] == expected


def test_steinhaus_reassembles_the_rest_around_the_middle_piece(tmp_path):
    result, _ = moves(tmp_path, "steinhaus", [1], [1, 0, 0], [0, 0, 1])
    assert result.allocation["p2"] == ((1 / 6, 1 / 3), (2 / 3, 1))


def test_four_with_three_cuts_asks_for_no_other_marks(tmp_path):
    result, asked = moves(tmp_path, "four-with-three-cuts", [1], [1, 0], [1, 0], [1, 0])
    assert asked.count("cut") == result.cuts == 3
    assert {move.split()[1] for move in asked.split(", ")} == {"cut", "label", "choose"}


def test_trimmings_go_back_into_the_cake():
    valuations = [constant([1]), constant([1, 0, 0]), constant([0, 0, 1])]
    result = fairwire.play(scenario("banach-knaster", valuations, trimmings=True))
    assert result.allocation["p1"] == (pytest.approx((2 / 9, 1 / 3)),)
    assert len(result.allocation["p0"]) == 2


@pytest.mark.parametrize("count", [1, 2, 3, 4, 5, 8, 9, 31, 33, 100])
def test_even_paz_takes_log_rounds(count):
    result = fairwire.play(scenario("even-paz", random_valuations(Random(count), count)))
    assert result.rounds == math.ceil(math.log2(count))
    assert result.queries <= count * result.rounds


@pytest.mark.parametrize("protocol", ["even-paz", "banach-knaster"])
@pytest.mark.slow
def test_two_thousand_players(protocol):
    rng = Random(5)
    valuations = [constant([rng.randint(1, 9) for _ in range(4)]) for _ in range(2000)]
    result = fairwire.play(scenario(protocol, valuations))
    assert_fair(result.allocation, valuations)
    assert result.audit_queries == 2000 == sum(map(len, result.values.values()))


def test_a_broken_promise_is_reported_as_broken():
    plan = make_plan("cut-and-choose", ["ann", "bob"], {}, Cake())
    pieces = {"ann": ((0, 0.1), (0.9, 1)), "bob": ((0.1, 0.9),)}
    bare = fairwire.Result(
        protocol="", status="complete", players=plan.players, allocation=pieces, cuts=2
    )
    row = {name: float(worth(constant([1]), piece)) for name, piece in pieces.items()}
    verdicts = judged(plan, bare, {name: View(name, row) for name in row}).promises
    assert [verdict.held for verdict in verdicts] == [False] * 4
    assert verdicts[0].detail == f"ann has 0.2, less than {Fraction(1, 2)}"
    assert [
        verdict.held for verdict in judged(plan, bare, {"bob": View("bob", row)}).promises[:2]
    ] == [None] * 2
