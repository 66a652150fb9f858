"""What is found is kept, whether time runs out, the user interrupts, or HiGHS fails."""

import subprocess
import sys
from random import Random

import psutil
import pytest

import fairwire as fw
from benchmarks import families
from fairwire.solver.programs import apart, highs
from rig.enumeration import Enumeration, additive_market, score
from rig.limited import limited_market
from rig.near_ties import solving
from tests.solver.test_optima import check, hard_market


@pytest.mark.parametrize("objective", ["nash", "leximin", "egalitarian", "median", "utilitarian"])
def test_without_highs_the_result_is_no_worse_than_round_robin(monkeypatch, objective):
    monkeypatch.setattr(highs, "run", lambda *_: 1 / 0)
    rng = Random(objective)
    for kinds, language in [
        ([], "mixed"),
        (["at_most", "seats"], "additive"),
        (["forbidden"], "additive"),
    ]:
        given = limited_market(rng, kinds, language, players=4, goods=9, chores=False)
        picked = fw.play(given, protocol="round-robin").utilities.values()
        found = fw.solve(given, objective, time_limit=20).utilities.values()
        assert score(objective, found) >= score(objective, picked)


def test_a_failure_inside_highs_loses_nothing_and_proves_nothing(monkeypatch):
    def failing(job, report, stopped):
        real(job, lambda news: report(news._replace(status=news.status and "failed")), stopped)

    real, given = highs.run, additive_market(families.random_points(Random(0), 3, 7))
    monkeypatch.setattr(highs, "run", failing)
    with solving("by HiGHS"):
        result = fw.solve(given, "egalitarian")
    assert (result.optimal, result.welfare) == (False, Enumeration(given).optimum("egalitarian"))


def test_a_large_program_gets_a_process_that_does_not_outlive_it(monkeypatch):
    monkeypatch.setattr(apart, "_LARGE", 0)
    before = set(psutil.Process().children())
    with solving("by HiGHS"):
        check(additive_market([[3, 1, 2], [1, 3, 2]]), "utilitarian")
        assert fw.solve(hard_market(), "egalitarian", time_limit=1).optimal is False
    assert not psutil.wait_procs(set(psutil.Process().children()) - before, timeout=30)[1]


def test_a_user_may_have_called_highs_with_more_threads():
    script = """
import highspy, fairwire as fw
def theirs():
    highs = highspy.Highs(); highs.silent(); highs.setOptionValue("threads", 2)
    highs.addVariable(0, 1, 1)
    assert highs.run() == highspy.HighsStatus.kOk
theirs()
players = {"a": fw.PiecewiseConstant([3, 1]), "b": fw.PiecewiseConstant([1, 3])}
found = fw.evaluate(fw.Scenario("cut-and-choose", players), {"a": [[0, 0.5]], "b": [[0.5, 1]]})
assert found.pareto_efficient
theirs()
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=100)


@pytest.mark.parametrize("other", [False, True])
def test_a_player_with_a_great_many_overlapping_bids_aborts_nothing(other):
    rng, goods = Random(3), [f"g{n}" for n in range(100)]
    players = {"ann": fw.Or([(rng.sample(goods, 5), rng.randint(1, 100)) for _ in range(300)])}
    if other:
        players["bob"] = fw.Additive({good: rng.randint(0, 3) for good in goods})
    result = fw.play(fw.Scenario("central", players, goods=goods), time_limit=3)
    assert (result.status, result.faults) == ("complete", ()) and result.utilities["ann"] > 500
    assert "The whole is worth at least" in result.explanations["ann"]


@pytest.mark.slow
@pytest.mark.parametrize("shape", [(2, 20_000), (100, 20_000), (20_000, 9)], ids=str)
def test_the_largest_tables_end_with_an_allocation(shape):
    rng, (players, goods) = Random(4), shape
    rows = [[rng.randint(1, 999) for _ in range(goods)] for _ in range(2)] * (players // 2)
    result = fw.solve(additive_market(rows), "leximin", time_limit=1)
    assert sum(map(len, result.allocation.values())) == goods
