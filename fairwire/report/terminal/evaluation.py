"""An evaluation in the terminal."""

from collections.abc import Iterator

from rich.console import Console, RenderableType
from rich.text import Text

from fairwire.model.criteria.evaluation import Evaluation
from fairwire.protocols.resource import Resource
from fairwire.protocols.result import Result, entitlements_in
from fairwire.report.terminal.layout import MARKS, MOST_ROWS, grid, print_sections, spelt_out
from fairwire.report.terminal.result import sections
from fairwire.wording import figure, listed


def show(evaluation: Evaluation, resource: Resource, console: Console) -> None:
    division = Result(
        protocol="",
        status="complete",
        players=tuple(evaluation.allocation),
        allocation=evaluation.allocation,
        utilities=evaluation.utilities,
        values=evaluation.values,
        explanations=evaluation.explanations,
        goods=resource.goods,
        fractions=evaluation.fractions or None,
        payments=evaluation.payments or None,
        entitlements=entitlements_in(resource),
        unallocated=evaluation.unallocated,
    )
    criteria = (_without_numbers if evaluation.ordinal else _criteria)(evaluation, resource)
    print_sections([*sections(division, console), *criteria], console)


def _witness(found: Evaluation, resource: Resource) -> str:
    shares = (found.dominated_by or {}).items()
    return "; ".join(f"{player}: {resource.describe(share)}" for player, share in shares)


def _without_numbers(found: Evaluation, resource: Resource) -> Iterator[RenderableType]:
    checks, grades = grid("", ""), found.ordinal
    for broken in found.broken_limits[:MOST_ROWS]:
        checks.add_row(MARKS[False] + " within the limits", Text(broken, "dim"))
    checks.add_row(MARKS[found.envy_free] + " envy-free", grades["envy_free"])
    checks.add_row(MARKS[found.ef1] + " " + spelt_out("EF1"), grades["ef1"])
    pareto = grades["pareto_efficient"] or "not decided"
    if found.dominated_by:
        pareto += (
            f"; this {'is' if pareto == 'not' else 'may be'} better: {_witness(found, resource)}"
        )
    elif pareto == "possibly":
        pareto += "; there was no time to tell whether necessarily"
    checks.add_row(MARKS[found.pareto_efficient] + " Pareto efficient", Text(pareto))
    yield checks
    yield Text(
        "Some preferences have no numbers. `necessarily` means however the comparisons that they "
        "leave open are settled, and `possibly` for some way of settling them. Welfare, "
        "proportionality and degrees of envy need numbers.",
        "dim",
    )


def _criteria(found: Evaluation, resource: Resource) -> Iterator[RenderableType]:
    shares = [f"{player} {figure(share)}" for player, share in found.maximin_shares.items()]
    due = f"what each could secure by cutting and choosing last: {listed(shares)}" * bool(shares)
    better = f"this is better for some and worse for nobody: {_witness(found, resource)}"
    pareto = {True: "proven", False: better, None: "not decided"}
    checks = grid("", "")
    for name, held, detail in [
        *(("within the limits", False, broken) for broken in found.broken_limits[:MOST_ROWS]),
        ("proportional", found.proportional, ""),
        ("envy-free", found.envy_free, ""),
        *([] if found.ef1 is None else [("EF1", found.ef1, ""), ("EFX", found.efx, "")]),
        *[("maximin share", found.maximin_fair, due)] * (not found.payments),
        ("Pareto efficient", found.pareto_efficient, pareto[found.pareto_efficient]),
    ]:
        checks.add_row(MARKS[held] + " " + spelt_out(name), Text(detail, "dim"))
    yield checks

    measures = grid("welfare", "")
    for name, value in (found.welfare | {"Lorenz curve": found.lorenz, "Gini": found.gini}).items():
        measures.add_row(Text(name), figure(value))
    yield measures

    aggregates = ["sum/sum", "sum/max", "max/sum", "max/max"]
    degrees = grid("degree of envy", *aggregates, numbers_from=1)
    for pair in ("positive", "total", "boolean"):
        degrees.add_row(pair, *(figure(found.envy[f"{pair}/{how}"]) for how in aggregates))
    yield degrees
    yield Text(
        "One player's envy of another is how much more she values the other's share than her own. "
        "`positive` counts it only if it is above 0, `total` always, and `boolean` as 1 or 0. "
        "`max/sum` takes each player's greatest envy, and adds those up; the other columns go "
        "likewise.",
        "dim",
    )
