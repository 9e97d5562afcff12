"""The sources of error with their tolerances, by kind or by leg, and ranked once they have been analysed."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QWidget

from kinematics.analysis.tolerance import Tolerances
from kinematics.analysis.tolerance.sources import Group, Source
from kinematics.basics.arrays import Mask
from kinematics.basics.digits import entry, percent
from kinematics.basics.units import figure
from kinematics.model.limits import scales
from ui.document import Document
from ui.studies.tolerance import NAME
from ui.studies.tolerance.form import own_tolerances
from ui.widgets.basics import Choice, form, stack
from ui.widgets.tables import NumberTable

_DEFAULT, _NONE, _LEFT_OUT = "default", "none", "left out"
_FEW = 12  # rows, which fit in the dock beside the form and the remarks
_WIDEST_NAME = 170  # pixels, which leave room for two figures


def matters(result: Tolerances) -> Mask:
    """Which effects (measures, sources) are more than rounding noise."""
    effects = np.abs(result.effects) / scales(result.measures, result.size)[:, None]
    above: Mask = effects > 1e-7 * effects.max()
    return above


def _groups(sources: Sequence[Source]) -> dict[str, list[Source]]:
    """Each kind, and then each leg. Whatever has no members is left out."""
    kinds = sorted(Group, key=lambda group: group is not Group.ZERO)
    groups = {group.value: [each for each in sources if each.group == group] for group in kinds}
    for leg in dict.fromkeys(each.leg for each in groups[Group.ZERO] if each.leg):
        groups[f"Leg of {leg}"] = [each for each in sources if each.leg == leg]
    return {title: members for title, members in groups.items() if members}


class SourceList(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._listed: list[str] = []
        self._group = Choice("Sources shown", meaning="Which sources to list, with their share of the variance")
        self._group.setMaxVisibleItems(20)
        self._group.activated.connect(lambda _: document.remember(NAME, shown=self._group.currentData()))
        self.table = NumberTable("Tolerances", blank=_DEFAULT)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.verticalHeader().setMaximumWidth(_WIDEST_NAME)
        self.table.verticalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.table.edited.connect(self._set_own)
        stack(self, form(("Sources", self._group)), self.table)

    def show_sources(self, sources: Sequence[Source], result: Tolerances | None, measure: int) -> None:
        """`sources` are all that the machine has, whether or not they count in the result."""
        shares = (
            dict(zip((each.name for each in result.sources), result.shares(measure), strict=True)) if result else {}
        )
        ranked = sorted(sources, key=lambda each: -round(shares.get(each.name, -1), 9))
        groups = _groups(sources)
        titles = {title: _title(title, members, shares) for title, members in groups.items()}
        if result:
            groups["Largest"] = [each for each in ranked if each.name in shares][:_FEW]
            titles = {"Largest": _title("Largest", groups["Largest"], shares)} | titles
        groups["All"], titles["All"] = ranked, f"All ({len(sources)})"
        self._group.offer(titles, self._document.setting(NAME, "shown", ""))
        chosen = {each.name for each in groups[self._group.currentData()]}
        self._show_rows([each for each in ranked if each.name in chosen], result, measure, shares)

    def _show_rows(
        self, sources: list[Source], result: Tolerances | None, measure: int, shares: dict[str, float]
    ) -> None:
        table, units, own = self.table, self._document.machine.units, own_tolerances(self._document)
        if self._listed != (names := [source.name for source in sources]):
            self._listed = names
            table.clearSelection()
        headings = ["±"]
        meanings = ["Type a tolerance for the selected sources, or press Delete for the default"]
        columns = [list(map(partial(_tolerance_text, own), sources))]
        tips = [f"{each.name}: {each.meaning}." for each in sources]
        if result:
            chosen = result.measures[measure]
            effects = np.where(matters(result), result.effects, 0.0)[measure] / units.scale(chosen.kind)
            written = {each.name: figure(effect, 2) for each, effect in zip(result.sources, effects, strict=True)}
            written |= dict.fromkeys(result.left_out, _LEFT_OUT)
            headings.append(f"Δ{units.heading(chosen)}")
            meanings.append(f"The error in {chosen.symbol} with this source at its upper tolerance")
            columns.append([written.get(name, "–") for name in names])
            for line, name in enumerate(names):
                tips[line] += f" {percent(shares[name])} of the variance of {chosen.symbol}" if name in shares else ""
        table.set_columns(headings, meanings)
        table.set_row_names([units.heading(source) for source in sources], tips)
        table.set_rows(list(zip(*columns, strict=True)))
        if result:
            table.lock_column(1)
            table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        table.fit_height()
        if (more := len(sources) - _FEW) > 0:  # it scrolls, so that the remarks below it stay in sight
            table.setFixedHeight(table.height() - more * table.verticalHeader().defaultSectionSize())
            table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)

    def _set_own(self, line: int, column: int, value: float | None) -> None:
        own = own_tolerances(self._document)
        for name in (self._listed[row] for row, _ in self.table.chosen_with(line, column)):
            if value is None:
                own.pop(name, None)
            else:
                own[name] = abs(value)
        self._document.configure(NAME, own=own)


def _title(title: str, members: Sequence[Source], shares: dict[str, float]) -> str:
    counted = [shares[each.name] for each in members if each.name in shares]
    return f"{title} ({len(members)})" + (f": {percent(sum(counted))}" if counted else "")


def _tolerance_text(own: dict[str, float], source: Source) -> str:
    if source.name in own:
        return entry(own[source.name])
    return _NONE if source.group == Group.SHARED else _DEFAULT
