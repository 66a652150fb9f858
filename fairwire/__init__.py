"""Fair division among players who keep their valuations private.

    import fairwire as fw

    result = fw.solve({"ann": {"piano": 5, "desk": 1}, "bob": {"piano": 3, "desk": 3}})
    print(result.allocation)

`solve` finds an optimum, `play` plays a protocol in memory, `run` plays it with a process for each
player, `evaluate` judges a division, and `compare` plays many scenarios under many protocols.

The names in `__all__` are the public API, and stay. Everything else in the package is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from fairwire import criteria as criteria
    from fairwire import generate as generate
    from fairwire import plugins as plugins
    from fairwire.agents.standalone import serve as serve
    from fairwire.agents.standalone import serve_async as serve_async
    from fairwire.agents.strategies import Strategy as Strategy
    from fairwire.conformance.testing import assert_conforms as assert_conforms
    from fairwire.errors import BrokerError as BrokerError
    from fairwire.errors import FairwireError as FairwireError
    from fairwire.errors import InputError as InputError
    from fairwire.experiments.comparison import compare as compare
    from fairwire.formats.players import Player as Player
    from fairwire.formats.scenario import Scenario as Scenario
    from fairwire.formats.scenario import load as load
    from fairwire.launcher.api import play as play
    from fairwire.launcher.api import run as run
    from fairwire.launcher.api import run_async as run_async
    from fairwire.launcher.api import solve as solve
    from fairwire.launcher.api import verify as verify
    from fairwire.launcher.evaluating import evaluate as evaluate
    from fairwire.model.cake.curves import Cumulative as Cumulative
    from fairwire.model.cake.curves import Density as Density
    from fairwire.model.cake.valuations import PiecewiseConstant as PiecewiseConstant
    from fairwire.model.cake.valuations import PiecewiseLinear as PiecewiseLinear
    from fairwire.model.criteria.evaluation import Evaluation as Evaluation
    from fairwire.model.goods.nets import CINet as CINet
    from fairwire.model.goods.nets import CPNet as CPNet
    from fairwire.model.goods.ordinal import PrioritisedGoals as PrioritisedGoals
    from fairwire.model.goods.ordinal import Ranking as Ranking
    from fairwire.model.goods.valuations import Additive as Additive
    from fairwire.model.goods.valuations import BundleFunction as BundleFunction
    from fairwire.model.goods.valuations import Explicit as Explicit
    from fairwire.model.goods.valuations import KAdditive as KAdditive
    from fairwire.model.goods.valuations import Or as Or
    from fairwire.model.goods.valuations import WeightedGoals as WeightedGoals
    from fairwire.model.goods.valuations import Xor as Xor
    from fairwire.protocols.result import Result as Result

# Loaded on first use, so that `--help` is quick and a player's process stays small.
_HOMES = {
    "agents.standalone": ["serve", "serve_async"],
    "agents.strategies": ["Strategy"],
    "conformance.testing": ["assert_conforms"],
    "errors": ["BrokerError", "FairwireError", "InputError"],
    "experiments.comparison": ["compare"],
    "formats.players": ["Player"],
    "formats.scenario": ["Scenario", "load"],
    "launcher.api": ["play", "run", "run_async", "solve", "verify"],
    "launcher.evaluating": ["evaluate"],
    "model.criteria.evaluation": ["Evaluation"],
    "model.goods.nets": ["CINet", "CPNet"],
    "model.goods.ordinal": ["PrioritisedGoals", "Ranking"],
    "model.goods.valuations": [
        "Additive",
        "BundleFunction",
        "Explicit",
        "KAdditive",
        "Or",
        "WeightedGoals",
        "Xor",
    ],
    "model.cake.valuations": ["PiecewiseConstant", "PiecewiseLinear"],
    "model.cake.curves": ["Cumulative", "Density"],
    "protocols.result": ["Result"],
}
_MODULES = ["criteria", "generate", "plugins"]

if not TYPE_CHECKING:
    __all__ = sorted([*_MODULES, *(name for names in _HOMES.values() for name in names)])

    def __getattr__(name: str) -> Any:
        if name in _MODULES:
            return import_module(f"fairwire.{name}")
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"fairwire.{home}"), name)
        raise AttributeError(f"module 'fairwire' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
