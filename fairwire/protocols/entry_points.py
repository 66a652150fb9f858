"""What installed packages plug in."""

from functools import cache
from typing import Any

from fairwire.errors import InputError


@cache
def plugged_in(group: str) -> dict[str, Any]:
    """The entry points of `fairwire.<group>` by name, not yet loaded."""
    from importlib.metadata import entry_points

    return {point.name: point for point in entry_points(group=f"fairwire.{group}")}


def load(group: str, name: str) -> Any:
    point = plugged_in(group)[name]
    try:
        return point.load()
    except Exception as error:
        raise InputError(f"the plug-in {name} ({point.value}) does not load: {error!r}") from None


def extended(registry: dict[str, Any], group: str) -> dict[str, Any]:
    """`registry` with all of a group's plug-ins. They cannot replace what is built in."""
    registry.update({name: load(group, name) for name in plugged_in(group) if name not in registry})
    return registry
