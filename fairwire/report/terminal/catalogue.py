"""The procedures and their promises as rows, for the terminal, for programs and for the docs."""

from collections.abc import Iterator
from typing import Any

from fairwire.protocols.catalogue import everything
from fairwire.protocols.procedure import Promises

HEADERS = ("protocol", "players", "promise", "contiguous", "most cuts")


def rows() -> Iterator[tuple[str, ...]]:
    for procedure in everything().values():
        players = str(procedure.players or "any")
        yield (procedure.name, players, *_cells(procedure.promises))
        for option, variant in procedure.variants.items():
            yield (f"  with {option}", players, *_cells(variant.promises or procedure.promises))


def _cells(promises: Promises) -> tuple[str, ...]:
    if promises.ef1 or promises.optimum:
        return promises.optimum or f"EF1 if {promises.ef1}", "", ""
    if promises.efficient:
        kept = ("envy_free", "proportional", "equitable", "efficient", "balanced")
        return ", ".join(each.replace("_", "-") for each in kept if getattr(promises, each)), "", ""
    if promises.envy_free:
        promise = "envy-free"
    else:
        promise = "proportional" if promises.proportional else f"{promises.share or 0} each"
    cuts = promises.cuts.formula if promises.cuts else ""
    return promise, "yes" if promises.contiguous else "no", cuts


def records() -> list[dict[str, Any]]:
    return [
        {
            "name": procedure.name,
            "summary": procedure.summary,
            "players": procedure.players,
            "needs": procedure.needs,
            "promises": _record(procedure.promises),
            "variants": {
                name: _record(each.promises or procedure.promises)
                for name, each in procedure.variants.items()
            },
        }
        for procedure in everything().values()
    ]


def _record(promises: Promises) -> dict[str, Any]:
    return vars(promises) | {
        "share": promises.share and str(promises.share),
        "cuts": promises.cuts and promises.cuts.formula,
    }
