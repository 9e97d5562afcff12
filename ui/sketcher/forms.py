"""The form of the selected piece of a sketch."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from kinematics.basics.units import Kind
from kinematics.families.linkage import sketching
from kinematics.families.linkage.redrawing import written
from kinematics.families.linkage.sketch import Piece, Sketch, pair
from kinematics.families.linkage.sketch_lengths import spans_of
from kinematics.families.linkage.spec import Crank, DrivenSlider
from ui.sketcher.editor import SketchEditor
from ui.widgets.basics import Choice, ShortLabel, check_box, form, label, row
from ui.widgets.numbers import NumberBox, passed_on


class _TextField(QLineEdit):
    def event(self, event: QEvent) -> bool:
        return passed_on(self, lambda: self, event) or super().event(event)


class PieceForm(QWidget):
    """It is built for one piece of one arrangement of links; `show_values` follows the numbers."""

    def __init__(self, editor: SketchEditor, sketch: Sketch, piece: Piece) -> None:
        super().__init__()
        self._editor, self._piece, self._units = editor, piece, editor.document.machine.units
        self._length = self._units.suffix(Kind.LENGTH)
        self._refreshers: list[Callable[[Sketch], None]] = []
        self._fields = form()
        self._fields.setContentsMargins(0, 0, 0, 0)
        self.setLayout(self._fields)
        self.first_number: NumberBox | None = None  # the one that is most likely to be typed next
        builders = {"joint": self._joint, "link": self._link, "drive": self._drive, "mass": self._mass}
        builders.get(piece.kind, self._load)(sketch, piece.name)

    def show_values(self, sketch: Sketch) -> None:
        for refresh in self._refreshers:
            refresh(sketch)

    # The forms

    def _joint(self, sketch: Sketch, joint: str) -> None:
        self._name()
        self._point(
            "Position",
            self._length,
            lambda s: s.joints[joint],
            lambda s, place: sketching.joint_placed(s, joint, place),
            "Moves this joint alone, which changes the links that carry it",
        )
        self._check(
            "Fixed to the ground",
            lambda s: joint in s.links[s.ground],
            lambda s, on: (sketching.attached if on else sketching.detached)(s, joint, s.ground),
        )
        self._output()

    def _link(self, sketch: Sketch, link: str) -> None:
        if link != sketch.ground:
            self._name()
        self._text(
            "Joints",
            "The joints that it carries, with commas between them",
            lambda s: ", ".join(s.links[link]),
            lambda text: self._edit(lambda s: sketching.link_joints_set(s, link, text.split(",")), "Joints"),
        )
        for index in range(len(spans_of(sketch, link))):
            self._span(sketch, link, index)
        if link in sketch.sliders:
            self._guide(sketch, link)
        if link != sketch.ground:
            self._output()

    def _span(self, sketch: Sketch, link: str, index: int) -> None:
        span = spans_of(sketch, link)[index]
        title = f"Length {span.start}–{span.end}"
        box = self._box(title, self._length, lambda s: _tidy(spans_of(s, link)[index].length))
        box.setToolTip("The other lengths are kept, as long as the links can still close")
        box.valueChanged.connect(lambda length: self._editor.set_length(span._replace(length=length)))
        self._fields.addRow(ShortLabel(title), box)

    def _guide(self, sketch: Sketch, block: str) -> None:
        scale = self._units.scale(Kind.ANGLE)
        self._number(
            "Guide angle",
            self._units.suffix(Kind.ANGLE),
            lambda s: _tidy(cmath.phase(s.guide_direction(block)) / scale),
            lambda s, angle: sketching.guide_changed(s, block, direction=tuple(written(cmath.rect(1, angle * scale)))),
            "From +x, counter-clockwise",
        )
        self._choice(
            "Guide on",
            [link for link, joints in sketch.links.items() if sketch.sliders[block].joint not in joints],
            lambda s: s.sliders[block].link,
            lambda s, link: sketching.guide_changed(s, block, link=link),
        )

    def _drive(self, sketch: Sketch, name: str) -> None:
        index = int(name)
        drive = sketch.drives[index]
        if not isinstance(drive, Crank):
            if isinstance(drive, DrivenSlider):
                text = f"It pushes {drive.slider} along its guide."
            else:
                text = f"A cylinder from {' to '.join(drive.cylinder)}."
            self._fields.addRow(label(f"{text} A path gives its speed and force.", "muted", wrap=True))
            return
        self._fields.addRow(label("Turns"), ShortLabel(drive.link))
        self._choice(
            "Motor on",
            sketching.motor_mounts(sketch, drive.link),
            lambda s: drive.relative_to or s.ground,
            lambda s, link: sketching.drive_changed(s, index, relative_to=None if link == s.ground else link),
        )

        def rate(title: str, key: str, unit: str) -> None:
            self._number(
                title,
                unit,
                lambda s: getattr(s.drives[index], key),
                lambda s, value: sketching.drive_changed(s, index, **{key: value}),
                "Positive is counter-clockwise",
            )

        rate("Crank speed", "rpm", " rpm")
        rate("Crank acceleration", "acceleration", " rad/s²")

    def _mass(self, sketch: Sketch, link: str) -> None:
        def amount(title: str, key: str, unit: str, meaning: str) -> None:
            self._number(
                title,
                unit,
                lambda s: getattr(s.masses[link], key),
                lambda s, value: sketching.mass_set(s, link, **{key: value}),
                meaning,
            ).setMinimum(0)

        amount("Link mass", "mass", " kg", "Its weight acts along −y, unless the design gives another gravity")
        amount("Link inertia", "inertia", " kg·m²", "About the centre of mass")
        self._point(
            "Centre",
            self._length,
            lambda s: s.centre_of_mass(link),
            lambda s, place: sketching.mass_set(s, link, centre=pair(place)),
            "The centre of mass, which moves with the link",
        )

    def _load(self, sketch: Sketch, name: str) -> None:
        def changed(sketch: Sketch, **values: Any) -> Sketch:
            return sketching.load_changed(sketch, index, **values)

        index = int(name)
        self._choice("Acts on", list(sketch.bodies), lambda s: s.loads[index].link, lambda s, n: changed(s, link=n))
        self._point(
            "Force",
            " N",
            lambda s: complex(*s.loads[index].force),
            lambda s, force: changed(s, force=pair(force)),
            "It keeps its direction as the link moves",
        )
        self._point(
            "Acts at",
            self._length,
            lambda s: s.load_point(s.loads[index]),
            lambda s, place: changed(s, at=pair(place)),
            "A point that moves with the link",
        )
        self._number(
            "Torque",
            " N·m",
            lambda s: s.loads[index].torque,
            lambda s, torque: changed(s, torque=torque),
            "Positive is counter-clockwise",
        )

    def _name(self) -> None:
        piece = self._piece

        def rename(name: str) -> None:
            then = piece._replace(name=name.strip())
            self._editor.edit(lambda s: sketching.renamed(s, piece, name), f"Rename {piece.title}", then)

        self._text("Name", f"The name of this {piece.kind}", lambda _: piece.name, rename)

    def _output(self) -> None:
        name = self._piece.name
        self._check(
            "Report its place as the output",
            lambda s: s.output == name,
            lambda s, on: replace(s, output=name if on else None),
        )

    # Their fields

    def _edit(self, change: Callable[[Sketch], Sketch], title: str) -> None:
        if self._editor.selected == self._piece:  # a field also finishes as its form is taken away
            self._editor.edit(change, f"{title} of {self._piece.title}")

    def _box(self, name: str, unit: str, read: Callable[[Sketch], float]) -> NumberBox:
        box = NumberBox(name, unit)
        self._refreshers.append(lambda sketch: box.show_value(read(sketch)))
        self.first_number = self.first_number or box
        if unit == self._length and (sketch := self._editor.sketch):
            box.setSingleStep(float(f"{sketch.size / 200:.0e}"))
        return box

    def _number(
        self,
        title: str,
        unit: str,
        read: Callable[[Sketch], float],
        write: Callable[[Sketch, float], Sketch],
        meaning: str,
    ) -> NumberBox:
        box = self._box(title, unit, read)
        box.setToolTip(meaning)
        box.valueChanged.connect(lambda value: self._edit(lambda sketch: write(sketch, value), title))
        self._fields.addRow(label(title), box)
        return box

    def _point(
        self,
        title: str,
        unit: str,
        read: Callable[[Sketch], complex],
        write: Callable[[Sketch, complex], Sketch],
        meaning: str,
    ) -> None:
        x = self._box(f"{title} x", unit, lambda sketch: read(sketch).real)
        y = self._box(f"{title} y", unit, lambda sketch: read(sketch).imag)
        x.valueChanged.connect(lambda value: self._edit(lambda s: write(s, complex(value, read(s).imag)), f"{title} x"))
        y.valueChanged.connect(lambda value: self._edit(lambda s: write(s, complex(read(s).real, value)), f"{title} y"))
        for box, axis in ((x, "x"), (y, "y")):
            box.make_entry(axis)
            box.setToolTip(meaning)
        self._fields.addRow(label(title), row(x, y))

    def _text(self, title: str, meaning: str, read: Callable[[Sketch], str], entered: Callable[[str], None]) -> None:
        def finish() -> None:
            if field.isModified():
                field.setModified(False)
                entered(field.text())

        field = _TextField()
        field.setAccessibleName(f"{title} of the {self._piece.kind}")
        field.setToolTip(meaning)
        field.editingFinished.connect(finish)
        self._refreshers.append(lambda sketch: field.setText(read(sketch)))
        self._fields.addRow(label(title), field)

    def _choice(
        self, title: str, options: Sequence[str], read: Callable[[Sketch], str], write: Callable[[Sketch, str], Sketch]
    ) -> None:
        choice = Choice(title, options)
        choice.textActivated.connect(lambda text: self._edit(lambda sketch: write(sketch, text), title))
        self._refreshers.append(lambda sketch: choice.setCurrentText(read(sketch)))
        self._fields.addRow(label(title), choice)

    def _check(self, title: str, read: Callable[[Sketch], bool], write: Callable[[Sketch, bool], Sketch]) -> None:
        check = check_box(title, title)
        check.clicked.connect(lambda on: self._editor.edit(lambda sketch: write(sketch, on), title))
        self._refreshers.append(lambda sketch: check.setChecked(read(sketch)))
        self._fields.addRow(check)


def _tidy(value: float) -> float:
    """A figure that is worked out from coordinates, without their rounding."""
    return float(f"{value:.9g}")
