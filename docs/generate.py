"""Rewrites the tables in the docs that are drawn from the code: `python docs/generate.py`."""

import json
import re
from pathlib import Path

from fairwire.conformance import specification
from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.options import Options
from fairwire.report.terminal import catalogue

DOCS = Path(__file__).parent


def table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def procedures():
    return table(catalogue.HEADERS, [[cell.strip() for cell in row] for row in catalogue.rows()])


def options():
    owners = {}
    for procedure in PROCEDURES.values():
        for name, field in procedure.options.model_fields.items():
            owners.setdefault((name, field.default), (field, []))[1].append(procedure.name)
    rows = [
        [
            f"`{name}`",
            "all" if name in Options.model_fields else ", ".join(names),
            "" if field.default is None else f"`{str(field.default).lower()}`",
            field.description,
        ]
        for (name, _), (field, names) in owners.items()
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
        (DOCS / name).write_text(text, "utf-8")
    for page in DOCS.glob("*.md"):
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
