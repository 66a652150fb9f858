"""A result in the terminal. Names go in as Text, never as markup."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from rich.cells import cell_len
from rich.console import Console, RenderableType
from rich.table import Table
from rich.text import Text

from fairwire.model.numbers import TOLERANCE
from fairwire.picture.palette import SHADES, colour
from fairwire.protocols.resource import Resource
from fairwire.protocols.resources import resource_of
from fairwire.protocols.result import Result, Transfer
from fairwire.report.terminal import deals
from fairwire.report.terminal.layout import MARKS, MOST_ROWS, grid, print_sections, spelt_out
from fairwire.wording import counted, figure, first_few, listed, sum_of_money

_WIDEST_BAR = 72
_WELFARE = {
    "nash": "based on the product of the players' values",
    "utilitarian": "based on the sum of the players' values",
    "egalitarian": "based on the value of whoever is worst off",
    "leximin": "the worst off counts first, then the next",
}
_UNCHECKED = (
    "? does not mean that a promise was broken. It cannot be checked from here, because the "
    "players kept those values to themselves."
)


def show(result: Result, console: Console) -> None:
    console.print(_headline(result))
    print_sections(sections(result, console), console)


def _headline(result: Result) -> Text:
    style = {"complete": "green", "degraded": "yellow", "aborted": "red"}[result.status]
    line = Text.assemble(
        (result.protocol, "bold"),
        f" among {counted(len(result.players), 'player')}: ",
        (result.status, style),
    )
    if result.status != "aborted":
        cost = f"{counted(result.queries, 'query', 'queries')} in {counted(result.rounds, 'round')}"
        cost = "" if result.protocol == "solve" else f"{cost}, "
        line.append(f" ({cost}{result.seconds:.3f} s)", "dim")
    return line


def sections(result: Result, console: Console) -> Iterator[RenderableType]:
    names = {name: Text(name, colour(seat)) for seat, name in enumerate(result.players)}
    resource = resource_of(result.goods)
    if any(map(resource.stretches, result.allocation.values())):
        width = max(min(console.width - 4, _WIDEST_BAR), 10)
        yield _bar(result, resource, width, plain=console.color_system is None or console.no_color)
    if result.deals is not None:
        yield from deals.sections(result)
    if result.steps:
        yield Text("\n".join(f"{n}. {step}" for n, step in enumerate(result.steps[:MOST_ROWS], 1)))
    if result.allocation:
        yield _shares(result, resource, names)
        yield from _envy(result, resource, names, console.width)
    if result.transfers:
        yield _transfers(result.transfers, names)
    if result.unallocated:
        yield _left_over(result)
    if result.explanations and not resource.explains_itself:
        told = grid("", "")
        for name, sentence in list(result.explanations.items())[:MOST_ROWS]:
            told.add_row(names[name], Text(sentence))
        yield told
    if result.welfare is not None and result.deals is None:
        line = Text.assemble((f"{result.objective} welfare: {figure(result.welfare)}", "bold"))
        if meaning := _WELFARE.get(str(result.objective)):
            line.append(f" ({meaning})", "dim")
        yield line
    if result.promises:
        yield _promises(result)
    if any(each.held is None and each.detail.endswith("known") for each in result.promises):
        yield Text(_UNCHECKED, "dim")
    if result.tolerance is not None and not result.objective:
        within = f"{result.tolerance:.2g} of the cake's length"
        yield Text(f"The point at which a player first called stop was found to {within}.", "dim")
    if result.revealed:
        yield Text("The players revealed their valuations to the referee.", "yellow")
    if result.faults:
        yield _faults(result)
    if result.delays:
        lines = [f"{delay.player} {delay.detail}." for delay in result.delays[:MOST_ROWS]]
        yield Text("\n".join(lines), "yellow")
    if result.self_reported and result.utilities:
        who = "all" if result.self_reported == result.players else listed(result.self_reported)
        yield Text(f"Values are self-reported by {who}.", "dim")


def _left_over(result: Result) -> Text:
    given = {good for bundle in result.allocation.values() for good in bundle}
    spare = Counter(result.unallocated or ()).items()
    words = [f"{n:,} of {good}" if n > 1 or good in given else good for good, n in spare]
    return Text(f"Left over: {first_few(words)}")


def _bar(result: Result, resource: Resource, width: int, *, plain: bool) -> Text:
    cells = [-1] * width
    for seat, name in enumerate(result.players):
        for start, end in resource.stretches(result.allocation[name]):
            for cell in range(round(start * width), round(end * width)):
                cells[cell] = seat
    labels, bar = Text(), Text()
    for turn, (seat, group) in enumerate(groupby(cells)):
        size, name = len(list(group)), result.players[seat] if seat >= 0 else ""
        label = Text(name if cell_len(name) < size else "", colour(seat))
        label.align("left", size)
        labels.append(label)
        shade = SHADES[(seat if len(result.players) <= len(SHADES) else turn) % len(SHADES)]
        bar.append(("·" if seat < 0 else shade if plain else "█") * size, colour(seat))
    ruler = Text("0" + "0.5".center(width - 2) + "1", "dim")
    return Text("\n").join([labels, bar, ruler] if labels.plain.strip() else [bar, ruler])


def _shares(result: Result, resource: Resource, names: dict[str, Text]) -> Table:
    paid = result.payments if any((result.payments or {}).values()) else None
    valued = bool(result.utilities or not result.explanations)  # unless nobody has numbers
    table = grid(
        "player",
        resource.share_noun,
        *["own value"] * valued,
        *["paid"] * bool(paid),
        *["entitlement"] * bool(result.entitlements),
        numbers_from=2,
    )
    for name in result.players[:MOST_ROWS]:
        worth = resource.figure(result.utilities.get(name))
        money = [sum_of_money(paid[name]) if result.unit else f"{paid[name]:.6g}"] if paid else []
        due = [figure(result.entitlements[name])] if result.entitlements else []
        share = Text(resource.describe(result.allocation[name], (result.fractions or {}).get(name)))
        table.add_row(names[name], share, *[worth] * valued, *money, *due)
    if len(result.players) > MOST_ROWS:
        table.add_row("…", f"{len(result.players) - MOST_ROWS:,} more, which --json lists")
    return table


def _envy(
    result: Result, resource: Resource, names: dict[str, Text], width: int
) -> Iterator[RenderableType]:
    paid = result.payments if any((result.payments or {}).values()) else None
    rows = {
        name: {owner: value - paid[owner] for owner, value in row.items()} if paid else row
        for name, row in result.values.items()
        if len(row) == len(names) > 1
    }
    if not rows:
        return
    lengths = [max(cell_len(name), 7) + 2 for name in names]
    if sum(lengths) + max(*lengths, 14) > width:
        yield Text("The table of who values whose share is too wide; --json has it.", "dim")
        return
    table = grid("in the eyes of", *(name + "'s" for name in names.values()), numbers_from=1)
    weights = result.entitlements or dict.fromkeys(names, 1.0)

    def envies(name: str, owner: str) -> bool:
        row = rows[name]
        noise = (
            max(map(abs, row.values())) * (result.tolerance or 1e-13)
            if paid or result.fractions
            else 0
        )
        ratio = weights[name] / weights[owner]
        return row[owner] * ratio > row[name] + (TOLERANCE + noise + (result.unit or 0)) * max(
            ratio, 1
        )

    for name, row in rows.items():
        cells = []
        for owner, value in row.items():
            if envies(name, owner):
                cells.append(Text("!" + resource.figure(value), "red"))
            else:
                cells.append(Text(resource.figure(value), "bold" if owner == name else "dim"))
        table.add_row(names[name], *cells)
    yield table
    if paid:
        yield Text("Each figure is the value of that share, less what its owner pays.", "dim")
    if any(envies(name, owner) for name, row in rows.items() for owner in row):
        weighed = ", per unit of entitlement" * bool(result.entitlements)
        yield Text(f"! marks a share that the player would rather have{weighed}.", "dim")


def _transfers(transfers: Sequence[Transfer], names: dict[str, Text]) -> Table:
    table = grid("who", "pays whom", "how much", numbers_from=2)
    for each in transfers[:MOST_ROWS]:
        payee = names[each.payee] if each.payee else "the landlord"
        table.add_row(names[each.payer], payee, sum_of_money(each.amount))
    return table


def _promises(result: Result) -> Table:
    table = grid("", "")
    for verdict in result.promises:
        promise = spelt_out(verdict.promise)
        table.add_row(MARKS[verdict.held] + " " + promise, Text(verdict.detail, "dim"))
    return table


def _faults(result: Result) -> Text:
    lines = [f"{fault.player} {fault.detail}" for fault in result.faults[:MOST_ROWS]]
    if result.status == "degraded" and result.deals is None and not result.revealed:
        lines.append("A stand-in made any moves that were left to a player at fault.")
    return Text("\n".join(lines), "yellow")
