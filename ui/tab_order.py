"""Tab order as the eye reads the window. Qt's own is that of creation, and panels here are built late and rebuilt."""

from collections.abc import Iterable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QScrollArea, QWidget

_SAME_ROW = 6  # pixels


def tab_stops(regions: Iterable[QWidget]) -> list[QWidget]:
    """Region by region, and within each from the top left."""
    stops = []
    for region in regions:
        inside = [
            widget
            for widget in (region, *region.findChildren(QWidget))
            if widget.focusPolicy() & Qt.FocusPolicy.TabFocus
            and widget.isVisible()
            and widget.isEnabled()
            and not widget.focusProxy()
        ]
        rows: list[list[tuple[bool, int, int, QWidget]]] = []
        for placed in sorted(((*_place(widget, region), widget) for widget in inside), key=lambda each: each[:2]):
            if rows and rows[-1][0][0] == placed[0] and placed[1] - rows[-1][0][1] <= _SAME_ROW:
                rows[-1].append(placed)
            else:
                rows.append([placed])
        stops += [placed[3] for line in rows for placed in sorted(line, key=lambda each: each[2])]
    return stops


def step(regions: Iterable[QWidget], current: QWidget | None, forward: bool) -> bool:
    """Move the focus to the next stop or the previous. False if it is at none of them."""
    stops = tab_stops(regions)
    if current not in stops:
        return False
    reason = Qt.FocusReason.TabFocusReason if forward else Qt.FocusReason.BacktabFocusReason
    focus(stops[(stops.index(current) + (1 if forward else -1)) % len(stops)], reason)
    return True


def focus(widget: QWidget, reason: Qt.FocusReason) -> None:
    widget.setFocus(reason)
    if area := _scroller(widget):
        area.ensureWidgetVisible(widget)


def _scroller(widget: QWidget | None) -> QScrollArea | None:
    return widget if widget is None or isinstance(widget, QScrollArea) else _scroller(widget.parentWidget())


def _place(widget: QWidget, region: QWidget) -> tuple[bool, int, int]:
    """What scrolls comes after the tabs above it, however far it has scrolled."""
    middle = widget.mapTo(region, QPoint(0, min(widget.height(), 28) // 2))
    return bool(_scroller(widget)), middle.y(), middle.x()
