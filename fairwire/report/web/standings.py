"""A tournament's standings as a page, with no script, that asks nothing of the network."""

from html import escape
from importlib.resources import files

from fairwire.report import standings

_STYLE = """
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.45rem 0.6rem; text-align: right; }
th, td { border-bottom: 1px solid var(--line); white-space: nowrap; }
tr > :nth-child(2) { text-align: left; white-space: normal; min-width: 9rem; }
meter { width: 100%; min-width: 6rem; }
section { overflow-x: auto; }
"""


def page(rows: list[standings.Row], protocol: str, *, finished: bool) -> str:
    best = max((row["score"] or 0 for row in rows), default=0) or 1
    lines = []
    for place, row in enumerate(rows, 1):
        name, *figures = map(escape, standings.cells(row))
        bar = f'<meter aria-hidden="true" value="{max(row["score"] or 0, 0) / best:.3f}"></meter>'
        cells = "".join(f"<td>{each}</td>" for each in (bar, *figures))
        lines.append(f'<tr><td>{place}</td><th scope="row">{name}</th>{cells}</tr>')
    entrant, *rest = standings.HEADERS
    heads = "".join(f'<th scope="col">{each}</th>' for each in ("", entrant, "", *rest))
    notices = "".join(f'<p class="notice">{escape(each)}</p>' for each in standings.remarks(rows))
    style = (files("fairwire.report.web") / "page" / "page.css").read_text("utf-8") + _STYLE
    title = escape(f"Standings{'' if finished else ' so far'}: {protocol}")
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title><style>{style}</style></head>
<body><main><p class="eyebrow">Fairwire tournament</p><h1>{title}</h1>
<p class="soft">{standings.SCORING}</p>
<section><table><tr>{heads}</tr>{"".join(lines)}</table></section>{notices}</main></body></html>
"""
