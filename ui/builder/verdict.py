"""How many freedoms the mechanism has, how many are driven, and what it still lacks."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from kinematics.basics.errors import listed, listed_briefly
from kinematics.machine.building.sketch import Sketch
from kinematics.machine.form_wording import in_words_of_form
from kinematics.model.freedom_count import FreedomCount, count_freedoms
from kinematics.model.structure import BASE
from kinematics.model.topology import pieces
from ui.builder.state import BuilderState
from ui.widgets.basics import label, set_role, stack

_MOST_NAMED = 4  # bodies in one sentence
_COUNTING = (
    "Counted by rank as the mechanism is drawn, so over-constrained linkages come out right. "
    "The spin of a rod between two ball joints is not counted."
)


def _named(bodies: list[str] | tuple[str, ...]) -> str:
    return listed_briefly(bodies, _MOST_NAMED)


def _count_text(count: FreedomCount, drives: int) -> str:
    text = f"{count.freedoms} freedom{'s' * (count.freedoms != 1)}, {count.driven} driven"
    extra = drives - count.driven
    return f"{text}; {extra} redundant drive{'s' * (extra > 1)}" if extra else text


def _next_step(sketch: Sketch, count: FreedomCount) -> str:
    """Empty if the structure's graph and its count leave nothing to be said."""
    structure = sketch.structure
    if not sketch.parts:
        return "Choose a kind of joint below, and add it or place it in the view."
    if any(part.faulty for part in sketch.parts.values()):
        return ""
    if afloat := [
        b for piece in pieces(structure.bodies, structure.connections.values()) for b in piece if BASE not in piece
    ]:
        return f"Nothing joins {_named(afloat)} to the base yet."
    if sketch.output not in structure.bodies:
        return f"Nothing holds {sketch.output}, the output. Join it, or select another body and make that the output."
    if count.loose:
        return f"With the drives locked, {_named(count.loose)} can still move. Drive a joint, or add a joint or a rod."
    return ""


class Verdict(QWidget):
    def __init__(self, state: BuilderState) -> None:
        super().__init__()
        self._state = state
        self._counted: Sketch | None = None
        self._count, self._advice = label(role="figure", wrap=True), label(wrap=True)
        self._count.setAccessibleName("Freedoms")
        self._count.setToolTip(_COUNTING)
        self._advice.setAccessibleName("Next step")
        self._advice.setMinimumWidth(1)  # or a long name would widen the page
        self._advice.setMinimumHeight(3 * self.fontMetrics().lineSpacing())  # so that what is below keeps still
        self._advice.setAlignment(Qt.AlignmentFlag.AlignTop)
        stack(self, self._count, self._advice).setSpacing(2)
        state.changed.connect(self._show)

    def _show(self) -> None:
        sketch, document = self._state.sketch, self._state.document
        if sketch is self._counted:
            return
        self._counted, draft = sketch, document.draft
        structure = sketch.structure if draft else document.machine.family.structure()
        count = count_freedoms(structure)
        self._count.setText(_count_text(count, len(structure.drives)))
        if draft:
            step = _next_step(sketch, count)
            self._advice.setText(step or in_words_of_form(draft.fault, document.machine))
            set_role(self._advice, "muted" if step else "warning")
        else:
            pose = listed(coordinate.name for coordinate in document.machine.family.pose)
            self._advice.setText(f"It is a working machine. The pose of {sketch.output} is given by {pose}.")
            set_role(self._advice, "good")
