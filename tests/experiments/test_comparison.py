"""`compare`: its figures by an independent reckoning, and the same rows on every executor."""

import json
import math
import multiprocessing
import os
import signal
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from itertools import product

import numpy as np
import pytest
from distributed import Client, LocalCluster

import fairwire as fw
from fairwire.protocols.catalogue import PROCEDURES
from rig.processes import EXAMPLES

OF_GOODS = ["round-robin", "envy-cycle", "central"]


def compare(*arguments, **how):
    return fw.compare(*arguments, progress=False, **how)


@pytest.mark.parametrize(
    ("objective", "score"),
    [
        ("utilitarian", sum),
        ("leximin", min),
        ("nash", lambda utilities: math.prod(utilities) ** (1 / 3)),
    ],
)
def test_figures_against_enumeration(objective, score):
    tables = np.random.default_rng(1).integers(1, 30, (4, 3, 5))
    rows = compare(tables, OF_GOODS, objective=objective)
    assert [(row["scenario"], row["protocol"]) for row in rows] == [*product(range(4), OF_GOODS)]
    for row in rows:
        table = tables[row["scenario"]]
        result = fw.play(table, protocol=row["protocol"], objective=objective)
        bundles = [list(map(int, bundle)) for bundle in result.allocation.values()]
        values = [[int(hers[bundle].sum()) for bundle in bundles] for hers in table]
        own = [values[n][n] for n in range(3)]
        best = max(
            score([int(table[n, np.array(owners) == n].sum()) for n in range(3)])
            for owners in product(range(3), repeat=5)
        )
        assert (row["utilitarian"], row["egalitarian"]) == (sum(own), min(own))
        assert row["envy"] == max(max(values[n]) - own[n] for n in range(3))
        assert (row["queries"], row["rounds"]) == (result.queries, result.rounds)
        assert (row["optimum"], row["welfare"]) == pytest.approx((best, score(own)))
        assert row["distance"] == pytest.approx(best - score(own))
    assert {row["distance"] for row in rows if row["protocol"] == "central"} == {0}
    assert max(row["distance"] for row in rows) > 0


def test_a_cake_money_and_variants():
    cake = {"ann": fw.PiecewiseConstant([3, 1]), "bob": fw.PiecewiseConstant([1, 3])}
    (row,) = compare(cake, "cut-and-choose", objective="utilitarian")
    assert (row["cuts"], row["optimum"]) == (1, pytest.approx(1.5))
    assert row["distance"] == pytest.approx(1.5 - 1 / 2 - 5 / 6)

    variants = {"rent": {}, "buyout": {}, "fair": {"protocol": "central", "among": "envy-free"}}
    rent, buyout, fair = compare({"flat": [[10, 2], [9, 2]]}, variants, rent=10)
    assert (rent["scenario"], rent["utilitarian"], rent["envy"]) == ("flat", 12, 0)
    assert (buyout["status"], buyout["envy_free"]) == ("complete", True)
    assert (fair["protocol"], fair["status"], fair["welfare"]) == ("fair", "aborted", None)


def test_nothing_is_invented():
    (ranked,) = compare(fw.generate.mallows(2, 4, ordinal=True), "round-robin")
    assert (ranked["ef1"], ranked["utilitarian"], ranked["distance"]) == (True, None, None)
    assert "needs numbers" in ranked["note"]
    (hard,) = compare(fw.generate.points(30, 300), "round-robin", time_limit=0.01)
    assert (hard["status"], hard["optimum"], hard["distance"]) == ("complete", None, None)


def test_a_failure_keeps_the_rest_and_is_told(capsys):
    broken = {"ann": fw.BundleFunction(lambda bundle: 1 / 0), "bob": fw.Additive({"x": 1, "y": 2})}
    rows = fw.compare(["no.csv", broken, EXAMPLES / "estate.csv"], ["round-robin", "even-pas"])
    assert [row["status"] for row in rows] == [*["failed"] * 4, "complete", "failed"]
    assert "no.csv: cannot be read" in rows[0]["error"]
    assert "ZeroDivisionError" in rows[2]["error"]
    assert "did you mean 'even-paz'" in rows[5]["error"]
    assert len({tuple(row) for row in json.loads(json.dumps(rows))}) == 1
    out, err = capsys.readouterr()
    assert not out and "did you mean" in err and "played 6 of 6 runs" in err and "5 failed" in err


def test_ctrl_c_returns_what_there_is(rig):
    code = """
import sys, fairwire as fw
hard = fw.generate.points(60, 600)
rows = fw.compare([[[1, 2]], "no.csv", hard, [[3]]], ["round-robin", "even-paz"], time_limit=100)
print(*(row["status"] for row in rows[::2]))
"""
    study = rig.spawn(sys.executable, "-c", code)
    study.says("even-paz on scenario 2 failed")
    study.popen.send_signal(signal.SIGINT)
    assert study.finish().out == "complete failed complete interrupted\n"
    assert "UserWarning: interrupted" in study.err


def study():
    curved = {name: fw.Density(lambda x, n=n: 1 + n * x) for n, name in enumerate("abc")}
    goods = [fw.generate.points(3, 3 + 2 * seed, seed=seed) for seed in range(3)]
    return [*goods, fw.generate.binary(2, 6), fw.generate.cake(3), curved, "no.csv"]


@pytest.fixture(scope="module")
def serial():
    rows = compare(study(), [*PROCEDURES], rent=600)
    played = {row["protocol"] for row in rows if row["status"] == "complete"}
    assert played == PROCEDURES.keys() - {"cut-and-choose", "four-with-three-cuts"}
    return rows


def spawning(workers):
    return ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, spawning])
def test_a_pool_gives_the_same_rows(serial, pool):
    with pool(2) as executor:
        assert compare(study(), [*PROCEDURES], executor, rent=600) == serial


def test_a_dask_cluster_gives_the_same_rows(serial):
    here = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=2, **here) as cluster,
        Client(cluster) as dask,
    ):
        assert compare(study(), [*PROCEDURES], dask.get_executor(), rent=600) == serial
        assert compare(study()[:1], [*PROCEDURES], dask, rent=600) == serial[: len(PROCEDURES)]
        assert sum(dask.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 100


def test_a_dead_worker_loses_no_finished_row():
    deadly = fw.Scenario(None, {"ann": fw.BundleFunction(lambda _: os._exit(1))}, goods=["x", "y"])
    with spawning(1) as executor:
        first, second = compare([[[1, 2]], deadly], "round-robin", executor)
    assert (first["status"], first["distance"]) == ("complete", 0)
    assert second["status"] == "failed" and "BrokenProcessPool" in second["error"]


def test_normalising_leaves_the_plain_measures_in_the_players_own_units():
    (row,) = fw.compare([[[100, 200, 300], [1, 2, 3]]], ["round-robin"], normalise=True)
    assert (row["utilitarian"], row["egalitarian"]) == (402, 2)
