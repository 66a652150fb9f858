"""Time to a proof on each family of tables, beside the first release and two plain models."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from random import Random
from statistics import geometric_mean
from typing import Any

import fairwire
from benchmarks.families import FAMILIES, random_points
from benchmarks.measure import show
from rig.processes import ROOT, Rig

RELEASE = "81cd8cf"
SECONDS = 4  # one that has not finished by then counts as taking this long
SEEDS = range(2)
CONTESTANTS = ["today", "released", "CP-SAT", "HiGHS"]


def main(rig: Rig) -> None:
    archive = subprocess.run(
        ["git", "archive", RELEASE, "fairwire"], cwd=ROOT, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=rig.folder, check=True)
    with ExitStack() as stack:
        processes = {name: stack.enter_context(_start(name, rig)) for name in CONTESTANTS}
        for process in processes.values():  # so that loading libraries is not counted
            _time(process, {"rows": random_points(Random(0), 3, 9), "objective": "egalitarian"})
        show(
            "geometric mean in seconds (and how many ran out)",
            "  ".join(f"{n:>12}" for n in CONTESTANTS),
        )
        means = []
        for family, problems in _families():
            times = [[_time(process, each) for process in processes.values()] for each in problems]
            columns = list(zip(*times, strict=True))
            means.append([geometric_mean(column) for column in columns])
            cells = (
                f"{m:7.3f} ({c.count(SECONDS):2})" for m, c in zip(means[-1], columns, strict=True)
            )
            show(f"{family}, {len(problems)} problems", "  ".join(cells))
    overall = [geometric_mean(column) for column in zip(*means, strict=True)]
    show(
        "over the families, as a multiple of today",
        "  ".join(f"{m / overall[0]:12.1f}" for m in overall),
    )


def _families() -> Iterator[tuple[str, list[dict[str, Any]]]]:
    for family, (sizes, objectives) in FAMILIES.items():
        tables = [family(Random(seed), *size) for size in sizes for seed in SEEDS]
        problems = [{"rows": rows, "objective": each} for rows in tables for each in objectives]
        yield family.__name__.replace("_", " "), problems
    if files := sorted((ROOT.parent / "shared" / "data" / "cats").glob("*-100-100-*")):
        yield (
            "CATS",
            [{"file": str(f), "objective": "utilitarian", "bids": _bids(f)} for f in files],
        )


def _bids(file: Any) -> list[tuple[list[str], int]]:
    players: Any = fairwire.load(file).players
    return [
        ([*sorted(goods), p.name], round(value * 10**5))
        for p in players
        for goods, value in p.valuation.entries
    ]


def _start(name: str, rig: Rig) -> "subprocess.Popen[str]":
    return subprocess.Popen(
        [sys.executable, "-m", "benchmarks.contestant", name],
        cwd=rig.folder if name == "released" else ROOT,  # which decides what `fairwire` is
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def _time(process: Any, problem: dict[str, Any]) -> float:
    print(json.dumps(problem | {"seconds": SECONDS}), file=process.stdin, flush=True)
    line = next(line for line in process.stdout if line.startswith("RESULT"))
    finished, seconds = json.loads(line.removeprefix("RESULT"))
    return min(float(seconds), SECONDS) if finished else SECONDS
