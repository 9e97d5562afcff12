"""The menus and the tool bar."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QSizePolicy, QToolButton

from kinematics.machine.design import Design
from kinematics.model.standard_views import STANDARD_VIEWS
from ui import preferences
from ui.builder.converting import can_build, edit_as_bodies
from ui.docks.analysis import AnalysisPanel
from ui.docks.arrangement import Docks
from ui.document import Document
from ui.exporting import ExportMenu
from ui.filing import Filing
from ui.help import show_about, show_shortcuts
from ui.manual.window import show_manual
from ui.presets import PresetChoice, choose_preset
from ui.resizing import can_resize, centre_home, scale_design
from ui.status import StatusBar
from ui.studies import Step, studies
from ui.theme import icon, theme
from ui.viewport.canvas import OPTIONS
from ui.viewport.view import Viewport
from ui.widgets.basics import finish_typing


class Targets(NamedTuple):
    """The parts of the window on which the menus act."""

    document: Document
    viewport: Viewport
    filing: Filing
    analysis: AnalysisPanel
    docks: Docks
    status: StatusBar
    step_panel: Callable[[int], None]


def _add(menu: QMenu, text: str, keys: str, act: Callable[[], object], picture: str = "", meaning: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcuts([QKeySequence(each) for each in keys.split()])
    action.triggered.connect(finish_typing)
    action.triggered.connect(lambda: act())
    if picture:
        action.setIcon(icon(picture))
        action.setToolTip(f"{meaning or action.iconText()} ({action.shortcut().toString()})")
    return action


class Menus(QObject):
    def __init__(self, window: QMainWindow, targets: Targets) -> None:
        super().__init__(window)
        self._window, self._targets, self._document = window, targets, targets.document
        self._tools: dict[str, QAction] = {}
        self._options: dict[str, QAction] = {}
        self._studies: dict[str, QAction] = {}
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._edit(bar.addMenu("&Edit"))
        self._view(bar.addMenu("&View"))
        self._analyse(bar.addMenu("&Analyse"))
        helping = bar.addMenu("&Help")
        _add(helping, "&Manual", "F1", targets.analysis.show_help)
        _add(helping, "&Walk-throughs", "", partial(show_manual, window, "README.md#start-here"))
        _add(helping, "Mouse and &keyboard", "Ctrl+/", partial(show_shortcuts, window))
        _add(helping, "&About Strutwork", "", partial(show_about, window))
        self._tool_bar()
        self._document.opened.connect(self._show_state)
        self._document.machine_changed.connect(self._show_state)
        self._document.draft_changed.connect(self._show_state)

    def _file(self, menu: QMenu) -> None:
        filing, tools = self._targets.filing, self._tools
        tools["new"] = _add(menu, "&New…", "Ctrl+N", self._new, "new", "Start a machine of your own")
        tools["open"] = _add(menu, "&Open…", "Ctrl+O", filing.open, "open", "Open a design or a snapshot")
        tools["gallery"] = _add(menu, "&Presets…", "Ctrl+P", self._browse, "presets", "Choose a preset by its picture")
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        menu.addSeparator()
        tools["save"] = _add(menu, "&Save", "Ctrl+S", filing.save, "save", "Save the design")
        _add(menu, "Save &as…", "Ctrl+Shift+S", filing.save_as)
        menu.addSeparator()
        keep = "Keep the design, pose, view and results in the gallery"
        tools["snapshot"] = _add(menu, "Snaps&hot", "Ctrl+K", self._take_snapshot, "snapshot", keep)
        _add(menu, "Save snapsho&t as…", "Ctrl+Shift+K", filing.save_snapshot_as)
        _add(menu, "Save &view as PNG…", "Ctrl+E", filing.save_view)
        menu.addMenu(ExportMenu(self._document, self._window))
        menu.addSeparator()
        _add(menu, "&Quit", "Ctrl+Q", self._window.close)

    def _edit(self, menu: QMenu) -> None:
        document = self._document
        for name, action, keys in (
            ("undo", document.history.createUndoAction(menu, "&Undo"), ["Ctrl+Z"]),
            ("redo", document.history.createRedoAction(menu, "&Redo"), ["Ctrl+Shift+Z", "Ctrl+Y"]),
        ):
            action.setShortcuts([QKeySequence(each) for each in keys])
            action.setIcon(icon(name))
            action.setIconText(name.capitalize())
            menu.addAction(action)
            self._tools[name] = action
        menu.addSeparator()
        self._resizing = (
            _add(menu, "&Scale the design…", "", partial(scale_design, document, self._window)),
            _add(menu, "&Centre home", "", partial(centre_home, document)),
        )
        menu.addSeparator()
        self._tools["home"] = _add(menu, "&Home", "H Ctrl+H", document.go_home, "home", "Return to the home pose")
        _add(menu, "&Next mode", "] M", partial(document.step_mode, 1))
        _add(menu, "&Previous mode", "[ Shift+M", partial(document.step_mode, -1))
        menu.addSeparator()
        self._tools["build"] = _add(menu, "Edit as &bodies and joints", "Ctrl+B", self._build)

    def _view(self, menu: QMenu) -> None:
        viewport = self._targets.viewport
        self._tools["fit"] = _add(menu, "&Fit", "F", viewport.fit, "fit", "Fit the machine in the view")
        _add(menu, "Fit &all modes", "Shift+F", partial(viewport.fit, ghosts=True))
        for key, name in enumerate(STANDARD_VIEWS, 1):
            _add(menu, name, f"Ctrl+{key}", partial(viewport.look_from, name))
        menu.addSeparator()
        for name, option in OPTIONS.items():
            action = _add(menu, option.text, option.key, partial(self._toggle, name), option.icon, option.meaning)
            action.setCheckable(True)
            action.setIconVisibleInMenu(False)
            self._options[name] = action
        menu.addSeparator()
        themes = menu.addMenu("&Theme")
        group = QActionGroup(themes)
        for name in ("system", "light", "dark"):
            action = group.addAction(_add(themes, f"&{name.capitalize()}", "", partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == preferences.theme_name())
        panels = menu.addMenu("&Panels")
        panels.addActions([dock.toggleViewAction() for dock in self._targets.docks.all()])
        panels.addSeparator()
        _add(panels, "&Next panel", "F6", partial(self._targets.step_panel, 1))
        _add(panels, "&Previous panel", "Shift+F6", partial(self._targets.step_panel, -1))
        _add(panels, "&Reset layout", "", self._targets.docks.reset)

    def _analyse(self, menu: QMenu) -> None:
        self._tools["scan"] = _add(menu, "&Scan", "F5", self._scan, "scan", "Scan the workspace")
        _add(menu, "&Run the current analysis", "Ctrl+R", self._targets.analysis.run_current)
        _add(menu, "&Cancel", "Esc", self._cancel)
        for step in Step:
            menu.addSection(step.name.capitalize())
            for name, study in studies().items():
                if study.step is step:
                    self._studies[name] = _add(menu, study.title, "", partial(self._show_study, name))

    def _tool_bar(self) -> None:
        bar = self._window.addToolBar("Tools")
        bar.setObjectName("Tools")
        bar.setMovable(False)
        bar.toggleViewAction().setVisible(False)
        bar.setIconSize(QSize(18, 18))
        self._presets = PresetChoice()
        self._presets.activated.connect(self._open_preset)
        bar.addWidget(self._presets)
        actions = self._tools | self._options
        for group in (
            ("gallery", "new", "open", "save"),
            ("undo", "redo"),
            ("home", "scan", "snapshot"),
            ("fit", "ghosts", "handles"),
        ):
            if line := bar.widgetForAction(bar.addSeparator()):  # or it swells when the last tools do not fit
                line.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Minimum)
            for name in group:
                bar.addAction(actions[name])
                tool = bar.widgetForAction(actions[name])
                assert isinstance(tool, QToolButton)
                tool.setAccessibleName(name.capitalize())
                if group[0] in ("home", "fit"):
                    tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _show_state(self) -> None:
        self._presets.setCurrentIndex(self._presets.findText(self._document.name))
        for name, action in self._options.items():
            action.setChecked(self._targets.viewport.option(name))
        for action in self._resizing:
            action.setEnabled(can_resize(self._document))
        offered = self._targets.analysis.offered()
        for name, action in self._studies.items():
            action.setVisible(name in offered)
        self._tools["build"].setEnabled(can_build(self._document))
        self._tools["scan"].setEnabled("workspace" in offered)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent_files():
            _add(self._recent, str(path).replace("&", "&&"), "", partial(self._targets.filing.open_path, path))
        if self._recent.isEmpty():
            self._recent.addAction("No files yet").setEnabled(False)

    def _open_preset(self, index: int) -> None:
        self._targets.filing.open_preset(self._presets.itemData(index))
        self._show_state()
        self._targets.viewport.setFocus()

    def _new(self) -> None:
        from ui.new.dialog import NewDialog  # it loads every family, which would delay the start

        NewDialog(self._window, self._document, self._begin).open()

    def _begin(self, design: Design, page: str) -> bool:
        if not self._targets.filing.open_new(design):
            return False
        if page in self._targets.analysis.offered_pages():
            self._targets.docks["Steps"].show()
            self._document.page_requested.emit(page)
        return True

    def _build(self) -> None:
        self._targets.docks["Steps"].show()
        edit_as_bodies(self._document)

    def _browse(self) -> None:
        if name := choose_preset(self._window, self._presets.currentData()):
            self._targets.filing.open_preset(name)

    def _take_snapshot(self) -> None:
        self._targets.filing.take_snapshot()
        self._targets.docks["Snapshots"].raise_()

    def _toggle(self, name: str) -> None:
        self._document.configure("view", **{name: self._options[name].isChecked()})

    def _set_theme(self, name: str) -> None:
        preferences.set_theme_name(name)
        theme.apply(name)

    def _show_study(self, name: str) -> None:
        self._targets.docks["Steps"].show()
        self._targets.analysis.choose(name)

    def _scan(self) -> None:
        self._targets.analysis.show_study("workspace").run()

    def _cancel(self) -> None:
        self._targets.status.cancel_work()
        self._document.end_playback()
        self._document.notify("")
