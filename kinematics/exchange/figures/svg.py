"""A figure as SVG, which stands alone or goes into HTML."""

import base64
from html import escape

from kinematics.basics.arrays import Array
from kinematics.exchange.figures.marks import WHITE, Dots, Figure, Mark, Patch, Raster, Stroke, Text, printable

_FAMILIES = "'DejaVu Sans Condensed', 'Segoe UI', Helvetica, Arial, sans-serif"
_FACES = {"plain": "", "bold": ' font-weight="bold"', "mono": ' font-family="monospace"'}
_PIXELS = 1.7  # to a point, at which its text is as large as a web page's


def svg(figure: Figure, title: str = "") -> str:
    """`title` is what a screen reader says of it."""
    width, height = figure.width, figure.height
    opening = (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img" '
        f'aria-label="{escape(printable(title))}" width="{_PIXELS * width:.0f}" height="{_PIXELS * height:.0f}" '
        f'viewBox="0 0 {width:.2f} {height:.2f}" font-family="{_FAMILIES}" stroke-linejoin="round">'
    )
    ground = f'<rect width="{width:.2f}" height="{height:.2f}" fill="{WHITE}"/>'
    return "\n".join([opening, ground, *map(_element, figure.marks), "</svg>"])


def _element(mark: Mark) -> str:
    match mark:
        case Stroke(_, colour, width, dashes):
            path = "".join(f"M{_pairs(run)}" for run in mark.runs())
            dashed = f' stroke-dasharray="{" ".join(map(str, dashes))}"' * bool(dashes)
            return f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashed}/>'
        case Patch(points, colour):
            return f'<path d="M{_pairs(points)}Z" fill="{colour}"/>'
        case Dots(points, radius, colour):
            circles = "".join(f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius}"/>' for x, y in points.tolist())
            return f'<g fill="{colour}">{circles}</g>'
        case Text(points, text, size, colour, anchor, face, angle):
            x, y = points.tolist()
            turn = f' transform="rotate({angle:.2f} {x:.2f} {y:.2f})"' * bool(angle)
            style = f'font-size="{size}" fill="{colour}" text-anchor="{anchor}"{_FACES[face]}{turn}'
            return f'<text x="{x:.2f}" y="{y:.2f}" {style}>{escape(text)}</text>'
        case Raster(points, _):
            (x, y), (width, height) = points[0], points[1] - points[0]
            box = f'x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" preserveAspectRatio="none"'
            return f'<image {box} xlink:href="data:image/png;base64,{base64.b64encode(mark.png()).decode()}"/>'


def _pairs(points: Array) -> str:
    return " ".join(f"{x:.2f},{y:.2f}" for x, y in points.tolist())
