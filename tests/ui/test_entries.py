"""Whatever is entered in any study's panel is undone, saved and recovered. The controls are found, not listed."""

import json
import zipfile

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox, QMessageBox, QTabBar, QWidget

import kinematics
from kinematics.analysis.paths import Motion
from kinematics.exchange.snapshot import load_snapshot, save_snapshot
from resources import PRESETS
from tests.support import ROOT
from tests.ui.driving import control, settle, type_into
from ui import history
from ui.studies import Step, studies
from ui.widgets.numbers import NumberBox, parse_number
from ui.widgets.player import Player
from ui.widgets.tables import NumberTable

# These change only what is drawn, or tell a button what to do, or start something, or ask for a file.
NO_ENTRIES = {
    "Keep live",
    *("Colour", "Inside", "Points", "Leg planes and rings", "Measure", "Paths", "Forces", "Drag joints"),
    *("Module", "Place", "Slides", "Preset experiment", "Target", "Sources shown"),
    *("Kind of dyad", "First end of the dyad", "Other end of the dyad"),
}
WITH_ENTRIES = [name for name, study in studies().items() if study.step is not Step.MOVE and name != "sizing"]


def controls(panel):
    kinds = NumberBox | NumberTable | QCheckBox | QComboBox
    found = [each for each in panel.findChildren(QWidget) if isinstance(each, kinds) and each.isVisible()]
    found = [each for each in found if not isinstance(each.parent(), Player)]
    return {each.accessibleName(): each for each in found if each.accessibleName() not in NO_ENTRIES}


def shown(panel):
    def value(field):
        if isinstance(field, NumberTable):
            return field.rows()
        if isinstance(field, QComboBox):
            return field.currentText()
        return field.isChecked() if isinstance(field, QCheckBox) else field.text()

    return {name: value(field) for name, field in controls(panel).items()}


def pages(panel):
    """Turn to each page in turn."""
    bars = panel.findChildren(QTabBar)
    if not bars:
        yield
    for bar in bars:
        for index in range(bar.count()):
            if bar.isTabVisible(index):
                bar.setCurrentIndex(index)
                yield
        if len(bars) > 1:  # so that the others are always turned beside the same page
            bar.setCurrentIndex(0)


def type_into_cell(table, line, column, text, finish=True):
    table.setFocus()
    table.setCurrentCell(line, column)
    table.editItem(table.item(line, column))
    editor = table.indexWidget(table.currentIndex())
    QTest.keyClicks(editor, text)
    if finish:
        QTest.keyClick(editor, Qt.Key.Key_Return)
        QApplication.processEvents()


def enter_something(field):
    if isinstance(field, NumberTable):
        column = min(1, field.columnCount() - 1)
        type_into_cell(field, 0, column, f"{1.01 * (parse_number(field.item(0, column).text()) or 0.01):.6g}")
    elif isinstance(field, NumberBox):
        type_into(field, f"{field.value() + field.singleStep():.6g}")
    elif isinstance(field, QCheckBox):
        field.click()
    else:
        last = field.currentIndex() == field.count() - 1
        QTest.keyClick(field, Qt.Key.Key_Up if last else Qt.Key.Key_Down)


def fill_in(window, panel):
    """Use every control on show, the choices last since they bring others, and check Undo and Redo for each."""
    steps, used = window.document.history, set()
    while unused := {name: field for name, field in controls(panel).items() if field.isEnabled() and name not in used}:
        name = min(unused, key=lambda name: isinstance(unused[name], QComboBox))
        used.add(name)
        before, count = shown(panel), steps.index()
        enter_something(unused[name])
        settle(window)
        after = shown(panel)
        assert (steps.index(), after != before) == (count + 1, True), name
        for step, wanted in ((steps.undo, before), (steps.redo, after)):
            step()
            settle(window)
            assert shown(panel) == wanted, name
    return len(used)


def first_preset_for(study):
    return next(name for name in ("stewart-6-6", *kinematics.presets()) if study.applies(kinematics.load(name)))


