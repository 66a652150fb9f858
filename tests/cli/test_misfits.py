"""What a command says when the file or an option does not fit the procedure."""

import json

import pytest

import fairwire as fw
from rig.processes import EXAMPLES

ROOMS = EXAMPLES / "rooms.csv"
RENT = ("--in-memory", "--protocol", "rent")


@pytest.mark.parametrize("typed", ["1200", "£1,200", "1.200,00 €", "1 200", " $1,200.00"])
def test_a_rent_as_people_type_it(typed):
    assert sum(fw.play(ROOMS, protocol="rent", rent=typed).payments.values()) == 1200


@pytest.mark.parametrize(
    ("typed", "message"), [("1,200", "could be 1.200 or 1200"), ("12%", "is not a sum of money")]
)
def test_a_rent_that_is_unclear(typed, message):
    with pytest.raises(fw.InputError, match=message):
        fw.play(ROOMS, protocol="rent", rent=typed)


@pytest.mark.parametrize(("rent", "broken"), [("1200", False), ("1300", True)])
def test_evaluate_takes_the_rent_from_the_command_line(rig, rent, broken):
    rooms = {"ann": ["attic"], "bob": ["garden room"], "cleo": ["box room"]}
    paid = {"ann": 450, "bob": 450, "cleo": 300}
    path = rig.write("a.json", {"allocation": rooms, "payments": paid})
    done = rig.fairwire("evaluate", ROOMS, path, "-o", f"rent={rent}", "--json")
    assert bool(json.loads(done.out)["broken_limits"]) == broken


def test_doubts_about_a_rent(rig):
    assert "with --protocol rent" in rig.fairwire("solve", ROOMS, "-o", "rent=1200").err
    assert "if you mean 1200" in rig.fairwire("run", ROOMS, *RENT, "-o", "rent=1.200").err
    assert "Raise a budget" in rig.fairwire("run", ROOMS, *RENT, "-o", "rent=9000").err
    parts = rig.write("p.csv", "who,a,b\nann,60%,40%\nbo,55%,45%")
    assert "has percentages" in rig.fairwire("run", parts, *RENT, "-o", "rent=90").err
    more = rig.write("m.csv", "who,a,b,Salary\nann,6,4,90\nbo,5,4,70")
    assert "rooms are a, b and Salary" in rig.fairwire("run", more, *RENT, "-o", "rent=9").err
    barred = rig.write("b.csv", "who,a,b\nann,6,conflict\nbo,5,4")
    assert "but without payments" in rig.fairwire("run", barred, *RENT, "-o", "rent=9").err


def test_only_negotiation_starts_from_what_is_owned(rig):
    swap, said = EXAMPLES / "swap.toml", "divides everything afresh"
    assert said in rig.fairwire("solve", swap).err
    assert said in rig.fairwire("run", swap, "--in-memory", "--protocol", "round-robin").err
    assert said not in rig.fairwire("run", swap, "--in-memory").err


def test_a_textbook_name_points_to_ours(rig):
    assert "'sealed-bids', or 'banach-knaster'" in rig.fairwire("protocols", "knaster").err
    assert "up to 32" in rig.fairwire("protocols", "envy-free").out


def test_what_the_terminal_explains(rig):
    done = rig.fairwire("run", ROOMS, *RENT, "-o", "rent=1200", "--report", "r.html")
    assert "Wrote the report to r.html" in done.err and "? does not" not in done.out
    assert "at least 20 (your bids less the rent, times 1/3)" in " ".join(done.out.split())
    assert "Left over: 1 of poetry" in rig.fairwire("solve", EXAMPLES / "courses.csv").out
    chores = fw.solve(EXAMPLES / "chores.csv", numbers="costs").explanations["ann"]
    assert chores.startswith("Your share costs you 5, no more than 1/3 of the whole (10)")
