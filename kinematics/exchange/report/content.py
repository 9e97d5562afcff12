"""What a report says, as plain data. No text in it is ever read as markup."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal, NamedTuple, TypeAlias

from kinematics.analysis.tables import TextTable
from kinematics.exchange.figures.marks import Figure

WIDTH = 500.0  # of the text, and so of the widest figure, in points
Tone: TypeAlias = Literal["plain", "note", "good", "bad", "caution"]


class Paragraph(NamedTuple):
    text: str
    tone: Tone = "plain"


class Subheading(NamedTuple):
    text: str


class Bullets(NamedTuple):
    items: Sequence[str]


class Facts(NamedTuple):
    """Names, each with its value."""

    pairs: Sequence[tuple[str, str]]


class Table(NamedTuple):
    title: str
    cells: TextTable
    remarks: Sequence[str] = ()  # if any, one for each row, which is set under it
    tones: Sequence[Tone] = ()  # likewise; each colours its row's second cell


class Picture(NamedTuple):
    figure: Figure
    caption: str


class Listing(NamedTuple):
    text: str


class Verdict(NamedTuple):
    word: str
    text: str
    tone: Tone


class Signatures(NamedTuple):
    roles: Sequence[str]
    fields: Sequence[str]


Block: TypeAlias = Paragraph | Subheading | Bullets | Facts | Table | Picture | Listing | Verdict | Signatures


@dataclass
class Section:
    title: str
    headline: str = ""  # its finding in a sentence, for the summary
    blocks: list[Block] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)  # which the report also gathers in one place

    def add(self, *blocks: Block) -> None:
        self.blocks += blocks

    def say(self, *texts: str, tone: Tone = "plain") -> None:
        """An empty text is left out, as it is by the next two."""
        self.blocks += [Paragraph(sentence(text), tone) for text in texts if text]

    def assume(self, *texts: str) -> None:
        self.assumptions += [sentence(text) for text in texts if text]

    def tabulate(self, title: str, cells: TextTable) -> None:
        self.blocks += [Table(title, cells)] if cells.rows else []


class Report(NamedTuple):
    title: str
    description: str
    day: date
    source: str  # the program, and which design
    opening: Section  # the summary, which has no number
    sections: Sequence[Section]
    notes: Sequence[str]  # on what is left out, for whoever made it

    def numbered(self) -> Iterator[tuple[str, Section]]:
        return ((str(number), section) for number, section in enumerate(self.sections, 1))


def sentence(text: str) -> str:
    """With a full stop. Its first letter stays, since it may start a name."""
    return text if text.rstrip().endswith((".", ":", "?", "!")) else f"{text}."


def capitalised(header: Iterable[str], names: Iterable[str]) -> list[str]:
    """The commands' headings are in lower case. A symbol, and any of the `names`, must stay so."""
    kept = {*names, "kp", "ki", "kd", "fx", "fy", "fz", "mx", "my", "mz"}

    def is_word(first: str) -> bool:
        return len(first) > 1 and first.isascii() and first.isalpha() and first not in kept

    return [each[0].upper() + each[1:] if is_word(each.partition(" ")[0].rstrip(",")) else each for each in header]
