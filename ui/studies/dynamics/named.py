"""The table of the values that an experiment gives to each coordinate by name."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

from PySide6.QtCore import Signal

from kinematics.analysis.dynamics.experiment import Experiment, listed
from kinematics.basics.units import Kind, Units
from kinematics.model.family import Coordinate
from ui.widgets.basics import sentence
from ui.widgets.tables import NumberTable

Key: TypeAlias = tuple[str, ...]

LAW = "law"  # in a key, it stands for the table of whichever law the experiment has

_MOVES = {Kind.LENGTH: "slides", Kind.ANGLE: "turns"}


class Column(NamedTuple):
    """One value for each coordinate. Units in the heading may name the design's {length} and {angle}."""

    key: Key
    heading: str
    meaning: str
    units: tuple[str, ...] = ()  # for a length and for an angle, where the row's name does not give them
    blank: bool = False  # whether a missing value is shown as a dash, and not as 0


def key_in(experiment: Experiment, key: Key) -> Key:
    return (experiment.law, *key[1:]) if key[0] == LAW else key


def value_at(experiment: Experiment, key: Key) -> Any:
    """None if the experiment lacks that table."""
    value: Any = experiment
    for step in key_in(experiment, key):
        value = getattr(value, step, None)
    return value


def _heading(column: Column, kinds: Sequence[Kind]) -> str:
    units = [unit for kind, unit in zip(Kind, column.units, strict=False) if kind in kinds]
    either = " or\n".join(units)
    return f"{column.heading}\n({either})" if units else column.heading


class NamedTable(NumberTable):
    """A row for each coordinate, and a column for each value that an experiment gives by name."""

    changed = Signal(object)

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(name, "–")
        self.setToolTip(meaning)
        self.edited.connect(self._name_value)

    def show_named(
        self,
        experiment: Experiment,
        columns: Sequence[Column],
        coordinates: Sequence[Coordinate],
        units: Units,
    ) -> None:
        columns = [column._replace(key=key_in(experiment, column.key)) for column in columns]
        self._columns, self._names = columns, [c.name for c in coordinates]
        self._values = [
            listed(value_at(experiment, c.key), coordinates, ".".join(c.key), math.nan if c.blank else 0).tolist()
            for c in columns
        ]
        symbols = {kind.value: units.symbol(kind) for kind in Kind}
        kinds = [kind for kind in Kind if any(c.kind is kind for c in coordinates)]
        headings = [_heading(column, kinds).format(**symbols) for column in columns]
        self.set_columns(headings, [column.meaning for column in columns])
        if not columns[0].units:
            names = [units.heading(c) for c in coordinates]
        else:  # where the headings give two units, a row must say which is its own
            names = [f"{c.symbol} {_MOVES[c.kind]}" if len(kinds) > 1 else c.symbol for c in coordinates]
        self.set_row_names(names, [sentence(c.meaning) for c in coordinates])
        self.show_values([[None if math.isnan(v) else v for v in row] for row in zip(*self._values, strict=True)])

    def _name_value(self, row: int, index: int, value: float | None) -> None:
        named = dict(zip(self._names, self._values[index], strict=True))
        named[self._names[row]] = math.nan if value is None else value
        self.changed.emit({self._columns[index].key: {n: v for n, v in named.items() if not math.isnan(v)}})
