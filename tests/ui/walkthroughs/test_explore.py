from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QListWidget, QToolButton

from tests.ui.driving import click, control, drag_slider, press, settle
from ui.presets import PresetGallery
from ui.widgets.slider import Slider
from ui.widgets.tables import Table


def use_tool(window, name):
    click(control(window, name, QToolButton))
    settle(window)


def test_a_preset_is_moved_scanned_and_run(follow, monkeypatch, qtbot):
    page = follow("explore.md")
    window, document, view = page.window, page.window.document, page.window.viewport

    def choose_stewart(gallery):
        presets = control(gallery, "Presets", QListWidget)
        presets.setCurrentItem(*presets.findItems("Stewart 6-6", Qt.MatchFlag.MatchExactly))
        if page.retaking:
            gallery.show()
            qtbot.waitUntil(lambda: gallery.drawn == presets.count(), timeout=300_000)
        page.shows("presets", gallery)
        gallery.accept()
        return True

    monkeypatch.setattr(PresetGallery, "exec", choose_stewart)
    use_tool(window, "Gallery")
    page.quotes(document.solved.modes.summary)

    modes = control(window, "Modes", Table)
    click(modes.viewport(), modes.visualItemRect(modes.item(1, 1)).center().toTuple())
    settle(window)
    page.quotes(f"{modes.item(1, 2).text()}°")
    page.shows("explore-modes", "Motion", "Modes", view)

    use_tool(window, "Home")
    use_tool(window, "Ghosts")
    slider = control(window, "x", Slider)
    qtbot.waitUntil(lambda: slider.band is not None and slider.band[1] > 100)
    drag_slider(slider, 0, slider.span[1])
    settle(window)
    page.quotes(document.notice.text.partition(":")[0])
    page.shows("explore-limit", "Motion", "Modes", view)

    use_tool(window, "Home")
    use_tool(window, "Scan")
    page.quotes(control(window, "Size of the workspace").text())
    page.shows("window")

    press(window, "Clear")
    press(window, "Path")
    press(window, "Run")
    page.quotes(control(window, "Outcome of the run").text())
    page.shows("explore-path", view, "Steps")

    QTest.keyClick(window, Qt.Key.Key_K, Qt.KeyboardModifier.ControlModifier)
    assert control(window, "Snapshots", QListWidget).count() == 1
