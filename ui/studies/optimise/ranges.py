"""The table of the dimensions to vary, with their ranges and the values that were found."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QWidget

from kinematics import Machine
from kinematics.analysis.dimensions import Dimension
from kinematics.analysis.optimisation.default_ranges import usual_range
from kinematics.analysis.variables import meaning_of, variables
from kinematics.basics.units import tidy
from ui.document import Document
from ui.studies.optimise import NAME
from ui.widgets.basics import Choice, ShortLabel, button, row, stack
from ui.widgets.tables import NumberTable

Vary = dict[str, tuple[float, float]]
_ENDS = {"From": "The least value to try", "To": "The greatest value to try"}
_NOW, _FOUND = {"Now": "In the open design"}, {"Found": "In the design that was found"}
_WIDEST_NAME = 9  # lines of text


class RangeTable(QWidget):
    """Its setting holds a name, a least and a greatest value for each row, in the design's units."""

    def __init__(self, document: Document, key: str, title: str, usual: Callable[[Machine], Vary]) -> None:
        """`title` tells its controls from those of another such table."""
        super().__init__()
        self._document, self._key, self._usual = document, key, usual
        self._known: dict[str, Dimension] = {}
        self._rows: Vary = {}
        self._found: Mapping[str, float] = {}
        self._table = NumberTable(f"{title} ranges", blank="–")
        self._table.edited.connect(self._typed)
        self._table.refused.connect(self._refuse)
        self._adding = Choice(f"{title} dimension to add", meaning="Vary another dimension")
        self._adding.setMaxVisibleItems(20)
        self._adding.activated.connect(self._add)
        self._removing = button("Remove", "Leave the selected dimension as it is", self._remove)
        reset = button("Reset", "Return to the usual dimensions and ranges", lambda: self._enter(None))
        stack(self, self._table, row(self._adding, self._removing, reset))

    def vary(self) -> Vary:
        """In the library's units. The ranges are kept, so that they stay as they are when a design is applied."""
        self._document.remember(NAME, **{self._key: _listed(self._rows)})
        return {name: (low * self._scale(name), up * self._scale(name)) for name, (low, up) in self._rows.items()}

    def show_settings(self) -> None:
        machine, kept = self._document.machine, self._document.setting(NAME, self._key, None)
        self._known = variables(machine)
        self._rows = {name: ends for name, ends in _sound_rows(kept).items() if name in self._known}
        if not (self._rows or kept == []):
            self._rows = {name: self._written(name, ends) for name, ends in self._usual(machine).items()}
        shown = [self._known[name] for name in self._rows]
        names = [machine.units.titled(ShortLabel(each.name, _WIDEST_NAME).text(), each.kind) for each in shown]
        meanings = [": ".join(filter(None, [each.name, meaning_of(machine, each)])) for each in shown]
        self._table.set_row_names(names, meanings)
        self._adding.offer({"": "Add a dimension"} | {name: name for name in self._known if name not in self._rows}, "")
        self._removing.setEnabled(bool(self._rows))
        self._show_values()

    def show_found(self, values: Mapping[str, float]) -> None:
        """In the library's units."""
        self._found = values
        self._show_values()

    def _show_values(self) -> None:
        columns = _ENDS | (_FOUND if self._found else _NOW)
        values = {name: self._found.get(name, self._known[name].value) for name in self._rows}
        self._table.set_columns(list(columns), list(columns.values()))
        self._table.show_values([[*ends, tidy(values[name] / self._scale(name))] for name, ends in self._rows.items()])
        self._table.lock_column(len(_ENDS))

    def _scale(self, name: str) -> float:
        return self._document.machine.units.scale(self._known[name].kind)

    def _written(self, name: str, ends: tuple[float, float]) -> tuple[float, float]:
        return tidy(ends[0] / self._scale(name)), tidy(ends[1] / self._scale(name))

    def _enter(self, rows: Vary | None) -> None:
        self._document.configure(NAME, **{self._key: None if rows is None else _listed(rows)})
        self.show_settings()

    def _typed(self, line: int, column: int, value: float | None) -> None:
        name, (least, greatest) = list(self._rows.items())[line]
        if value is None:
            self._remove()
        else:
            self._enter(self._rows | {name: (least, value) if column else (value, greatest)})

    def _refuse(self, cause: str) -> None:
        self._document.notify(cause)
        self.show_settings()

    def _add(self) -> None:
        if name := self._adding.currentData():
            self._enter(
                self._rows | {name: self._written(name, usual_range(self._document.machine, self._known[name]))}
            )

    def _remove(self) -> None:
        """The selected row, or else the last."""
        if self._rows:
            gone = list(self._rows)[min(self._table.currentRow(), len(self._rows) - 1)]
            self._enter({name: ends for name, ends in self._rows.items() if name != gone})


def _listed(rows: Vary) -> list[list[object]]:
    return [[name, *ends] for name, ends in rows.items()]


def _sound_rows(kept: object) -> Vary:
    rows: Vary = {}
    for each in kept if isinstance(kept, list) else ():
        match each:
            case [str(name), int() | float() as least, int() | float() as greatest]:
                rows[name] = least, greatest
    return rows
