"""A division as a picture that stands alone: an SVG file, or a cell of a notebook."""

from html import escape
from typing import Any

from fairwire.errors import printable
from fairwire.protocols.result import Result
from fairwire.report.layout import figure, share_text
from fairwire.report.palette import colour, ink

_WIDTH, _MARGIN, _ROW, _MOST_ROWS = 720, 20, 24, 60


def _text(x: float, y: float, words: str, room: int, **style: Any) -> str:
    attributes = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in style.items())
    return f'<text x="{x:.1f}" y="{y}"{attributes}>{escape(printable(words, room))}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str, more: str = "") -> str:
    return f'<rect x="{x:.2f}" y="{y}" width="{width:.2f}" height="{height}" fill="{fill}" {more}/>'


def as_svg(result: Result) -> str:
    title = f"{result.protocol}: {result.reason or result.status}"
    parts, y = [_text(_MARGIN, 30, title, 90, font_weight=600, font_size=15)], 46
    shares: Any = result.allocation
    if shares and result.goods is None:
        across = _WIDTH - 2 * _MARGIN
        for seat, (player, piece) in enumerate(shares.items()):
            for start, end in piece:
                left, width = _MARGIN + start * across, (end - start) * across
                parts.append(_box(left, y, width, 52, colour(seat), 'stroke="#fff"' * (width > 3)))
                if width > 9 * len(player) + 6:
                    middle = {"text_anchor": "middle", "fill": ink(seat), "font_weight": 600}
                    parts.append(_text(left + width / 2, y + 31, player, 100, **middle))
        y += 66
    for seat, (player, share) in enumerate(list(shares.items())[:_MOST_ROWS]):
        worth = result.utilities.get(player)
        said = figure(worth) if result.goods or worth is None else f"{worth:.1%}"
        said += " (self-reported)" * (player in result.self_reported)
        parts.append(_box(_MARGIN, y + 2, 13, 13, colour(seat), 'rx="3"'))
        parts.append(_text(_MARGIN + 22, y + 13, player, 18, font_weight=600))
        parts.append(_text(185, y + 13, share_text(share), 52, fill="#4a4f57"))
        parts.append(_text(_WIDTH - _MARGIN, y + 13, said, 40, text_anchor="end"))
        y += _ROW
    if len(shares) > _MOST_ROWS:
        parts.append(_text(_MARGIN, y + 13, f"and {len(shares) - _MOST_ROWS:,} more", 40))
        y += _ROW
    size = f'viewBox="0 0 {_WIDTH} {y + 10}" width="{_WIDTH}" style="max-width:100%;height:auto"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" fill="#1b1d21" font-size="13" '
        f'font-family="system-ui, sans-serif"><title>{escape(printable(title))}</title>'
        f"{_box(0, 0, _WIDTH, y + 10, '#fff')}{''.join(parts)}</svg>"
    )
