"""The pieces between which a page may break, and those of running text."""

from dataclasses import dataclass, field

from kinematics.exchange.figures.marks import BAD, CAUTION, GOOD, INK, MUTED, Face, Figure
from kinematics.exchange.report.content import WIDTH, Tone
from kinematics.exchange.report.fonts import wrapped

BODY, NOTE = 9.0, 7.8  # sizes of text
LEADING = 1.38  # from one line to the next, in sizes
COLOURS: dict[Tone, str] = {"plain": INK, "note": MUTED, "good": GOOD, "bad": BAD, "caution": CAUTION}


@dataclass
class Strip:
    """As wide as the text."""

    figure: Figure
    space: float = 0.0  # above it, unless it starts a page
    glued: bool = False  # it stays on the page of the next, unless they are too tall for any
    tied: bool = False  # it does so even then, as the lines of one row do
    repeated: list["Strip"] = field(default_factory=list)  # what goes above it if it starts a page
    section: int | None = None  # the index of the one that it opens

    def lead(self, x: float, y: float, text: str, size: float, colour: str, face: Face = "plain") -> None:
        """Write what is read, searched and copied before the rest of its text."""
        self.figure.write(x, y, text, size, colour, face=face)
        self.figure.marks.insert(0, self.figure.marks.pop())


def blank(height: float) -> Strip:
    return Strip(Figure(WIDTH, height))


def text_strips(
    text: str, size: float = BODY, colour: str = INK, face: Face = "plain", left: float = 0.0, right: float = 0.0
) -> list[Strip]:
    """One for each line. The first two stay together, and so do the last two."""
    strips = []
    for line in wrapped(text, WIDTH - left - right, size, face):
        strips.append(strip := blank(LEADING * size))
        strip.figure.write(left, 1.03 * size, line, size, colour, face=face)
    for strip in (strips[0], strips[-2]) if len(strips) > 1 else ():
        strip.glued = True
    return strips


def spaced(space: float, strips: list[Strip]) -> list[Strip]:
    strips[0].space = space
    return strips


def glued(strips: list[Strip]) -> list[Strip]:
    """To each other, and to what follows."""
    for strip in strips:
        strip.glued = True
    return strips


def whole(strips: list[Strip]) -> list[Strip]:
    """Tied to each other only."""
    for strip in strips:
        strip.glued = strip.tied = strip is not strips[-1]
    return strips
