"""Gives a page that Qt has read from Markdown its spacing, its tables' rules and the theme's colours."""

from collections.abc import Iterator

from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
    QTextTableCellFormat,
)

from ui.theme import theme

_LINE_HEIGHT = 118  # per cent
_GAP = 9  # pixels between paragraphs
_CELL_PADDING = 5
_CODE_SIZE = 0.92  # of the text's


def blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def typeset(document: QTextDocument) -> None:
    whole = QTextCursor(document)
    whole.beginEditBlock()  # or the page is laid out again after each change
    for block in blocks(document):
        _space(block)
        _colour(block)
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _mend_corner(frame)
            _rule(frame)
    whole.endEditBlock()


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage)


def _space(block: QTextBlock) -> None:
    cursor, layout = QTextCursor(block), block.blockFormat()
    if _is_code(block):
        layout.setBackground(QColor(theme.colours.hover))
        layout.setNonBreakableLines(False)
        above, below = (0 if _is_code(other) else _GAP for other in (block.previous(), block.next()))
    elif layout.headingLevel():
        above, below = 2 * _GAP, _GAP
    elif cursor.currentTable() or not block.text():
        above, below = 0, 0
    else:
        above = below = _GAP // 3 if block.textList() else _GAP
        if "\ufffc" not in block.text():  # a picture's line would grow by as much
            layout.setLineHeight(_LINE_HEIGHT, QTextBlockFormat.LineHeightTypes.ProportionalHeight.value)
    layout.setTopMargin(above)
    layout.setBottomMargin(below)
    cursor.setBlockFormat(layout)


def _colour(block: QTextBlock) -> None:
    size = block.document().defaultFont().pointSizeF()
    for run in block.textFormats():
        change = QTextCharFormat()
        if run.format.isAnchor():
            change.setForeground(QColor(theme.colours.accent))
        if run.format.fontFixedPitch() or _is_code(block):
            change.setFontFamilies([QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family(), "monospace"])
            if size > 0 and not block.blockFormat().headingLevel():
                change.setFontPointSize(_CODE_SIZE * size)
        if change.propertyCount():
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(change)


def _mend_corner(table: QTextTable) -> None:
    """After a block of code, Qt starts the first cell with an empty line and leaves it out of the bold headings."""
    corner = table.cellAt(0, 0)
    cursor = corner.firstCursorPosition()
    if not cursor.block().text() and corner.lastPosition() > corner.firstPosition():
        cursor.deleteChar()
        cursor.setPosition(corner.lastPosition(), QTextCursor.MoveMode.KeepAnchor)
        bold = QTextCharFormat()
        bold.setFontWeight(QFont.Weight.Bold)
        cursor.mergeCharFormat(bold)


def _rule(table: QTextTable) -> None:
    layout = table.format()
    layout.setBorder(0)
    layout.setBorderCollapse(True)
    layout.setCellSpacing(0)
    layout.setTopMargin(_GAP)
    layout.setBottomMargin(_GAP)
    table.setFormat(layout)
    for line in range(table.rows()):
        look = QTextTableCellFormat()
        look.setPadding(_CELL_PADDING)
        look.setBorder(1)
        look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        look.setBorderBrush(QColor(theme.colours.line))
        if line == 0:
            look.setBackground(QColor(theme.colours.hover))
        for column in range(table.columns()):
            table.cellAt(line, column).setFormat(look)
