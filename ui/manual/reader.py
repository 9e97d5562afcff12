"""One page of the manual at a time, with its links, its pictures, and the way back."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QImageReader,
    QMouseEvent,
    QResizeEvent,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from resources import MANUAL
from ui.manual.pages import FRONT, anchors, page_of, pages, resolve
from ui.manual.typesetting import blocks, typeset
from ui.theme import theme

_MARGIN = 18  # pixels round the text
_ROUNDING = 4  # pixels by which Qt can make a table wider than the page. They lie in the margin
_FINENESS = 2
_MISSING = "# No manual\n\nThis copy of Strutwork was installed without its manual. Install it again."


def _picture(path: Path) -> QImage:
    """A drawing is made with pixels to spare, so that its lettering is sharp on any screen."""
    reader = QImageReader(str(path))
    fineness = _FINENESS if path.suffix == ".svg" else 1
    reader.setScaledSize(reader.size() * fineness)
    picture = reader.read()
    picture.setDevicePixelRatio(fineness)
    return picture


class Reader(QTextBrowser):
    turned = Signal()  # `place` has changed

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Page of the manual")
        self.setOpenLinks(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that pictures keep their width
        self.place = ""
        self.behind: list[tuple[str, int]] = []  # places, each with how far it was scrolled
        self.ahead: list[tuple[str, int]] = []
        self._headings: dict[str, int] = {}  # the position in the text of each anchor
        self._pictures: dict[str, QImage] = {}
        self._words: list[str] = []
        self.anchorClicked.connect(self._follow)
        self.horizontalScrollBar().rangeChanged.connect(self._ignore_rounding)
        theme.changed.connect(self._restyle)

    def go_to(self, place: str) -> None:
        """A section that the page does not have gives its top, and an unknown page the front one."""
        place = place if page_of(place) in pages() else FRONT
        if self.place and place != self.place:
            self.behind.append(self._here())
            self.ahead.clear()
        self._show(place)

    def backward(self) -> None:
        if self.behind:
            self.ahead.append(self._here())
            self._show(*self.behind.pop())

    def forward(self) -> None:
        if self.ahead:
            self.behind.append(self._here())
            self._show(*self.ahead.pop())

    def highlight(self, words: list[str]) -> None:
        """Mark the words on this page and on those that follow."""
        self._words, marks = words, []
        for word in words:
            cursor = QTextCursor(self.document())
            while not (cursor := self.document().find(word, cursor)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(theme.colours.warning))
                mark.format.setForeground(QColor(theme.colours.field))
                marks.append(mark)
        self.setExtraSelections(marks)

    def loadResource(self, kind: int, name: QUrl | str) -> QImage:
        """Only the manual's own pictures, shrunk smoothly to the page's width."""
        link = QUrl(name).toString()
        if link not in self._pictures:
            self._pictures[link] = _picture(MANUAL / resolve(link, page_of(self.place)))
        picture, ratio = self._pictures[link], self.devicePixelRatioF()
        if not picture.isNull():
            width = min(picture.deviceIndependentSize().width(), max(self.viewport().width() - 2 * _MARGIN - 2, 1))
            picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture

    def resizeEvent(self, event: QResizeEvent) -> None:
        for link in self._pictures:
            kind = QTextDocument.ResourceType.ImageResource.value
            self.document().addResource(kind, QUrl(link), self.loadResource(kind, link))
        super().resizeEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.backward()
        elif event.button() == Qt.MouseButton.ForwardButton:
            self.forward()
        else:
            super().mousePressEvent(event)

    def _ignore_rounding(self, least: int, most: int) -> None:
        if least < most <= _ROUNDING:
            self.horizontalScrollBar().setMaximum(least)

    def _here(self) -> tuple[str, int]:
        return self.place, self.verticalScrollBar().value()

    def _follow(self, url: QUrl) -> None:
        if url.scheme() in ("http", "https"):
            QDesktopServices.openUrl(url)
        elif page_of(place := resolve(url.toString(), page_of(self.place))) in pages():
            self.go_to(place)

    def _restyle(self) -> None:
        if self.place:
            place, scrolled = self._here()
            self._load()
            self._show(place, scrolled)

    def _show(self, place: str, scrolled: int | None = None) -> None:
        is_new_page = page_of(place) != page_of(self.place)
        self.place = place
        if is_new_page:
            self._load()
        document = self.document()
        heading = document.findBlock(self._headings.get(place.partition("#")[2], 0))
        layout = document.documentLayout()
        layout.blockBoundingRect(document.lastBlock())  # Qt lays a page out bit by bit, and cannot scroll beyond that
        self.setTextCursor(QTextCursor(heading))
        if scrolled is None:
            scrolled = round(layout.blockBoundingRect(heading).top()) - _MARGIN if heading.position() else 0
        self.verticalScrollBar().setValue(scrolled)
        self.turned.emit()

    def _load(self) -> None:
        page, document = pages().get(page_of(self.place)), self.document()
        self._pictures = {}
        self.setExtraSelections([])
        document.clear()
        document.setDocumentMargin(_MARGIN)
        features = QTextDocument.MarkdownFeature
        document.setMarkdown(
            page.markdown if page else _MISSING, features.MarkdownDialectGitHub | features.MarkdownNoHTML
        )
        typeset(document)
        headings = [block for block in blocks(document) if block.blockFormat().headingLevel()]
        names = anchors(block.text() for block in headings)
        self._headings = {name: block.position() for name, block in zip(names, headings, strict=True)}
        self.highlight(self._words)
