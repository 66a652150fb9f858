"""Runs many schedules, and prints the seed of each that fails."""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from rig.simulator.oracle import judge
from rig.simulator.schedules import draw
from rig.simulator.world import World


def failure(seed):
    with tempfile.TemporaryDirectory() as folder:
        try:
            judge(World(schedule := draw(seed), Path(folder, "run.jsonl")).play())
        except Exception as error:
            return f"seed {seed}, {schedule.scenario['protocol']}: {error!r}"
    return None


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m rig.simulator", description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=1, help="how many schedules")
    parser.add_argument("--seed", type=int, default=0, help="that of the first")
    parser.add_argument("--processes", type=int, help="by default, one for each core")
    given = parser.parse_args()
    failed = 0
    with ProcessPoolExecutor(given.processes) as pool:
        seeds = range(given.seed, given.seed + given.count)
        for found in filter(None, pool.map(failure, seeds, chunksize=12)):
            failed += 1
            print(found, flush=True)
    print(f"{given.count - failed} passed, {failed} failed")
    sys.exit(failed > 0)
