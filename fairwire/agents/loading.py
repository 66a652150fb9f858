"""Finding a strategy by name: built in, plugged in, `module:Class` or `file.py:Class`."""

import copy
import difflib
import importlib
import importlib.util
import os
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from fairwire.agents import strategies
from fairwire.agents.learner import Learner
from fairwire.agents.strategies import Strategy
from fairwire.errors import InputError, unknown
from fairwire.model.languages import as_valuation
from fairwire.protocols import entry_points
from fairwire.protocols.query import QUERIES
from fairwire.wording import printable, say, shown

STRATEGIES: dict[str, type[Strategy]] = {
    "honest": Strategy,
    "random": strategies.Randomly,
    "learner": Learner,
    "silent": strategies.Silent,
    "crashing": strategies.Crashing,
    "garbled": strategies.Garbled,
}


def names_code(strategy: object) -> bool:
    """Whether finding this strategy runs code that nobody has installed as a plug-in."""
    return isinstance(strategy, str) and ":" in strategy


def find_strategy(given: object, folder: str = ".") -> type[Strategy] | Strategy:
    found = given
    if isinstance(given, str):
        name = given.strip()
        if names_code(name):
            found = from_code(name, folder)
        elif name.casefold() in STRATEGIES:
            found = STRATEGIES[name.casefold()]
        elif name in (plugged := entry_points.plugged_in("strategies")):
            found = entry_points.load("strategies", name)
        elif name.endswith(".py"):
            raise InputError(f"name the class too, as in {printable(name)}:MyStrategy")
        else:
            raise unknown("strategy", name, [*STRATEGIES, *plugged])
    if isinstance(found, Strategy) or (isinstance(found, type) and issubclass(found, Strategy)):
        if isinstance(given, str):
            _warn_of_misspelt_moves(found)
        return found
    raise InputError(f"the strategy {shown(given)} is not a subclass of fairwire.Strategy")


def _warn_of_misspelt_moves(strategy: object) -> None:
    moves = [*QUERIES, "accept", "ended"]
    for name in set(dir(strategy)) - {*dir(Strategy), *moves}:
        near = difflib.get_close_matches(name, moves, 1, 0.8)
        if (
            near
            and not name.startswith("_")
            and not hasattr(strategy, near[0])
            and callable(getattr(strategy, name))
        ):
            say(f"warning: no move is called {name}; did you mean {near[0]}?")


def make_strategy(given: object, valuation: Any, seed: int, player: str) -> Strategy:
    found = find_strategy(given)
    try:
        strategy = found() if isinstance(found, type) else copy.copy(found)
    except Exception as error:
        raise InputError(f"the strategy cannot be created: {where_raised(error)}") from None
    if (valuation := strategy.valuation if valuation is None else valuation) is not None:
        strategy.valuation = as_valuation(valuation)
    elif type(strategy) in STRATEGIES.values():
        raise InputError(
            "a valuation is needed: set FAIRWIRE_VALUATION to its file, or give --valuation FILE "
            "(in Python, valuation=)"
        )
    strategy.name, strategy._seed = player, f"{seed}/{player}"
    return strategy


def where_raised(error: BaseException) -> str:
    """An error of a user's code, with the last line of theirs that it passed through."""
    ours = os.path.dirname(os.path.dirname(__file__))
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [
        each
        for each in frames
        if not each.filename.startswith((ours, "<", sys.base_prefix, "uvloop"))
    ]
    if isinstance(error, SyntaxError) and error.filename:
        return printable(
            f"SyntaxError({error.msg!r}) at {os.path.basename(error.filename)}:{error.lineno}"
        )
    place = f" at {os.path.basename(theirs[-1].filename)}:{theirs[-1].lineno}" if theirs else ""
    return printable(f"{error!r}{place}")


def from_code(name: str, folder: str) -> object:
    source, _, attribute = name.rpartition(":")
    try:
        if source.endswith(".py"):
            module = _from_file(Path(folder, source).resolve(strict=True))
        else:
            _search_also(folder)
            module = importlib.import_module(source)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot load {printable(source)}: {where_raised(error)}") from None
    if not hasattr(module, attribute):
        raise unknown(f"name in {printable(source)}", attribute, dir(module))
    return getattr(module, attribute)


def _from_file(path: Path) -> ModuleType:
    _search_also(path.parent)  # its neighbours can be imported, as if it were run as a script
    spec = importlib.util.find_spec(path.stem) if path.stem.isidentifier() else None
    if spec and spec.origin == str(path):
        return importlib.import_module(path.stem)
    # Its name is taken, so it gets another, and travels to its player's process by value.
    import cloudpickle

    spec = importlib.util.spec_from_file_location(f"strategy_{len(sys.modules)}", path)
    assert spec and spec.loader
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    cloudpickle.register_pickle_by_value(module)
    return module


def _search_also(folder: str | Path) -> None:
    if (entry := os.path.abspath(folder)) not in sys.path:
        sys.path.append(entry)
