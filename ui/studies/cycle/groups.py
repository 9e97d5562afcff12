"""The page of the Assur groups, where dyads are added and removed."""

from collections.abc import Callable

from PySide6.QtWidgets import QHeaderView, QWidget

from kinematics import NoAnswer
from kinematics.analysis.cycle import Cycle
from kinematics.basics.units import Kind
from kinematics.families.linkage.assur_groups import Dyad
from kinematics.families.linkage.building import dyad_added, dyad_removed
from kinematics.machine.linkages import linkage_of
from kinematics.model.family import Changes
from ui.document import Document
from ui.theme import leg_colour
from ui.widgets.basics import Choice, button, form, row, stack
from ui.widgets.tables import FittedTable

_KINDS = {
    "RRR": "coupler and rocker",
    "RRP": "rod and slider",
    "RPR": "block and slotted lever",
    "PRP": "two pinned sliders",
    "RPP": "Scotch yoke",
}


def _fill(choice: Choice, options: dict[str, str | None], default: int) -> None:
    """Offer other options, each a text and its value, and keep the choice if it is still among them."""
    kept = choice.currentText()
    choice.clear()
    for text, value in options.items():
        choice.addItem(text, value)
    choice.setCurrentText(kept if kept in options else list(options)[default])


class GroupsPage(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._table = FittedTable("Assur groups")
        self._table.setToolTip("The groups in the order in which they are solved, in the colours of their links")
        header = self._table.horizontalHeader()
        self._table.setColumnCount(3)
        for place in (0, 2):
            header.setSectionResizeMode(place, QHeaderView.ResizeMode.ResizeToContents)
        self._kind = Choice(
            "Kind of dyad", (f"{kind}: {words}" for kind, words in _KINDS.items()), "R is a pin, P a slider"
        )
        self._kind.activated.connect(lambda: self._offer_ends())
        self._ends = [
            Choice(f"{name} end of the dyad", (), "Where the new dyad attaches") for name in ("First", "Other")
        ]
        add = button("Add dyad", "Add two links between the places chosen below, to drag into shape", self._add)
        self._remove = button("Remove dyad", "Remove the dyad chosen above, or else the last", self._take_off)
        fields = form(("New", self._kind), ("From", self._ends[0]), ("To", self._ends[1]))
        stack(self, self._table, row(add, self._remove), fields)

    def show_cycle(self, cycle: Cycle | None) -> None:
        units, linkage = self._document.machine.units, linkage_of(self._document.machine)
        self._table.set_columns(
            ("Group", "Links", units.titled("μ", Kind.ANGLE)),
            ("Its number and kind", "Its links", "The range of its transmission angle; a right angle is best"),
        )
        rows = [(f"■ {drive.title}", ", ".join(drive.links), "") for drive in linkage.graph.drives]
        ranges = dict(zip(linkage.dyads, cycle.transmission_range, strict=True)) if cycle else {}
        for number, group in enumerate(linkage.graph.groups, 1):
            ends = ranges.get(group, ()) if isinstance(group, Dyad) else ()
            angles = "–".join(map(self._document.machine.digits(Kind.ANGLE).number, ends))
            rows.append((f"■ {number} {group.kind}", ", ".join(group.links), angles))
        self._table.set_rows(rows)
        for line in range(len(rows)):
            self._table.colour_cell(line, 0, leg_colour(line))
        self._table.fit_height()
        self._remove.setEnabled(bool(linkage.dyads))
        self._offer_ends()

    def _offer_ends(self) -> None:
        graph, kind = linkage_of(self._document.machine).graph, list(_KINDS)[self._kind.currentIndex()]
        ordered = sorted(graph.carriers, key=lambda joint: graph.order.index(graph.owner(joint)))
        joints: dict[str, str | None] = {f"joint {joint}": joint for joint in ordered}
        links: dict[str, str | None] = {f"guide on {link}": link for link in graph.written}
        _fill(self._ends[0], links if kind[0] == "P" else joints, -1)
        _fill(self._ends[1], links if kind[2] == "P" else {"a new pivot": None, **joints}, 0)

    def _add(self) -> None:
        kind, (start, end) = list(_KINDS)[self._kind.currentIndex()], (each.currentData() for each in self._ends)
        self._edit(lambda: dyad_added(linkage_of(self._document.machine), kind, start, end), "Add a dyad")

    def _take_off(self) -> None:
        graph = linkage_of(self._document.machine).graph
        chosen = self._table.currentRow() - len(graph.drives)
        index = chosen if chosen >= 0 else len(graph.groups) - 1
        self._edit(lambda: dyad_removed(linkage_of(self._document.machine), index), "Remove a dyad")

    def _edit(self, changes: Callable[[], Changes], text: str) -> None:
        try:
            self._document.edit(changes(), text)
        except (ValueError, NoAnswer) as error:
            self._document.notify(str(error))
