"""Tables as programs hold them, wherever a scenario or a valuation goes."""

import sys
from itertools import product

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fairwire as fw
from rig.processes import EXAMPLES

ROWS = [[5, 1, 2], [3, 4, 1]]
FRAME = pd.DataFrame(ROWS, index=["ann", "bob"], columns=["x", "y", "z"])


def values_of(source, **options):
    players = fw.load(source, **options).players
    return {player.name: player.valuation.values for player in players}


@pytest.mark.parametrize(
    "table",
    [
        FRAME,
        FRAME.astype(np.float32),
        FRAME.astype("Int64"),
        FRAME.reset_index(),
        FRAME.assign(Total=FRAME.sum(axis=1)),
        FRAME.assign(id=[7, 9]),
        FRAME.T.rename_axis("item"),
        FRAME.T.rename_axis(columns="player"),
        FRAME.stack().rename_axis(["player", "good"]).reset_index(name="bid"),
        FRAME.to_dict("index"),
        dict(FRAME.iterrows()),
        {name: fw.Additive(row) for name, row in FRAME.iterrows()},
        {"players": FRAME},
        [fw.Player(name, row) for name, row in FRAME.iterrows()],
        pl.DataFrame({"who": ["ann", "bob"], "x": [5, 3], "y": [1, 4], "z": [2, 1]}),
        fw.Scenario(None, FRAME),
        fw.Scenario(None, {"ann": np.array(ROWS[0]), "bob": ROWS[1]}, goods=FRAME.columns),
        fw.Scenario(None, [fw.Player("ann", ROWS[0]), fw.Player("bob", ROWS[1])], goods="xyz"),
    ],
)
def test_every_way_to_hold_one_table(table):
    assert values_of(table) == FRAME.to_dict("index")
    assert fw.solve(table, "utilitarian").allocation == {"ann": ("x", "z"), "bob": ("y",)}


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        np.array(ROWS, dtype=np.uint8),
        pd.DataFrame(ROWS),
        {np.int64(n): dict(enumerate(row)) for n, row in enumerate(ROWS)},
    ],
)
def test_numbers_as_names_become_their_digits(table):
    assert fw.play(table, protocol="round-robin").allocation == {"0": ("0", "2"), "1": ("1",)}
    assert fw.evaluate(table, {0: np.array([1]), 1: [0, 2]}).utilities == {"0": 1, "1": 4}


@pytest.mark.parametrize("name", ["estate", "courses", "chores", "rooms", "reviewers"])
@pytest.mark.parametrize("index_col", [None, 0])
def test_a_frame_from_a_file_is_that_file(name, index_col):
    path = EXAMPLES / f"{name}.csv"
    frame = pd.read_csv(path, index_col=index_col)
    assert values_of(frame) == values_of(path)
    assert fw.solve(frame).allocation == fw.solve(path).allocation


def test_no_total_or_orientation_is_found_by_chance():
    """A file with these numbers would be refused or turned."""
    for rows in ([[1, 2, 3], [2, 2, 4], [3, 4, 7]], [[70, 10, 50], [30, 90, 50]]):
        frame = pd.DataFrame(rows, columns=list("xyz"))
        assert [list(hers.values()) for hers in values_of(frame).values()] == rows


def test_options_for_reading():
    assert values_of(FRAME.T, rows="goods") == values_of(FRAME.to_dict(), rows="goods")
    assert values_of(FRAME.T, rows="goods") == FRAME.to_dict("index")
    assert values_of(FRAME, numbers="costs") == (-FRAME).to_dict("index")
    with pytest.raises(fw.InputError, match="give the option rows with the table"):
        fw.solve(fw.load(FRAME), rows="goods")


def test_a_missing_value_is_never_zero_in_silence():
    gaps = FRAME.where(FRAME != 5)
    with pytest.warns(UserWarning, match="1 value is missing.*'ann' for 'x'") as caught:
        assert fw.solve(gaps, "utilitarian").welfare == 9
    assert caught[0].filename == __file__
    assert fw.load(gaps, omitted="forbidden").players[0].forbidden == ("x",)


def test_whole_numbers_stay_exact_beside_a_column_of_floats():
    frame = pd.DataFrame({"house": [2**53 + 1, 2**53], "pen": [0.1, 0.2]})
    assert values_of(frame)["0"]["house"] == 2**53 + 1


