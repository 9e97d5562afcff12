"""The work that is open. Widgets observe it and change it through its methods, and never call each other."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QTimer, Signal

from kinematics import Configuration, DesignError, Machine, NoAnswer
from kinematics.analysis.interference import Pairs
from kinematics.analysis.result import Result
from kinematics.exchange.snapshot import Snapshot
from kinematics.machine.design import Design
from kinematics.machine.draft import Draft, begun, draft_in, draft_settings, proposed
from kinematics.machine.entries import Entries
from kinematics.machine.form_wording import in_words_of_form
from kinematics.machine.mechanism import unreached
from kinematics.model.family import Key
from kinematics.solvers.distances.nearest import is_compiled
from ui.alarms import ready_interference
from ui.design_file import DesignFile
from ui.history import History, Results, State
from ui.jobs import Jobs
from ui.scene_items import Item, Legend
from ui.settings import VIEW_SECTIONS, SectionState, Settings
from ui.solving import Moved, Request, Solved, solve

R = TypeVar("R", bound=Result)
MODES_JOB, _MOVE_JOB, _HITS_JOB = "modes", "move", "hits"
_PAUSE = 400  # ms without a change in a drag, after which a new machine is tested for interference


class Tone(Enum):
    INFO = auto()
    WARNING = auto()


@dataclass(frozen=True)
class Notice:
    text: str
    tone: Tone = Tone.WARNING
    legs: tuple[int, ...] = ()  # to be marked in red


class Document(QObject):
    opened = Signal()  # other work has replaced this; follows the signals below
    machine_changed = Signal()
    draft_changed = Signal()  # follows `machine_changed`
    moved = Signal()  # the configuration changed, or a request left it as it was
    frame_changed = Signal()  # a playback shows another frame, or has ended
    steered = Signal()  # the user moved or changed the machine, so any animation should stop
    homed = Signal()  # the user sent it home
    solved_changed = Signal()
    results_changed = Signal(str)  # the result's name
    settings_changed = Signal(str)  # the section's name
    entry_restored = Signal(str)  # Undo or Redo has changed that study's settings; follows `settings_changed`
    layers_changed = Signal()
    notice_changed = Signal()
    fit_wanted = Signal()  # a study has drawn something that may lie out of view
    drag_ending = Signal()  # the last chance to make a change that belongs to the drag's undo step
    file_changed = Signal()  # which file it is, or what of the work is saved
    open_requested = Signal(Machine)  # a widget asks for this to be opened, as other work
    page_requested = Signal(str)  # a widget asks for this form or study to be shown

    def __init__(self, configuration: Configuration, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.configuration = configuration
        self.frame: Configuration | None = None  # of a playback. It is only drawn: nothing starts from it
        self.frame_title = ""  # what the frame is
        self.draft: Draft | None = None  # the design as entered, for as long as that is no valid machine
        self.solved: Solved | None = None
        self.results: Results = {}  # they belong to the current machine, and go when it is edited
        self._settings = Settings(Snapshot(configuration))
        self.layers: dict[str, Sequence[Item]] = {}  # what the viewport draws besides the machine
        self._other_studies: Collection[str] = ()  # than the current one
        self.notice: Notice | None = None
        self.file: DesignFile | None = None
        self._saved: tuple[Design, Entries] | None = self._contents()
        self._saved_results: Results = {}  # those that a snapshot holds
        self._automatic: set[str] = set()  # the names of results that come again by themselves
        self._request: Request | None = None  # the newest of a drag, until it has been carried out
        self.history = History(self._apply, self._restore_entry, self)
        self.history.indexChanged.connect(self.steered)
        self.jobs = Jobs(self)
        self.jobs.failed.connect(self._job_failed)
        self._hits_due = QTimer(self, singleShot=True, interval=_PAUSE)
        self._hits_due.timeout.connect(self._find_hits)

    @property
    def machine(self) -> Machine:
        return self.configuration.machine

    @property
    def shown(self) -> Configuration:
        """What the viewport draws."""
        return self.frame or self.configuration

    @property
    def interference(self) -> Pairs:
        """Of what is shown. Until that is ready, the last mode that was listed stands in for it."""
        pairs, solved = ready_interference(self.shown), self.solved
        if pairs is None and solved and solved.hits and solved.current is not None and not self.frame:
            return solved.hits[solved.current]
        return pairs or ()

    @property
    def legends(self) -> list[Legend]:
        """Those of the layers, but of the studies only the current one's."""
        layers = (items for name, items in self.layers.items() if name.partition(".")[0] not in self._other_studies)
        return [item for items in layers for item in items if isinstance(item, Legend)]

    @property
    def design(self) -> Design:
        """As entered, whether or not it is valid."""
        return self.draft.design if self.draft else self.machine.design

    @property
    def has_machine(self) -> bool:
        """False while a mechanism is unfinished. `machine` then only stands in, and must not be shown."""
        return not (self.draft and self.draft.alone)

    @property
    def name(self) -> str:
        return self.machine.name if self.has_machine else str(self.design.get(("name",)) or self.machine.name)

    @property
    def settings(self) -> dict[str, dict[str, Any]]:
        """Plain JSON, by section."""
        return self._settings.values

    @property
    def path(self) -> Path | None:
        return self.file.path if self.file else None

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.name

    @property
    def modified(self) -> bool:
        """Whether the design, or what was entered in the panels, differs from what is saved."""
        return self._contents() != self._saved

    @property
    def has_unsaved_results(self) -> bool:
        names = self.results.keys() - self._automatic
        return any(self.results[name] is not self._saved_results.get(name) for name in names)

    def _contents(self) -> tuple[Design, Entries]:
        return self.design, self._settings.entries

    # Whole pieces of work

    def open(self, snapshot: Snapshot, file: DesignFile | None = None) -> None:
        """`file` is the design file that it was just read from."""
        self._load(snapshot, file, dict(snapshot.results), modified=False)

    def begin(self, design: Design) -> None:
        """Open a new design, which need not be a machine yet."""
        configuration, draft = begun(design)
        self._load(Snapshot(configuration, settings=draft_settings(draft)), None, {}, modified=True)

    def recover(self, snapshot: Snapshot, file: DesignFile | None, *, modified: bool) -> None:
        """Open work that a crash left, whose results count as unsaved."""
        self._load(snapshot, file, {}, modified=modified)

    def _load(self, snapshot: Snapshot, file: DesignFile | None, saved_results: Results, *, modified: bool) -> None:
        state = State(snapshot.configuration, draft_in(snapshot.settings, snapshot.configuration.machine))
        design = state.draft.design if state.draft else snapshot.configuration.machine.design
        self.history.clear()
        self.file, self._saved_results = file, saved_results
        self._settings = Settings(snapshot)
        self._saved = None if modified else (design, self._settings.entries)
        self.layers = {}
        self._apply(state, dict(snapshot.results), replacing=True)
        self.layers_changed.emit()
        self.opened.emit()

    def snapshot(self, title: str, preview: bytes) -> Snapshot:
        configuration = replace(self.configuration, machine=self._machine_with_entries())
        settings = self._settings.for_snapshot() | draft_settings(self.draft)
        return Snapshot(configuration, title, settings, dict(self.results), preview)

    def note_snapshot_saved(self) -> None:
        """The results are safe now. So is the rest, unless it has a design file, which is still out of date."""
        self._saved_results = dict(self.results)
        if self.file is None:
            self._saved = self._contents()
        self.file_changed.emit()

    def save(self, path: Path) -> None:
        entries = self._settings.entries
        design = self.draft.stored(self.machine, entries) if self.draft else replace(self.design, entries=entries)
        design.save(path)
        self.file, self._saved = DesignFile.holding(path, design.toml()), self._contents()
        self.file_changed.emit()

    def _machine_with_entries(self) -> Machine:
        """The open machine keeps the entries that it was read with, so that typing drops no result and stops no job."""
        design, entries = self.machine.design, self._settings.entries
        return self.machine if entries == design.entries else Machine(replace(design, entries=entries))

    # Changes that can be undone

    def move_drive(self, index: int, value: float) -> None:
        self._move(Request(False, index, value))

    def move_pose(self, index: int, value: float) -> None:
        self._move(Request(True, index, value))

    def begin_drag(self) -> None:
        """Until `end_drag`, all changes make one step of the history, and moves are worked out off the GUI thread."""
        self.history.begin_drag()

    def end_drag(self) -> None:
        self.drag_ending.emit()
        if request := self._request:
            self._drop_request()
            self._arrive(request.carried_out(self.configuration))
        self.history.end_drag()
        if self._hits_due.isActive():
            self._find_hits()

    def go_to(self, configuration: Configuration, text: str) -> None:
        """Reassemble the machine in a configuration that the user has picked."""
        self._record(text, State(configuration, self.draft))

    def take_frame(self) -> None:
        """Move the machine to the frame that a playback shows."""
        if self.frame:
            self.go_to(self.frame, "Use the pose on show")

    def go_home(self) -> None:
        try:
            self.go_to(replace(self.machine.home, held=self.configuration.held), "Home")
        except DesignError as error:
            self.notify(str(error))
        else:
            self.homed.emit()

    def choose_mode(self, index: int) -> None:
        if self.solved and index != self.solved.current and 0 <= index < len(self.solved.modes):
            self.solved = replace(self.solved, current=index)
            self.go_to(self.solved.modes[index], f"Choose mode {index + 1}")

    def step_mode(self, step: int) -> None:
        if self.solved and self.solved.modes:
            self.choose_mode(((self.solved.current or 0) + step) % len(self.solved.modes))

    def choose_branch(self, branch_choice: int, option: int) -> None:
        c = self.configuration
        branch = c.inverse_hints.branch.copy()
        branch[branch_choice] = option
        choice = self.machine.family.branch_choices[branch_choice]
        if found := self.machine.branches_at(c.pose, c.inverse_hints._replace(branch=branch[None])):
            self.go_to(found[0], f"Change {choice.name.lower()}'s branch")
        else:
            self.moved.emit()
            verdict = unreached(self.machine.family)
            self.notify(
                f"{choice.name}: with '{choice.options[option]}', this pose {verdict}. Move the platform first."
            )

    def hold(self, spares: int, drive: int) -> None:
        """Choose which of one set of spare drives stays put while the pose moves."""
        held = list(self.configuration.held)
        held[spares] = drive
        self.go_to(replace(self.configuration, held=tuple(held)), f"Hold {self.machine.family.drives[drive].symbol}")

    def edit(self, changes: Mapping[Key, Any], text: str, control: Hashable = None) -> bool:
        """Change the design, in the file's units. An edit that spoils a valid design is refused with a notice.

        Quick edits by one `control`, or else of the same keys, are undone together.
        """
        return self._change_design(changes, text, control, may_spoil=self.draft is not None)

    def propose(self, changes: Mapping[Key, Any], text: str) -> None:
        """As `edit`, but what is not valid waits in the draft, while the last valid machine stays."""
        self._change_design(changes, text, may_spoil=True)

    def adopt(self, state: State, text: str) -> None:
        """Take the outcome of a proposal that was worked out off the GUI thread."""
        self._record(text, state)

    def replace_design(self, design: Design, text: str) -> None:
        """Describe the machine afresh, as one step of the history."""
        self._record(text, State(*begun(design)))

    def discard_draft(self) -> None:
        """Return to the last valid design."""
        if self.draft and self.has_machine:
            self._record("Discard the values that do not fit", State(self.configuration))

    def _change_design(
        self, changes: Mapping[Key, Any], text: str, control: Hashable = None, *, may_spoil: bool
    ) -> bool:
        configuration, draft, remark = proposed(self.configuration, self.draft, dict(changes))
        if draft and not may_spoil:
            self.notify(f"{in_words_of_form(draft.fault, self.machine)} The edit was not applied.")
            return False
        if (draft.design if draft else configuration.machine.design) != self.design:
            self._record(text, State(configuration, draft), control or tuple(changes))
        if remark:
            self.notify(remark, Tone.INFO)
        return True

    def _record(self, text: str, state: State, control: Hashable = None) -> None:
        self.history.record(text, State(self.configuration, self.draft), state, control)

    def configure(self, section: str, **values: Any) -> None:
        """Take what a person entered in a study's panel. It is saved, undone and recovered as an edit is.

        None removes a setting. The sections of the view are only remembered.
        """
        if section in VIEW_SECTIONS:
            self.remember(section, **values)
            return
        before, after = self._settings.entering(section, values)
        if after != before:
            self._set_entry(after)
            self.history.record_entry(before, after)

    # Changes that are not steps of the history

    def show_frame(self, frame: Configuration, title: str = "Playback") -> None:
        """Draw one frame of a playback in the machine's place, until `end_playback` or the next move or edit."""
        if frame.machine.design == self.machine.design:
            self.frame, self.frame_title = frame, title
            self._set_notice(None)
            self.frame_changed.emit()

    def end_playback(self) -> None:
        if self.frame:
            self.frame = None
            self._set_notice(None)
            self.steered.emit()
            self.frame_changed.emit()

    def hide_legends_of(self, studies: Collection[str]) -> None:
        self._other_studies = studies
        self.layers_changed.emit()

    def result(self, name: str, kind: type[R]) -> R | None:
        """The result of that name, if there is one of that kind."""
        result = self.results.get(name)
        return result if isinstance(result, kind) else None

    def set_result(self, name: str, result: Result | None, *, automatic: bool = False) -> None:
        """`name` is that of the study, alone or followed by a dot and more.

        An `automatic` one follows the design unasked, so losing it needs no question.
        """
        if automatic:
            self._automatic.add(name)
        if result is None:
            self.results.pop(name, None)
        else:
            self.results[name] = result
        self.results_changed.emit(name)

    def setting(self, section: str, key: str, default: Any) -> Any:
        """A setting, or the default if it is absent or, as in a snapshot edited by hand, of another type."""
        value = self.settings.get(section, {}).get(key, default)
        alike = (int, float) if isinstance(default, float) else type(default)
        return value if default is None or isinstance(value, alike) else default

    def remember(self, section: str, **values: Any) -> None:
        """Keep settings that nobody would miss, such as the plot on show or the defaults that a run used.

        Only snapshots hold them.
        """
        self._settings.remember(section, values)
        self.settings_changed.emit(section)

    def set_layer(self, name: str, items: Sequence[Item]) -> None:
        """An empty sequence removes the layer."""
        if items:
            self.layers[name] = items
        elif self.layers.pop(name, None) is None:
            return
        self.layers_changed.emit()

    def notify(self, text: str, tone: Tone = Tone.WARNING, legs: tuple[int, ...] = ()) -> None:
        self._set_notice(Notice(text, tone, legs) if text else None)

    def _set_notice(self, notice: Notice | None) -> None:
        if notice != self.notice:
            self.notice = notice
            self.notice_changed.emit()

    def _set_entry(self, state: SectionState) -> None:
        self._settings.restore(state)
        self.settings_changed.emit(state.section)
        self.file_changed.emit()

    def _restore_entry(self, state: SectionState) -> None:
        self._set_entry(state)
        self.entry_restored.emit(state.section)

    def _move(self, request: Request) -> None:
        """Within a drag, one request is worked on at a time and only the newest waits, so the machine never lags.

        So it is too while the gaps between bodies, which a move heeds, are still being worked out in plain Python.
        """
        self.end_playback()
        self.steered.emit()
        if not self.history.dragging and not self._moves_are_slow():
            self._drop_request()
            self._arrive(request.carried_out(self.configuration))
            return
        self._request, start = request, self.configuration
        if _MOVE_JOB not in self.jobs.active():
            self.jobs.start(_MOVE_JOB, lambda _: request.carried_out(start), self._arrive)

    def _moves_are_slow(self) -> bool:
        return self.machine.limits.body_gap is not None and not is_compiled()

    def _drop_request(self) -> None:
        self._request = None
        self.jobs.cancel(_MOVE_JOB)

    def _arrive(self, moved: Moved) -> None:
        waiting, self._request = self._request, None
        if moved.configuration is self.configuration:
            self.moved.emit()
        else:
            self._record(moved.text, State(moved.configuration, self.draft), moved.text)
        self.notify(str(moved.stop or ""), Tone.WARNING, moved.stop.legs if moved.stop else ())
        if waiting and waiting is not moved.request:
            self._move(waiting)

    def _apply(self, state: State, results: Results, *, replacing: bool = False) -> Results:
        self.end_playback()
        before, draft_before = self.configuration, self.draft
        self.configuration, self.draft = state
        configuration = state.configuration
        self._drop_request()
        self._hits_due.stop()
        self.jobs.cancel(_HITS_JOB)
        self._set_notice(None)
        if replacing or configuration.machine is not before.machine:
            self.jobs.cancel_all()
            self.solved = None
            self.results, results = results, self.results
            self.machine_changed.emit()
            self.solved_changed.emit()
            self.file_changed.emit()
            for name in self.results.keys() | results.keys():
                self.results_changed.emit(name)
        if self.draft is not draft_before:
            self.draft_changed.emit()
            self.file_changed.emit()
        self.moved.emit()
        if known := self.solved and self.solved.at(configuration):
            self.jobs.cancel(MODES_JOB)
            self._set_solved(known)
        else:
            self.jobs.start(MODES_JOB, lambda _: solve(configuration), self._set_solved)
        return results

    def _set_solved(self, solved: Solved) -> None:
        self.solved = solved
        if solved.hits is None and self.history.dragging:
            self._hits_due.start()
        elif solved.hits is None:
            self._find_hits()
        self.solved_changed.emit()

    def _find_hits(self) -> None:
        self._hits_due.stop()
        if solved := self.solved:
            c = self.configuration
            self.jobs.start(_HITS_JOB, lambda _: solved.with_hits(c), self._set_solved)

    def _job_failed(self, error: Exception) -> None:
        if not isinstance(error, NoAnswer | ValueError | OSError):
            raise error
        self.notify(str(error))
