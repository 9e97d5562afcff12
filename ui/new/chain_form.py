"""The chain of a leg, its driven joints, and how many legs there are."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QSpinBox, QWidget

from kinematics.machine.templates.chain import (
    DRIVABLE,
    JOINT_TYPES,
    LEG_COUNTS,
    MOST_JOINTS,
    Chain,
    read_notation,
    usual_drive,
)
from kinematics.machine.templates.kinds import FIRST_CHAIN
from kinematics.machine.templates.template import Misfit
from ui.new.fields import TextField, aligned_form
from ui.widgets.basics import row, stack


class ChainForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        key = ", ".join(f"{letter} {name}" for letter, name in JOINT_TYPES.items())
        self.text = TextField("Chain", f"A leg's joints from the base to the platform: {key}")
        self.text.setText(FIRST_CHAIN.letters)
        self._letters = ""
        self._count = QSpinBox(minimum=LEG_COUNTS[0], maximum=LEG_COUNTS[-1], value=FIRST_CHAIN.count)
        self._count.setAccessibleName("Legs")
        self._count.setToolTip("How many legs there are. Six or eight stand in pairs")
        self._count.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._marks = [QCheckBox() for _ in range(MOST_JOINTS)]
        marks = QWidget()
        self._line = row(*self._marks, None)
        marks.setLayout(self._line)
        stack(self, aligned_form(("Chain", self.text), ("Driven", marks), ("Legs", self._count)))
        self._offer_marks(FIRST_CHAIN.letters)
        self.text.textEdited.connect(self._take_text)
        self._count.valueChanged.connect(self._take_count)
        for place, mark in enumerate(self._marks, 1):
            mark.setAccessibleName(f"Drive joint {place}")
            mark.clicked.connect(self.changed)

    def chain(self) -> Chain:
        """Raises `Misfit` if the text is no chain."""
        _, letters = read_notation(self.text.text())
        driven = frozenset(place for place, mark in enumerate(self._marks) if mark.isChecked())
        return Chain(letters, driven, self._count.value())

    def _take_text(self, text: str) -> None:
        try:
            count, letters = read_notation(text)
        except Misfit:
            pass  # `chain` says so
        else:
            with QSignalBlocker(self._count):
                self._count.setValue(count or self._count.value())
            self._offer_marks(letters)
        self.changed.emit()

    def _take_count(self, count: int) -> None:
        """A count that was typed before the letters keeps in step."""
        if self.text.text().strip()[:1].isdigit():
            self.text.setText(f"{count}-{self._letters}")
        self.changed.emit()

    def _offer_marks(self, letters: str) -> None:
        if letters == self._letters:
            return
        self._letters, usual = letters, usual_drive(letters)
        self._line.setSpacing(14 if len(letters) <= 4 else 0)  # a letter should be nearest to its own box
        for place, mark in enumerate(self._marks):
            letter = letters[place : place + 1]
            mark.setVisible(bool(letter))
            mark.setChecked(place in usual)
            if letter:
                mark.setText(letter)
                mark.setEnabled(letter in DRIVABLE)
                name = f"{JOINT_TYPES[letter]} joint"
                mark.setToolTip(f"Drive the {name}" if letter in DRIVABLE else f"A {name} cannot be driven")
