"""The cursor that reads a plot's values, and that every plot has one."""

import re
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QPushButton

from tests.built import Hexapod, save_table
from tests.ui.driving import changed, pixels, settle
from ui.studies import studies
from ui.widgets.plots import Plot
from ui.widgets.readers import Quantity

KEY = Qt.Key


@pytest.fixture
def plot(qtbot):
    qtbot.addWidget(plot := Plot("Trial"))
    plot.resize(600, 300)
    plot.show()
    qtbot.waitExposed(plot)
    return plot


def view_of(plot):
    return plot.findChild(pg.PlotWidget)


def shown(plot):
    reading = plot.value_cursor.reading
    return reading and {line.name: line.value for line in reading.lines}


def hover(plot, x, y):
    plot.grab()  # which lays the axes out
    view, none = view_of(plot), Qt.MouseButton.NoButton
    pixel = QPointF(view.mapFromScene(plot.item.getViewBox().mapViewToScene(QPointF(x, y))))
    move = QMouseEvent(QEvent.Type.MouseMove, pixel, pixel, none, none, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(view.viewport(), move)
    return shown(plot)


def press(plot, key, modifier=Qt.KeyboardModifier.NoModifier):
    QTest.keyClick(view_of(plot), key, modifier)
    return shown(plot)


def test_the_pointer_reads_every_curve_at_the_nearest_sample(plot):
    time = np.array([0, 1, 1.5, 4])
    plot.reset("time (s)", "torque (N·m), massless legs")
    plot.curve(time, 10 * time, "#2f86e6", "θ1")
    plot.curve(time, np.array([0, 1, np.inf, np.nan]), "#e6862f", "θ2")
    assert hover(plot, 0.9, 20) == {"time": "1.0000 s", "θ1": "10.000 N·m", "θ2": "1.000 N·m"}
    assert hover(plot, 2.5, 20)["θ2"] == "unbounded"
    assert hover(plot, 3, 20)["θ2"] == "no value"
    with_cursor = pixels(plot.grab().toImage())
    QApplication.sendEvent(view_of(plot).viewport(), QEvent(QEvent.Type.Leave))
    assert shown(plot) is None
    assert changed(with_cursor, pixels(plot.grab().toImage())) > 300


def test_keys_reach_every_row_of_a_long_run_and_enter_clicks_there(plot):
    time = 1000 + np.arange(100_000) * 1e-5
    plot.reset("time (s)", "z (mm)")
    plot.curve(time, 600_000 + 1e-7 * np.arange(100_000), "#2f86e6").setDownsampling(auto=True, method="peak")
    assert press(plot, KEY.Key_Home) == {"time": "1000.00000 s", "z": "600000.0000000 mm"}
    assert press(plot, KEY.Key_Right, Qt.KeyboardModifier.ShiftModifier)["time"] == "1000.00001 s"
    assert press(plot, KEY.Key_Right)["time"] == "1000.00501 s"
    assert press(plot, KEY.Key_PageUp)["time"] == "1000.10501 s"
    press(plot, KEY.Key_End)
    clicks = []
    plot.clicked.connect(lambda x, _: clicks.append(x))
    press(plot, KEY.Key_Return)
    assert clicks == [time[-1]]
    press(plot, KEY.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == "time\t1000.99999 s\nz\t600000.0099999 mm\n"


def test_a_map_is_read_cell_by_cell_and_again_when_it_is_redrawn(plot):
    for factor, value in ((1, "7.000"), (2, "14.000")):
        plot.reset("roll (°)", "z (mm)")
        plot.heat_map(factor * np.arange(12.0).reshape(4, 3), [-30, 30], [100, 200], "margin")
        if factor == 1:
            hover(plot, 12, 160)
        assert shown(plot) == {"roll": "10.000°", "z": "150.00 mm", "margin": value}
    assert press(plot, KEY.Key_Up)["margin"] == "16.000"
    assert press(plot, KEY.Key_Left)["margin"] == "10.000"


def test_of_curves_that_turn_back_the_nearest_on_the_screen_is_read(plot):
    turn = np.radians(np.arange(0, 360, 10))
    plot.reset("x (m)", "rate (m/s)")
    for name, radius in (("inner", 1), ("outer", 2)):
        plot.curve(radius * np.cos(turn), 1000 * radius * np.sin(turn), "#2f86e6", name)
    assert hover(plot, 1.9, 30) == {"outer": "", "x": "2.0000 m", "rate": "0.0 m/s"}
    assert press(plot, KEY.Key_Down)["x"] == "1.0000 m"


@pytest.mark.parametrize(
    ("label", "values", "text"),
    [
        ("force (N)", [1e-14, -2e-13], "0.0000 N"),
        ("force (N)", [1.23456, *np.linspace(0, 2, 500), 1e12], "1.2346 N"),
        ("z (mm)", [200, 200 + 1e-12], "200.00 mm"),
        ("workspace (10⁶ mm³)", [8.589, 3], "8.5890 × 10⁶ mm³"),
        ("builds", [12, 40], "12"),
    ],
)
def test_digits_suit_the_values(label, values, text):
    assert Quantity(label, np.array(values)).text(values[0]) == text


# Every plot of every study


class Run(NamedTuple):
    preset: str = "tripod-3prrs"
    edits: dict = {}  # noqa: RUF012
    settings: dict = {}  # noqa: RUF012


TRAVEL = {("requirements", "travel"): {"z": 20}}
FIT = {
    "page": "Follow a path",
    "fit_ranges": [["joints.P.x", 0, 150]],
    "points": [[70, 120], [40, 100]],
    "effort": 0.05,
}
TRADE = {"ranges": [["home.z", 150, 300]], "second": "stroke", "apart": False, "effort": 0.05}
SWEEP = {"grid": 24, "ranges": [["home.z", 190, 210, 3]]}
RUNS = {
    "calibrate": [Run("stewart-6-6", settings={"file": "measured.csv"})],
    "cycle": [Run("linkage-four-bar")],
    "optimise": [Run("stewart-6-6", TRAVEL, TRADE), Run("linkage-four-bar", settings=FIT)],
    "sensors": [Run("stewart-6-6")],
    "stiffness": [Run(edits={("stiffness", "drives"): 1e4})],
    "sweep": [Run("stewart-6-6", settings=SWEEP), Run("stewart-6-6", TRAVEL, SWEEP)],
    "workspace": [Run(settings={"grid": 32})],
}
"""What it takes for a study to show each of its plots, where its defaults will not do."""


def views_of(panel):
    """Turns to each thing that the study can plot."""
    yield
    for tab in panel.plots.findChildren(QPushButton):
        if tab.isVisible() and tab.isCheckable():
            tab.click()
            yield
    for choice in panel.plots.findChildren(QComboBox):
        for index in range(choice.count() if choice.isVisible() else 0):
            choice.setCurrentIndex(index)
            choice.activated.emit(index)
            choice.textActivated.emit(choice.currentText())
            yield


@pytest.mark.usefixtures("brief_searches")
@pytest.mark.parametrize("study", studies())
def test_every_plot_of_every_study_has_a_cursor_that_reads_figures_with_their_units(
    open_window, study, tmp_path, monkeypatch
):
    runs = RUNS.get(study, [Run()])
    window = open_window(runs[0].preset)
    panel = window.analysis.show_study(study)
    views = panel.plots.findChildren(pg.GraphicsView) if panel.plots else []
    views += panel.findChildren(pg.GraphicsView)
    assert all(isinstance(view.parent(), Plot) for view in views)
    monkeypatch.chdir(tmp_path)
    if study == "calibrate":
        save_table(tmp_path / "measured.csv", Hexapod(window.document.machine).table(12))
    unread = {view.parent() for view in views}
    for preset, edits, settings in runs if views else ():
        window.filing.open_preset(preset)
        window.document.edit(edits, "Give the study what it needs")
        window.document.configure(study, **settings)
        window.analysis.show_study(study).show_settings()
        panel.run()
        settle(window)
        window.document.steered.emit()
        for _ in views_of(panel):
            for plot in (view.parent() for view in views if view.isVisible()):
                values = " ".join(press(plot, KEY.Key_Right).values())
                assert re.search(r"\d", values), plot.accessibleName()
                assert all(unit in values for unit in re.findall(r"\((.+?)\)", " ".join(plot.labels)))
                unread.discard(plot)
    assert not [plot.accessibleName() for plot in unread]