@pytest.mark.parametrize("name", WITH_ENTRIES)
def test_entries_are_undone_saved_and_recovered(open_window, messages, tmp_path, monkeypatch, name):
    monkeypatch.setattr(history, "_PAUSE", 0)
    preset = first_preset_for(studies()[name])
    window = open_window(preset)
    document, panel = window.document, window.analysis.show_study(name)

    def every_page():
        window.analysis.show_study(name)
        settle(window)
        return [shown(panel) for _ in pages(panel)]

    fresh = every_page()
    assert not document.modified
    assert sum(fill_in(window, panel) for _ in pages(panel))
    entered = every_page()
    assert window.isWindowModified()

    window.recovery.keep()
    settle(window)
    (copy,) = tmp_path.glob("data/recovery/*.strut")
    copy.rename(copy.with_stem("crashed"))
    save_snapshot(document.snapshot("", b""), tmp_path / "work.strut")
    document.save(tmp_path / "work.toml")
    kinematics.load(tmp_path / "work.toml").save(tmp_path / "by library.toml")
    document.history.setIndex(0)
    assert every_page() == fresh

    for file in ("work.toml", "work.strut", "by library.toml", None):
        window.filing.open_preset(preset)
        assert every_page() == fresh
        if file:
            window.filing.open_path(tmp_path / file)
        else:
            messages.answer = QMessageBox.StandardButton.Open
            window.recovery.offer()
        assert (every_page(), document.modified) == (entered, file is None), file


@pytest.mark.parametrize(
    ("name", "form"),
    [("path", {"source": "tool"}), ("dynamics", {"law": "forces"}), ("workspace", {"others": "some"})],
)
def test_undo_covers_the_forms_that_a_choice_brings(open_window, monkeypatch, name, form):
    monkeypatch.setattr(history, "_PAUSE", 0)
    window = open_window("stewart-6-6")
    window.document.configure(name, **form)
    panel = window.analysis.show_study(name)
    panel.show_settings()
    settle(window)
    assert fill_in(window, panel)


def test_looking_and_running_enter_nothing(open_window, tmp_path):
    window = open_window(preset := first_preset_for(studies()["sensors"]))
    document = window.document
    for name in window.analysis.offered():
        panel = window.analysis.show_study(name)
        list(pages(panel))
        if name != "classes":  # whose Run opens another machine
            document.jobs.hold()
            panel.run()
            document.jobs.cancel_all()
            document.jobs.release()
    assert (document.modified, document.history.count()) == (False, 0)
    save_snapshot(document.snapshot("", b""), tmp_path / "work.strut")
    window.filing.open_path(tmp_path / "work.strut")
    assert document.settings["workspace"]["grid"] == 64
    document.save(tmp_path / "work.toml")
    assert (tmp_path / "work.toml").read_text() == (PRESETS / f"{preset}.toml").read_text()


def test_undo_turns_to_the_study_and_its_run_follows(window):
    document, panel = window.document, window.analysis.show_study("path")
    type_into(control(panel, "Duration"), "0.5")
    panel.run()
    settle(window)
    window.analysis.show_study("workspace")
    document.history.undo()
    settle(window)
    assert (window.analysis.current, document.modified) == ("path", False)
    assert document.result("path", Motion).samples.time[-1] == pytest.approx(4)


def test_quick_steps_of_one_cell_are_one_undo_step_but_two_cells_are_two(window, monkeypatch):
    monkeypatch.setattr(history, "_PAUSE", 1e9)
    document = window.document
    for table in ([1, 1], [2, 1], [3, 1], [3, 2]):
        document.configure("future", table=table)
    seen = []
    while document.history.canUndo():
        document.history.undo()
        seen.append(document.setting("future", "table", []))
    assert seen == [[3, 1], [1, 1], []]


def test_save_takes_a_cell_that_is_still_being_typed(window, tmp_path):
    window.document.save(path := tmp_path / "work.toml")
    table = control(window.analysis.show_study("path"), "Sinusoids")
    type_into_cell(table, 0, 1, "3.25", finish=False)
    QTest.keyClick(QApplication.focusWidget(), Qt.Key.Key_S, Qt.KeyboardModifier.ControlModifier)
    assert kinematics.load(path).design.entries["path"]["sinusoids_waves"][0][1] == 3.25


def test_the_settings_of_a_released_snapshot_go_into_a_design_saved_from_it(window, tmp_path):
    released = ROOT / "tests/data/formats/1/studies.strut"
    with zipfile.ZipFile(released) as archive:
        settings = json.loads(archive.read("snapshot.json"))["settings"]
    window.filing.open_path(released)
    assert not window.document.modified
    window.document.save(tmp_path / "work.toml")
    wanted = {name: values for name, values in settings.items() if name in studies()}
    assert wanted
    assert kinematics.load(tmp_path / "work.toml").design.entries == wanted
    save_snapshot(window.document.snapshot("", b""), tmp_path / "work.strut")
    assert load_snapshot(tmp_path / "work.strut").configuration.machine.design.entries == wanted
