"""Queries and rounds against the number of players. This redraws the manual's plot."""

from importlib.util import find_spec
from typing import Any

import fairwire
from benchmarks.measure import cakes, estate, show
from fairwire.picture.palette import colour
from fairwire.protocols.catalogue import PROCEDURES
from rig.processes import ROOT, Rig

SIZES = [2, 4, 8, 16, 32, 64]


def main(rig: Rig) -> None:
    counts: dict[str, list[tuple[int, int, int]]] = {}
    for each in PROCEDURES.values():
        if each.promises.efficient:
            continue  # one bid from each, as in central
        if each.name in ("unequal-shares", "double-round-robin"):
            continue  # they would lie on the lines of even-paz and of central
        sizes = [n for n in SIZES if each.name != "envy-free" or n <= 16]
        for n in [each.players] if each.players else sizes:
            players = cakes(n) if "cake" in each.needs else estate(n, 2 * n)
            options = {"objective": "utilitarian", "audit": False, "time_limit": 600}
            result = fairwire.play(fairwire.Scenario(each.name, players, options=options))
            counts.setdefault(each.name, []).append((n, result.queries, result.rounds))
        rows = (
            f"{n}: {queries:,}/{rounds:,}"
            for n, queries, rounds in counts[each.name][-4::3] or counts[each.name]
        )
        show(f"{each.name}, players: queries/rounds", "  ".join(rows))
    result = fairwire.play(fairwire.Scenario("even-paz", cakes(10_000)), audit=False)
    show("even-paz, players: queries/rounds", f"10,000: {result.queries:,}/{result.rounds}")
    if find_spec("matplotlib"):
        _plot(counts)


def _plot(counts: dict[str, list[tuple[int, int, int]]]) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fairwire", "font.size": 9})
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    panels: Any = figure.subplots(1, 2, sharey=True)
    for column, (panel, title) in enumerate(zip(panels, ("Queries", "Rounds"), strict=True), 1):
        for seat, (name, rows) in enumerate(counts.items()):
            marker = "osD^v<>Px+*hpd"[seat % 14]
            style = {"color": colour(seat), "marker": marker, "markersize": 5, "label": name}
            line = "none" if len(rows) == 1 else "--" if seat >= 8 else "-"
            panel.loglog(
                [row[0] for row in rows], [row[column] for row in rows], linestyle=line, **style
            )
        panel.set(title=title, xlabel="players")
        panel.set_xticks(SIZES, map(str, SIZES))
        panel.minorticks_off()
        panel.spines[["top", "right"]].set_visible(False)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(
        ROOT / "docs" / "reference" / "counts.svg", metadata={"Date": None, "Creator": None}
    )
