"""A division as a picture that stands alone: an SVG file, or a cell of a notebook."""

from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from fairwire.picture.palette import colour, ink
from fairwire.wording import printable

_WIDTH, _MARGIN, _ROW, _MOST_ROWS = 720, 20, 24, 60


def _text(x: float, y: float, words: str, room: int, **style: Any) -> str:
    attributes = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in style.items())
    return f'<text x="{x:.1f}" y="{y}"{attributes}>{escape(printable(words, room))}</text>'


def _box(x: float, y: float, width: float, height: float, fill: str, more: str = "") -> str:
    return f'<rect x="{x:.2f}" y="{y}" width="{width:.2f}" height="{height}" fill="{fill}" {more}/>'


class Share(NamedTuple):
    player: str
    words: str
    worth: str
    stretches: Sequence[tuple[float, float]]  # where it lies along the bar, if there is one


def as_svg(title: str, shares: Sequence[Share]) -> str:
    parts, y = [_text(_MARGIN, 30, title, 90, font_weight=600, font_size=15)], 46
    if any(share.stretches for share in shares):
        across = _WIDTH - 2 * _MARGIN
        for seat, (player, _, _, stretches) in enumerate(shares):
            for start, end in stretches:
                left, width = _MARGIN + start * across, (end - start) * across
                parts.append(_box(left, y, width, 52, colour(seat), 'stroke="#fff"' * (width > 3)))
                if width > 9 * len(player) + 6:
                    middle = {"text_anchor": "middle", "fill": ink(seat), "font_weight": 600}
                    parts.append(_text(left + width / 2, y + 31, player, 100, **middle))
        y += 66
    for seat, share in enumerate(shares[:_MOST_ROWS]):
        parts.append(_box(_MARGIN, y + 2, 13, 13, colour(seat), 'rx="3"'))
        parts.append(_text(_MARGIN + 22, y + 13, share.player, 18, font_weight=600))
        parts.append(_text(185, y + 13, share.words, 52, fill="#4a4f57"))
        parts.append(_text(_WIDTH - _MARGIN, y + 13, share.worth, 40, text_anchor="end"))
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
