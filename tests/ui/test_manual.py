"""Help opens the manual, offline, at the page of the panel on show."""

import re
import shutil

import pytest
from hatchling.builders.wheel import WheelBuilder
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QImage, QTextTable
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from tests.support import ROOT
from tests.ui.driving import click, control
from ui.docks.design import FORMS
from ui.manual import pages as text
from ui.manual.pages import FRONT, page_of, pages, resolve, search
from ui.manual.typesetting import blocks
from ui.manual.window import ManualWindow
from ui.studies import studies
from ui.theme import DARK, LIGHT, theme

PLACES = {section.place for page in pages().values() for section in page.sections}


@pytest.fixture
def manual(qtbot):
    qtbot.addWidget(parent := QWidget())
    window = ManualWindow(parent)
    window.open_at("window.md")
    qtbot.waitExposed(window)
    yield window
    window.close()


def top_line(reader):
    return reader.cursorForPosition(QPoint(30, 24)).block().text()


def corner_text(table):
    corner = table.cellAt(0, 0)
    return table.document().toPlainText()[corner.firstPosition() : corner.lastPosition()]


def test_every_panel_names_a_place_in_the_manual():
    assert {name: each.manual for name, each in (FORMS | studies()).items() if each.manual not in PLACES} == {}


def test_every_link_leads_to_a_section_or_a_picture(qapp):  # whose fonts set a drawing's text
    for page in pages().values():
        for link in re.findall(r"\]\((?!http)([^)]+)\)", page.markdown):
            place = resolve(link, page.name)
            assert place in PLACES or not QImage(str(ROOT / "docs" / place)).isNull(), (page.name, link)


def test_the_wheel_holds_the_manual_where_it_is_looked_for(tmp_path):
    files = {file.distribution_path: file.path for file in WheelBuilder(str(ROOT)).recurse_included_files()}
    for name in files:
        if name.startswith(("resources/manual", "resources/__init__")):
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(files[name], tmp_path / name)
    installed = {"__file__": str(module := tmp_path / "resources" / "__init__.py")}
    exec(module.read_text(encoding="utf-8"), installed)
    pictures = [path.relative_to(ROOT / "docs") for path in (ROOT / "docs" / "images").rglob("*.*")]
    assert [name for name in [*pages(), *pictures] if not (installed["MANUAL"] / name).is_file()] == []


def test_the_geometry_form_opens_its_familys_figure(window):
    window.filing.open_preset("delta")
    click(control(window, "Show figure"))
    manual = window.findChild(ManualWindow)
    assert top_line(manual.reader) == "Delta"
    manual.close()


def test_f1_and_the_question_mark_open_the_page_on_show(window, qtbot):
    window.analysis.show_study("singular")
    qtbot.waitUntil(window.isActiveWindow)
    QTest.keyClick(window, Qt.Key.Key_F1)
    manual = window.findChild(ManualWindow)
    assert manual.isVisible()
    assert top_line(manual.reader) == "Singularities"
    manual.close()
    window.analysis.show_form("limits")
    click(control(window, "Help on this page"))
    assert window.findChildren(ManualWindow) == [manual]
    assert (manual.isVisible(), manual.reader.place) == (True, FORMS["limits"].manual)
    next(each for each in window.findChildren(QAction) if each.text() == "&Walk-throughs").trigger()
    assert manual.reader.place == pages()["explore.md"].group.place
    manual.close()


def test_a_link_goes_to_its_section_and_back_returns_to_where_it_was(manual):
    reader = manual.reader
    manual.open_at("singularities.md#limits-of-the-method")
    run = next(
        (block, run) for block in blocks(reader.document()) for run in block.textFormats()
        if run.format.anchorHref() == "methods.md#singularities-between-two-poses"
    )  # fmt: skip
    cursor = reader.textCursor()
    cursor.setPosition(run[0].position() + run[1].start + 2)
    scrolled = reader.verticalScrollBar().value()
    click(reader.viewport(), reader.cursorRect(cursor).center().toTuple())
    assert top_line(reader) == "Singularities between two poses"
    assert control(manual, "Contents").currentItem().text(0) == "Singularities between two poses"
    click(control(manual, "Back"))
    assert (page_of(reader.place), reader.verticalScrollBar().value()) == ("singularities.md", scrolled)
    click(control(manual, "Forward"))
    assert page_of(reader.place) == "methods.md"


def test_the_contents_open_every_page_with_its_sections_and_tables_and_it_fits(manual):
    contents, reader = control(manual, "Contents"), manual.reader
    tops = [contents.topLevelItem(line) for line in range(contents.topLevelItemCount())]
    items = tops[:2] + [group.child(line) for group in tops[2:] for line in range(group.childCount())]
    for item, page in zip(items, pages().values(), strict=True):
        contents.setCurrentItem(item)
        document = reader.document()
        headings = [block.text() for block in blocks(document) if block.blockFormat().headingLevel()]
        assert headings == [section.title for section in page.sections]
        tables = [frame for frame in document.rootFrame().childFrames() if isinstance(frame, QTextTable)]
        assert len(tables) == len(re.findall(r"^\|[-:][-:| ]+\|$", page.markdown, re.MULTILINE)), page.name
        assert not any("\n" in corner_text(table) for table in tables), page.name
        assert reader.horizontalScrollBar().maximum() == 0, page.name


def test_the_contents_are_in_groups_and_open_at_the_page_on_show(manual):
    contents = control(manual, "Contents")
    manual.open_at("workspace.md#kinds")
    page = contents.currentItem().parent()
    group = page.parent()
    assert (group.text(0), page.text(0)) == ("Analyse", "Workspace")
    assert group.isExpanded()
    assert page.isExpanded()
    contents.setCurrentItem(group)
    assert manual.reader.place == "README.md#analyse"
    assert contents.currentItem() is group


def test_pictures_follow_the_windows_width(manual, qtbot):
    manual.open_at(FRONT)
    reader = manual.reader
    block = next(block for block in blocks(reader.document()) if "\ufffc" in block.text())

    def width():
        return block.layout().lineAt(0).naturalTextWidth()

    assert 600 < width() < reader.viewport().width()
    manual.resize(700, 500)
    qtbot.waitUntil(lambda: 300 < width() < reader.viewport().width() < 500)


def test_a_search_lists_sections_and_marks_the_words(manual):
    field = control(manual, "Search the manual")
    QTest.keyClicks(field, "Good MARGIN")
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert top_line(manual.reader) == "What margin is good enough"
    assert {mark.cursor.selectedText().lower() for mark in manual.reader.extraSelections()} == {"good", "margin"}
    field.setText("((zzyzx")
    QTest.keyClick(field, Qt.Key.Key_Return)
    assert control(manual, "Sections found").text() == "No sections found"
    field.clear()
    assert control(manual, "Contents").topLevelItem(0).text(0) == "Overview"
    assert search(" ") == []


def test_links_take_the_themes_colour(manual):
    for name, colours in (("dark", DARK), ("light", LIGHT)):
        theme.apply(name)
        runs = [run for block in blocks(manual.reader.document()) for run in block.textFormats()]
        assert {run.format.foreground().color().name() for run in runs if run.format.isAnchor()} == {colours.accent}


def test_a_missing_manual_is_said_to_be_missing(manual, monkeypatch, tmp_path):
    monkeypatch.setattr(text, "MANUAL", tmp_path / "docs")
    pages.cache_clear()
    try:
        manual.open_at("paths.md")
        assert "installed without its manual" in manual.reader.toPlainText()
    finally:
        pages.cache_clear()
