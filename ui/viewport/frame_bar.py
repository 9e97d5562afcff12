"""The bar that says that the view shows a frame of a playback, and not the pose of the sliders."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QFrame, QWidget

from ui.document import Document
from ui.widgets.basics import button, label, row

_MARGIN = 8  # pixels, above the view's lower edge


class FrameBar(QFrame):
    def __init__(self, document: Document, view: QWidget) -> None:
        super().__init__(view)
        self._document, self._view = document, view
        self.setAccessibleName("Playback")
        self.setToolTip("The sliders, studies and snapshots keep the pose that you left")
        take = button("Use this pose", "Move the machine to the frame on show", document.take_frame)
        back = button("Back", "Show the pose of the sliders again (Esc)", document.end_playback)
        self._title = label(role="muted")
        self.setLayout(layout := row(self._title, take, back))
        layout.setContentsMargins(8, 3, 3, 3)
        self.hide()
        document.frame_changed.connect(self._show)
        view.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False

    def _show(self) -> None:
        wanted = self._document.frame is not None
        if wanted and self._title.text() != self._document.frame_title:
            self._title.setText(self._document.frame_title)
            self._place()
        if wanted == self.isHidden():
            if self.isAncestorOf(self.window().focusWidget() or self._view):
                self._view.setFocus()  # or Qt would hand it to whatever comes next
            self._place()
            self.setVisible(wanted)

    def _place(self) -> None:
        self.adjustSize()
        self.move((self._view.width() - self.width()) // 2, self._view.height() - self.height() - _MARGIN)
