"""Where the docks stand and how large they and the window are: at first, and as the user left them."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QByteArray, QObject, QSettings, QSize, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QMainWindow, QTabWidget, QWidget

from ui.theme import theme

_SIZE, _FRAME = QSize(1366, 768), QSize(0, 40)
_VERSION = 2  # of the remembered layout; one of another version is ignored
# In lines of text. Any narrower, the docks would be clipped.
_WIDTHS = {"Motion": 23, "Modes": 23, "Steps": 24}
_HEIGHTS = {"Motion": 25, "Modes": 11, "Snapshots": 8}
_LEAST_VIEW = 400  # pixels of height that plots leave to the viewport, if the window has them


def _frame(dock: QDockWidget, floating: bool) -> None:
    dock.setStyleSheet(f"QDockWidget {{ border: 2px solid {theme.colours.muted}; }}" if floating else "")


class Docks(QObject):
    def __init__(self, window: QMainWindow, contents: Mapping[str, QWidget]) -> None:
        """`contents` has two panels for the left side, one for the right and two for the bottom, by their titles."""
        super().__init__(window)
        self._window, self._line = window, window.fontMetrics().height()
        self._sliders = 0  # the height that they need
        self._docks = {title: self._dock(title, content) for title, content in contents.items()}
        for title in ("Steps", "Plots", "Snapshots"):
            self[title].setTitleBarWidget(QWidget())  # their tabs name them, and the view needs the height
        window.resize(_SIZE)
        self.reset()

    def __getitem__(self, title: str) -> QDockWidget:
        return self._docks[title]

    def all(self) -> list[QDockWidget]:
        return list(self._docks.values())

    def reset(self) -> None:
        window, area = self._window, Qt.DockWidgetArea
        window.setCorner(Qt.Corner.BottomLeftCorner, area.LeftDockWidgetArea)
        window.setCorner(Qt.Corner.BottomRightCorner, area.RightDockWidgetArea)
        window.setTabPosition(area.AllDockWidgetAreas, QTabWidget.TabPosition.North)
        sides = [area.LeftDockWidgetArea] * 2 + [area.RightDockWidgetArea] + [area.BottomDockWidgetArea] * 2
        for dock, side in zip(self.all(), sides, strict=True):
            dock.setFloating(False)
            window.addDockWidget(side, dock)
            dock.show()
        window.tabifyDockWidget(self["Plots"], self["Snapshots"])
        self["Snapshots"].raise_()
        for lines, direction in ((_WIDTHS, Qt.Orientation.Horizontal), (_HEIGHTS, Qt.Orientation.Vertical)):
            window.resizeDocks([self[title] for title in lines], [self._line * n for n in lines.values()], direction)
        if self._sliders:
            QTimer.singleShot(0, self, lambda: self.share_left_side(self._sliders))

    def remember(self) -> None:
        QSettings().setValue("geometry", self._window.saveGeometry())
        QSettings().setValue("layout", self._window.saveState(_VERSION))

    def restore(self) -> None:
        """As it was last time. The first time, a screen with no room for the window and its frame is filled."""
        window, settings = self._window, QSettings()
        fitting = _SIZE.boundedTo(window.screen().availableSize() - _FRAME)
        if fitting != _SIZE:
            window.resize(fitting)
            window.setWindowState(Qt.WindowState.WindowMaximized)
        window.restoreGeometry(QByteArray(settings.value("geometry", b"")))  # type: ignore[call-overload]
        window.restoreState(QByteArray(settings.value("layout", b"")), _VERSION)  # type: ignore[call-overload]
        QTimer.singleShot(0, self, self._raise_floating)

    def share_left_side(self, sliders: int) -> None:
        """Where the sliders stand over the modes, those get the height that the sliders do not need."""
        motion, modes, self._sliders = self["Motion"], self["Modes"], sliders
        if motion.isVisible() and modes.isVisible() and motion.x() == modes.x() and motion.y() < modes.y():
            both = motion.height() + modes.height()
            wanted = min(sliders + 2 * self._line, both - _HEIGHTS["Modes"] * self._line)
            self._window.resizeDocks([motion, modes], [wanted, both - wanted], Qt.Orientation.Vertical)

    def show_plots(self) -> None:
        """They get a third of the window, but no more than the viewport can spare."""
        plots = self["Plots"]
        plots.show()
        plots.raise_()
        layout, view = self._window.layout(), self._window.centralWidget()
        assert layout is not None
        assert view is not None
        layout.activate()
        spare = plots.height() + view.height() - _LEAST_VIEW
        wanted = min(self._window.height() // 3, max(spare, self._window.height() // 4))
        if plots.height() < wanted:
            self._window.resizeDocks([plots], [wanted], Qt.Orientation.Vertical)

    def _dock(self, title: str, content: QWidget) -> QDockWidget:
        dock = QDockWidget(title, self._window)
        dock.setObjectName(title)
        dock.setAccessibleName(title)
        content.setAutoFillBackground(True)
        content.setMinimumWidth(_WIDTHS.get(title, 0) * self._line)
        dock.setWidget(content)
        dock.topLevelChanged.connect(partial(_frame, dock))
        return dock

    def _raise_floating(self) -> None:
        """They were restored before the window was on screen, which leaves them behind it."""
        for dock in self.all():
            if dock.isFloating() and dock.isVisible():
                dock.hide()
                dock.show()
