"""The main window: it puts the viewport and the docks round one document."""

import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPainter
from PySide6.QtWidgets import QApplication, QMainWindow, QTabBar, QToolBar, QWidget

from kinematics.exchange.snapshot import Snapshot
from ui import preferences, tab_order
from ui.design_file import DesignFile
from ui.docks.analysis import AnalysisPanel
from ui.docks.arrangement import Docks
from ui.docks.gallery import Gallery
from ui.docks.modes import ModesPanel
from ui.docks.motion import MotionPanel
from ui.docks.unfinished import OnceFinished
from ui.document import Document
from ui.filing import Filing
from ui.menus import Menus, Targets
from ui.pictures import save_png
from ui.recovery import Recovery
from ui.status import StatusBar
from ui.theme import theme
from ui.viewport.view import Viewport


class MainWindow(QMainWindow):
    def __init__(
        self, work: Snapshot, path: Path | None = None, *, text: str | None = None, remember: bool = True
    ) -> None:
        """`path` is the file that the work came from, and `text` what it held if it is a design file.

        With `remember`, the layout is kept between runs.
        """
        super().__init__()
        theme.apply(preferences.theme_name())
        self._remember = remember
        self.document = document = Document(work.configuration, self)
        self.viewport = Viewport(document)
        self.filing = Filing(document, self.viewport.picture, self)
        self.analysis = AnalysisPanel(document)
        self.status = StatusBar(document)
        self.setCentralWidget(self.viewport)
        self.setStatusBar(self.status)
        self.setAcceptDrops(True)

        gallery, motion = Gallery(), MotionPanel(document)
        self.docks = Docks(
            self,
            {
                "Motion": OnceFinished(document, motion, "Sliders appear once the mechanism can move."),
                "Modes": OnceFinished(document, ModesPanel(document), "Its assemblies will be listed here."),
                "Steps": self.analysis,
                "Plots": self.analysis.plots,
                "Snapshots": gallery,
            },
        )
        Menus(
            self, Targets(document, self.viewport, self.filing, self.analysis, self.docks, self.status, self.step_panel)
        )
        gallery.chosen.connect(self.filing.open_path)
        self.filing.files_changed.connect(gallery.refresh)
        motion.height_wanted.connect(self.docks.share_left_side, Qt.ConnectionType.QueuedConnection)
        self.analysis.plots_wanted.connect(self.docks.show_plots)
        document.file_changed.connect(self._show_title)

        if remember:
            self.docks.restore()
            if path:
                preferences.add_recent_file(path)
        document.jobs.hold()  # loading a solver would compete with the first frame for the GIL
        self.viewport.frameSwapped.connect(document.jobs.release, Qt.ConnectionType.SingleShotConnection)
        QTimer.singleShot(2000, document.jobs, document.jobs.release)  # for a window that starts minimised
        document.open(work, DesignFile.holding(path, text) if path and text else None)
        self.viewport.setFocus()
        self.recovery = Recovery(document, self)
        self.recovery.failure_changed.connect(self.status.show_recovery_failure)
        if remember:
            QTimer.singleShot(0, self, self.recovery.offer)

    def _show_title(self) -> None:
        document = self.document
        self.setWindowTitle(f"{document.title.replace('[*]', '[*][*]')}[*] – Strutwork")
        self.setWindowModified(document.modified)

    def save_screenshot(self, path: Path) -> None:
        """Save a picture of the whole window once it has been quiet for a moment."""
        self.document.steered.emit()  # an animation would never be quiet
        quiet_since = time.monotonic()
        while time.monotonic() - quiet_since < 0.3:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.AllEvents)
            time.sleep(0.01)
            if not self.document.jobs.idle:
                quiet_since = time.monotonic()
        picture, view = self.grab().toImage(), self.viewport.grabFramebuffer()
        with QPainter(picture) as painter:  # grab() leaves out what QPainter draws on an OpenGL widget
            painter.drawImage(self.viewport.geometry(), view)
            for over in (self.viewport.banner, self.viewport.frame_bar):
                if over.isVisible():
                    over.render(painter, over.mapTo(self, QPoint()), renderFlags=QWidget.RenderFlag.DrawChildren)
        save_png(picture, path)

    def _regions(self) -> list[QWidget]:
        """The parts of the window that hold controls, in reading order."""
        docks = self.docks.all()
        tabs = self.findChildren(QTabBar, options=Qt.FindChildOption.FindDirectChildrenOnly)
        regions = [*self.findChildren(QToolBar), *docks[:2], self.viewport, docks[2], *tabs, *docks[3:]]
        return [region for region in regions if region.window() is self]

    def step_panel(self, step: int) -> None:
        """Move the focus to the first control of the next or the previous panel."""
        panels = [stops for region in self._regions() if (stops := tab_order.tab_stops([region]))]
        here = next((place for place, stops in enumerate(panels) if self.focusWidget() in stops), 0)
        tab_order.focus(panels[(here + step) % len(panels)][0], Qt.FocusReason.TabFocusReason)

    def focusNextPrevChild(self, forward: bool) -> bool:
        return tab_order.step(self._regions(), self.focusWidget(), forward) or super().focusNextPrevChild(forward)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.filing.open_path(Path(next(url for url in event.mimeData().urls() if url.isLocalFile()).toLocalFile()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.may_discard():
            event.ignore()
            return
        if self._remember:
            self.docks.remember()
        self.viewport.release_gl()
        self.hide()
        self.document.jobs.shut_down()
        self.recovery.finish()
        event.accept()
