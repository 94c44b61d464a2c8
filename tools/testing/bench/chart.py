# SPDX-License-Identifier: GPL-2.0
"""Draws groups of horizontal bars as SVG."""
from html import escape

WIDTH, LEFT, RIGHT, TOP_MARGIN, BAR, GAP = 720, 176, 44, 84, 12, 12
# The last series stands out. The colours differ in lightness too, for readers who cannot tell the hues apart.
COLOURS = ["#c4c9cf", "#8b939c", "#e69f00", "#0b5cad"]


def text(x: float, y: float, words: str, size: int = 12, more: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" font-size="{size}" fill="#1f2328"{more}>{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, colour: str) -> str:
    return f'<rect x="{x:.0f}" y="{y:.0f}" width="{width:.1f}" height="{height:.0f}" fill="{colour}"/>'


def draw(title: str, subtitle: str, series: list[str], groups: dict[str, list[float]]) -> str:
    """Each group has one value for each of up to four series."""
    step = len(series) * BAR + GAP
    height = TOP_MARGIN + len(groups) * step
    scale = (WIDTH - LEFT - RIGHT) / max(map(max, groups.values()))
    bold = ' font-weight="bold"'

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
             f'viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" role="img">',
             f"<title>{escape(title)}</title>", box(0, 0, WIDTH, height, "#ffffff"),
             text(12, 24, title, 16, bold), text(12, 43, subtitle)]
    for n, (name, colour) in enumerate(zip(series, COLOURS)):
        parts += [box(LEFT + 125 * n, 58, 11, 11, colour), text(LEFT + 125 * n + 16, 68, name)]
    for row, (name, values) in enumerate(groups.items()):
        top = TOP_MARGIN + row * step
        parts.append(text(LEFT - 10, top + (step - GAP) / 2 + 4, name, more=' text-anchor="end"'))
        for n, (value, colour) in enumerate(zip(values, COLOURS)):
            y = top + n * BAR
            parts += [box(LEFT, y, value * scale, BAR - 1, colour),
                      text(LEFT + value * scale + 4, y + BAR - 2, f"{value:.1f}", 10, bold * (n == len(series) - 1))]
    return "\n".join([*parts, "</svg>\n"])
