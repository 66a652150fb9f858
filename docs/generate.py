"""Rewrites the tables in the docs that are drawn from the code: `python docs/generate.py`."""

import re
from pathlib import Path

from fairwire.protocols.catalogue import PROCEDURES
from fairwire.protocols.options import Options
from fairwire.report import catalogue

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


TABLES = {"procedures": procedures, "options": options}


def refreshed(text):
    return re.sub(
        r"(<!-- generated: (\w+) -->\n).*?(<!-- end -->)",
        lambda found: found[1] + TABLES[found[2]]() + found[3],
        text,
        flags=re.DOTALL,
    )


if __name__ == "__main__":
    for page in DOCS.glob("*.md"):
        page.write_text(refreshed(page.read_text("utf-8")), "utf-8")