def test_numbers_name_goods_in_every_language_and_limit():
    assert (
        fw.Additive({0: 3, 1: 4}).value([1]) == fw.Xor([(np.array([0, 1]), 4)]).value({0, 1}) == 4
    )
    players = [
        fw.Player(1, fw.BundleFunction(lambda bundle: 10 * (0 in bundle)), forbidden=np.array([2])),
        fw.Player(2, fw.Or([((0,), 3), ((1, 2), 5)])),
    ]
    scenario = fw.Scenario(None, players, goods=range(3))
    assert fw.solve(scenario, "utilitarian").allocation == {"1": ("0",), "2": ("1", "2")}
    doubled = fw.Scenario(None, np.eye(2), copies=pd.Series([2, 1]))
    assert fw.solve(doubled).allocation == {"0": ("0", "0"), "1": ("1",)}
    assert fw.Ranking(np.argsort([5, 1, 3])).goods == ("1", "2", "0")


def test_a_frame_reaches_player_processes():
    assert fw.run(FRAME, protocol="round-robin").utilities == {"ann": 7, "bob": 4}


def test_optima_of_random_arrays_by_enumeration():
    rng = np.random.default_rng(3)
    for table in rng.integers(0, 4, (40, 3, 3)):
        owners = product(range(3), repeat=3)
        best = max(min(table[p, np.array(who) == p].sum() for p in range(3)) for who in owners)
        assert fw.solve(table, "egalitarian").welfare == best


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fw.solve(None), "a scenario, or the path"),
        (lambda: fw.solve(3), "a scenario, or the path"),
        (lambda: fw.solve(np.ones(3)), "a row of values for each player"),
        (lambda: fw.solve(np.ones((0, 3))), "empty"),
        (lambda: fw.solve(np.zeros((2001, 1000))), "limit of 2,000,000 cells"),
        (lambda: fw.solve([[1, 2], [1]]), "row '0' has 2 and row '1' has 1"),
        (lambda: fw.solve(FRAME / 0), "player 'ann': the value of 'x' must be a finite"),
        (lambda: fw.solve(pd.concat([FRAME, FRAME])), "rows 1 and 3 are both named 'ann'"),
        (lambda: fw.solve({1: {"x": 1}, "1": {"x": 2}}), "both named '1'"),
        (lambda: fw.solve({"ann": {"x": 1, "y": "much"}}), "the value of 'y' must be a number"),
        (lambda: fw.Scenario(None, ROWS, goods=["x"]), "3 values cannot be for 1 good"),
        (lambda: fw.Additive(pd.Series([1, 2], index=["x", "x"])), "'x' appears twice"),
        (lambda: fw.Ranking(pd.Series({"x": 2, "y": 1})), "sort_values"),
        (lambda: fw.evaluate(FRAME, 3), "expected a table from players' names"),
    ],
)
def test_bad_tables_are_refused_with_their_cause(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


def test_pandas_is_not_needed(rig):
    code = """
import sys
sys.modules["pandas"] = None
import fairwire as fw, numpy
rows = fw.compare([[[1]]], "central")
print(fw.solve(numpy.eye(2)).welfare, fw.criteria.nash({"a": 2}), len(rows))
"""
    assert rig.spawn(sys.executable, "-c", code).finish().out == "1.0 2 1\n"


def test_whole_numbers_as_names_survive_reset_index():
    frame = pd.DataFrame(ROWS, index=[101, 102], columns=["x", "y", "z"])
    assert values_of(frame.reset_index()) == values_of(frame)
    with pytest.warns(UserWarning, match="'subject' is read as a good"):
        fw.load(frame.rename_axis("subject").reset_index())
    with pytest.raises(fw.InputError, match="unstack"):
        fw.load(FRAME.stack())


@pytest.mark.parametrize(
    ("table", "options", "warning"),
    [
        ({"a": {"x": -5, "y": -9}, "b": {"x": -2}}, {}, "player 'b' for 'y'"),
        ({"a": {"x": 5, "y": 9}, "b": {"x": 2}}, {"numbers": "costs"}, "player 'b' for 'y'"),
        ({"a": {"x": 1, "y": 9}, "b": {"X": 9, "y": 1}}, {}, "'x' and 'X' are read as two goods"),
        ({"a": {"x": 1, "entitlement": 2}}, {}, "'entitlement' is read as a good"),
    ],
)
def test_a_dict_that_may_be_meant_otherwise_draws_a_warning(table, options, warning):
    with pytest.warns(UserWarning, match=warning):
        fw.load(table, **options)


@pytest.mark.filterwarnings("error")
def test_a_dict_may_leave_out_what_is_not_wanted():
    assert fw.load({"a": {"x": 5, "X": 9}, "b": {"x": 2}}).goods == ("x", "X")
