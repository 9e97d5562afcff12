"""A report laid out on A4 pages, each of which is a figure."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from kinematics.exchange.figures.marks import (
    ACCENT,
    CAUTION,
    INK,
    MUTED,
    RULE,
    TINT,
    Figure,
    Stroke,
    rectangle,
    shortened,
)
from kinematics.exchange.report.content import (
    WIDTH,
    Block,
    Bullets,
    Facts,
    Listing,
    Paragraph,
    Picture,
    Report,
    Signatures,
    Subheading,
    Table,
    Tone,
    Verdict,
)
from kinematics.exchange.report.fonts import width_of, wrapped
from kinematics.exchange.report.page_tables import fact_strips, table_strips
from kinematics.exchange.report.strips import (
    BODY,
    COLOURS,
    LEADING,
    NOTE,
    Strip,
    blank,
    glued,
    spaced,
    text_strips,
    whole,
)

PAGE = (595.28, 841.89)
LEFT, TOP, BOTTOM = (PAGE[0] - WIDTH) / 2, 48.0, PAGE[1] - 52.0
_GROUNDS: dict[Tone, str] = {"good": "#e8f5ee", "bad": "#fcecea", "caution": "#fdf4e1"}
_OPENING_LINES = 6
_CODE = 7.4  # the size of a listing's text
_SIGNATURE = 34.0  # the height of the room for one


class Start(NamedTuple):
    """Of a section."""

    page: int  # counting from 0
    y: float


def paginate(report: Report) -> tuple[list[Figure], list[Start]]:
    """It is laid out twice, since the contents give pages."""
    front = [*_title(report), *(strip for block in report.opening.blocks for strip in _strips(block))]
    body = []
    for index, (number, section) in enumerate(report.numbered()):
        body += [*_heading(number, section.title, index), *_section(section.blocks)]
    _, starts = _flow([*front, *_contents(report, [Start(0, 0)] * len(report.sections)), *body])
    pages, starts = _flow([*front, *_contents(report, starts), *body])
    for count, page in enumerate(pages, 1):
        y = BOTTOM + 26
        page.line((LEFT, y - 11), (LEFT + WIDTH, y - 11), colour=RULE)
        name = shortened(report.title, 0.36 * WIDTH, NOTE)
        page.write(LEFT, y, name, 7.3, MUTED)
        page.write(LEFT + 0.42 * WIDTH, y, f"{report.day.isoformat()} · {report.source}", 7.3, MUTED)
        page.write(LEFT + WIDTH, y, f"Page {count} of {len(pages)}", 7.3, MUTED, "end")
    return pages, starts


def _section(blocks: Sequence[Block]) -> list[Strip]:
    """A few opening lines stay with what they introduce."""
    count = len(list(itertools.takewhile(lambda block: isinstance(block, Paragraph), blocks)))
    opening, rest = ([strip for block in part for strip in _strips(block)] for part in (blocks[:count], blocks[count:]))
    return (glued(opening) if rest and len(opening) <= _OPENING_LINES else opening) + rest


def _units(strips: Sequence[Strip], bonds: Sequence[str] = ("glued", "tied")) -> Iterator[Sequence[Strip]]:
    """What must not be broken. Whatever is too tall for a page gives up its weakest bond."""
    start = 0
    for end, strip in enumerate(strips, 1):
        if not (bonds and getattr(strip, bonds[0])) or end == len(strips):
            unit, start = strips[start:end], end
            fits = _height([*unit[0].repeated, *unit]) <= BOTTOM - TOP
            yield from [unit] if fits or not bonds else _units(unit, bonds[1:])


def _height(strips: Sequence[Strip]) -> float:
    return sum(strip.space + strip.figure.height for strip in strips)


def _flow(strips: Sequence[Strip]) -> tuple[list[Figure], list[Start]]:
    pages, starts, y = [Figure(*PAGE)], [], TOP
    for unit in _units(strips):
        if y > TOP and y + _height(unit) > BOTTOM:
            pages.append(Figure(*PAGE))
            unit, y = [*unit[0].repeated, *unit], TOP
        for strip in unit:
            y += strip.space * (y > TOP)
            if strip.section is not None:
                starts.append(Start(len(pages) - 1, y))
            pages[-1].place(strip.figure, LEFT, y)
            y += strip.figure.height
    return pages, starts


def _rule(colour: str, width: float, above: float) -> Strip:
    strip = blank(above + width)
    strip.figure.line((0, above), (WIDTH, above), colour=colour, width=width)
    return strip


def _title(report: Report) -> list[Strip]:
    strips = [*text_strips("DESIGN REPORT", 8.0, ACCENT, "bold"), *text_strips(report.title, 21.0, face="bold")]
    strips += text_strips(report.description) if report.description else []
    strips += spaced(2, text_strips(f"{report.day.isoformat()} · {report.source}", NOTE, MUTED))
    return [*strips, _rule(ACCENT, 1.6, 5)]


def _heading(number: str, title: str, index: int) -> list[Strip]:
    strips = text_strips(title, 13.0, face="bold", left=width_of(number, 13.0, "bold") + 8)
    strips[0].lead(0, 1.03 * 13.0, number, 13.0, ACCENT, "bold")
    strips[0].section = index
    return spaced(22, glued(whole([*strips, _rule(RULE, 0.7, 1.5)])))


def _contents(report: Report, starts: Sequence[Start]) -> list[Strip]:
    """In two columns."""
    rows, column = -(-len(starts) // 2), WIDTH / 2 - 14
    strips = [blank(LEADING * (BODY - 0.5)) for _ in range(rows)]
    for index, ((number, section), start) in enumerate(zip(report.numbered(), starts, strict=True)):
        figure, left, size = strips[index % rows].figure, (WIDTH - column) * (index // rows), BODY - 0.5
        title = shortened(section.title, column - 50, size)
        figure.write(left + 11, 9, number, size, ACCENT, "end")
        figure.write(left + 18, 9, title, size)
        figure.line((left + 22 + width_of(title, size), 9), (left + column - 15, 9), colour=RULE, dashes=(0.8, 2.0))
        figure.write(left + column, 9, str(start.page + 1), size, anchor="end")
    return whole([*_strips(Subheading("Contents")), *spaced(2, strips)])


def _strips(block: Block) -> list[Strip]:
    match block:
        case Paragraph(text, "caution"):
            strips = text_strips(text, colour=CAUTION, left=8)
            for strip in strips:
                strip.figure.fill(0, 0, 2, strip.figure.height + 0.2, CAUTION)
            return spaced(6, strips)
        case Paragraph(text, tone):
            return spaced(5, text_strips(text, NOTE if tone == "note" else BODY, COLOURS[tone]))
        case Subheading(text):
            return spaced(10, glued(text_strips(text, BODY + 0.5, face="bold")))
        case Bullets(items):
            points = [spaced(2, text_strips(item, left=11)) for item in items]
            for point in points:
                point[0].lead(2, 1.03 * BODY, "•", BODY, MUTED)
            return [strip for point in points for strip in point]
        case Facts():
            return fact_strips(block)
        case Table():
            return list(table_strips(block))
        case Picture(figure, caption):
            strip = blank(figure.height + 3)
            strip.figure.place(figure, (WIDTH - figure.width) / 2, 0)
            return spaced(10, whole([strip, *text_strips(caption, NOTE, MUTED)]))
        case Listing(text):
            return spaced(6, _listing(text))
        case Verdict():
            return spaced(10, _verdict(block))
        case Signatures():
            return spaced(8, [_signatures(block)])


def _on_ground(strips: list[Strip], colour: str) -> list[Strip]:
    for strip in strips:
        under = Figure(WIDTH, strip.figure.height)
        under.fill(0, 0, WIDTH, under.height + 0.2, colour)
        under.place(strip.figure, 0, 0)
        strip.figure = under
    return strips


def _listing(text: str) -> list[Strip]:
    """A line that has to be broken has a hook before each further part."""
    strips = glued([blank(5)])
    for line in text.rstrip("\n").replace("\r\n", "\n").split("\n"):
        for index, part in enumerate(wrapped(line, WIDTH - 22, _CODE, "mono")):
            strips.append(strip := blank(1.3 * _CODE))
            strip.figure.write(12, _CODE, part, _CODE, MUTED if line.lstrip().startswith("#") else INK, face="mono")
            strip.lead(3, _CODE, "↪" * bool(index), _CODE, MUTED)
            strip.glued = line.startswith("[")
    strips[-1].glued = True
    return _on_ground([*strips, blank(5)], TINT)


def _verdict(verdict: Verdict) -> list[Strip]:
    word, colour = verdict.word.upper(), COLOURS[verdict.tone]
    lines = text_strips(verdict.text, left=width_of(word, 13.0, "bold") + 30, right=10)
    strips = _on_ground([blank(9), *lines, blank(9)], _GROUNDS.get(verdict.tone, TINT))
    for strip in strips:
        strip.figure.fill(0, 0, 4, strip.figure.height + 0.2, colour)
    strips[-1].figure.write(15, 4.7 - _height(lines) / 2, word, 13.0, colour, face="bold")
    return whole(strips)


def _signatures(block: Signatures) -> Strip:
    heading, first = 16.0, 80.0
    strip = blank(heading + _SIGNATURE * len(block.roles))
    figure, column = strip.figure, (WIDTH - first) / len(block.fields)
    figure.fill(0, 0, WIDTH, heading, TINT)
    for index, name in enumerate(block.fields):
        figure.write(first + index * column + 5, 11, name, 8.0, face="bold")
        figure.line((first + index * column, 0), (first + index * column, figure.height), colour=RULE)
    for index, role in enumerate(block.roles):
        figure.write(5, heading + (index + 0.5) * _SIGNATURE + 3, role, 8.0, face="bold")
        figure.line((0, heading + index * _SIGNATURE), (WIDTH, heading + index * _SIGNATURE), colour=RULE)
    figure.add(Stroke(rectangle(0, 0, WIDTH, figure.height), MUTED, 0.6))
    return strip
