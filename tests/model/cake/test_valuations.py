import math
import re
import sys
from fractions import Fraction
from random import Random

import pytest

from fairwire import Cumulative, Density, InputError, PiecewiseConstant, PiecewiseLinear
from fairwire.model.cake.piece import CAKE, split, union
from fairwire.model.languages import read_valuation
from rig.exact_cakes import random_valuation, worth


def random_piece(rng):
    points = sorted(rng.random() for _ in range(2 * rng.randint(1, 4)))
    return tuple(zip(points[::2], points[1::2], strict=True))


def test_value_and_mark_agree_with_exact_fractions_on_unions_of_intervals():
    rng = Random(1)
    for _ in range(1500):
        written, piece, share = random_valuation(rng), random_piece(rng), rng.random()
        valuation, exact = read_valuation(written), worth(written, piece)
        assert valuation.value(piece) == pytest.approx(exact, abs=1e-12)
        left, _ = split(piece, valuation.mark(piece, share * valuation.value(piece)))
        assert worth(written, left) == pytest.approx(Fraction(share) * exact, abs=1e-12)


def test_split_and_union_undo_each_other():
    rng = Random(2)
    for _ in range(500):
        piece = random_piece(rng)
        point = rng.choice([rng.random(), *(end for interval in piece for end in interval)])
        left, right = split(piece, point)
        assert union(left, right) == piece
        assert all(end <= point for _, end in left) and all(start >= point for start, _ in right)


def test_mark_takes_the_left_end_of_a_worthless_stretch():
    assert PiecewiseConstant([1, 0, 0, 1]).mark(CAKE, 0.5) == 0.25
    assert PiecewiseLinear([1, 0, 0, 0, 1]).mark(CAKE, 0.5) == 0.25


@pytest.mark.parametrize("kind", [PiecewiseConstant, PiecewiseLinear])
def test_a_query_does_not_walk_the_segments(kind):
    def lines_run(valuation):
        events = []
        previous = sys.gettrace()
        sys.settrace(trace := lambda frame, event, _: events.append(event) or trace)
        try:
            valuation.mark(((0.1, 0.9),), valuation.value(((0.1, 0.9),)) / 2)
        finally:
            sys.settrace(previous)
        return len(events)

    assert lines_run(kind([1] * 50_000)) <= 4 * lines_run(kind([1] * 16))


@pytest.mark.parametrize("scale", [5e-324, 1e-200, 1.7e308])
def test_the_unit_of_the_weights_does_not_matter(scale):
    assert PiecewiseConstant([scale] * 4).value([(0, 0.25)]) == 0.25
    assert PiecewiseLinear([0, scale]).value([(0, 0.5)]) == 0.25


def test_breaks_may_leave_out_the_ends():
    assert PiecewiseConstant([1, 1], [0.2]).breaks == (0, 0.2, 1)


CURVES = {
    "smooth": (math.exp, math.exp),
    "wavy": (lambda x: 1 + math.sin(40 * x), lambda x: x - math.cos(40 * x) / 40),
    "step": (lambda x: 3.0 * (x > 0.3137), lambda x: max(x - 0.3137, 0)),
    "pole": (lambda x: x**-0.5, math.sqrt),
}


@pytest.mark.parametrize(("density", "integral"), CURVES.values(), ids=CURVES)
def test_functions_agree_with_their_integrals(density, integral):
    def exact(point):
        return (integral(point) - integral(0)) / (integral(1) - integral(0))

    rng = Random(3)
    for valuation in (Density(density), Cumulative(integral)):
        for _ in range(40):
            point = rng.random()
            assert valuation.value([(0, point)]) == pytest.approx(exact(point), abs=1e-11)
            assert exact(valuation.mark(CAKE, point)) == pytest.approx(point, abs=1e-11)


def test_a_narrow_spike_is_found_at_its_breaks():
    spike = Density(lambda x: float(0.30001 < x < 0.30002), breaks=[0.30001, 0.30002])
    assert spike.mark(CAKE, 0.5) == pytest.approx(0.300015, abs=1e-14)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: PiecewiseConstant([0, 0]), "worth nothing"),
        (lambda: PiecewiseConstant([]), "at least one"),
        (lambda: PiecewiseConstant([1, -1]), "weights[1] must not be negative"),
        (lambda: PiecewiseConstant([math.nan]), "weights[0] must be a finite number"),
        (lambda: PiecewiseConstant([10**400]), "too large"),
        (lambda: PiecewiseConstant([True]), "must be a number"),
        (lambda: PiecewiseConstant("12"), "must be a list"),
        (lambda: PiecewiseConstant([1, 1], [0, 1]), "2 weights need 3 breaks"),
        (lambda: PiecewiseConstant([1, 1, 1], [0, 0.6, 0.4, 1]), "0.4 follows 0.6"),
        (lambda: PiecewiseConstant([1, 1], [0, 1e-12, 1]), "times as dense"),
        (lambda: PiecewiseLinear([1]), "at least two"),
        (lambda: PiecewiseLinear([0, 0]), "worth nothing"),
        (lambda: Density(lambda x: x - 0.5), "must not be negative"),
        (lambda: Density(lambda x: 0), "worth nothing"),
        (lambda: Density(lambda x: 1 / (x - 0.5) ** 2), "fails at 0.5"),
        (lambda: Cumulative(lambda x: math.sin(4 * x)), "falls"),
        (lambda: Cumulative(lambda x: x + (x > 0.5)), "jumps at 0.5"),
        (lambda: Cumulative(lambda x: 7), "worth nothing"),
    ],
)
def test_a_bad_valuation_is_refused_with_its_cause(build, message):
    with pytest.raises(InputError, match=re.escape(message)):
        build()
