"""The procedures and their promises as rows, for the terminal, for programs and for the docs."""

from collections.abc import Iterator
from typing import Any

from rich.console import Console
from rich.text import Text

from fairwire.protocols.catalogue import everything
from fairwire.protocols.option_list import options_of
from fairwire.protocols.procedure import Procedure, Promises
from fairwire.report.terminal.layout import grid, print_sections

HEADERS = ("protocol", "players", "promise", "contiguous", "most cuts")


_TERMS = {
    "proportional": "each of n players gets at least 1/n of the whole, by her own values",
    "envy-free": "nobody would rather have another's share",
    "EF1": "envy-free up to one item: any envy ends if a single item is taken away",
    "additive": "a bundle is worth the sum of its items",
    "non-negative": "no item is a chore",
    "monotone": "one more item never makes a bundle worse",
    "efficient": "no other division is better for someone and worse for nobody",
    "balanced": "the payments add up to 0, or to the rent",
    "equitable": "both get the same part of their own total",
    "reveals all": "the referee is told every player's whole valuation",
    "contiguous": "each share of a cake is one unbroken piece",
}


def show_all(console: Console) -> None:
    table = grid(*HEADERS)
    for row in rows():
        table.add_row(*map(Text, row))
    console.print(table)
    more = "`fairwire protocols NAME` says how one goes, and lists its options."
    print_sections([_meanings(_TERMS), Text(more)], console)


def show_one(procedure: Procedure, console: Console) -> None:
    console.print(Text.assemble((procedure.name, "bold"), f": {procedure.summary}."))
    promise, unbroken, cuts = _cells(procedure.promises)
    promise += ", contiguous" * (unbroken == "yes") + f", with at most {cuts} cuts" * bool(cuts)
    facts = {"players": _players(procedure, "any number"), "promise": promise}
    facts |= {term: meaning for term, meaning in _TERMS.items() if term in promise}
    if "proportional" in facts and "entitlement" in procedure.honours:
        facts["proportional"] = "each player gets at least her entitlement, by her own values"
    if procedure.warning and "reveals all" not in facts:
        facts["privacy"] = procedure.warning
    parts: list[Any] = [_meanings(facts)]
    for group, options in options_of(procedure).items():
        table = grid("option", "default", "meaning")
        for each in options:
            table.add_row(Text(each.name), Text(each.usual), Text(each.in_full.replace("`", "")))
        parts += [Text(f"Options {group}:", "bold"), table] * bool(options)
    print_sections([*parts, Text("Set one with -o NAME=VALUE.")], console)


def _meanings(terms: dict[str, str]) -> Any:
    table = grid("", "")
    for term, meaning in terms.items():
        table.add_row(Text(term, "dim"), Text(meaning))
    return table


def rows() -> Iterator[tuple[str, ...]]:
    for procedure in everything().values():
        players = _players(procedure, "any")
        yield (procedure.name, players, *_cells(procedure.promises))
        for option, variant in procedure.variants.items():
            yield (f"  -o {option}=true", players, *_cells(variant.promises or procedure.promises))


def _players(procedure: Procedure, unlimited: str) -> str:
    most = procedure.most_players
    return str(procedure.players or (f"up to {most}" if most else unlimited))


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
    return [record(procedure) for procedure in everything().values()]


def record(procedure: Procedure) -> dict[str, Any]:
    return {
        "name": procedure.name,
        "summary": procedure.summary,
        "players": procedure.players,
        "most_players": procedure.most_players,
        "needs": procedure.needs,
        "promises": _record(procedure.promises),
        "variants": {
            name: _record(each.promises or procedure.promises)
            for name, each in procedure.variants.items()
        },
        "options": {
            each.name: {"default": each.default, "meaning": each.meaning, "choices": each.choices}
            for group in options_of(procedure).values()
            for each in group
        },
    }


def _record(promises: Promises) -> dict[str, Any]:
    return vars(promises) | {
        "share": promises.share and str(promises.share),
        "cuts": promises.cuts and promises.cuts.formula,
    }
