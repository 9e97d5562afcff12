"""Tabs within a panel."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QTabBar, QWidget

from ui.widgets.basics import row, stack


class Pages(QWidget):
    """Unlike a QTabWidget, it is only as tall as the page on show, so a short page needs no scrolling."""

    turned = Signal(str)  # the user has turned to the page with this title

    def __init__(self, name: str, pages: Mapping[str, QWidget], *aside: QWidget) -> None:
        """`aside` follows the tabs."""
        super().__init__()
        self._pages, self._titles = pages, list(pages)
        self._tabs = QTabBar()
        self._tabs.setAccessibleName(name)
        self._tabs.setDrawBase(False)
        for title in pages:
            self._tabs.addTab(title)
        self._tabs.currentChanged.connect(self._turn)
        stack(self, row(self._tabs, None, *aside), *pages.values())
        self.show_page("")

    @property
    def title(self) -> str:
        return self._titles[self._tabs.currentIndex()]

    def show_page(self, title: str, *, without: Collection[str] = ()) -> None:
        """Or the first, if there is none with that title. The pages `without` are not offered."""
        title = title if title in self._pages and title not in without else self._titles[0]
        with QSignalBlocker(self._tabs):
            for index, each in enumerate(self._titles):
                if self._tabs.isTabVisible(index) == (each in without):  # an idle call cancels Qt's pending layout
                    self._tabs.setTabVisible(index, each not in without)
            self._tabs.setCurrentIndex(self._titles.index(title))
        self._tabs.setHidden(len(self._pages.keys() - set(without)) < 2)
        self._show()

    def _show(self) -> None:
        for title, page in self._pages.items():
            page.setVisible(title == self.title)

    def _turn(self) -> None:
        if any(page.isAncestorOf(self.window().focusWidget() or self) for page in self._pages.values()):
            self._tabs.setFocus()  # or Qt would hand it to whatever follows the page
        self._show()
        self.turned.emit(self.title)
