"""The manual's window: the contents or a search's results beside the page."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QMainWindow, QSplitter, QTreeWidget, QTreeWidgetItem, QWidget

from ui.manual.pages import CONTENTS, Section, page_of, pages, search
from ui.manual.reader import Reader
from ui.widgets.basics import button, column, label, row, stack

_SIZE, _CONTENTS_WIDTH = QSize(1040, 700), 250
_PLACE = Qt.ItemDataRole.UserRole
_SHORTEST_MARKED = 2  # letters: a single one would mark half the page


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.reader = Reader()
        self._back = button("Back", "The page before (Alt+Left)", self.reader.backward)
        self._forward = button("Forward", "The page after (Alt+Right)", self.reader.forward)
        self._search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self._search.setAccessibleName("Search the manual")
        self._search.setToolTip("Finds the sections that hold every word (Ctrl+F). Enter goes to the next")
        self._found = label(role="muted")
        self._found.setAccessibleName("Sections found")
        self._list = QTreeWidget()
        self._list.setHeaderHidden(True)
        self._list.setAccessibleName("Contents")
        self._list.setStyleSheet("QTreeView::item { padding: 2px 0; }")
        side, splitter = QWidget(), QSplitter(childrenCollapsible=False)
        stack(side, row(self._back, self._forward), self._search, self._found, self._list)
        splitter.addWidget(side)
        splitter.addWidget(self.reader)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([_CONTENTS_WIDTH, _SIZE.width() - _CONTENTS_WIDTH])
        column(self, splitter)
        self.resize(_SIZE.boundedTo(parent.screen().availableSize()))

        self._search.textChanged.connect(self._fill_list)
        self._search.returnPressed.connect(self._next_result)
        self._list.currentItemChanged.connect(self._choose)
        self._list.itemClicked.connect(self._choose)
        self.reader.turned.connect(self._show_place)
        for keys, act in (
            ("Alt+Left", self.reader.backward),
            ("Alt+Right", self.reader.forward),
            ("Ctrl+F", self._start_search),
            ("F3", self._next_result),
            ("Esc", self._escape),
            ("Ctrl+W", self.close),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(act)
        self._fill_list()

    def open_at(self, place: str) -> None:
        self._search.clear()
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()  # first, since where a section lies depends on the page's width
        self.reader.go_to(place)
        self.raise_()
        self.activateWindow()
        self.reader.setFocus()

    def _start_search(self) -> None:
        self._search.setFocus()
        self._search.selectAll()

    def _escape(self) -> None:
        if self._search.text():
            self._search.clear()
        else:
            self.close()

    def _next_result(self) -> None:
        if self._search.text().strip() and (count := self._list.topLevelItemCount()):
            line = self._list.currentIndex().row() + 1
            if item := self._list.topLevelItem(line % count):
                self._list.setCurrentItem(item)

    def _choose(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.reader.go_to(item.data(0, _PLACE))

    def _fill_list(self) -> None:
        query = self._search.text().strip()
        with QSignalBlocker(self._list):
            self._list.clear()
            self._list.setRootIsDecorated(not query)
            self._list.addTopLevelItems(_results(query) if query else _contents())
        count = self._list.topLevelItemCount()
        self._found.setText(f"{count or 'No'} section{'s' * (count != 1)} found")
        self._found.setVisible(bool(query))
        self.reader.highlight([word for word in query.split() if len(word) >= _SHORTEST_MARKED])
        self._show_place()

    def _show_place(self) -> None:
        place = self.reader.place
        page = pages().get(page_of(place))
        self.setWindowTitle(f"{page.title} – Strutwork manual" if page else "Strutwork manual")
        self._back.setEnabled(bool(self.reader.behind))
        self._forward.setEnabled(bool(self.reader.ahead))
        if self._search.text().strip():
            return
        everything = self._list.findItems("", Qt.MatchFlag.MatchContains | Qt.MatchFlag.MatchRecursive)
        items = {item.data(0, _PLACE): item for item in everything}
        if item := items.get(place) or items.get(page_of(place)):
            with QSignalBlocker(self._list):
                self._list.setCurrentItem(item)
            item.setExpanded(True)
            self._list.scrollToItem(item)  # which also opens its page and its group


def _item(text: str, place: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem([text])
    item.setData(0, _PLACE, place)
    item.setToolTip(0, text)
    return item


def _contents() -> list[QTreeWidgetItem]:
    """The groups, each with its pages and their sections, after the pages that are in no group."""
    items: dict[str, QTreeWidgetItem] = {}
    for page in pages().values():
        item = _item(page.title, page.name)
        if page.name != CONTENTS:  # its sections are the groups
            item.addChildren([_item(section.title, section.place) for section in page.sections if section.level > 1])
        if page.group is None:
            items[page.name] = item
        else:
            items.setdefault(page.group.place, _group(page.group)).addChild(item)
    return list(items.values())


def _group(section: Section) -> QTreeWidgetItem:
    item = _item(section.title, section.place)
    font = item.font(0)
    font.setBold(True)
    item.setFont(0, font)
    return item


def _results(query: str) -> list[QTreeWidgetItem]:
    items = []
    for section in search(query):
        page = pages()[page_of(section.place)].title
        items.append(_item(page if section.level == 1 else f"{section.title} · {page}", section.place))
    return items


def show_manual(widget: QWidget, place: str) -> None:
    """Each main window has one manual, which is built when it is first asked for."""
    while not isinstance(widget, QMainWindow) and (parent := widget.parentWidget()):
        widget = parent
    manual = widget.findChild(ManualWindow) or ManualWindow(widget)
    manual.open_at(place)
