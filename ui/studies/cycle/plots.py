"""The plot against the crank's angle, with the polar plot beside it."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from kinematics.analysis.cycle import Cycle
from kinematics.basics.units import Kind
from ui.document import Document
from ui.studies.cycle.curves import (
    OF_JOINT,
    OF_LINK,
    QUANTITIES,
    SPLIT,
    axis_label,
    curves,
    ordinary_range,
    plotted,
    split_parts,
)
from ui.studies.cycle.follower import Follower, Moment
from ui.studies.cycle.polar import PolarPlot
from ui.studies.cycle.survey import NAME
from ui.theme import theme
from ui.widgets.basics import Choice, column, hint, row
from ui.widgets.plots import Plot, pen
from ui.widgets.readers import Trace

_REDRAWING = 100  # ms between two drawings of the curves, while a joint is dragged


class CyclePlots(QStackedWidget):
    angle_chosen = Signal(float)  # in radians

    def __init__(self, document: Document, follower: Follower) -> None:
        super().__init__()
        self._document, self._follower = document, follower
        self._cycle: Cycle | None = None  # the one that is drawn
        self._moment: Moment | None = None
        self._quantity = Choice("Quantity", QUANTITIES, "What to plot against the crank's angle")
        self._quantity.textActivated.connect(lambda quantity: document.remember(NAME, quantity=quantity))
        self._part = Choice("Plotted joint or link", (), "The joint or link that is plotted")
        self._part.textActivated.connect(self._choose_part)
        self._plot, self._polar = Plot("Cycle plot"), PolarPlot(document)
        self._plot.setToolTip("Click to turn the crank to that angle")
        self._plot.clicked.connect(lambda x, _: self.angle_chosen.emit(x * document.machine.units.scale(Kind.ANGLE)))
        left, self._full = QWidget(), QWidget()
        column(left, row(self._quantity, self._part), self._plot).setContentsMargins(6, 4, 0, 0)
        self._full.setLayout(layout := row(left, self._polar))
        layout.setStretch(0, 5)
        layout.setStretch(1, 3)
        self._empty = hint("There is nothing to plot without one crank that can turn.")
        self.addWidget(self._full)
        self.addWidget(self._empty)
        self._draw_soon = QTimer(self, singleShot=True, interval=_REDRAWING)
        self._draw_soon.timeout.connect(self._draw)
        follower.surveyed.connect(self._refresh)
        follower.reached.connect(self._point_to)
        follower.plots = self

    def showEvent(self, event: QShowEvent) -> None:
        if not self._follower.survey:  # the machine has changed out of sight
            self._follower.refresh()

    def _refresh(self) -> None:
        if not self._document.history.dragging:
            self._draw()
        elif not self._draw_soon.isActive():
            self._draw_soon.start()

    def _draw(self) -> None:
        self._draw_soon.stop()
        self._cycle = cycle = survey.cycle if (survey := self._follower.survey) else None
        self.setCurrentWidget(self._full if cycle else self._empty)
        if cycle:
            self._draw_curves(cycle, *self._show_choices(cycle))
            self._polar.show_cycle(cycle, *self._follower.marked)
            if self._moment:
                self._point_to(self._moment)

    def _point_to(self, moment: Moment) -> None:
        self._moment = moment
        if self._cycle:
            self._plot.set_cursor(float(plotted(self._cycle, np.array(moment.angle))))
            self._polar.point_to(*moment.force)

    def _choose_part(self, name: str) -> None:
        quantity = self._quantity.currentText()
        if quantity == SPLIT and self._cycle:
            self._document.remember(NAME, pin=list(split_parts(self._cycle)[name]))
        else:
            self._document.remember(NAME, **{"link" if quantity in OF_LINK else "joint": name})

    def _chosen(self, key: str, options: Sequence[str], default: str) -> str:
        value: str = self._document.setting(NAME, key, default)
        return value if value in options else default

    def _show_choices(self, cycle: Cycle) -> tuple[str, str]:
        """Returns the quantity, and the joint or link."""
        quantity, graph = self._chosen("quantity", QUANTITIES, QUANTITIES[0]), cycle.linkage.graph
        if quantity in OF_LINK:
            parts = cycle.linkage.moving
            part = self._chosen("link", parts, parts[-1])
        elif quantity == SPLIT:
            parts, (pin, link) = list(split_parts(cycle)), self._follower.marked
            part = f"{pin} on {link if link in cycle.split[pin] else next(iter(cycle.split[pin]))}"
        else:
            parts = list(cycle.joints)
            moving = [joint for joint in parts if graph.owner(joint) != graph.ground]
            part = self._chosen("joint", parts, (moving or parts)[-1])
        self._quantity.setCurrentText(quantity)
        self._part.setVisible(quantity in (*OF_LINK, *OF_JOINT, SPLIT))
        self._part.clear()
        self._part.addItems(parts)
        self._part.setCurrentText(part)
        return quantity, part

    def _draw_curves(self, cycle: Cycle, quantity: str, part: str) -> None:
        plot, units, danger = self._plot, cycle.machine.units, theme.colours.danger
        angles, lines = plotted(cycle, cycle.angle), list(curves(cycle, quantity, part))
        plot.reset(f"crank angle ({units.symbol(Kind.ANGLE)})", axis_label(quantity, units))
        if units.angle == "deg" and not cycle.travel.rocks:
            quarter = round(np.degrees(cycle.travel.length) / 4)
            plot.item.getAxis("bottom").setTickSpacing(quarter, quarter / 3)
        else:
            plot.item.getAxis("bottom").setTickSpacing()
        order = np.arange(len(angles)) if cycle.travel.rocks else angles.argsort()
        low, high = -np.inf, np.inf
        if lines and not np.isfinite(everything := np.concatenate([values for _, values, _ in lines])).all():
            low, high = ordinary_range(everything)
            plot.item.setYRange(low, high)
        for name, values, colour in lines:  # a line that runs far off the plot is slow to paint
            exact = Trace(name, colour, angles[order], np.where(np.isnan(values), np.inf, values)[order])
            plot.curve(exact.x, np.clip(values[order], 2 * low - high, 2 * high - low), colour, name, exact=exact)
        for dead in cycle.travel.dead:
            at = float(plotted(cycle, np.array(cycle.on_turn(dead))))
            style = {"position": 0.5, "color": danger, "rotateAxis": (1, 0)}
            plot.item.addLine(x=at, pen=pen(danger), label="dead point", labelOpts=style)
