import os
import platform
import signal
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from rig.processes import Rig

SUITES = [
    "round_trips",
    "library_internals",
    "whole_runs",
    "crowds",
    "knives",
    "goods",
    "solvers",
    "growth",
    "counts",
    "envy_free",
    "mutants",
]

if strange := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"no such benchmark: {', '.join(strange)}; there are {', '.join(SUITES)}")
signal.signal(signal.SIGTERM, lambda *_: sys.exit("terminated"))  # so that the rig is closed
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in sys.argv[1:] or SUITES:
    print(f"\n{name}", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        rig = Rig(Path(folder))
        try:
            import_module(f"benchmarks.{name}").main(rig)
        finally:
            rig.close()
