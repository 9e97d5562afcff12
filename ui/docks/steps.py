"""Two rows of tabs: the steps of the job, and the pages of the chosen step."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QPushButton, QTabBar, QToolButton, QWidget

from ui.studies import Step
from ui.widgets.basics import row, stack

_ACROSS = 6  # pages in one row


class Tab(NamedTuple):
    step: Step
    title: str
    meaning: str


class StepBar(QWidget):
    chosen = Signal(str)  # the user has asked for the page of that name
    help_wanted = Signal()

    def __init__(self, tabs: Mapping[str, Tab]) -> None:
        super().__init__()
        self._tabs = tabs
        self._offered: Collection[str] = ()
        self._last: dict[Step, str] = {}  # the page that each step was left on
        self._laid_out: list[str] = []
        self._steps = QTabBar()
        self._steps.setAccessibleName("Step")
        self._steps.setProperty("role", "steps")
        self._steps.setUsesScrollButtons(False)
        for step in Step:
            self._steps.setTabToolTip(self._steps.addTab(step.name.capitalize()), step.value)
        self._steps.currentChanged.connect(self._enter_step)
        self._grid = QGridLayout()
        self._grid.setSpacing(0)
        self._grid.setContentsMargins(4, 4, 4, 0)
        group = QButtonGroup(self)
        self._buttons = {name: self._button(name, group) for name in tabs}
        ask = QToolButton()
        ask.setText("?")
        ask.setAccessibleName("Help on this page")
        ask.setToolTip("Open the manual at this page (F1)")
        ask.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the keyboard has F1
        ask.clicked.connect(self.help_wanted)
        top = QWidget()
        top.setProperty("role", "steps")
        top.setLayout(line := row(self._steps, ask))
        line.setSpacing(0)
        stack(self, top, self._grid).setSpacing(0)

    def offer(self, names: Collection[str]) -> None:
        self._offered = names
        with QSignalBlocker(self._steps):
            for index, step in enumerate(Step):
                if self._steps.isTabEnabled(index) != bool(self._pages_of(step)):
                    self._steps.setTabEnabled(index, bool(self._pages_of(step)))
        self._lay_out()

    def show_tab(self, name: str) -> None:
        step = self._tabs[name].step
        self._last[step] = name
        with QSignalBlocker(self._steps):
            self._steps.setCurrentIndex(list(Step).index(step))
        self._buttons[name].setChecked(True)
        self._lay_out()

    def _button(self, name: str, group: QButtonGroup) -> QPushButton:
        tab = self._tabs[name]
        button = QPushButton(tab.title, self)
        button.setCheckable(True)
        button.setProperty("role", "tab")
        button.setAccessibleName(tab.title)
        button.setToolTip(tab.meaning)
        button.clicked.connect(partial(self._choose, name))
        button.hide()
        group.addButton(button)
        return button

    def _choose(self, name: str) -> None:
        self.chosen.emit(name)

    def _pages_of(self, step: Step) -> list[str]:
        return [name for name, tab in self._tabs.items() if tab.step is step and name in self._offered]

    def _enter_step(self, index: int) -> None:
        step = list(Step)[index]
        if pages := self._pages_of(step):
            self.chosen.emit(self._last[step] if self._last.get(step) in pages else pages[0])

    def _lay_out(self) -> None:
        pages = self._pages_of(list(Step)[self._steps.currentIndex()])
        if pages == self._laid_out:
            return
        for name in self._laid_out:
            self._grid.removeWidget(self._buttons[name])
            self._buttons[name].setVisible(name in pages)
        across = len(pages) if len(pages) <= _ACROSS else (len(pages) + 1) // 2
        for column in range(_ACROSS):
            self._grid.setColumnStretch(column, 0)
        for place, name in enumerate(pages):
            line, column = divmod(place, across)
            self._grid.addWidget(self._buttons[name], line, column)
            width = self.fontMetrics().horizontalAdvance(f" {self._tabs[name].title} ")
            self._grid.setColumnStretch(column, max(self._grid.columnStretch(column), width))
            self._buttons[name].show()
        self._laid_out = pages
