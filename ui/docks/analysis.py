"""The dock that holds the forms and the studies, step by step, and the one that shows the current study's plots."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractSpinBox, QStackedWidget, QWidget

from ui.docks.design import FORMS
from ui.docks.draft_line import DraftLine
from ui.docks.steps import StepBar, Tab
from ui.document import Document, Tone
from ui.manual.window import show_manual
from ui.studies import Step, StudyPanel, build_panel, studies
from ui.widgets.basics import hint, scrolling, stack


class AnalysisPanel(QWidget):
    plots_wanted = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._panels: dict[str, StudyPanel] = {}
        self.page = ""  # the form or the study on show
        self.current = ""  # the study last shown. Its plots stay while a form is open
        self._first = ""  # the study that the machine opens on
        self.plots = QStackedWidget()
        self._no_plots = hint("Plots of the current analysis appear here.")
        self.plots.addWidget(self._no_plots)
        self._stack = QStackedWidget()
        self._pages: dict[str, QWidget] = {}
        self._build_forms()
        tabs = {name: Tab(Step.DESCRIBE, each.title, each.meaning) for name, each in FORMS.items()}
        tabs |= {name: Tab(each.step, each.title, each.meaning) for name, each in studies().items()}
        self._bar = StepBar(tabs)
        self._bar.chosen.connect(self._dismiss_refusal)
        self._bar.chosen.connect(self.choose)
        self._bar.help_wanted.connect(self.show_help)
        self._draft_line = DraftLine(document)
        stack(self, self._bar, self._stack, self._draft_line).setSpacing(0)
        document.machine_changed.connect(self._adapt)
        document.draft_changed.connect(self._adapt)
        document.opened.connect(self._restore)
        document.entry_restored.connect(self._show_restored)
        document.page_requested.connect(self._follow_link)

    def offered(self) -> list[str]:
        """The studies that apply to the open design."""
        document = self._document
        return [name for name, study in studies().items() if document.has_machine and study.applies(document.machine)]

    def offered_pages(self) -> list[str]:
        return [name for name, each in FORMS.items() if each.applies(self._document)] + self.offered()

    def show_study(self, name: str) -> StudyPanel:
        panel = self._make_current(name)
        self._turn_to(name)
        self._document.configure("analysis", study=name, form=None)
        return panel

    def show_form(self, name: str) -> None:
        self._turn_to(name)
        self._document.configure("analysis", form=name)

    def run_current(self) -> None:
        if self.current in self.offered():
            self.show_study(self.current).run()

    def choose(self, name: str) -> None:
        """Show a form, or a study with its plots in front if it has results."""
        if name in FORMS:
            self.show_form(name)
        elif self.show_study(name).plots and name in self._with_results():
            self.plots_wanted.emit()

    def show_help(self) -> None:
        """Open the manual where it describes the page on show."""
        page = FORMS.get(self.page) or studies().get(self.page)
        show_manual(self, page.manual if page else "window.md")

    def page_holding(self, widget: QWidget) -> str | None:
        return next((name for name, page in self._pages.items() if page.isAncestorOf(widget)), None)

    def _dismiss_refusal(self) -> None:
        """It was about the page that is being left. A warning that blames a leg is about the machine, and stays."""
        if (notice := self._document.notice) and notice.tone is Tone.WARNING and not notice.legs:
            self._document.notify("")

    def _follow_link(self, name: str) -> None:
        """Qt hands the focus to the page's first field. What is typed next must replace its value, not join it."""
        self.choose(name)
        if isinstance(field := self.focusWidget(), QAbstractSpinBox):
            field.selectAll()

    def _show_restored(self, name: str) -> None:
        """Turn to the study, so that Undo never changes something out of sight."""
        if name in self.offered():
            self.show_study(name).show_settings()

    def _with_results(self) -> list[str]:
        names = {result.partition(".")[0] for result in self._document.results}
        return [name for name in self.offered() if name in names]

    def _turn_to(self, name: str) -> None:
        if name != self.page:
            self._document.end_playback()
        self.page = name
        self._bar.show_tab(name)
        self._draft_line.offer(name in FORMS)
        self._stack.setCurrentWidget(self._page(name))

    def _make_current(self, name: str) -> StudyPanel:
        panel, self.current = self._built(name), name
        self._document.hide_legends_of(studies().keys() - {name})
        self.plots.setCurrentWidget(panel.plots or self._no_plots)
        return panel

    def _built(self, name: str) -> StudyPanel:
        if name not in self._panels:
            self._panels[name] = panel = build_panel(name, self._document)
            self._pages[name] = scrolling(panel)
            self._stack.addWidget(self._pages[name])
            panel.plots_wanted.connect(self.plots_wanted)
            if panel.plots:
                self.plots.addWidget(panel.plots)
        return self._panels[name]

    def _build_forms(self) -> None:
        for name, each in FORMS.items():
            if not each.late and each.applies(self._document):
                self._page(name)

    def _page(self, name: str) -> QWidget:
        if name not in self._pages:
            self._pages[name] = FORMS[name].build(self._document)
            self._stack.addWidget(self._pages[name])
        return self._pages[name]

    def _opening_study(self) -> str:
        return next((name for name in self.offered() if studies()[name].step is Step.ANALYSE), "")

    def _adapt(self) -> None:
        """A snapshot that is being opened may yet ask for another page."""
        pages, first = self.offered_pages(), self._opening_study()
        self._build_forms()
        self._bar.offer(pages)
        self._stack.setEnabled(bool(pages))
        if not first:
            self.plots.setCurrentWidget(self._no_plots)
        elif self.page and (self.current not in pages or first != self._first):
            self._make_current(first)
        self._first = first
        if self.page and pages and (self.page not in pages or self.page not in (*FORMS, self.current)):
            self._turn_to(pages[0] if self.page in FORMS or not first else self.current)

    def _restore(self) -> None:
        """Build the panels that have results to draw, and return to the page that was showing."""
        setting, pages = self._document.setting, self.offered_pages()
        form = setting("analysis", "form", self.page if "analysis" not in self._document.settings else "")
        study = setting("analysis", "study", self.current)
        for name in self._with_results():
            self._built(name)
        if self.offered():
            self.show_study(study if study in self.offered() else self._first)
        if form in FORMS and form in pages:
            self.show_form(form)
        elif pages and not self.offered():
            self.show_form(pages[0])
