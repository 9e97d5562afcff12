"""Choosing a kind of machine by its picture, and typing its dimensions beside a preview."""

from collections.abc import Callable

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QListWidgetItem, QWidget

from kinematics.basics.units import METRES, Kind, Units
from kinematics.machine.catalogue import catalogue
from kinematics.machine.design import Design
from kinematics.machine.templates.kinds import FROM_LEGS, TEMPLATES
from kinematics.machine.templates.legs import from_legs
from kinematics.machine.templates.proposal import Proposal, propose
from kinematics.machine.templates.template import Misfit, Template
from ui import tab_order
from ui.document import Document
from ui.jobs import Job, Jobs
from ui.new.chain_form import ChainForm
from ui.new.fields import SizesForm, TextField, aligned_form
from ui.new.preview import Preview
from ui.portraits import Portraits
from ui.widgets.basics import Choice, button, column, label, row, set_role, stack, tooltip
from ui.widgets.picture_list import picture_list

_PICTURE = QSize(122, 84)
_COLUMNS, _ROWS = 3, 4
_JOB = "proposal"


class NewDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, begin: Callable[[Design, str], bool]) -> None:
        """`begin` opens a design at a page, and is False if the user would rather keep the open work."""
        super().__init__(parent)
        self.setWindowTitle("New design")
        self._begin = begin
        self._template: Template | None = None
        self.proposal: Proposal | None = None  # for what the fields hold now, once it is known
        self._create_when_ready = False
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._fail)

        self._kinds = picture_list("Kinds", _PICTURE)
        for template in TEMPLATES.values():
            QListWidgetItem(template.title, self._kinds).setToolTip(tooltip(template.meaning))
        presets = {preset.name: preset for preset in catalogue()}
        self.portraits = Portraits(self, self._kinds, [presets[each.picture] for each in TEMPLATES.values()])
        self._title, self._about = label(role="figure"), label(role="muted", wrap=True)
        self._name = TextField("Name", "What the design is called")
        self._unit = Choice(
            "Length unit", meaning="The unit of every length. Numbers that you have typed stay as they are"
        )
        self._unit.offer({unit: Units(unit).symbol(Kind.LENGTH) for unit in METRES}, "mm")
        self._chain, self._sizes = ChainForm(), SizesForm()
        self._summary, self._warning = label(wrap=True), label(role="warning", wrap=True)
        self._summary.setAccessibleName("Summary")
        self._warning.setAccessibleName("Warning")
        self.preview = Preview(document.configuration)
        self._create = button("Create", "Open it as a new design", self.accept, primary=True)
        self._lay_out()

        self._kinds.currentRowChanged.connect(self._choose_kind)
        self._kinds.itemDoubleClicked.connect(self._go_on)
        for signal in (self._name.textEdited, self._unit.currentIndexChanged, self._chain.changed, self._sizes.changed):
            signal.connect(self._propose)
        self.finished.connect(self._close_down)
        self._kinds.setCurrentRow(0)
        self._kinds.setFocus()

    def _lay_out(self) -> None:
        cell, line = self._kinds.gridSize(), self.fontMetrics().height()
        self._kinds.setFixedWidth(_COLUMNS * cell.width() + 18)
        self._about.setMinimumHeight(3 * line)  # so that the fields stay put from kind to kind
        self._about.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._fields = QWidget()
        self._fields.setFixedWidth(21 * line)
        heading = aligned_form(("Name", self._name), ("Length unit", self._unit))
        parts = self._title, self._about, heading, self._chain, self._sizes, self._warning
        stack(self._fields, *parts, None).setContentsMargins(6, 0, 6, 0)
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._buttons.addButton(self._create, QDialogButtonBox.ButtonRole.ActionRole)
        self._buttons.rejected.connect(self.reject)
        self._summary.setMinimumHeight(2 * line)
        self._summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        stack(shown := QWidget(), self.preview, self._summary).setStretch(0, 1)
        column(self, body := row(self._kinds, self._fields, shown), self._buttons)
        body.setStretch(2, 1)
        self._create.setDefault(True)  # only once it is in the dialog, or a button of the view would take Enter
        size = QSize(self._kinds.width() + self._fields.width() + 34 * line, _ROWS * cell.height() + 10 * line)
        self.resize(size.boundedTo(self.screen().availableSize()))

    def focusNextPrevChild(self, forward: bool) -> bool:
        regions = [self._kinds, self._fields, self.preview, self._buttons]
        return tab_order.step(regions, self.focusWidget(), forward) or super().focusNextPrevChild(forward)

    @property
    def _kind(self) -> Template:
        return TEMPLATES[self._kinds.currentItem().text()]

    def _choose_kind(self) -> None:
        kind = self._kind
        self._title.setText(kind.title)
        self._about.setText(kind.meaning)
        self._chain.setVisible(kind.title == FROM_LEGS)
        self.preview.show_text("Nothing is drawn yet. Press Create to start." if kind.is_blank else "")
        self._propose()

    def _go_on(self) -> None:
        """A double click leads to the dimensions, if there are any."""
        if self._kind.is_blank:
            self.accept()
        else:
            tab_order.tab_stops([self._chain, self._sizes])[0].setFocus(Qt.FocusReason.TabFocusReason)

    def _propose(self) -> None:
        self.proposal, self._create_when_ready = None, False
        self.jobs.cancel(_JOB)
        kind, unit, name = self._kind, self._unit.currentData(), self._name.text().strip()
        try:
            self._template = template = from_legs(self._chain.chain()) if kind.title == FROM_LEGS else kind
            self._name.setPlaceholderText(template.name)
            self._sizes.show_dimensions(kind.title, template.dimensions, unit)
            given = self._sizes.values()
        except Misfit as misfit:
            self._fail(misfit)
            return

        def work(_: Job[Proposal]) -> Proposal:
            proposal = propose(template, given, unit, name)
            if home := proposal.home:  # what this caches spares the GUI thread
                home.machine.bodies.parts(home.state, home.q)
            return proposal

        self._create.setEnabled(True)
        self.jobs.start(_JOB, work, self._show)

    def _show(self, proposal: Proposal) -> None:
        self.proposal = proposal
        self._say(proposal.summary, proposal.warning, "warning", ())
        self._sizes.show_used(proposal.sizes)
        is_unfinished = proposal.home is None and not self._kind.is_blank
        self._create.setText("Create unfinished" if is_unfinished else "Create")
        if proposal.home:
            self.preview.show_machine(proposal.home)
        if self._create_when_ready and not is_unfinished:
            self.accept()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, Misfit):
            raise error
        self._say("", str(error), "danger", error.keys)
        self._create.setEnabled(False)

    def _say(self, summary: str, warning: str, role: str, at_fault: tuple[str, ...]) -> None:
        self._summary.setText(summary)
        self._warning.setText(warning)
        if warning and not self.preview.has_machine:
            self.preview.show_text("The machine appears here once its values fit.")
        set_role(self._warning, role)
        self._sizes.mark(at_fault, warning)
        self._chain.text.mark("chain" in at_fault)

    def accept(self) -> None:
        """Asked for just after a keystroke, it waits for what that gives."""
        self._create_when_ready = self.proposal is None
        if self.proposal and self._template:
            is_unfinished = self.proposal.home is None and not self._template.is_blank
            if self._begin(self.proposal.design, "builder" if is_unfinished else self._template.page):
                super().accept()

    def _close_down(self) -> None:
        self.jobs.shut_down()
        self.preview.document.jobs.shut_down()
        self.preview.view.release_gl()
        self.deleteLater()
