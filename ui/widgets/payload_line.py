"""What a study says of the payload, with the way to the form in which it is entered."""

from PySide6.QtWidgets import QWidget

from kinematics.basics.digits import entry
from ui.document import Document
from ui.widgets.basics import button, label, row, stack


class PayloadLine(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._text = document, label(role="muted", wrap=True)
        self._text.setAccessibleName("Payload in use")
        meaning = "The payload and gravity are entered once, under Describe"
        line = row(self._text, button("Payload…", meaning, lambda: document.page_requested.emit("payload")))
        line.setStretch(0, 1)
        stack(self, line)
        document.machine_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        machine = self._document.machine
        payload, of_links = machine.spec.platform_mass, sum(each.mass for each in machine.bodies.masses)
        text = f"Payload: {entry(payload.mass)} kg" if payload else "No payload"
        self._text.setText(f"{text}. Links: {of_links:.4g} kg" if of_links else text)
