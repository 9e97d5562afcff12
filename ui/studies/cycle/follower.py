"""Keeping up with a linkage: which cycle it is on, and where on that it is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from kinematics import Configuration, DesignError, NoAnswer
from kinematics.basics.arrays import Points
from kinematics.families.linkage.kinetostatics import Kinetostatics
from kinematics.families.linkage.redrawing import written
from kinematics.machine.cranks import FASTEST, USUAL_RPM
from kinematics.machine.linkages import linkage_of, with_joint_moved
from ui.document import Document
from ui.joint_drag import JointDrag
from ui.scene_items import Item
from ui.studies.cycle import STUDY, scene
from ui.studies.cycle.survey import NAME, Redrawn, Survey, instant, is_sketched, redrawn, survey
from ui.theme import theme

_PATHS, _LIVE = f"{NAME}.paths", f"{NAME}.live"
_DRAGGED_DIGITS = 4
_FRAME = 16  # ms
_AT_REST = 150  # ms after the last edit on another page, when the plots follow it


class Moment(NamedTuple):
    """What is shown of one configuration."""

    angle: float
    force: tuple[float, float]  # of the marked pin; zero where it is unbounded
    items: list[Item]


def _with_joint_moved(c: Configuration, joint: str, place: complex) -> Redrawn:
    return redrawn(lambda c: with_joint_moved(c, joint, place), c)


class Follower(QObject):
    """It draws the paths, arrows and grips while its panel shows. While only the plots do, it keeps those up."""

    surveyed = Signal()  # the cycle may have changed, or a setting has
    reached = Signal(object)  # a Moment
    turned = Signal(float)  # something other than `play` has put the machine at this share of the cycle

    def __init__(self, document: Document, panel: QWidget) -> None:
        super().__init__(panel)
        self._document, self._panel = document, panel
        self.plots: QWidget | None = None
        self.survey: Survey | None = None
        self.failure = ""  # why there is no survey
        self.marked = "", ""  # the pin whose force is named and plotted, and the link that it acts on
        self._direction = 1.0  # of the crank
        self._known: tuple[Configuration, float] | None = None  # a configuration, and its angle in the cycle
        self._played: Configuration | None = None
        self._followed: Configuration | None = None
        self._prepared: tuple[Configuration, Survey | NoAnswer] | None = None  # on its way into the document
        self._joint_drag = JointDrag(document, _with_joint_moved, self._adopt, self)
        self._frame = QTimer(self, singleShot=True, interval=_FRAME)
        self._frame.timeout.connect(self._moved)
        self._at_rest = QTimer(self, singleShot=True, interval=_AT_REST)
        self._at_rest.timeout.connect(self.refresh)
        document.machine_changed.connect(self._start_afresh)
        document.moved.connect(self._moved)
        document.frame_changed.connect(self._frame_changed)
        document.settings_changed.connect(self._settings_changed)
        theme.changed.connect(self._start_afresh)

    def refresh(self) -> None:
        if not self._active:
            return
        document = self._document
        self._at_rest.stop()
        if not self._on_cycle():
            self._take(self._prepared[1] if self._prepared else survey(document.configuration, self.rpm))
        if self.survey:
            self.marked = self.survey.marked(document.setting(NAME, "pin", None))
            self._draw(_PATHS, self.survey.paths if document.setting(NAME, "paths", True) else [])
        else:
            self.clear()
        self.surveyed.emit()
        self._follow(at_once=True)

    @property
    def rpm(self) -> float | None:
        """The setting, for a design that gives no speed of its own."""
        if is_sketched(self._document.machine):
            return None
        rpm = self._document.setting(NAME, "rpm", USUAL_RPM)
        return rpm if abs(rpm) <= FASTEST else USUAL_RPM

    def clear(self) -> None:
        self._document.jobs.cancel(_LIVE)
        for layer in (_PATHS, _LIVE):
            self._document.set_layer(layer, [])

    def _draw(self, layer: str, items: list[Item]) -> None:
        self._document.set_layer(layer, items if self._panel.isVisible() else [])

    def play(self, share: float) -> None:
        """Show the machine at that share of the cycle."""
        if self.survey:
            found = self.survey.cycle
            angle, self._direction = map(float, found.travel.after(np.array(share * found.travel.length), found.way))
            self._played = found.configuration(angle)
            self._known = self._played, angle
            self._document.show_frame(self._played)

    def share_at(self, angle: float) -> float:
        """Where in the cycle the crank passes an angle, or comes nearest to it, in its present direction."""
        if not self.survey:
            return 0.0
        travel = self.survey.cycle.travel
        angle = min(max(angle, travel.lower), travel.upper) if travel.rocks else angle
        return travel.covered(angle, self.survey.cycle.way, self._direction) / travel.length

    def redraw(self, change: Callable[[Configuration], Configuration], text: str) -> None:
        """Apply a change of dimensions to the present configuration, as an undo step with that text."""
        self._adopt(redrawn(change, self._document.configuration), text)

    # Which cycle

    @property
    def _active(self) -> bool:
        in_sight = self._panel.isVisible() or bool(self.plots and self.plots.isVisible())
        return in_sight and STUDY.applies(self._document.machine)

    def _start_afresh(self) -> None:
        self.survey = self._known = self._played = None
        if self._panel.isVisible():
            self.refresh()
        elif self._active:
            self._at_rest.start()

    def _settings_changed(self, section: str) -> None:
        if section == NAME:
            self.refresh()

    def _known_angle(self) -> float | None:
        return self._known[1] if self._known and self._known[0] is self._document.shown else None

    def _on_cycle(self) -> bool:
        """False if the machine is in a mode that the surveyed cycle never reaches, or its speed has changed."""
        if self.survey is None or self.rpm not in (None, self.survey.cycle.linkage.crank.rpm):
            return False
        return self._known_angle() is not None or self.survey.cycle.find(self._document.shown) is not None

    def _take(self, found: Survey | NoAnswer) -> None:
        if isinstance(found, NoAnswer):
            self.survey, self.failure = None, str(found)
        else:
            self.survey, self._direction = found, found.cycle.way
            self._known = self._document.configuration, found.angle

    # Where on it

    def _moved(self) -> None:
        """The user may move the machine many times in a frame. It is followed once in each, by one job at a time."""
        document = self._document
        if self._followed is document.shown or self._at_rest.isActive() or not self._active:
            return
        if not self.survey:
            self.refresh()
        elif document.frame and document.frame is self._played:
            self._follow(at_once=True)
        elif not (self._frame.isActive() or _LIVE in document.jobs.active()):
            self._frame.start()
            self._follow(at_once=False)

    def _frame_changed(self) -> None:
        """A playback's end may be the first step of an edit, so the machine is followed only after that."""
        if self._document.frame:
            self._moved()
        else:
            self._frame.start()

    def _follow(self, *, at_once: bool) -> None:
        document, shown = self._document, self.survey
        self._followed = c = document.shown
        grips, forces = (document.setting(NAME, key, True) for key in ("grips", "forces"))
        grips = grips and is_sketched(c.machine)
        if not shown:  # dragging a joint may be the cure
            self._draw(_LIVE, scene.grips(c, self._drag) if grips else [])
            return
        known, direction, (pin, link) = self._known_angle(), self._direction, self.marked

        def moment(now: Kinetostatics) -> Moment:
            items = scene.grips(c, self._drag) if grips else []
            if forces:
                items += scene.forces(now, shown.ordinary_load, shown.bearers | {pin: link}, pin)
            return Moment(float(now.angle[0]), tuple(np.nan_to_num(now.joints[pin].reaction[link][0]).tolist()), items)

        def work() -> Moment | None:
            angle = shown.cycle.find(c) if known is None else known
            return None if angle is None else moment(instant(shown.cycle, angle, direction))

        if at_once:
            document.jobs.cancel(_LIVE)
            self._show(moment(shown.now) if self._prepared else work())
        else:
            document.jobs.start(_LIVE, lambda _: work(), self._show)

    def _show(self, moment: Moment | None) -> None:
        if moment is None:
            self.refresh()
            return
        self._draw(_LIVE, moment.items)
        self.reached.emit(moment)
        if self._document.shown is not self._played:
            self.turned.emit(self.share_at(moment.angle))
        self._moved()

    # Changes of dimensions

    def _drag(self, joint: str, to: Points) -> None:
        if self._active and joint in (linkage := linkage_of(self._document.machine)).joints:
            place = complex(*written(complex(to[0], to[1]), linkage.size, _DRAGGED_DIGITS))
            self._joint_drag.move(self._document.configuration, joint, place)

    def _adopt(self, outcome: Redrawn, text: str) -> None:
        document = self._document
        document.steered.emit()
        if isinstance(outcome, DesignError):
            document.notify(document.machine.design.without_origin(outcome))
            self.refresh()
        else:
            self._prepared = outcome
            document.go_to(outcome[0], text)
            self._prepared = None
