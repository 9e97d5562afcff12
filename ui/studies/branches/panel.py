"""The choice of branch, and of the spare drives that are held."""

from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from ui.document import Document
from ui.studies import StudyPanel
from ui.widgets.basics import Choice, ShortLabel, column, label, row, stack
from ui.widgets.live import Live


class BranchesPanel(StudyPanel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._built_for: object = None
        self._branches: dict[int, Choice] = {}
        self._holds: list[Choice] = []
        self._choices = QWidget()
        advice = "Another branch reaches the same pose with other drive values. A real machine must be reassembled."
        self._layout = column(self, label("Branch", "heading"), self._choices, label(advice, "muted", wrap=True), None)
        self._live = Live(self, document, self._show, lambda: None)
        document.machine_changed.connect(self._live.now)

    def _show(self) -> None:
        c = self.document.configuration
        family = c.machine.family
        if (key := (family.drives, family.branch_choices, family.spares)) != self._built_for:
            self._built_for = key
            self._build()
        for hold, spares, drive in zip(self._holds, family.spares, c.held, strict=True):
            hold.setCurrentIndex(spares.index(drive))
        for index, choice in self._branches.items():
            choice.setCurrentIndex(int(c.inverse_hints.branch[index]))

    def _build(self) -> None:
        old, self._choices = self._choices, QWidget()
        stack(self._choices, self._grid())
        self._layout.replaceWidget(old, self._choices)
        self._choices.show()
        old.hide()
        old.deleteLater()

    def _grid(self) -> QGridLayout:
        """A leg's spare drive goes beside its branch."""
        document, family = self.document, self.document.machine.family
        self._branches, self._holds = {}, []
        beside: dict[int | None, list[Choice]] = {}
        for index, spares in enumerate(family.spares):
            drives = [family.drives[drive] for drive in spares]
            names = " or ".join(drive.symbol for drive in drives)
            hold = Choice(
                f"Hold {names}",
                (f"Hold {d.symbol}" for d in drives),
                "The spare drive that stays put while the pose moves",
            )
            hold.activated.connect(lambda option, index=index, spares=spares: document.hold(index, spares[option]))
            self._holds.append(hold)
            beside.setdefault(drives[0].leg, []).append(hold)
        lines = []
        listed = list(enumerate(family.branch_choices))
        if family.drawn:  # they come in the order in which they are solved
            listed.sort(key=lambda each: -1 if each[1].leg is None else each[1].leg)
        for index, branch_choice in listed:
            if len(branch_choice.options) > 1:
                choice = Choice(
                    f"{branch_choice.name} branch", branch_choice.options, "Another way to reach the same pose"
                )
                choice.activated.connect(partial(document.choose_branch, index))
                self._branches[index] = choice
                lines.append((branch_choice.name, row(choice, *beside.pop(branch_choice.leg, []))))
        lines += [("Spare drive", row(hold)) for holds in beside.values() for hold in holds]
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        for line, (name, choices) in enumerate(lines):
            grid.addWidget(ShortLabel(name), line, 0)
            grid.addLayout(choices, line, 1)
        return grid


PANEL = BranchesPanel
