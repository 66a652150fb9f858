"""One solver in a process of its own. For each problem on its input, it prints how it fared.

OR-Tools and highspy cannot be loaded together, and neither can two versions of Fairwire.
"""

import json
import sys
import time
from functools import partial
from importlib import import_module
from typing import Any

from benchmarks import plain_models


def by_fairwire(problem: dict[str, Any]) -> Any:
    fairwire = import_module("fairwire")
    if "rows" in problem:
        rows = ({f"g{n}": value for n, value in enumerate(row)} for row in problem["rows"])
        players = {f"p{n}": fairwire.Additive(values) for n, values in enumerate(rows)}
    scenario = (
        fairwire.load(problem["file"]) if "file" in problem else fairwire.Scenario(None, players)
    )
    return lambda: (
        fairwire.solve(scenario, problem["objective"], time_limit=problem["seconds"]).optimal
    )


def by_a_plain_model(kind: Any, problem: dict[str, Any]) -> Any:
    if "bids" in problem:
        return lambda: plain_models.auction(kind(), problem["bids"], problem["seconds"])
    return lambda: plain_models.divide(
        kind(), problem["rows"], problem["objective"], problem["seconds"]
    )


if __name__ == "__main__":
    kinds = {"CP-SAT": plain_models.CpSat, "HiGHS": plain_models.Highs}
    prepare = partial(by_a_plain_model, kinds[sys.argv[1]]) if sys.argv[1] in kinds else by_fairwire
    for line in sys.stdin:
        solve, began = prepare(json.loads(line)), time.perf_counter()
        finished = solve()
        print("RESULT", json.dumps([finished, time.perf_counter() - began]), flush=True)
