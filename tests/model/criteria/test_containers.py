"""Every criterion gives on arrays, Series and dicts just what it gives on Python's own numbers."""

from fractions import Fraction
from random import Random

import numpy as np
import pandas as pd
import polars as pl
import pytest

import fairwire as fw
from fairwire import criteria

NAMES = ["zed", "ann", "mia", "bob", "kim"]

HOLDERS = {
    "array": np.array,
    "int32": lambda row: np.array(row, dtype=np.int32),
    "uint32": lambda row: np.array(row, dtype=np.uint32),
    "numpy's numbers": lambda row: list(np.array(row)),
    "series": lambda row: pd.Series(row, index=NAMES),
    "nullable": lambda row: pd.Series(row, index=NAMES, dtype="Int64"),
    "numbered backwards": lambda row: pd.Series(row, index=[4, 3, 2, 1, 0]),
    "polars": pl.Series,
    "dict": lambda row: dict(zip(NAMES, row, strict=True)),
    "dict of numpy's": lambda row: dict(zip(NAMES, np.array(row), strict=True)),
    "iterator": iter,
}
every_holder = pytest.mark.parametrize("hold", HOLDERS.values(), ids=HOLDERS)


@every_holder
def test_welfare_is_exact_past_64_bits(hold):
    a, b, c, d, e = row = [2_000_000_000, 100_000, 1_999_999_999, 7, 100_000]
    assert criteria.nash(hold(row)) == a * b * c * d * e
    assert criteria.utilitarian(hold(row)) == 4_000_200_006
    assert (criteria.egalitarian(hold(row)), criteria.elitist(hold(row))) == (7, a)
    assert (criteria.median(hold(row)), criteria.rank(hold(row), 4)) == (b, c)
    assert criteria.leximin(hold(row)) == (d, b, e, c, a)
    assert criteria.owa(hold(row), np.array([0, 0, 0, 1, 10**10])) == c + a * 10**10
    assert criteria.lorenz(hold(row))[2] == Fraction(100_007, sum(row))
    gaps = sum(abs(x - y) for x in row for y in row)
    assert criteria.gini(hold(row)) == Fraction(gaps, 2 * 5 * sum(row))
    assert criteria.place_facility(hold(row), 1) == (a + d) / 2
    assert criteria.pareto_dominates(hold(row), hold([a, b, c, 6, e])) is True
    assert criteria.is_proportional(hold(row), hold([a, 500_000, c, 35, 0])) is True
    assert criteria.is_proportional(hold(row), hold([a, 500_000, c, 36, 0])) is False


@pytest.mark.parametrize("hold", [dict, pd.Series])
def test_names_are_matched_whatever_their_order(hold):
    assert criteria.pareto_dominates(hold({"a": 9, "b": 2}), hold({"b": 1, "a": 9}))
    assert not criteria.is_proportional(hold({"a": 9, "b": 1}), hold({"b": 18, "a": 2}))
    with pytest.raises(fw.InputError, match="not for the same players: see 'b' and 'c'"):
        criteria.pareto_dominates(hold({"a": 1, "b": 1}), hold({"a": 1, "c": 1}))


@pytest.mark.parametrize("seed", range(10))
def test_envy_in_every_kind_of_table(seed):
    rng = Random(seed)
    rows = [[rng.randint(0, 200) for _ in NAMES] for _ in NAMES]
    total = sum(value - row[i] for i, row in enumerate(rows) for value in row)
    frame = pd.DataFrame(rows, index=NAMES, columns=NAMES)
    shuffled = frame[sorted(NAMES)]
    for table in (
        np.array(rows, dtype=np.uint8),
        pd.DataFrame(rows),
        pd.DataFrame(rows, columns=NAMES),
        pl.DataFrame(rows, orient="row"),
        shuffled,
        shuffled.to_dict("index"),
    ):
        assert criteria.degree_of_envy(table, "total", "sum", "sum") == total
        assert criteria.is_envy_free(table) == all(r[i] == max(r) for i, r in enumerate(rows))


def test_a_result_goes_straight_in():
    result = fw.solve({"zed": {"x": 1, "y": 0}, "ann": {"x": 2, "y": 7}})
    assert criteria.egalitarian(result.utilities) == 1
    assert criteria.is_envy_free(result.values)
    assert criteria.is_envy_free([[0.5, 0.5 + 1e-12], [0, 1]], tolerance=1e-9)
    assert not criteria.is_envy_free([[0.5, 0.5 + 1e-12], [0, 1]])


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: criteria.egalitarian(pd.Series({"a": 1, "b": None})), "that of 'b' is nan"),
        (lambda: criteria.egalitarian(["ann", "bob"]), "must be numbers"),
        (lambda: criteria.utilitarian(np.ones((2, 2))), "must be numbers"),
        (lambda: criteria.elitist(pd.DataFrame([[1, 2]])), "not a data frame"),
        (lambda: criteria.egalitarian({}), "no utilities"),
        (lambda: criteria.is_envy_free([[1, 2, 3], [4, 5, 6]]), "a column for each player"),
        (lambda: criteria.is_envy_free({"a": {"a": 1}, "b": {"b": 1}}), "same players"),
    ],
)
def test_what_is_no_vector_of_utilities_is_refused(call, words):
    with pytest.raises(fw.InputError, match=words):
        call()


@pytest.mark.parametrize("factor", [1000.0, 0.005, -3000.5])
def test_a_product_beyond_floats_is_right(factor):
    found = criteria.nash(np.full(301, factor))
    assert abs(Fraction(found) / Fraction(factor) ** 301 - 1) < 1e-25
    assert abs(found) > abs(criteria.nash([0.9 * factor] * 301))


def test_a_product_that_only_passes_beyond_floats_is_a_float():
    assert criteria.nash([1e200, 1e200, 1e-300]) == pytest.approx(1e100)
    assert criteria.nash([1e200, 1e200, 0.0]) == 0
    assert criteria.nash([10**400, 0.5]) > 10**399
    tiny = {str(n): {str(n): 0.001} for n in range(120)}
    assert fw.evaluate(tiny, {n: [n] for n in tiny}, solver=False).welfare["nash"] is None
