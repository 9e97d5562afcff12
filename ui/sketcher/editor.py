"""The state of sketching: the tool, the selection, and the edits that they make to the document."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import QObject, Signal

from kinematics import DesignError
from kinematics.basics.errors import listed
from kinematics.families.linkage import sketching
from kinematics.families.linkage.redrawing import Span
from kinematics.families.linkage.sketch import Piece, Sketch
from kinematics.families.linkage.sketch_lengths import with_span
from kinematics.machine.draft import begun
from kinematics.machine.linkages import with_length
from kinematics.machine.requirement_edits import has_lost_requirements
from kinematics.machine.sketches import SketchedDesign
from ui.document import Document, Tone
from ui.history import State
from ui.joint_drag import JointDrag
from ui.sketcher.tools import TOOLS, Click, Started


def _with_joint_dropped(start: SketchedDesign, joint: str, place: complex) -> tuple[State, list[str]]:
    """With the keys of the limits that had to go."""
    design, dropped = start.edited(sketching.joint_dropped(start.sketch, joint, place))
    return State(*begun(design)), dropped


class SketchEditor(QObject):
    changed = Signal()  # the sketch, where it stands, the tool or the selection
    added = Signal()  # a click of the mouse has made the selected piece

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.tool = "Select"
        self.selected: Piece | None = None
        self.started: Started | None = None
        self.sketched: SketchedDesign | None = None  # None unless the design can be read as a sketch
        self._drag = JointDrag(document, _with_joint_dropped, self._adopt_dragged, self)
        document.machine_changed.connect(self._read)  # before the page is shown or hidden for it
        document.moved.connect(self._follow)
        document.frame_changed.connect(self._follow)
        document.opened.connect(self._start_afresh)

    @property
    def sketch(self) -> Sketch | None:
        """Where it stands."""
        return self.sketched.sketch if self.sketched else None

    def choose_tool(self, name: str) -> None:
        self.tool, self.started = name, None
        self.changed.emit()

    def select(self, piece: Piece | None) -> None:
        self.selected = piece
        self.changed.emit()

    def cancel(self) -> None:
        """Give up what the tool has begun, or else the tool, or else the selection."""
        self.document.notify("")
        if self.started or self.tool != "Select":
            self.choose_tool(self.tool if self.started else "Select")
        else:
            self.select(None)

    def click(self, click: Click, *, typed: bool = False) -> None:
        if (sketch := self.sketch) is None:
            return
        tool = TOOLS[self.tool]
        try:
            outcome = tool.use(sketch, click, self.started)
        except DesignError as error:
            self.document.notify(str(error))
            return
        self._apply(outcome.sketch, tool.step)
        self.started = outcome.started
        self.select(outcome.selected)
        if outcome.sketch != sketch and not (typed or outcome.started):
            self.added.emit()

    def edit(self, change: Callable[[Sketch], Sketch], text: str, then: Piece | None = None) -> None:
        """`then` is selected afterwards. A change that is refused leaves a notice."""
        if (sketch := self.sketch) is None:
            return
        try:
            edited = change(sketch)
        except DesignError as error:
            self.document.notify(str(error))
        else:
            self.selected = then or self.selected
            self._apply(edited, text)
        self.changed.emit()

    def delete_selected(self) -> None:
        if piece := self.selected:
            self.selected = None
            self.edit(lambda sketch: sketching.removed(sketch, piece), f"Delete {piece.title}")

    def set_length(self, span: Span) -> None:
        """A machine may turn its crank to close. Otherwise the sketch is closed as nearly as it can be."""
        document, text = self.document, f"Edit the length {span.start}–{span.end}"
        if document.draft is None:
            with suppress(DesignError):
                document.go_to(with_length(document.shown, span), text)
                return
        others = list[Span]()

        def change(sketch: Sketch) -> Sketch:
            sketch, others[:] = with_span(sketch, span)
            return sketch

        self.edit(change, text)
        if others:
            lengths = listed(f"{other.start}–{other.end} is now {other.length:.6g}" for other in others)
            document.notify(f"The other lengths could not all be kept: {lengths}.", Tone.INFO)

    def drag_joint(self, joint: str, place: complex) -> None:
        if self.sketched:
            self.selected = Piece("joint", joint)
            self._drag.move(self.sketched, joint, place)

    def _apply(self, edited: Sketch, text: str) -> None:
        """Other links make another mechanism, so no earlier machine stays in its place while it is unfinished."""
        document, sketched = self.document, self.sketched
        if sketched is None or edited == sketched.sketch:
            return
        if sketched.keeps_drawing(edited):
            document.propose(sketched.changes(edited), text)
            return
        design, dropped = sketched.edited(edited)
        document.replace_design(design, text)
        self._report_dropped(dropped, requirements=has_lost_requirements(sketched.design, design))

    def _adopt_dragged(self, outcome: tuple[State, list[str]], text: str) -> None:
        state, dropped = outcome
        self.document.adopt(state, text)
        self.document.notify("")  # a joint that is dragged on past another has its limits back
        self._report_dropped(dropped)

    def _report_dropped(self, limits: list[str], *, requirements: bool = False) -> None:
        if gone := [*[f"the limits on {listed(limits)}"] * bool(limits), *["some requirements"] * requirements]:
            what = ", and ".join(gone)
            notice = f"{what[0].upper()}{what[1:]} no longer fit the linkage, and were removed."
            self.document.notify(notice, Tone.INFO)

    def _read(self) -> None:
        document, before = self.document, self.sketched
        design = document.design
        if before is None or before.design is not design:
            self.sketched = None
            with suppress(DesignError):
                self.sketched = SketchedDesign.of(design) if design.is_of("linkage") else None
            if not (self.sketched and self.selected in self.sketched.drawn.pieces):
                self.selected = None
        if self.sketched and document.draft is None:
            self.sketched = self.sketched.at(document.shown)

    def _follow(self) -> None:
        self._read()
        self.started = None
        self.changed.emit()

    def _start_afresh(self) -> None:
        self.selected = None
        self.choose_tool("Link" if self.sketched and not self.sketched.drawn.joints else "Select")
