import re
from fractions import Fraction
from random import Random

import pytest

import fairwire as fw
from fairwire.model.goods import formulas
from fairwire.model.languages import read_valuation
from rig.enumeration import LANGUAGES, random_goods_valuation, subsets, value

GOODS = [f"g{n}" for n in range(5)]


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_agrees_with_its_definition_and_survives_being_written(language):
    rng = Random(language)
    for _ in range(40):
        written = random_goods_valuation(rng, GOODS, language)
        valuation = read_valuation(written)
        again = read_valuation(valuation.written())
        for bundle in map(frozenset, subsets(GOODS)):
            assert valuation.exact(bundle) == value(written, bundle) == again.exact(bundle)


def test_numbers_are_the_ones_that_were_meant():
    valuation = fw.Additive({"a": 0.1, "b": 0.2, "c": 1 / 3})
    assert valuation.exact(frozenset("ab")) == Fraction(3, 10)
    assert valuation.exact(frozenset("c")) == Fraction(1, 3)


def test_many_overlapping_or_bids():
    ring = [([f"g{n}", f"g{(n + 1) % 101}"], 2) for n in range(101)]
    assert fw.Or(ring).value(f"g{n}" for n in range(101)) == 100


@pytest.mark.parametrize(
    ("text", "true_of"),
    [
        ("a | b & c", {"a", "ab", "ac", "bc", "abc"}),
        ("!a & !b", {"", "c"}),
        ("a->b -> c", {"", "a", "b", "c", "ac", "bc", "abc"}),
        ("NOT (a or b) and true", {"", "c"}),
        ("'a' && \"b\" || false", {"ab", "abc"}),
    ],
)
def test_formulas(text, true_of):
    formula = formulas.parse(text)
    assert {"".join(sorted(b)) for b in subsets("abc") if formulas.holds(formula, b)} == true_of


@pytest.mark.parametrize("name", ["floor lamp", 'a"b\\', "and", "a&b", "bob's-car", "'x'", "->"])
def test_any_name_can_stand_in_a_formula(name):
    assert formulas.parse(formulas.write(name)) == name


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: fw.WeightedGoals([("a &", 1)]), "needs a good at column 4, but it ends"),
        (lambda: fw.WeightedGoals([("(a", 1)]), "needs ')'"),
        (lambda: fw.WeightedGoals([("__import__('os')", 1)]), "at column 11"),
        (lambda: fw.WeightedGoals([("floor lamp", 1)]), "goes in quotes"),
        (lambda: fw.WeightedGoals([("(" * 9999 + "a", 1)]), "nested more than 50"),
        (lambda: fw.Xor([(["a"], -1)]), "bids[0] is negative"),
        (lambda: fw.Or([("ab", 1)]), "goods must be a list"),
        (lambda: fw.Explicit([(["a"], 1), (["a"], 2)]), "has two values"),
        (lambda: fw.KAdditive([{"goods": [], "valeu": 1}]), "did you mean 'value'"),
        (lambda: fw.Additive({"a": float("inf")}), "must be a finite number"),
        (lambda: fw.Scenario(None, {"p": fw.Additive({"pian": 1})}, goods=["piano"]), "'piano'?"),
        (lambda: fw.Scenario(None, {"p": fw.PiecewiseConstant([1])}, goods=["a"]), "values a cake"),
        (lambda: fw.play(fw.Scenario("even-paz", {"p": fw.Additive({"a": 1})})), "not goods"),
    ],
)
def test_mistakes_are_named(build, message):
    with pytest.raises(fw.InputError, match=re.escape(message)):
        build()


def test_goods_are_found_in_another_letter_case():
    players = {"p": fw.WeightedGoals([("PIANO", 2)]), "q": fw.Additive({"desk ": 3})}
    assert fw.solve(fw.Scenario(None, players, goods=["Piano", "Desk"])).welfare == 6
