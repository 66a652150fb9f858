"""Rewrites the tables in the docs that are drawn from the code: `python docs/generate.py`."""

import json
import re
from pathlib import Path

from fairwire.conformance import specification
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.option_list import options_of
from fairwire.protocols.options import Options
from fairwire.protocols.plan import SCENARIO_OPTIONS
from fairwire.report.terminal import catalogue

REFERENCE = Path(__file__).parent / "reference"


def table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def procedures():
    return table(catalogue.HEADERS, [[cell.strip() for cell in row] for row in catalogue.rows()])


def options():
    owners = {}
    for procedure in PROCEDURES.values():
        for group in options_of(procedure).values():
            for each in (each for each in group if each.name not in SCENARIO_OPTIONS):
                owners.setdefault(each, []).append(procedure.name)
    rows = [
        [
            f"`{each.name}`",
            "all" if each.name in Options.model_fields else ", ".join(names),
            each.usual and f"`{each.usual}`",
            each.in_full,
        ]
        for each, names in owners.items()
    ]
    return table(["option", "protocols", "default", "meaning"], rows)


def clauses(section):
    found = specification.clauses().items()
    return table(["", "Clause"], [row for row in found if row[0].startswith(f"{section}.")])


TABLES = {"procedures": procedures, "options": options, "clauses": clauses}


def files():
    lines = ",\n".join(json.dumps(each, ensure_ascii=False) for each in specification.vectors())
    return {
        "schemas.json": json.dumps(specification.schemas(), indent=1) + "\n",
        "vectors.json": f"[\n{lines}\n]\n",
    }


def refreshed(text):
    return re.sub(
        r"(<!-- generated: (\w+)([ \d]*) -->\n).*?(<!-- end -->)",
        lambda found: found[1] + TABLES[found[2]](*found[3].split()) + found[4],
        text,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for name, text in files().items():
        (REFERENCE / name).write_text(text, "utf-8")
    for page in REFERENCE.glob("*.md"):
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
