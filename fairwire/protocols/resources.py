"""Every kind of resource, and how a scenario, a result or a procedure names one."""

from collections.abc import Collection, Iterable

from fairwire.protocols.cake.resource import Cake
from fairwire.protocols.goods.resource import Goods
from fairwire.protocols.resource import Resource

KINDS: tuple[type[Resource], ...] = (Cake, Goods)


def resource_of(goods: Iterable[str] | None) -> Resource:
    """What a file divides, by its key `goods`. A file that lists none divides a cake."""
    return Cake() if goods is None else Goods(tuple(goods))


def kind_needing(capabilities: Collection[str]) -> type[Resource]:
    """What a procedure divides, by what it needs of its players."""
    return next((kind for kind in KINDS if kind.capability in capabilities), Goods)
